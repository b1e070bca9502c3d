// Pinning a booking to named cars.

import { h } from "../dom.js";
import { pathOf } from "../fleet.js";
import { carSuggestions } from "../ui/car-field.js";
import { button, field, input } from "../ui/controls.js";
import { Dialog, toast } from "../ui/dialog.js";
import { act, form } from "../ui/form.js";
import { bookingName, some, withEffects } from "../words.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { Booking, BookingRequest, Consent, Outcome, Vehicle } from "../types.js" */

/** @type {(fleet: Fleet, booking: Booking, changes: BookingRequest & Consent) => Promise<Booking & Outcome>} */
const pin = (fleet, booking, changes) =>
  fleet.patch(pathOf("bookings", booking.id), { pinned: true, ...changes }, booking.revision);

/** @type {(pinned: Booking & Outcome) => string} */
const told = (pinned) => withEffects(`${bookingName(pinned)} pinned to ${some(pinned.vehicles)}.`, pinned);

/** @type {(dialog: Dialog, fleet: Fleet, booking: Booking, back: () => void) => void} */
export function showPin(dialog, fleet, booking, back) {
  const cars = booking.vehicles.map((value) => input("vehicles", { required: true, value }));
  const known = carSuggestions(
    fleet,
    cars,
    booking.models.map((model) => ({ model })),
  );
  /** @param {Consent} consent */
  const send = async (consent) =>
    dialog.finish(told(await pin(fleet, booking, { vehicles: cars.map(({ value }) => value), ...consent })));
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

/** @type {(fleet: Fleet, booking: Booking, from: Vehicle, to: Vehicle) => Promise<void>} */
export async function pinByDrop(fleet, booking, from, to) {
  const vehicles = booking.vehicles.map((id) => (id === from.id ? to.id : id));
  const title = `Pin ${bookingName(booking)} to ${to.id}`;

  /** @param {Consent} consent */
  async function send(consent) {
    const pinned = await pin(fleet, booking, {
      vehicles,
      models: [...new Set([...booking.models, to.model])],
      ...consent,
    });
    toast(told(pinned), () => act("Undo", (given) => undo(pinned, given)));
  }

  /**
   * In two steps, since only a pin takes a car back from a booking that has moved onto it.
   * @param {Booking} pinned
   * @param {Consent} consent
   */
  async function undo(pinned, consent) {
    const back = await pin(fleet, pinned, { vehicles: booking.vehicles, models: booking.models, ...consent });
    if (!booking.pinned) await pin(fleet, back, { pinned: false });
  }

  if (booking.models.includes(to.model)) return act(title, send, true);

  const dialog = new Dialog();
  dialog.show(
    title,
    form(
      {
        submit: "Pin to another model",
        send: (consent) => send(consent).then(dialog.close),
        forceable: true,
        beside: button("Leave it", dialog.close),
      },
      h(
        "p",
        {},
        `It asked for ${some(booking.models, " or ")}, and this car is of model ${to.model}, which will be added to its list.`,
      ),
    ),
  );
}
