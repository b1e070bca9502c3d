// Choosing a branch, or the two ends of a trip. In a fleet with no branches these fields show and give nothing.

import { field, fieldRow, select } from "./controls.js";

/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { Trip } from "../types.js" */

/**
 * @param {Fleet} fleet
 * @param {string} name
 * @param {string | undefined} chosen
 * @param {string} [none] The label of a first choice, which names no branch.
 */
export function branchSelect({ branches }, name, chosen, none) {
  /** @type {[string, string][]} */
  const choices = branches.list.map(({ id }) => [id, branches.name(id)]);
  choices.sort(([, a], [, b]) => a.localeCompare(b, "en", { numeric: true }));
  if (none) choices.unshift(["", none]);
  return select(name, choices, branches.known(chosen) ?? (none ? "" : branches.list[0]?.id));
}

/**
 * @param {Fleet} fleet
 * @param {{name: string, label: string, chosen: string | undefined, hint?: Child}} options
 */
export function branchField(fleet, { name, label, chosen, hint }) {
  const control = branchSelect(fleet, name, chosen);
  const initial = control.value;
  return {
    element: fleet.branches.any && field(label, control, hint),
    value: () => control.value || undefined,
    /** Nothing, if it is as it was. */
    change: () => (control.value === initial ? undefined : control.value),
  };
}

/**
 * @param {Fleet} fleet
 * @param {Trip} initial
 * @param {boolean} [pickedUp] Whether only the return can still change.
 */
export function tripField(fleet, initial, pickedUp = false) {
  const oneWay = initial.return_branch !== initial.pickup_branch;
  const pickup = branchSelect(fleet, "pickup_branch", initial.pickup_branch);
  const back = branchSelect(fleet, "return_branch", oneWay ? initial.return_branch : undefined, "Same branch");
  pickup.disabled = pickedUp;

  /** @returns {Trip} */
  const value = () => (pickup.value ? { pickup_branch: pickup.value, return_branch: back.value || pickup.value } : {});
  return {
    element: fleet.branches.any && fieldRow(field("Pick up at", pickup), field("Return to", back)),
    value,
    /** @returns {Trip} Nothing, if the trip is as it was. */
    changes() {
      const trip = value();
      return trip.pickup_branch === initial.pickup_branch && trip.return_branch === initial.return_branch ? {} : trip;
    },
  };
}

/** @type {(fleet: Fleet, params: URLSearchParams) => Trip} The trip in an address; or else from the chosen branch. */
export const tripIn = (fleet, params) => ({
  pickup_branch: fleet.branches.known(params.get("pickup_branch")) ?? fleet.branch,
  return_branch: fleet.branches.known(params.get("return_branch")),
});
