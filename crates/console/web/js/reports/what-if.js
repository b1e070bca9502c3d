// What if we had these cars for a time, or not those?

import { fill, h } from "../dom.js";
import { branchField } from "../ui/branch-field.js";
import { carSuggestions } from "../ui/car-field.js";
import { button, card, field, iconButton, input, select } from "../ui/controls.js";
import { form, notice } from "../ui/form.js";
import { icon } from "../ui/icons.js";
import { periodField } from "../ui/period-field.js";
import { count, figure } from "../words.js";
import { carDays } from "./usage.js";

/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { Reason, Verdict } from "../types.js" */
/**
 * @typedef {{
 *   verdict: Verdict, reason?: Reason, turndowns: number, won: number, won_car_days: number, complete: boolean,
 * }} Outcome
 */

const USUAL_DAYS = 30;

/** @param {Fleet} fleet */
export function whatIfCard(fleet) {
  const period = periodField({ start_date: fleet.today(), days: USUAL_DAYS });
  const added = lines("With more cars", "Add cars", () => addedCars(fleet));
  const removed = lines("Without these cars", "Take a car out", () => removedCar(fleet));
  const answer = h("div", { class: "what-if-answer", role: "status" });
  let edits = 0;

  async function send() {
    const [asked, change] = [edits, { add: added.values(), remove: removed.values() }];
    fill(answer);
    /** @type {Outcome} */
    const outcome = await fleet.ask("/scenarios", { ...period.value(), ...change });
    // Cancellations may have made room since, and the new cars should not get the credit for that.
    const isWorthComparing = outcome.verdict === "feasible" && outcome.turndowns > 0;
    const isChanged = change.add.length + change.remove.length > 0;
    const asItIs = isWorthComparing && isChanged ? await fleet.ask("/scenarios", period.value()) : undefined;
    if (asked !== edits) return;
    fill(answer, verdictNotice(outcome, asItIs));
    answer.scrollIntoView({ block: "nearest" });
  }
  const fields = form({ submit: "Try it", send }, period.element, added.element, removed.element);
  fields.addEventListener("input", () => {
    edits += 1;
    fill(answer);
  });
  added.add();
  return card(
    { title: "What if…", aside: h("span", { class: "muted" }, "Nothing is changed"), class: "screen-only" },
    h("div", { class: "padded" }, fields, answer),
  );
}

/**
 * A list of fields that can be made longer and shorter.
 * @template T
 * @param {string} legend
 * @param {string} more The label of the button that adds a line.
 * @param {() => {fields: Child, value: () => T}} newLine
 */
function lines(legend, more, newLine) {
  /** @type {Set<() => T>} */
  const values = new Set();
  const list = h("div", { class: "stack" });
  const edited = () => list.dispatchEvent(new Event("input", { bubbles: true }));

  function add() {
    const { fields, value } = newLine();
    const remove = iconButton("close", "Remove this line", () => {
      values.delete(value);
      line.remove();
      adder.focus();
      edited();
    });
    const line = h("div", { class: "what-if-line" }, fields, remove);
    values.add(value);
    list.append(line);
    edited();
    return line;
  }
  const addAndFocus = () => /** @type {HTMLElement} */ (add().querySelector("input, select")).focus();
  const adder = button([icon("plus"), more], addAndFocus, { class: "small" });
  const element = h("fieldset", { class: "what-if-lines" }, h("legend", {}, legend), list, adder);
  return { element, add, values: () => [...values].map((value) => value()) };
}

/** @param {Fleet} fleet */
function addedCars(fleet) {
  const quantity = input("quantity", { type: "number", required: true, min: 1, max: 1000, value: 1 });
  const model = select(
    "model",
    fleet.models.map((each) => [each.model, each.model]),
  );
  const branch = branchField(fleet, { name: "branch", label: "Starting at", chosen: fleet.branch });
  return {
    fields: [field("How many", quantity), field("Of model", model), branch.element],
    value: () => ({ model: model.value, quantity: quantity.valueAsNumber, branch: branch.value() }),
  };
}

/** @param {Fleet} fleet */
function removedCar(fleet) {
  const car = input("remove", { required: true });
  return { fields: [field("Car", car), carSuggestions(fleet, [car], [{}])], value: () => car.value };
}

/** @type {(outcome: Outcome, asItIs?: Outcome) => HTMLElement} */
function verdictNotice({ verdict, reason, turndowns, won, won_car_days, complete }, asItIs) {
  if (verdict === "infeasible") return notice("danger", "A booking would have no car", h("p", {}, reason?.detail));
  if (verdict !== "feasible")
    return notice("warning", "Not decided in time", h("p", {}, "Try fewer days, or fewer cars taken out."));
  /** @type {(requests: number, days: number) => string} */
  const fitting = (requests, days) =>
    requests ? `${figure(requests)} would fit, for ${carDays(days)}` : "none would fit";
  const sentences = turndowns
    ? [
        `Of ${count(turndowns, "request")} turned down for these days, ${fitting(won, won_car_days)}.`,
        asItIs && `With the fleet as it is now, ${fitting(asItIs.won, asItIs.won_car_days)}.`,
        !(complete && (asItIs?.complete ?? true)) && "There was not time to try them all, so more might.",
      ]
    : ["No request that could still start in these days has been turned down."];
  return notice(
    "good",
    "Every booking keeps a car",
    sentences.map((sentence) => sentence && h("p", {}, sentence)),
  );
}
