// Holding and confirming, with the `booking` key, which never leaves the server.

import { type Schemas, connect, succeeded } from "../api.js";
import type { Leg, Order, Outcome } from "../messages.js";
import { path, setting } from "./settings.js";

const HOLD_SECONDS = 15 * 60;
const OFFERS_OF_EACH_KIND = 2;
const fleetfit = connect(setting("FLEETFIT_URL"), setting("FLEETFIT_BOOKING_KEY"));

/** Each order's bookings, by their ids. A real shop has this in its database. */
const orders = new Map<string, Map<string, Schemas["Booking"]>>();

/** Only what a customer may choose: not how many cars, nor which. */
const legOf = ({ starts_at, ends_at, models, pickup_branch, return_branch }: Leg): Leg => ({
  starts_at,
  ends_at,
  models,
  pickup_branch,
  return_branch,
});

/** Takes in a booking from an answer or a webhook. Either may come twice, or after a newer one. */
export function note(booking: Schemas["Booking"]) {
  if (!booking.reference) return;
  const bookings = orders.get(booking.reference) ?? new Map<string, Schemas["Booking"]>();
  if (booking.revision >= (bookings.get(booking.id)?.revision ?? 0)) bookings.set(booking.id, booking);
  orders.set(booking.reference, bookings);
}

export function find(id: string): Order | undefined {
  const bookings = [...(orders.get(id)?.values() ?? [])].sort((a, b) => a.starts_at.localeCompare(b.starts_at));
  const legs = bookings.map((booking) => ({
    ...legOf(booking),
    status: booking.status,
    expires_at: booking.expires_at,
  }));
  return legs.length ? { id, legs } : undefined;
}

/** The order's id is the idempotency key, so a second click holds no second car. */
export async function hold(id: string, legs: Leg[]): Promise<Outcome> {
  const requests = legs.slice(0, 2).map((leg) => ({ ...legOf(leg), reference: id }));
  const { data, error } = await fleetfit.POST("/v1/fleets/{fleet}/bookings/batch", {
    params: { path, header: { "Idempotency-Key": id } },
    body: { requests, hold_seconds: HOLD_SECONDS },
  });
  if (data) {
    data.bookings.forEach(note);
    return { order: find(id)! };
  }
  if (error.status !== 409) throw new Error(error.detail, { cause: error });
  // Only `infeasible` is a proved no. After `undecided` or `too_costly` there may yet be a car.
  const refusal = error.reason?.detail ?? "We cannot promise that car just now.";
  return { refusal, offers: requests.length === 1 ? await offersFor(requests[0]) : [] };
}

async function offersFor(body: Leg): Promise<Leg[][]> {
  const found = await succeeded(fleetfit.POST("/v1/fleets/{fleet}/alternatives", { params: { path }, body }));
  const kinds = [found.other_models, found.other_dates, found.other_branches, found.with_swap];
  return kinds.flatMap((offers) => offers.slice(0, OFFERS_OF_EACH_KIND)).map(({ requests }) => requests.map(legOf));
}

/** A real shop takes the payment first. To confirm twice is harmless. */
export async function confirm(orderId: string): Promise<Order | undefined> {
  for (const id of orders.get(orderId)?.keys() ?? [])
    note(
      await succeeded(fleetfit.POST("/v1/fleets/{fleet}/bookings/{id}/confirm", { params: { path: { ...path, id } } })),
    );
  return find(orderId);
}
