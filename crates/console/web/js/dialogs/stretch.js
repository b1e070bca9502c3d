// A stretch of one car's time, to book, to give to the workshop or to spend on a transfer.

import { fill, h } from "../dom.js";
import { spanOf } from "../time.js";
import { tripField } from "../ui/branch-field.js";
import { checkField, field, input, segmented } from "../ui/controls.js";
import { Dialog } from "../ui/dialog.js";
import { Attempts, form } from "../ui/form.js";
import { periodField } from "../ui/period-field.js";
import { bookingName, withEffects } from "../words.js";
import { BROKEN_DOWN, showCarBreakdown } from "./breakdown.js";
import { newMaintenanceForm } from "./maintenance.js";
import { newTransferForm } from "./transfer.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { Consent, GivenPeriod, Vehicle } from "../types.js" */

/** @type {(fleet: Fleet, car: Vehicle, initial: GivenPeriod, standsAt?: string) => void} */
export function openStretch(fleet, car, initial, standsAt = car.branch) {
  const dialog = new Dialog();
  // One field serves both forms, so that it keeps what was typed.
  const period = periodField(initial);
  const bookingForm = () => newBookingForm(dialog, fleet, car, period, standsAt);
  const maintenanceForm = () => newMaintenanceForm(dialog, fleet, car, period, standsAt);
  const transferForm = () => newTransferForm(dialog, fleet, { vehicle: car.id, departs: spanOf(period.value()).from });
  /** @type {[() => HTMLElement, string][]} */
  const uses = [
    [bookingForm, "Booking"],
    [maintenanceForm, "Maintenance"],
  ];
  if (fleet.branches.list.length > 1) uses.push([transferForm, "Transfer"]);
  const holder = h("div", {}, bookingForm());
  const choice = segmented("What for", uses, bookingForm, (draw) => fill(holder, draw()));
  const attempts = new Attempts();
  const breakdown = attempts.button(BROKEN_DOWN, () => showCarBreakdown(dialog, fleet, car, show), {
    class: "small quiet-danger apart",
  });
  function show() {
    dialog.show(
      [h("span", {}, car.id), " ", h("span", { class: "badge" }, car.model)],
      h("div", { class: "actions" }, breakdown),
      attempts.problems,
      choice,
      holder,
    );
  }
  show();
}

/**
 * @param {Dialog} dialog
 * @param {Fleet} fleet
 * @param {Vehicle} car
 * @param {ReturnType<typeof periodField>} period
 * @param {string} [standsAt] The car's branch at that time.
 */
function newBookingForm(dialog, fleet, car, period, standsAt) {
  const trip = tripField(fleet, { pickup_branch: standsAt });
  const reference = input("reference", { placeholder: "Customer or order number" });
  const pinned = input("pinned", { type: "checkbox" });

  /** @param {Consent} consent */
  async function send(consent) {
    const request = {
      ...period.value(),
      ...trip.value(),
      ...consent,
      vehicles: [car.id],
      pinned: pinned.checked,
      reference: reference.value || null,
    };
    const booking = await fleet.post("/bookings", request);
    dialog.finish(withEffects(`${bookingName(booking)} booked on ${booking.vehicles[0]}.`, booking));
  }
  return form(
    { submit: "Book", send },
    period.element,
    trip.element,
    field("Reference", reference),
    checkField("Pin it to this car", pinned),
  );
}
