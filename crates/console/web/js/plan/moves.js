// What it means to put a bar somewhere else: whether that would fit, doing it, and taking it back.

import { problemOf } from "../api.js";
import { h } from "../dom.js";
import { pathOf } from "../fleet.js";
import { formatPeriod, isWholeDays, localTime, midnight, periodOf, spanOf } from "../time.js";
import { button } from "../ui/controls.js";
import { Dialog, toast } from "../ui/dialog.js";
import { act, form } from "../ui/form.js";
import { bookingName, count, figure, moreOrLess, some, withEffects } from "../words.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { Span } from "../time.js" */
/** @import { Booking, BookingRequest, Consent, GivenPeriod, Maintenance, Outcome, Vehicle } from "../types.js" */
/** @typedef {{span: Span, car?: Vehicle}} Place `car` is given only if it is another than the bar's own. */
/** @typedef {{tone: "fits" | "doubt" | "refused", text: string}} Fit */
/**
 * @typedef {object} Movable
 * @property {string} name
 * @property {Span} span
 * @property {boolean} hasBegun If so, its start stays where it is.
 * @property {(car: Vehicle) => boolean} mayGoTo Whether that is another car that it could be put on.
 * @property {(place: Place) => Promise<Fit>} fit Stores nothing.
 * @property {(place: Place) => void} put
 */

/** @type {(before: Span, after: Span) => GivenPeriod} An end that has not moved is left out, and so keeps its offset. */
function newPeriod(before, after) {
  if (before.from === after.from && before.to === after.to) return {};
  if (isWholeDays(after)) return periodOf(after);
  return {
    ...(after.from !== before.from && { starts_at: `${localTime(after.from)}:00` }),
    ...(after.to !== before.to && { ends_at: `${localTime(after.to)}:00` }),
  };
}

/** @type {(rehearsal: Promise<Outcome & {vehicles?: string[]}>, expected?: string[]) => Promise<Fit>} */
async function fitOf(rehearsal, expected = []) {
  try {
    const { decision, vehicles = [] } = await rehearsal;
    const others = vehicles.filter((car) => !expected.includes(car));
    const sentences = [
      others.length ? `It fits, on ${some(others)}.` : "It fits.",
      decision?.moved && `${count(decision.moved, "other booking")} would change car.`,
      decision?.transfer_cost && `Transfers would cost ${moreOrLess(decision.transfer_cost)}.`,
    ];
    return { tone: "fits", text: sentences.filter(Boolean).join(" ") };
  } catch (error) {
    const { code, status, reason, detail, transfer_cost = 0 } = problemOf(error);
    if (code === "too_costly") return { tone: "doubt", text: `It fits, but would cost ${figure(transfer_cost)}.` };
    if (code === "undecided") return { tone: "doubt", text: "Not decided in time. It may or may not fit." };
    if (code === "infeasible") return { tone: "refused", text: `It does not fit. ${reason?.detail ?? detail}` };
    return { tone: status >= 400 && status < 500 ? "refused" : "doubt", text: detail };
  }
}

/**
 * @param {Fleet} fleet
 * @param {Booking} booking
 * @param {Vehicle | undefined} from The car on whose row it is. A displaced booking has none.
 * @returns {Movable | undefined}
 */
