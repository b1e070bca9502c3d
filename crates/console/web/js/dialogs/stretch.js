// A stretch of one car's time, to book or to give to the workshop.

import { fill, h } from "../dom.js";
import { checkField, field, input, segmented } from "../ui/controls.js";
import { Dialog } from "../ui/dialog.js";
import { form } from "../ui/form.js";
import { periodField } from "../ui/period-field.js";
import { bookingName, withEffects } from "../words.js";
import { newMaintenanceForm } from "./maintenance.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { GivenPeriod, Vehicle } from "../types.js" */

/** @type {(fleet: Fleet, car: Vehicle, initial: GivenPeriod) => void} */
export function openStretch(fleet, car, initial) {
  const dialog = new Dialog();
  // One field serves both forms, so that it keeps what was typed.
  const period = periodField(initial);
  const bookingForm = () => newBookingForm(dialog, fleet, car, period);
  const maintenanceForm = () => newMaintenanceForm(dialog, fleet, car.id, period);
  const holder = h("div", {}, bookingForm());
  dialog.show(
    [h("span", {}, car.id), " ", h("span", { class: "badge" }, car.model)],
    segmented(
      "What for",
      [
        [bookingForm, "Booking"],
        [maintenanceForm, "Maintenance"],
      ],
      bookingForm,
      (draw) => fill(holder, draw()),
    ),
    holder,
  );
}

/** @type {(dialog: Dialog, fleet: Fleet, car: Vehicle, period: ReturnType<typeof periodField>) => HTMLElement} */
function newBookingForm(dialog, fleet, car, period) {
  const reference = input("reference", { placeholder: "Customer or order number" });
  const pinned = input("pinned", { type: "checkbox" });

  async function send() {
    const request = {
      ...period.value(),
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
    field("Reference", reference),
    checkField("Pin it to this car", pinned),
  );
}
