// A transfer: ordering one, fixing a planned one, calling it off and recording its arrival.

import { h } from "../dom.js";
import { pathOf } from "../fleet.js";
import { driven } from "../plan/whereabouts.js";
import { formatLength, formatMoment, localTime, wall } from "../time.js";
import { branchSelect } from "../ui/branch-field.js";
import { button, facts, field, fieldRow, input } from "../ui/controls.js";
import { Dialog } from "../ui/dialog.js";
import { Attempts, form, warnFirst } from "../ui/form.js";
import { timeIn, timeInput } from "../ui/period-field.js";
import { TRANSFER_NAMES, figure, transferStanding, withEffects } from "../words.js";

/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { Wall } from "../time.js" */
/** @import { Consent, Outcome, Transfer } from "../types.js" */
/** @typedef {(dialog: Dialog, fleet: Fleet, transfer: Transfer) => Child} Step */

/** @type {(fleet: Fleet, order: {vehicle: string, to: string, departs_at?: string} & Consent) => Promise<string>} */
async function order(fleet, body) {
  /** @type {Transfer & Outcome} */
  const fixed = await fleet.post("/transfers", body);
  const way = `${fleet.branches.name(fixed.from)} for ${fleet.branches.name(fixed.to)}`;
  return withEffects(`${fixed.vehicle} leaves ${way} on ${formatMoment(wall(fixed.latest))}.`, fixed);
}

/** @type {(fleet: Fleet, transfer: Transfer, arrival: {at?: string} & Consent) => Promise<string>} Says what it did. */
export async function recordArrival(fleet, { id = "", vehicle, to }, arrival) {
  const outcome = await fleet.post(pathOf("transfers", id, "arrive"), arrival);
  return withEffects(`${vehicle} arrived at ${fleet.branches.name(to)}.`, outcome);
}

/**
 * @param {Dialog} dialog
 * @param {Fleet} fleet
 * @param {{vehicle?: string, departs?: Wall, beside?: Child}} [given] Without a `vehicle`, the form asks for one.
 */
export function newTransferForm(dialog, fleet, { vehicle, departs = 0, beside } = {}) {
  const car = input("vehicle", { required: true, value: vehicle });
  const to = branchSelect(fleet, "to", undefined, "Choose a branch…");
  to.required = true;
  const leaves = timeInput("departs_at", departs > fleet.now() ? departs : undefined);

  /** @param {Consent} consent */
  async function send(consent) {
    const departs_at = leaves.value ? timeIn(leaves) : undefined;
    dialog.finish(await order(fleet, { vehicle: car.value, to: to.value, departs_at, ...consent }));
  }
  return form(
    { submit: "Order transfer", send, forceable: true, beside },
    h("p", { class: "muted" }, "An empty drive, from wherever the plan has the car by then."),
    !vehicle && field("Car", car),
    fieldRow(field("To", to), field("Leaves", leaves, "Now, if left empty.")),
  );
}

/** @param {Fleet} fleet */
export function openNewTransfer(fleet) {
  const dialog = new Dialog();
  dialog.show("Order a transfer", newTransferForm(dialog, fleet));
}

/** @type {(fleet: Fleet, transfer: Transfer) => void} */
export function openTransfer(fleet, transfer) {
  const dialog = new Dialog();
  const standing = transferStanding(transfer, fleet.now());
  const step = { planned: fixing, fixed: callingOff, driving: arriving, done: arriving }[standing];
  dialog.show(
    [h("span", {}, `Transfer of ${transfer.vehicle}`), " ", transferBadge(fleet, transfer)],
    details(fleet, transfer),
    !transfer.arrived_at && step(dialog, fleet, transfer),
  );
}

/** @type {(fleet: Fleet, transfer: Transfer) => HTMLElement} */
export function transferBadge(fleet, transfer) {
  const standing = transferStanding(transfer, fleet.now());
  return h("span", { class: ["badge", "transfer", standing] }, TRANSFER_NAMES[standing]);
}

/** @type {(fleet: Fleet, transfer: Transfer) => HTMLElement} */
function details(fleet, transfer) {
  const { from, to } = driven(transfer);
  const planned = transfer.status === "planned";
  return facts([
    ["From", fleet.branches.name(transfer.from)],
    ["To", fleet.branches.name(transfer.to)],
    ["Drive", formatLength(transfer.minutes)],
    ["Cost", figure(transfer.cost)],
    ["Ready", planned && formatMoment(wall(transfer.earliest))],
    [planned ? "Leave by" : from > fleet.now() ? "Leaves" : "Left", formatMoment(from)],
    [transfer.arrived_at ? "Arrived" : "Due", formatMoment(to)],
  ]);
}

/** @type {Step} */
function fixing(dialog, fleet, { vehicle, to, earliest, latest }) {
  const range = { required: true, min: localTime(wall(earliest)), max: localTime(wall(latest)) };
  const leaves = timeInput("departs_at", wall(latest), range);
  /** @type {(consent: Consent, departs_at?: string) => Promise<void>} */
  const fix = async (consent, departs_at) => dialog.finish(await order(fleet, { vehicle, to, departs_at, ...consent }));
  const attempts = new Attempts();
  const beside = wall(earliest) <= fleet.now() && attempts.button("It leaves now", (consent) => fix(consent));
  return form(
    { submit: "Fix transfer", send: (consent) => fix(consent, timeIn(leaves, latest)), forceable: true, beside },
    field("Leaves", leaves, "Until it is fixed, it may change with the plan, or go to another car."),
    attempts.problems,
  );
}

/** @type {Step} */
function callingOff(dialog, fleet, { id = "", vehicle }) {
  const send = warnFirst(async (consent) => {
    const outcome = await fleet.delete(pathOf("transfers", id), undefined, consent);
    dialog.finish(withEffects(`The transfer of ${vehicle} is called off.`, outcome));
  });
  return form(
    { submit: "Call off", send, destructive: true, beside: button("Keep it", dialog.close) },
    h("p", { class: "hint" }, "If you call it off and a booking needs the drive, it is planned again."),
  );
}

/** @type {Step} */
function arriving(dialog, fleet, transfer) {
  const at = timeInput("at", transfer.status === "done" ? driven(transfer).to : undefined);
  const send = warnFirst(async (consent) =>
    dialog.finish(await recordArrival(fleet, transfer, { at: at.value ? timeIn(at) : undefined, ...consent })),
  );
  return form({ submit: "Record arrival", send }, field("Arrived", at, "Now, if left empty."));
}
