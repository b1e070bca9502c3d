// A pickup or a return. Each names its cars and its time before it acts, and offers to be undone afterwards.

import { fill, h } from "../dom.js";
import { pathOf } from "../fleet.js";
import { formatMoment, wall } from "../time.js";
import { branchField } from "../ui/branch-field.js";
import { carSuggestions } from "../ui/car-field.js";
import { button, checkField, field, input } from "../ui/controls.js";
import { form, notice, warnFirst } from "../ui/form.js";
import { timeIn, timeInput } from "../ui/period-field.js";
import { bookingName, some, withEffects } from "../words.js";
import { take, undoer } from "./steps.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { Booking, Consent } from "../types.js" */
/** @import { Dialog } from "../ui/dialog.js" */
/** @typedef {(dialog: Dialog, fleet: Fleet, booking: Booking, back?: () => void) => void} Page A step of a dialog. */

/** @type {(dialog: Dialog, back?: () => void) => HTMLElement} */
export const leave = (dialog, back) => (back ? button("Back", back) : button("Not now", dialog.close));

/** @type {(fleet: Fleet, label: string) => {element: HTMLElement, value: () => string | undefined}} Nothing means now. */
export function nowField(fleet, label) {
  const at = timeInput("at", fleet.now(), { required: true });
  return { element: field(label, at), value: () => (at.value === at.defaultValue ? undefined : timeIn(at)) };
}

/** @type {Page} */
export function showPickup(dialog, fleet, booking, back) {
  const cars = booking.vehicles.map((value) => input("vehicles", { required: true, value }));
  const missed = booking.status === "completed";
  const start = timeInput("at", wall(booking.starts_at), { required: true });
  const at = missed
    ? { element: field("Picked up at", start), value: () => timeIn(start, booking.starts_at) }
    : nowField(fleet, "Picked up at");
  const early = wall(booking.starts_at) > fleet.now();
  const change = h("div", { class: "problems", role: "status" });

  /** Its own cars may not be free yet. If nothing fits, the form says why once it is sent. */
  async function offerOtherCars() {
    /** @type {Booking} */
    const { vehicles } = await fleet.rehearse(pathOf("bookings", booking.id, "pickup"), {}).catch(() => booking);
    const lost = booking.vehicles.filter((car) => !vehicles.includes(car));
    if (!lost.length || cars.some((car) => car.value !== car.defaultValue)) return;
    cars.forEach((car, index) => (car.value = vehicles[index]));
    const found = some(vehicles.filter((car) => !booking.vehicles.includes(car)));
    fill(change, notice("warning", `It gets ${found}`, h("p", {}, `${some(lost)} cannot be had so early.`)));
  }

  /** @param {Consent} consent */
  async function send(consent) {
    const out = await take(fleet, booking, "pickup", {
      vehicles: cars.map(({ value }) => value),
      at: at.value(),
      ...consent,
    });
    dialog.finish(
      withEffects(`${bookingName(out)} picked up with ${some(out.vehicles)}.`, out),
      undoer(fleet, out, "pickup"),
    );
  }
  dialog.show(
    `Pick up ${bookingName(booking)}${early ? " early" : ""}`,
    form(
      { submit: "Record pickup", send, forceable: true, beside: leave(dialog, back) },
      early &&
        h(
          "p",
          {},
          `It is not due until ${formatMoment(wall(booking.starts_at))}. It would start at the pickup, and end as booked.`,
        ),
      missed && h("p", {}, "Its end has passed, so it will be overdue until you record its return."),
      change,
      cars.map((car, index) => field(cars.length > 1 ? `Car ${index + 1}` : "Car", car)),
      cars.length > 0 &&
        carSuggestions(
          fleet,
          cars,
          booking.models.map((model) => ({ model })),
        ),
      at.element,
    ),
  );
  if (early) void offerOtherCars();
}

/** @type {Page} */
export function showReturn(dialog, fleet, booking, back) {
  const boxes = booking.vehicles.map((value) => input("vehicles", { type: "checkbox", checked: true, value }));
  const at = nowField(fleet, "Came back");
  const branch = branchField(fleet, { name: "branch", label: "Came back at", chosen: booking.return_branch });

  /** @param {Consent} consent */
  async function send(consent) {
    const vehicles = boxes.filter(({ checked }) => checked).map(({ value }) => value);
    const after = await take(fleet, booking, "return", {
      vehicles,
      at: at.value(),
      branch: branch.change(),
      ...consent,
    });
    const where = branch.change() ? ` at ${fleet.branches.name(branch.value())}` : "";
    dialog.finish(
      withEffects(`${bookingName(after)} returned ${some(vehicles)}${where}.`, after),
      undoer(fleet, after, "return"),
    );
  }
  dialog.show(
    `Return ${bookingName(booking)}`,
    form(
      { submit: "Record return", send: warnFirst(send), beside: leave(dialog, back) },
      boxes.length > 1
        ? h(
            "fieldset",
            { class: "choices" },
            h("legend", {}, "Cars that are back"),
            boxes.map((box) => checkField(box.value, box)),
          )
        : h("p", {}, "The car that is back: ", h("b", {}, booking.vehicles[0])),
      at.element,
      fleet.branches.list.length > 1 && branch.element,
    ),
  );
}

/** @type {(dialog: Dialog, fleet: Fleet, booking: Booking, step: "pickup" | "return", back: () => void) => void} */
export function showTimeCorrection(dialog, fleet, booking, step, back) {
  const recorded = (step === "pickup" ? booking.picked_up_at : booking.returned_at) ?? "";
  const at = timeInput("at", wall(recorded), { required: true });
  /** @param {Consent} consent */
  async function send(consent) {
    const after = await take(fleet, booking, step, { at: timeIn(at, recorded), correct: true, ...consent });
    dialog.finish(withEffects(`The ${step} of ${bookingName(after)} is corrected.`, after));
  }
  dialog.show(
    `Correct the ${step} of ${bookingName(booking)}`,
    form(
      { submit: "Correct the time", send, forceable: true, beside: leave(dialog, back) },
      field("It really happened at", at),
    ),
  );
}
