// The first day of a view, with buttons to step it.

import { h } from "../dom.js";
import { addDays, validDate } from "../time.js";
import { button, iconButton, input } from "./controls.js";

/**
 * @param {string} initial
 * @param {object} options
 * @param {() => number} options.step How many days a step is.
 * @param {() => string} options.home Where "Today" leads.
 * @param {string} [options.label]
 * @param {() => void} onChange
 */
export function dateStepper(initial, { step, home, label = "First day shown" }, onChange) {
  let date = initial;
  const picker = input("from", { type: "date", value: date, "aria-label": label });

  /** @param {string} to */
  function set(to) {
    if (!validDate(to)) return;
    date = to;
    // Setting it while it is being typed in would lose the digits so far.
    if (picker.value !== to) picker.value = to;
    onChange();
  }
  picker.addEventListener("change", () => set(picker.value));

  const element = h(
    "div",
    { class: "stepper" },
    button("Today", () => set(home())),
    h(
      "div",
      { class: "segmented", "data-repeats": true },
      iconButton("left", "Earlier", () => set(addDays(date, -step()))),
      iconButton("right", "Later", () => set(addDays(date, step()))),
    ),
    picker,
  );
  return { element, set, value: () => date };
}
