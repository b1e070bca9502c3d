// Hears what happens to the shop's bookings: that a hold has expired, or that a breakdown has taken a car.

import type { IncomingHttpHeaders } from "node:http";

import { Webhook } from "standardwebhooks";

import type { Schemas } from "../api.js";
import { note } from "./orders.js";
import { setting } from "./settings.js";

const verifier = new Webhook(setting("FLEETFIT_WEBHOOK_SECRET"));

/** Gives the status to answer with. The signature is of the body as it came, so that must not be parsed first. */
export function receive(body: string, headers: IncomingHttpHeaders): number {
  let event;
  try {
    event = verifier.verify(body, headers as Record<string, string>) as Schemas["WebhookEvent"];
  } catch {
    return 401;
  }
  // A real shop would also write to the customer, once for each `event.id`.
  if (event.booking) note(event.booking);
  return 204;
}
