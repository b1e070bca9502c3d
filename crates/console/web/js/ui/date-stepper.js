// The first day of a view, with buttons to step it.

import { noteInAddress } from "../address.js";
import { h } from "../dom.js";
import { addDays, validDate } from "../time.js";
import { button, iconButton, input } from "./controls.js";

/** @import { Fleet } from "../fleet.js" */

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

/**
 * For a view of one day, which is `date` in the address.
 * @param {Fleet} fleet
 * @param {URLSearchParams} params
 * @param {() => unknown} onChange
 */
export function dayStepper(fleet, params, onChange) {
  let today = fleet.today();
  const stepper = dateStepper(
    validDate(params.get("date")) ?? today,
    { step: () => 1, home: () => fleet.today(), label: "Day shown" },
    () => {
      noteInAddress({ date: stepper.value() !== fleet.today() && stepper.value() });
      onChange();
    },
  );
  /** A view that is left open on today goes on to the next day at midnight. */
  function value() {
    const yesterday = today;
    today = fleet.today();
    if (today !== yesterday && stepper.value() === yesterday) stepper.set(today);
    return stepper.value();
  }
  return { element: stepper.element, value };
}
