// Taking a step with a booking, and taking it back.

import { pathOf } from "../fleet.js";
import { DAY, wall } from "../time.js";
import { toast } from "../ui/dialog.js";
import { act } from "../ui/form.js";
import { bookingName, withEffects } from "../words.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { Wall } from "../time.js" */
/** @import { Booking, Consent, Outcome, Step } from "../types.js" */

const UNDO_DAYS = 7;
/** @type {Record<Step, string>} */
export const STEP_NAMES = { pickup: "pickup", return: "return", cancel: "cancellation" };

/** @type {(fleet: Fleet, booking: Booking, step: string, body?: object) => Promise<Booking & Outcome>} */
export const take = (fleet, booking, step, body) => fleet.post(pathOf("bookings", booking.id, step), body);

/** @type {(fleet: Fleet, at: Wall) => boolean} Whether what happened then can still be undone or corrected. */
export const isRecent = (fleet, at) => fleet.now() - at < UNDO_DAYS * DAY;

/** @type {(fleet: Fleet, booking: Booking) => Step | undefined} */
export const undoableStep = (fleet, { last_step }) =>
  last_step && isRecent(fleet, wall(last_step.recorded_at)) ? last_step.step : undefined;

/** @type {(fleet: Fleet, booking: Booking, step: Step, consent: Consent) => Promise<string>} Says what it did. */
export async function undo(fleet, booking, step, consent) {
  const undone = await take(fleet, booking, "undo", { step, ...consent });
  return withEffects(`The ${STEP_NAMES[step]} of ${bookingName(booking)} is undone.`, undone);
}

/** @type {(fleet: Fleet, booking: Booking, step: Step) => () => Promise<void>} For an Undo button outside any dialog. */
export const undoer = (fleet, booking, step) => () =>
  act(
    `Undo the ${STEP_NAMES[step]} of ${bookingName(booking)}`,
    async (consent) => toast(await undo(fleet, booking, step, consent)),
    true,
  );

/** @type {(fleet: Fleet, booking: Booking) => Promise<string>} Says what it did. */
export const confirm = async (fleet, booking) =>
  withEffects(`${bookingName(booking)} confirmed.`, await take(fleet, booking, "confirm"));
