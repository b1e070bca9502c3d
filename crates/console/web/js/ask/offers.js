// What could be booked instead of a request.

import { fill, h } from "../dom.js";
import { formatPeriod } from "../time.js";
import { Attempts } from "../ui/form.js";
import { errorState, loadingState, nothing } from "../ui/states.js";
import { some } from "../words.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { Alternatives, BookingRequest, Consent, Offer, OfferKind } from "../types.js" */

/** @type {[OfferKind, string][]} */
const KINDS = [
  ["other_models", "Another model"],
  ["other_branches", "Another branch"],
  ["other_dates", "Other dates"],
  ["fewer_cars", "Fewer cars"],
  ["with_swap", "With one change of car"],
];
const OFFERS_OF_A_KIND = 8;

/**
 * @param {Fleet} fleet
 * @param {BookingRequest} request
 * @param {object} options
 * @param {Record<string, (offer: Offer, consent: Consent) => Promise<unknown>>} options.ways To take an offer, by label.
 * @param {string} [options.heading]
 * @param {boolean} [options.singleOnly] Leave out offers that are two bookings.
 */
export function offerList(fleet, request, { ways, heading = "What would work", singleOnly }) {
  const list = h("div", { class: "offers" });
  const attempts = new Attempts();

  /** @type {(offer: Offer, kind: OfferKind) => HTMLElement} */
  function line(offer, kind) {
    const parts = offer.requests.map((part) => [
      `${part.quantity ?? 1} × ${some(part.models ?? [], " or ")}`,
      kind === "other_branches" ? fleet.branches.trip(part) : formatPeriod(part),
    ]);
    const spoken = parts.map((part) => part.join(", ")).join(", then ");
    const buttons = Object.entries(ways).map(([label, take]) =>
      attempts.button(label, (consent) => take(offer, consent), { class: "small", "aria-label": `${label} ${spoken}` }),
    );
    return h(
      "li",
      {},
      h(
        "div",
        {},
        parts.map(([cars, terms]) => h("p", {}, h("b", {}, cars), " ", h("span", {}, terms))),
      ),
      buttons,
    );
  }

  async function load() {
    fill(list, loadingState("Looking for alternatives…"));
    try {
      /** @type {Alternatives} */
      const found = await fleet.ask("/alternatives", request);
      const kinds = KINDS.filter(([kind]) => found[kind].length && !(singleOnly && kind === "with_swap"));
      const groups = kinds.map(([kind, title]) => [
        h("h4", {}, title),
        h(
          "ul",
          {},
          found[kind].slice(0, OFFERS_OF_A_KIND).map((offer) => line(offer, kind)),
        ),
      ]);
      fill(list, groups.length ? groups : nothing("Nothing close to this was found."));
    } catch (error) {
      fill(list, errorState(error, load));
    }
  }
  void load();
  return h("section", { class: "part" }, h("h3", {}, heading), attempts.problems, list);
}
