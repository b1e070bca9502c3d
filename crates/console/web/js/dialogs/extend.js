// Letting a customer keep a car for longer.

import { fill, h } from "../dom.js";
import { pathOf } from "../fleet.js";
import { formatMoment, wall } from "../time.js";
import { facts, field } from "../ui/controls.js";
import { form } from "../ui/form.js";
import { timeIn, timeInput } from "../ui/period-field.js";
import { bookingName, some, withEffects } from "../words.js";
import { leave } from "./handover.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { Booking, Consent, Leeway } from "../types.js" */
/** @import { Page } from "./handover.js" */

/** @type {(fleet: Fleet, booking: Booking) => Promise<Leeway | undefined>} It is advice, so a failure is no error. */
export const leewayOf = (fleet, booking) => fleet.get(pathOf("bookings", booking.id, "leeway")).catch(() => undefined);

/** @type {(leeway: Leeway) => string} */
export function latestReturn({ latest_return, exact }) {
  if (!latest_return) return exact ? "No later time fits" : "Not known";
  return `${formatMoment(wall(latest_return))}${exact ? "" : " or later"}`;
}

/** @type {(next: Booking) => string} When it needs the car. */
export const neededWhen = (next) =>
  `${formatMoment(wall(next.starts_at))}${next.status === "displaced" ? ", and has no car" : ""}`;

/** @type {Page} */
export function showExtend(dialog, fleet, booking, back) {
  const from = Math.max(fleet.now(), wall(booking.ends_at));
  const until = timeInput("ends_at", Math.ceil(from / 60 + 1) * 60, { required: true });
  const advice = h("div");

  /** @param {Consent} consent */
  async function send(consent) {
    const path = pathOf("bookings", booking.id);
    const extended = await fleet.patch(path, { ends_at: timeIn(until), ...consent }, booking.revision);
    const due = formatMoment(wall(extended.ends_at));
    dialog.finish(withEffects(`${bookingName(booking)} keeps ${some(booking.vehicles)} until ${due}.`, extended));
  }
  dialog.show(
    `Extend ${bookingName(booking)}`,
    form({ submit: "Extend", send, forceable: true, beside: leave(dialog, back) }, advice, field("Until", until)),
  );
  /** @param {Leeway} [leeway] */
  const advise = (leeway) =>
    fill(
      advice,
      facts([
        ["Due", formatMoment(wall(booking.ends_at))],
        ["Latest that fits", leeway && latestReturn(leeway)],
        ["Needed next by", leeway?.next && `${bookingName(leeway.next)}, ${neededWhen(leeway.next)}`],
      ]),
    );
  advise();
  void leewayOf(fleet, booking).then(advise);
}
