// Pinning a booking to named cars.

import { h } from "../dom.js";
import { pathOf } from "../fleet.js";
import { carSuggestions } from "../ui/car-field.js";
import { button, field, input } from "../ui/controls.js";
import { form } from "../ui/form.js";
import { bookingName, some, withEffects } from "../words.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { Booking, Consent } from "../types.js" */
/** @import { Dialog } from "../ui/dialog.js" */

/** @type {(dialog: Dialog, fleet: Fleet, booking: Booking, back: () => void) => void} */
export function showPin(dialog, fleet, booking, back) {
  const cars = booking.vehicles.map((value) => input("vehicles", { required: true, value }));
  const known = carSuggestions(
    fleet,
    cars,
    booking.models.map((model) => ({ model })),
  );
  /** @param {Consent} consent */
  async function send(consent) {
    const changes = { vehicles: cars.map(({ value }) => value), pinned: true, ...consent };
    const pinned = await fleet.patch(pathOf("bookings", booking.id), changes, booking.revision);
    dialog.finish(withEffects(`${bookingName(pinned)} pinned to ${some(pinned.vehicles)}.`, pinned));
  }
  dialog.show(
    `Pin ${bookingName(booking)}`,
    form(
      { submit: "Pin", send, forceable: true, beside: button("Back", back) },
      h("p", { class: "muted" }, "A pinned booking keeps its cars. Others move to make room for it."),
      cars.map((car, index) => field(cars.length > 1 ? `Car ${index + 1}` : "Car", car)),
      known,
    ),
  );
}
