// What the page and the shop's own server say to each other.

import type { Schemas } from "./api.js";

/** All of it may be seen by anybody. */
export interface PageSettings {
  url: string;
  fleet: string;
  searchKey: string;
}

/** One car for one period. An order has two if the customer is to change car. */
export type Leg = Pick<Schemas["Request"], "starts_at" | "ends_at" | "models" | "pickup_branch" | "return_branch">;

export interface Order {
  id: string;
  legs: (Leg & Pick<Schemas["Booking"], "status" | "expires_at">)[];
}

export type Outcome = { order: Order } | { refusal: string; offers: Leg[][] };