export function movableBooking(fleet, booking, from) {
  const isOut = booking.status === "active";
  if (!isOut && !["held", "confirmed", "displaced"].includes(booking.status)) return undefined;
  if (from && !booking.vehicles.includes(from.id)) return undefined;
  const [name, path, span] = [bookingName(booking), pathOf("bookings", booking.id), spanOf(booking)];

  /** @type {(place: Place) => BookingRequest} */
  function changesFor({ span: to, car }) {
    if (!car) return newPeriod(span, to);
    const vehicles = from ? booking.vehicles.map((id) => (id === from.id ? car.id : id)) : [car.id];
    // A pin names every car, so one car for a displaced booking of several is only a wish.
    const pinned = vehicles.length === booking.quantity;
    return { ...newPeriod(span, to), vehicles, pinned, models: [...new Set([...booking.models, car.model])] };
  }

  /** @type {(moved: Booking, wasPinned: boolean, consent: Consent) => Promise<void>} */
  async function undo(moved, wasPinned, consent) {
    const { starts_at, ends_at, vehicles, models } = booking;
    // Only a pin takes a car back from a booking that has moved onto it, so that takes two steps.
    const cars = isOut ? {} : { vehicles, models, pinned: wasPinned || booking.pinned };
    const back = await fleet.patch(path, { starts_at, ends_at, ...cars, ...consent }, moved.revision);
    if (back.pinned !== booking.pinned) await fleet.patch(path, { pinned: false }, back.revision);
    toast(`${name} is as it was.`);
  }

  /** @type {(place: Place, consent: Consent) => Promise<void>} */
  async function send(place, consent) {
    /** @type {Booking & Outcome} */
    const moved = await fleet.patch(path, { ...changesFor(place), ...consent }, booking.revision);
    const when = moved.starts_at !== booking.starts_at || moved.ends_at !== booking.ends_at;
    const cars = `${place.car && moved.pinned ? "pinned to" : "on"} ${some(moved.vehicles)}`;
    const done = `${name} is now ${when ? `${formatPeriod(moved)}, ` : ""}${cars}.`;
    // Nothing can be made overdue, or displaced, again.
    const canUndo = from && !booking.overdue;
    const undoIt = () => act("Undo", (given) => undo(moved, Boolean(place.car), given));
    toast(withEffects(done, moved), canUndo ? undoIt : undefined);
  }

  return {
    name,
    span,
    hasBegun: isOut || span.from < midnight(fleet.now()),
    mayGoTo: ({ id }) => !isOut && !booking.vehicles.includes(id),
    fit(place) {
      const changes = changesFor(place);
      return fitOf(fleet.rehearse(path, changes, "PATCH"), changes.vehicles ?? booking.vehicles);
    },
    put(place) {
      const { car } = place;
      if (car && !booking.models.includes(car.model)) askAboutModel(booking, car, (consent) => send(place, consent));
      else void act(car ? `Pin ${name} to ${car.id}` : `Change ${name}`, (consent) => send(place, consent), true);
    },
  };
}

/** @type {(booking: Booking, car: Vehicle, send: (consent: Consent) => Promise<void>) => void} */
function askAboutModel(booking, car, send) {
  const dialog = new Dialog();
  const asked = some(booking.models, " or ");
  dialog.show(
    `Pin ${bookingName(booking)} to ${car.id}`,
    form(
      {
        submit: "Pin to another model",
        send: (consent) => send(consent).then(dialog.close),
        forceable: true,
        beside: button("Leave it", dialog.close),
      },
      h("p", {}, `It asked for ${asked}, and this car is of model ${car.model}, which will be added to its list.`),
    ),
  );
}

/** @type {(fleet: Fleet, block: Maintenance) => Movable | undefined} */
export function movableBlock(fleet, block) {
  const [name, path, span] = [block.note || "Maintenance", pathOf("maintenance", block.id), spanOf(block)];
  if (span.to <= fleet.now()) return undefined;

  /** @type {(place: Place, consent: Consent) => Promise<void>} */
  async function send(place, consent) {
    /** @type {Maintenance & Outcome} */
    const moved = await fleet.patch(path, { ...newPeriod(span, place.span), ...consent }, block.revision);
    /** @param {Consent} given */
    async function undo(given) {
      await fleet.patch(path, { starts_at: block.starts_at, ends_at: block.ends_at, ...given }, moved.revision);
      toast(`${name} is as it was.`);
    }
    toast(withEffects(`${name} on ${block.vehicle} is now ${formatPeriod(moved)}.`, moved), () => act("Undo", undo));
  }
  return {
    name,
    span,
    hasBegun: span.from < midnight(fleet.now()),
    mayGoTo: () => false,
    fit: (place) => fitOf(fleet.rehearse(path, newPeriod(span, place.span), "PATCH")),
    put: (place) => void act(`Change maintenance on ${block.vehicle}`, (consent) => send(place, consent), true),
  };
}
