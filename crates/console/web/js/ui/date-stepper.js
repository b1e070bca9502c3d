// The first day of a view, with buttons to step it.

import { h } from "../dom.js";
import { addDays, validDate } from "../time.js";
import { button, iconButton, input } from "./controls.js";

/**
 * @param {string} initial
 * @param {{step: () => number, home: () => string}} moves How many days a step is, and where "Today" leads.
 * @param {() => void} onChange
 */
export function dateStepper(initial, { step, home }, onChange) {
  let date = initial;
  const picker = input("from", { type: "date", value: date, "aria-label": "First day shown" });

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
