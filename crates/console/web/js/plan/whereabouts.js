// What keeps a car busy, and where it stands in between.

import { spanOf, wall } from "../time.js";

/** @import { Span, Wall } from "../time.js" */
/** @import { Booking, Transfer, VehiclePlan } from "../types.js" */
/** @typedef {Span & {branch: string}} Stay */

/** @type {(booking: Booking) => Span} The time for which it has, or had, its cars. */
export function occupied(booking) {
  const { from, to } = spanOf(booking);
  const end = booking.returned_at ?? booking.out_until;
  return { from, to: end ? Math.max(from + 1, wall(end)) : to };
}

/**
 * Each time that a booking has or had one car, with the branches between which it takes it. A swap ends one and starts
 * another.
 * @type {(booking: Booking, car: string) => (Span & {start?: string, end?: string, over: boolean})[]}
 */
export function spellsOf(booking, car) {
  const spells = [];
  let { from, to } = occupied(booking);
  let start = booking.pickup_branch;
  for (const { vehicle, ends_at, branch, replaced_by } of booking.former_vehicles) {
    if (vehicle === car) spells.push({ from, to: Math.max(from + 1, wall(ends_at)), start, end: branch, over: true });
    if (replaced_by === car) [from, start] = [wall(ends_at), branch];
  }
  to = Math.max(from + 1, to);
  if (booking.vehicles.includes(car)) spells.push({ from, to, start, end: booking.return_branch, over: false });
  return spells;
}

/** @type {(transfer: Transfer) => Span} Its time on the road. A planned one is taken to leave as late as it can. */
export function driven({ latest, minutes, arrived_at }) {
  const from = wall(latest);
  return { from, to: arrived_at ? Math.max(from + 1, wall(arrived_at)) : from + minutes };
}

/**
 * Where a car stands before, between and after what it has to do in the days shown.
 * @param {VehiclePlan} car
 * @returns {Stay[]}
 */
export function staysOf(car) {
  if (!car.branch) return [];
  const stops = [
    ...car.bookings.flatMap((each) => spellsOf(each, car.id)),
    ...car.maintenance.map((each) => ({ ...spanOf(each), start: each.branch, end: each.branch })),
    ...(car.transfers ?? []).map((each) => ({ ...driven(each), start: each.from, end: each.to })),
  ].sort((a, b) => a.from - b.from);

  const stays = [];
  const retires = car.retired_from ? wall(car.retired_from) : Infinity;
  let from = car.in_service_from ? wall(car.in_service_from) : -Infinity;
  let branch = stops[0]?.start ?? car.first_branch;
  for (const stop of stops) {
    stays.push({ from, to: Math.min(stop.from, retires), branch });
    // A car that is out stays with its driver, even through a forced block.
    if (stop.to > from) [from, branch] = [stop.to, stop.end];
  }
  stays.push({ from, to: retires, branch });
  return /** @type {Stay[]} */ (stays.filter((stay) => stay.branch && stay.from < stay.to));
}

/** @type {(stays: Stay[], at: Wall) => string | undefined} Where the car stands then, or last stood. */
export const branchAt = (stays, at) => (stays.findLast(({ from }) => from <= at) ?? stays[0])?.branch;
