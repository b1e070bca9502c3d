// How the console names things.

/** @import { Booking, BookingRequest, Outcome, Status } from "./types.js" */

/** @type {Record<Status | "overdue", string>} */
export const STATUS_NAMES = {
  held: "Held",
  confirmed: "Confirmed",
  active: "Picked up",
  overdue: "Overdue",
  completed: "Completed",
  cancelled: "Cancelled",
  expired: "Expired",
  displaced: "Displaced",
};

/** @type {(booking: Booking) => Status | "overdue"} */
export const standing = (booking) => (booking.overdue ? "overdue" : booking.status);

/** @type {(id: string) => string} The end of an id, where ids made one after another differ. */
export const shortId = (id) => `#${id.slice(-6)}`;

/** @type {(booking: Booking) => string} */
export const bookingName = (booking) => booking.reference || shortId(booking.id);

/** @type {(amount: number, noun: string) => string} `1 car`, `2,000 cars` */
export const count = (amount, noun) => `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;

/** @type {(names: string[], separator?: string) => string} The first few of a list that may be long. */
export const some = (names, separator = ", ") =>
  names.length > 5 ? `${names.slice(0, 4).join(separator)} (+${names.length - 4} more)` : names.join(separator);

/** @type {(request: BookingRequest) => string} `2 × CDMR or IDAR` */
export const carsWanted = ({ quantity = 1, models = [] }) =>
  `${quantity > 1 ? `${quantity} × ` : ""}${some(models, " or ")}`;

/** @type {(done: string, outcome: Outcome) => string} What was done, and what that did to other bookings. */
export function withEffects(done, { decision, displaced = [] }) {
  const moved = decision?.moved ? ` ${count(decision.moved, "other booking")} changed car.` : "";
  return `${done}${moved}${displaced.length ? ` ${count(displaced.length, "booking")} displaced.` : ""}`;
}
