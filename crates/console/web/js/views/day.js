// Reads what a desk has to know about one day.

import { leewayOf } from "../dialogs/extend.js";
import { pathOf } from "../fleet.js";
import { driven } from "../plan/whereabouts.js";
import { DAY, endOf, spanOf, startOf, wall } from "../time.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { Wall } from "../time.js" */
/** @import { Booking, Maintenance, Transfer, Vehicle } from "../types.js" */
/** @typedef {Awaited<ReturnType<typeof readDay>>} Day */
/**
 * @typedef {{car: string, until: Wall} & ({booking: Booking} | {block: Maintenance} | {transfer: Transfer})} Absence
 * Why a car is not at the desk yet.
 */

/** Each row of these lists takes a request of its own, so only the first have all of their details. */
const ROWS_ASKED_ABOUT = 30;

/** @type {(booking: Booking) => boolean} */
export const isToGoOut = ({ status }) => status === "held" || status === "confirmed";

/** @type {(bookings: Booking[], end: "from" | "to") => Booking[]} */
const by = (bookings, end) => bookings.sort((a, b) => spanOf(a)[end] - spanOf(b)[end]);

/**
 * @param {Fleet} fleet
 * @param {string} date
 */
export async function readDay(fleet, date) {
  const { branch } = fleet;
  const day = { start_date: date, days: 1 };
  const [start, isToday] = [wall(date), date === fleet.today()];
  /** @param {string} [place] */
  const here = (place) => !branch || place === branch;
  /** @type {[Booking[], Booking[], Maintenance[], Transfer[]]} */
  const [all, open, workshop, transfers] = await Promise.all([
    fleet.list("/bookings", { ...day, branch, status: ["held", "confirmed", "active", "completed", "cancelled"] }),
    fleet.list("/bookings", { status: ["active", "displaced"] }),
    fleet.list("/maintenance", { ...day, branch }),
    fleet.branches.any ? fleet.list("/transfers", { ...day, branch }) : [],
  ]);
  /** @type {(car: string, at: number) => boolean} */
  const isInWorkshop = (car, at) =>
    workshop.some((block) => block.vehicle === car && startOf(block) <= at && at < endOf(block));
  /** @param {Booking} booking */
  const starts = (booking) => startOf(booking) >= start && startOf(booking) < start + DAY;
  /** @param {Booking} booking */
  const ends = (booking) => endOf(booking) > start && endOf(booking) <= start + DAY;

  const touching = all.filter(({ status }) => status !== "cancelled");
  const out = open.filter(({ status }) => status === "active");
  const overdue = by(isToday ? out.filter((it) => it.overdue && here(it.return_branch)) : [], "to");
  const [leeways, cleaning] = await Promise.all([
    Promise.all(overdue.slice(0, ROWS_ASKED_ABOUT).map((booking) => leewayOf(fleet, booking))),
    isToday ? inTurnaround(fleet, touching, open) : [],
  ]);
  // That a car is out now says nothing about a later day, unless it is late or is due only then.
  const keepers = [...out.filter((it) => isToday || it.overdue || ends(it)), ...touching.filter(isToGoOut)];
  return {
    start,
    isToday,
    overdue,
    leeways: new Map(leeways.map((leeway, index) => [overdue[index], leeway])),
    cleaning: cleaning.filter(({ car, until }) => here(car.branch) && !isInWorkshop(car.id, until)),
    noShows: all.filter(
      (it) => isToday && it.cancel_reason === "no_show" && here(it.pickup_branch) && endOf(it) > fleet.now(),
    ),
    // Today has those of every day and branch, since the banner that leads here counts them all.
    displaced: by(
      open.filter((it) => it.status === "displaced" && (isToday || (starts(it) && here(it.pickup_branch)))),
      "from",
    ),
    pickups: by(
      touching.filter((it) => starts(it) && here(it.pickup_branch)),
      "from",
    ),
    returns: by(
      touching.filter((it) => ends(it) && !(isToday && it.overdue) && here(it.return_branch)),
      "to",
    ),
    carsOut: out.filter((it) => here(it.pickup_branch)).reduce((sum, { quantity }) => sum + quantity, 0),
    workshop,
    absencesOf: absences(fleet, keepers, workshop, transfers),
  };
}

/**
 * For each car of a pickup, the last thing that it must still come back from.
 * @type {(fleet: Fleet, bookings: Booking[], blocks: Maintenance[], transfers: Transfer[]) => (pickup: Booking) => Absence[]}
 */
function absences(fleet, bookings, blocks, transfers) {
  /** @type {Absence[]} */
  const all = [
    ...bookings.flatMap((booking) => booking.vehicles.map((car) => ({ car, until: endOf(booking), booking }))),
    ...blocks.map((block) => ({ car: block.vehicle, until: endOf(block), block })),
    ...transfers.map((transfer) => ({ car: transfer.vehicle, until: driven(transfer).to, transfer })),
  ];
  /** @type {Map<string, Absence[]>} */
  const byCar = new Map();
  for (const each of all.sort((a, b) => b.until - a.until)) byCar.set(each.car, [...(byCar.get(each.car) ?? []), each]);

  /** @param {Absence} absence */
  const isOut = (absence) => "booking" in absence && absence.booking.status === "active";
  return (pickup) =>
    (isToGoOut(pickup) ? pickup.vehicles : []).flatMap((car) => {
      const own = byCar.get(car) ?? [];
      return own.find(isOut) ?? own.find(({ until }) => until > fleet.now() && until <= startOf(pickup)) ?? [];
    });
}

/** @type {(fleet: Fleet, today: Booking[], open: Booking[]) => Promise<{car: Vehicle, until: number}[]>} The latest back first. */
async function inTurnaround(fleet, today, open) {
  const { turnaround_minutes: turnaround } = fleet.settings;
  const out = new Set(open.flatMap(({ vehicles }) => vehicles));
  const comebacks = today.flatMap(({ status, vehicles, former_vehicles, returned_at, ends_at }) => [
    ...former_vehicles.map((former) => ({ id: former.vehicle, back: wall(former.ends_at) })),
    ...(status === "completed" ? vehicles.map((id) => ({ id, back: wall(returned_at ?? ends_at) })) : []),
  ]);
  const waiting = comebacks
    .filter(({ id, back }) => back + turnaround > fleet.now() && !out.has(id))
    .sort((a, b) => b.back - a.back);
  const latest = waiting.filter(({ id }, index) => waiting.findIndex((other) => other.id === id) === index);
  /** @type {Vehicle[]} */
  const cars = await Promise.all(latest.slice(0, ROWS_ASKED_ABOUT).map(({ id }) => fleet.get(pathOf("vehicles", id))));
  return cars.flatMap((car, index) => {
    const { back } = latest[index];
    return car.ready_at && wall(car.ready_at) >= back ? [] : [{ car, until: back + turnaround }];
  });
}
