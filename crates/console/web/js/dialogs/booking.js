// A booking, and all that the desk does with one.

import { offerList } from "../ask/offers.js";
import { h } from "../dom.js";
import { pathOf } from "../fleet.js";
import { addDays, formatDay, formatLength, formatMoment, formatPeriod, spanOf, wall } from "../time.js";
import { branchField, tripField } from "../ui/branch-field.js";
import { button, facts, field, fieldRow, input, opener, statusBadge } from "../ui/controls.js";
import { Dialog } from "../ui/dialog.js";
import { Attempts, form, notice } from "../ui/form.js";
import { icon } from "../ui/icons.js";
import { modelField } from "../ui/model-field.js";
import { periodField } from "../ui/period-field.js";
import { table } from "../ui/table.js";
import { bookingName, carsWanted, count, withEffects } from "../words.js";
import { showPin } from "./pin.js";

/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { Booking, BookingRequest, Consent, Outcome } from "../types.js" */

/** The steps of a booking's life that need no form: their routes, and what is said once each is done. */
const STEPS = { confirm: "confirmed", pickup: "picked up", return: "returned", cancel: "cancelled" };
/** Each takes a request, to learn its reference. */
const DISPLACED_LISTED = 12;

/** @type {(fleet: Fleet, booking: Booking, step: keyof typeof STEPS) => Promise<string>} Says what it did. */
export async function advance(fleet, booking, step) {
  return withEffects(`${bookingName(booking)} ${STEPS[step]}.`, await fleet.post(pathOf("bookings", booking.id, step)));
}

/** @type {(fleet: Fleet, booking: Booking) => HTMLElement} Its name, which opens it. */
export const bookingLink = (fleet, booking) =>
  opener(bookingName(booking), `booking ${booking.id}`, () => openBooking(fleet, booking));

/** @type {(fleet: Fleet, booking: Booking) => void} */
export function openBooking(fleet, booking) {
  const dialog = new Dialog();
  const attempts = new Attempts();
  const { status } = booking;
  const waiting = status === "held" || status === "confirmed";
  const early = booking.start_date > fleet.today();

  /** @type {(label: string, step: keyof typeof STEPS) => HTMLElement} */
  const stepButton = (label, step) =>
    attempts.button(label, async () => dialog.finish(await advance(fleet, booking, step)), { class: "primary" });
  /** @param {Consent} consent */
  const unpin = async (consent) => {
    await fleet.patch(pathOf("bookings", booking.id), { pinned: false, ...consent }, booking.revision);
    dialog.finish(`${bookingName(booking)} unpinned.`);
  };
  const actions = [
    (waiting || status === "displaced") &&
      button("Cancel booking", () => showCancel(dialog, fleet, booking, show), { class: "quiet-danger apart" }),
    (waiting || status === "displaced") && booking.pinned && attempts.button("Unpin", unpin),
    waiting && button(booking.pinned ? "Change car" : "Pin", () => showPin(dialog, fleet, booking, show)),
    (waiting || status === "displaced" || status === "active") &&
      button("Amend", () => showAmend(dialog, fleet, booking, show)),
    status === "held" && stepButton("Confirm", "confirm"),
    status === "confirmed" && !early && stepButton("Pick up", "pickup"),
    status === "confirmed" && early && button("Pick up", () => showEarlyPickup(dialog, fleet, booking, show)),
    status === "active" &&
      fleet.branches.list.length > 1 &&
      button("Return elsewhere", () => showReturn(dialog, fleet, booking, show)),
    status === "active" && stepButton("Return", "return"),
  ].filter(Boolean);
  const rescue = status === "displaced" && rescueOffers(dialog, fleet, booking);

  function show() {
    dialog.show(
      [h("span", {}, bookingName(booking)), " ", statusBadge(booking)],
      rescue && notice("danger", "This booking has no car", h("p", {}, "It gets one back by itself if room is made.")),
      details(fleet, booking),
      rescue,
      attempts.problems,
      actions.length > 0 && h("div", { class: "actions" }, actions),
    );
  }
  show();
}

/** @type {(fleet: Fleet, booking: Booking) => HTMLElement} */
function details(fleet, booking) {
  const { from, to } = spanOf(booking);
  /** @type {(time: string | null) => Child} */
  const moment = (time) => time && formatMoment(wall(time));
  const cars = booking.vehicles.map((car, index) => [
    index > 0 && ", ",
    h(
      "a",
      { href: fleet.address("plan", { from: addDays(booking.start_date, -1), car }), title: "Show on the plan" },
      car,
    ),
  ]);
  return facts([
    ["When", [formatPeriod(booking), h("span", { class: "muted" }, ` · ${formatLength(to - from)}`)]],
    ["Where", fleet.branches.trip(booking)],
    ["Asked for", carsWanted(booking)],
    [
      cars.length > 1 ? "Cars" : "Car",
      cars.length > 0 && [cars, booking.pinned && h("span", { class: "muted pinned" }, icon("pin"), "pinned")],
    ],
    ["Late by", booking.overdue && formatLength(fleet.now() - to)],
    [booking.status === "expired" ? "Expired" : "Held until", moment(booking.expires_at)],
    ["Picked up", moment(booking.picked_up_at)],
    ["Returned", moment(booking.returned_at)],
    ["Made", [moment(booking.created_at), booking.channel && ` through ${booking.channel}`]],
    ["Id", h("code", {}, booking.id)],
  ]);
}

