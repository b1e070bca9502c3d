// What the chart points out: the latest changes, and the subject of a question.

import { bookingName, count } from "../words.js";

/** @import { Span } from "../time.js" */
/** @import { Booking, FleetEvent } from "../types.js" */
/**
 * @typedef {object} Question
 * @property {Span} span
 * @property {string[]} models
 * @property {string[]} [vehicles] Only these cars of those models.
 * @property {string[]} [bookings] Those in the way. Present if, and only if, it was refused.
 */

/** @type {Record<string, string>} */
const VERBS = {
  "booking.created": "was booked",
  "booking.amended": "was amended",
  "booking.confirmed": "was confirmed",
  "booking.picked_up": "was picked up",
  "booking.returned": "came back",
  "booking.partly_returned": "gave a car back",
  "booking.swapped": "changed car",
  "booking.pickup_undone": "is not picked up after all",
  "booking.return_undone": "is not back after all",
  "booking.cancel_undone": "is not cancelled after all",
  "booking.cancelled": "was cancelled",
  "booking.expired": "expired",
  "booking.displaced": "was displaced",
  "booking.restored": "has a car again",
};
/** Changes that come this soon after others are shown together with them. */
const SAME_BURST_MS = 3000;
const MOST_LIT = 2000;

export class Marks {
  /** @type {Question | undefined} */
  question;
  /** @type {string | undefined} The car that was looked for. */
  found;
  /** @type {Set<string>} */
  changed = new Set();
  /** @type {Map<string, {booking: Booking, left: string[], took: string[]}>} */
  moved = new Map();
  #notedAt = -Infinity;

  /**
   * @param {FleetEvent[]} events
   * @returns {string | undefined} A sentence about them, if any is worth one.
   */
  note(events) {
    const news = events.filter(({ type }) => type in VERBS || type === "booking.moved");
    if (!news.length) return undefined;
    if (Date.now() - this.#notedAt > SAME_BURST_MS || this.changed.size + this.moved.size > MOST_LIT) this.clear();
    this.#notedAt = Date.now();

    const sentences = [];
    let moves = 0;
    for (const { type, booking, previous_vehicles: before = [] } of news) {
      if (!booking) continue;
      if (type === "booking.moved") {
        const left = before.filter((car) => !booking.vehicles.includes(car));
        this.moved.set(booking.id, { booking, left, took: booking.vehicles.filter((car) => !before.includes(car)) });
        moves += 1;
      } else {
        this.moved.delete(booking.id);
        this.changed.add(booking.id);
        sentences.push(`${bookingName(booking)} ${VERBS[type]}.`);
      }
    }
    const told = sentences.length > 2 ? [`${count(sentences.length, "booking")} changed.`] : sentences;
    return [...told, moves && `${count(moves, "booking")} moved to another car.`].filter(Boolean).join(" ");
  }

  clear() {
    this.changed.clear();
    this.moved.clear();
  }
}
