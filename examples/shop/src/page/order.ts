// Holding a car, and what follows. All of it goes through the shop's own server.

import type { Leg, Order, Outcome } from "../messages.js";
import { attempt, byId, formatDate, h } from "./dom.js";

const REFRESH_MS = 1000;
const HEADLINES: Record<string, string> = {
  held: "Your car is held",
  confirmed: "Your car is booked",
  expired: "Your hold has expired",
  displaced: "We are looking for another car for you",
};

async function shop<T>(method: string, path: string, body?: unknown): Promise<T> {
  const response = await fetch(path, { method, body: JSON.stringify(body) });
  if (!response.ok) throw new Error((await response.text()) || "We do not know that order.");
  return response.json();
}

export class OrderPanel {
  #shown?: Order;

  constructor(
    private branchNames: Map<string, string>,
    private onChange: () => void,
  ) {
    // The server knows of a change from its webhook, so this asks nothing of fleetfit.
    setInterval(async () => {
      const before = this.#shown;
      const order = before && (await shop<Order>("GET", `/orders/${before.id}`).catch(() => undefined));
      if (order && before === this.#shown && JSON.stringify(order) !== JSON.stringify(before)) this.#show(order);
    }, REFRESH_MS);
  }

  /** Gives what a button is to do. However often it is pressed, it makes one order. */
  holding(legs: Leg[]): () => void {
    const id = crypto.randomUUID();
    return attempt(async () => {
      const outcome = await shop<Outcome>("PUT", `/orders/${id}`, legs);
      if ("order" in outcome) this.#show(outcome.order);
      else this.#refuse(outcome.refusal, outcome.offers);
      this.onChange();
    });
  }

  #show(order: Order) {
    this.#shown = order;
    const { status, expires_at } = order.legs.find((leg) => leg.status !== "confirmed") ?? order.legs[0];
    const confirm = attempt(async () => this.#show(await shop("POST", `/orders/${order.id}/confirm`)));
    const untilConfirmed = [
      h("p", {}, `We keep it until ${expires_at?.slice(11, 16)}.`),
      h("button", { className: "primary", onclick: confirm }, "Confirm"),
    ];
    byId("order").replaceChildren(
      h("h2", {}, HEADLINES[status] ?? `Your booking is ${status}`),
      h("p", {}, this.#describe(order.legs)),
      ...(status === "held" ? untilConfirmed : []),
    );
  }

  #refuse(reason: string, offers: Leg[][]) {
    this.#shown = undefined;
    const offer = (legs: Leg[]) => h("li", {}, h("button", { onclick: this.holding(legs) }, this.#describe(legs)));
    byId("order").replaceChildren(
      h("h2", {}, "Sorry, we cannot do that"),
      h("p", {}, reason),
      ...(offers.length ? [h("h3", {}, "We can hold one of these"), h("ul", {}, ...offers.map(offer))] : []),
    );
  }

  #describe(legs: Leg[]): string {
    const describe = ({ models, starts_at, ends_at, pickup_branch, return_branch }: Leg) => {
      const places = [...new Set([pickup_branch, return_branch])].flatMap((id) => this.branchNames.get(id ?? "") ?? []);
      return [models?.[0], `${formatDate(starts_at!)} to ${formatDate(ends_at!)}`, places.join(" to ")].filter(Boolean);
    };
    return legs.map((leg) => describe(leg).join(", ")).join("; then ");
  }
}