/** @type {(dialog: Dialog, fleet: Fleet, booking: Booking) => HTMLElement} Amendments that would give it a car. */
function rescueOffers(dialog, fleet, booking) {
  const { starts_at, ends_at, models, quantity, pickup_branch, return_branch } = booking;
  return offerList(
    fleet,
    { starts_at, ends_at, models, quantity, pickup_branch, return_branch },
    {
      label: "Rebook",
      singleOnly: true,
      async take({ requests: [request] }, consent) {
        const outcome = await fleet.patch(
          pathOf("bookings", booking.id),
          { ...request, pinned: false, ...consent },
          booking.revision,
        );
        dialog.finish(withEffects(`${bookingName(booking)} rebooked.`, outcome));
      },
    },
  );
}

/** @type {(dialog: Dialog, fleet: Fleet, booking: Booking, back: () => void) => void} */
function showAmend(dialog, fleet, booking, back) {
  const period = periodField(booking);
  const models = modelField(fleet, booking.models);
  const quantity = input("quantity", { type: "number", required: true, min: 1, max: 1000, value: booking.quantity });
  const reference = input("reference", { value: booking.reference });
  const out = booking.status === "active";
  const trip = tripField(fleet, booking, out);

  /** @param {Consent} consent */
  async function send(consent) {
    /** @type {BookingRequest} */
    const changes = { ...period.changes(), ...trip.changes() };
    if (JSON.stringify(models.value()) !== JSON.stringify(booking.models)) changes.models = models.value();
    if (quantity.valueAsNumber !== booking.quantity) changes.quantity = quantity.valueAsNumber;
    if (reference.value !== (booking.reference ?? "")) changes.reference = reference.value || null;
    const amended = await fleet.patch(pathOf("bookings", booking.id), { ...changes, ...consent }, booking.revision);
    dialog.finish(withEffects(`${bookingName(amended)} amended.`, amended));
  }
  dialog.show(
    `Amend ${bookingName(booking)}`,
    form(
      { submit: "Save", send, forceable: true, beside: button("Back", back) },
      period.element,
      trip.element,
      !out && models.element,
      fieldRow(!out && field("Cars", quantity), field("Reference", reference)),
    ),
  );
}

/** @type {(dialog: Dialog, fleet: Fleet, booking: Booking, back: () => void) => void} */
function showCancel(dialog, fleet, booking, back) {
  const send = async () => dialog.finish(await advance(fleet, booking, "cancel"));
  dialog.show(
    `Cancel ${bookingName(booking)}?`,
    form(
      { submit: "Cancel booking", send, destructive: true, beside: button("Keep it", back) },
      h("p", {}, `${carsWanted(booking)}, ${formatPeriod(booking)}. This cannot be undone.`),
    ),
  );
}

/** @type {(dialog: Dialog, fleet: Fleet, booking: Booking, back: () => void) => void} */
function showEarlyPickup(dialog, fleet, booking, back) {
  const send = async () => dialog.finish(await advance(fleet, booking, "pickup"));
  dialog.show(
    `Pick up ${bookingName(booking)} early?`,
    form(
      { submit: "Pick up now", send, beside: button("Back", back) },
      h("p", {}, `It is not due until ${formatDay(wall(booking.starts_at))}. It would start now, and end as booked.`),
    ),
  );
}

/** @type {(dialog: Dialog, fleet: Fleet, booking: Booking, back: () => void) => void} */
function showReturn(dialog, fleet, booking, back) {
  const { name } = fleet.branches;
  const hint = `It was due at ${name(booking.return_branch)}. Later bookings that no car can then reach are displaced.`;
  const branch = branchField(fleet, { name: "branch", label: "Came back at", chosen: booking.return_branch, hint });

  async function send() {
    /** @type {Booking & Outcome} */
    const returned = await fleet.post(pathOf("bookings", booking.id, "return"), { branch: branch.value() });
    const done = `${bookingName(booking)} returned at ${name(returned.return_branch)}`;
    if (returned.displaced?.length) dialog.show(done, await displacedList(dialog, fleet, returned.displaced));
    else dialog.finish(`${done}.`);
  }
  dialog.show(
    `Return ${bookingName(booking)}`,
    form({ submit: "Record return", send, beside: button("Back", back) }, branch.element),
  );
}

/** @type {(dialog: Dialog, fleet: Fleet, ids: string[]) => Promise<Child>} */
async function displacedList(dialog, fleet, ids) {
  // The change has been made, so a booking that cannot be read must not look like its failure.
  const reads = await Promise.allSettled(ids.slice(0, DISPLACED_LISTED).map((id) => fleet.get(pathOf("bookings", id))));
  /** @type {Booking[]} */
  const bookings = reads.flatMap((read) => (read.status === "fulfilled" ? [read.value] : []));
  return [
    notice(
      "danger",
      `${count(ids.length, "booking")} displaced`,
      h("p", {}, "Open one to see what would give it a car."),
    ),
    table(
      "Displaced",
      [
        ["Booking", (booking) => bookingLink(fleet, booking)],
        ["When", formatPeriod, "wrap"],
        ["Where", fleet.branches.trip, "wrap"],
      ],
      bookings,
    ),
    ids.length > bookings.length && h("p", { class: "hint" }, "Today lists them all."),
    h("div", { class: "actions" }, button("Done", dialog.close)),
  ];
}
