// A booking, and all that the desk does with one.

import { offerList } from "../ask/offers.js";
import { h } from "../dom.js";
import { pathOf } from "../fleet.js";
import { addDays, formatLength, formatMoment, formatPeriod, spanOf, wall } from "../time.js";
import { tripField } from "../ui/branch-field.js";
import { button, facts, field, fieldRow, input, opener, statusBadge } from "../ui/controls.js";
import { Dialog } from "../ui/dialog.js";
import { Attempts, form, notice, warnFirst } from "../ui/form.js";
import { icon } from "../ui/icons.js";
import { metadataField } from "../ui/metadata-field.js";
import { modelField } from "../ui/model-field.js";
import { periodField } from "../ui/period-field.js";
import { bookingName, carsWanted, withEffects } from "../words.js";
import { BROKEN_DOWN, showBreakdown } from "./breakdown.js";
import { showExtend } from "./extend.js";
import { showPickup, showReturn, showTimeCorrection } from "./handover.js";
import { historyOf } from "./history.js";
import { showPin } from "./pin.js";
import { STEP_NAMES, confirm, isRecent, take, undo, undoableStep, undoer } from "./steps.js";

/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { Booking, BookingRequest, Consent, Offer } from "../types.js" */

const HOLD_SECONDS = 3600;

/** @type {(fleet: Fleet, booking: Booking) => HTMLElement} Its name, which opens it. */
export const bookingLink = (fleet, booking) =>
  opener(bookingName(booking), `booking ${booking.id}`, () => openBooking(fleet, booking));

/** @type {(fleet: Fleet, booking: Booking) => void} */
export function openBooking(fleet, booking) {
  const dialog = new Dialog();
  const attempts = new Attempts();
  const { status } = booking;
  const waiting = status === "held" || status === "confirmed";
  const open = waiting || status === "displaced";
  const out = status === "active";
  const missed = status === "completed" && !booking.picked_up_at && !booking.returned_at;
  const lastStep = undoableStep(fleet, booking);

  /** @type {(label: string, page: typeof showAmend, kind?: string) => HTMLElement} */
  const leadsTo = (label, page, kind) => button(label, () => page(dialog, fleet, booking, show), { class: kind });
  /** @type {(label: string, changes: object, done: string) => HTMLElement} */
  const amends = (label, changes, done) =>
    attempts.button(label, async (consent) => {
      await fleet.patch(pathOf("bookings", booking.id), { ...changes, ...consent }, booking.revision);
      dialog.finish(`${bookingName(booking)} ${done}.`);
    });
  const actions = [
    open && leadsTo("Cancel booking", showCancel, "quiet-danger apart"),
    out && leadsTo(BROKEN_DOWN, showBreakdown, "quiet-danger apart"),
    lastStep &&
      attempts.button(
        `Undo ${STEP_NAMES[lastStep]}`,
        async (consent) => dialog.finish(await undo(fleet, booking, lastStep, consent)),
        {},
        true,
      ),
    open && booking.pinned && amends("Unpin", { pinned: false }, "unpinned"),
    open &&
      booking.expires_at &&
      wall(booking.expires_at) < fleet.now() + HOLD_SECONDS / 60 &&
      amends("Hold for an hour from now", { hold_seconds: HOLD_SECONDS }, "is held for another hour"),
    waiting && leadsTo(booking.pinned ? "Change car" : "Pin", showPin),
    (open || out) && leadsTo("Amend", showAmend),
    out && leadsTo("Extend", showExtend),
    missed && isRecent(fleet, wall(booking.ends_at)) && leadsTo("It is still out", showPickup),
    status === "held" &&
      attempts.button("Confirm", async () => dialog.finish(await confirm(fleet, booking)), { class: "primary" }),
    status === "confirmed" && leadsTo("Pick up", showPickup, "primary"),
    out && leadsTo("Return", showReturn, "primary"),
  ].filter(Boolean);
  /** @param {"pickup" | "return"} step */
  const correction = (step) =>
    (out || isRecent(fleet, wall(booking.ends_at))) &&
    button("Correct", () => showTimeCorrection(dialog, fleet, booking, step, show), {
      class: "small",
      "aria-label": `Correct the ${step}`,
    });
  const history = historyOf(fleet, { booking: booking.id });
  const rescue = status === "displaced" && rescueOffers(dialog, fleet, booking);

  function show() {
    dialog.show(
      [h("span", {}, bookingName(booking)), " ", statusBadge(booking)],
      rescue && notice("danger", "This booking has no car", h("p", {}, "It gets one back by itself if room is made.")),
      details(fleet, booking, correction),
      history,
      rescue,
      attempts.problems,
      actions.length > 0 && h("div", { class: "actions" }, actions),
    );
  }
  show();
}

