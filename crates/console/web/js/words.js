// How the console names things.

import { wall } from "./time.js";

/** @import { Wall } from "./time.js" */
/** @import { Booking, BookingRequest, Outcome, Status, Transfer } from "./types.js" */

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

export const TRANSFER_NAMES = { planned: "Planned", fixed: "Fixed", driving: "On the road", done: "Done" };

/** @type {(transfer: Transfer, now: Wall) => keyof typeof TRANSFER_NAMES} */
export const transferStanding = ({ status, latest }, now) =>
  status === "fixed" && wall(latest) <= now ? "driving" : status;

/** @type {(transfer: Transfer) => string} Tells it from the others, though a planned one has no id. */
export const transferKey = ({ id, vehicle, latest }) => id ?? `${vehicle} ${latest}`;

/** @type {(id: string) => string} The end of an id, where ids made one after another differ. */
export const shortId = (id) => `#${id.slice(-6)}`;

/** @type {(booking: Booking) => string} */
export const bookingName = (booking) => booking.reference || shortId(booking.id);

/** @type {(amount: number) => string} `2,000` */
export const figure = (amount) => amount.toLocaleString("en");

/** @type {(amount: number, noun: string) => string} `1 car`, `2,000 cars` */
export const count = (amount, noun) => `${figure(amount)} ${noun}${amount === 1 ? "" : "s"}`;

/** @type {(names: string[], separator?: string) => string} The first few of a list that may be long. */
export const some = (names, separator = ", ") =>
  names.length > 5 ? `${names.slice(0, 4).join(separator)} (+${names.length - 4} more)` : names.join(separator);

/** @type {(request: BookingRequest) => string} `2 × CDMR or IDAR` */
export const carsWanted = ({ quantity = 1, models = [] }) =>
  `${quantity > 1 ? `${quantity} × ` : ""}${some(models, " or ")}`;

/** @type {(added: number) => string} `60 more`, `40 less` */
export const moreOrLess = (added) => (added ? `${figure(Math.abs(added))} ${added > 0 ? "more" : "less"}` : "no more");

/** @type {(done: string, outcome: Outcome) => string} What was done, and what that did to the rest of the plan. */
export function withEffects(done, { decision, displaced = [] }) {
  const moved = decision?.moved ? ` ${count(decision.moved, "other booking")} changed car.` : "";
  const cost = decision?.transfer_cost ? ` Transfers cost ${moreOrLess(decision.transfer_cost)}.` : "";
  return `${done}${moved}${cost}${displaced.length ? ` ${count(displaced.length, "booking")} displaced.` : ""}`;
}
