// All that has happened to a booking or a car, and who did it.

import { fill, h } from "../dom.js";
import { formatMoment, wall } from "../time.js";
import { errorState, loadingState, nothing } from "../ui/states.js";
import { longTable } from "../ui/table.js";
import { bookingName, some } from "../words.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { FleetEvent } from "../types.js" */

/** @type {(event: FleetEvent, ofCar: boolean) => string} `Booking picked up: V7` */
function what({ type, booking, maintenance, previous_id }, ofCar) {
  const words = type.replace("vehicle.", "car ").replace(/[._]/g, " ");
  const about = booking && (ofCar ? bookingName(booking) : some(booking.vehicles));
  const detail = about || maintenance?.note || (previous_id && `it was ${previous_id}`);
  return `${words[0].toUpperCase()}${words.slice(1)}${detail ? `: ${detail}` : ""}`;
}

/** @type {(fleet: Fleet, about: {booking?: string, vehicle?: string}) => HTMLElement} It is read once it is opened. */
export function historyOf(fleet, about) {
  const holder = h("div");
  async function load() {
    fill(holder, loadingState());
    try {
      /** @type {FleetEvent[]} */
      const events = await fleet.list("/events", about);
      // A late car is reported every few minutes.
      const told = events.filter(({ type }, index) => type !== "booking.overdue" || events[index - 1]?.type !== type);
      const list = longTable(
        "History",
        [
          ["When", ({ at }) => formatMoment(wall(at)), { by: ({ seq }) => seq }],
          ["What", (event) => what(event, !about.booking), "wrap"],
          ["By", ({ by }) => by ?? h("span", { class: "muted" }, "–"), "wrap"],
        ],
        told.reverse(),
      );
      fill(holder, told.length ? list : nothing("Nothing is on record."));
    } catch (error) {
      fill(holder, errorState(error, load));
    }
  }
  const element = h("details", {}, h("summary", {}, "History"), holder);
  element.addEventListener("toggle", () => element.open && load());
  return element;
}