/** @type {(fleet: Fleet, booking: Booking, correction: (step: "pickup" | "return") => Child) => HTMLElement} */
function details(fleet, booking, correction) {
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
    [
      "Had before",
      booking.former_vehicles.length > 0 &&
        booking.former_vehicles.map(({ vehicle, ends_at }) =>
          h("div", {}, vehicle, h("span", { class: "muted" }, " until ", moment(ends_at))),
        ),
    ],
    ["Late by", booking.overdue && formatLength(fleet.now() - to)],
    [booking.status === "expired" ? "Expired" : "Held until", moment(booking.expires_at)],
    ["Picked up", booking.picked_up_at && [moment(booking.picked_up_at), correction("pickup")]],
    ["Returned", booking.returned_at && [moment(booking.returned_at), correction("return")]],
    ["Cancelled for", booking.cancel_reason === "no_show" ? "No-show" : booking.cancel_reason],
    ...Object.entries(booking.metadata),
    ["Made", [moment(booking.created_at), booking.channel && ` through ${booking.channel}`]],
    ["Id", h("code", {}, booking.id)],
  ]);
}

/** @type {(dialog: Dialog, fleet: Fleet, booking: Booking) => HTMLElement} Amendments that would give it a car. */
function rescueOffers(dialog, fleet, booking) {
  const { starts_at, ends_at, models, quantity, pickup_branch, return_branch } = booking;
  /** @type {(offer: Offer, consent: Consent) => Promise<void>} */
  async function rebook({ requests }, consent) {
    const changes = { ...requests[0], pinned: false, ...consent };
    const outcome = await fleet.patch(pathOf("bookings", booking.id), changes, booking.revision);
    dialog.finish(withEffects(`${bookingName(booking)} rebooked.`, outcome));
  }
  const request = { starts_at, ends_at, models, quantity, pickup_branch, return_branch };
  return offerList(fleet, request, { ways: { Rebook: rebook }, singleOnly: true });
}

/** @type {(dialog: Dialog, fleet: Fleet, booking: Booking, back: () => void) => void} */
function showAmend(dialog, fleet, booking, back) {
  const period = periodField(booking);
  const models = modelField(fleet, booking.models);
  const quantity = input("quantity", { type: "number", required: true, min: 1, max: 1000, value: booking.quantity });
  const reference = input("reference", { value: booking.reference });
  const out = booking.status === "active";
  const trip = tripField(fleet, booking, out);
  const metadata = metadataField(booking.metadata);

  /** @param {Consent} consent */
  async function send(consent) {
    /** @type {BookingRequest} */
    const changes = { ...period.changes(), ...trip.changes(), metadata: metadata.change() };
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
      metadata.element,
    ),
  );
}

/** @type {(dialog: Dialog, fleet: Fleet, booking: Booking, back: () => void) => void} */
function showCancel(dialog, fleet, booking, back) {
  const reason = input("reason");
  /** @param {Consent} consent */
  async function send(consent) {
    const cancelled = await take(fleet, booking, "cancel", { reason: reason.value || undefined, ...consent });
    dialog.finish(withEffects(`${bookingName(booking)} cancelled.`, cancelled), undoer(fleet, booking, "cancel"));
  }
  dialog.show(
    `Cancel ${bookingName(booking)}?`,
    form(
      { submit: "Cancel booking", send: warnFirst(send), destructive: true, beside: button("Keep it", back) },
      h("p", {}, `${carsWanted(booking)}, ${formatPeriod(booking)}.`),
      field("Reason", reason, "Optional."),
    ),
  );
}
