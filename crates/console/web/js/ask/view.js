// "Can we take it?": a request, its verdict marked on the plan, and the booking of it or of an alternative.

import { noteInAddress } from "../address.js";
import { bookingLink } from "../dialogs/booking.js";
import { fill, h } from "../dom.js";
import { onceItHasCars, planPanel } from "../plan/view.js";
import { addDays, formatPeriod, spanOf, validDate, wall } from "../time.js";
import { tripField, tripIn } from "../ui/branch-field.js";
import { checkField, field, fieldRow, input } from "../ui/controls.js";
import { Attempts, costNotice, form, notice } from "../ui/form.js";
import { modelField } from "../ui/model-field.js";
import { periodField } from "../ui/period-field.js";
import { carsWanted, count, moreOrLess, some } from "../words.js";
import { offerList } from "./offers.js";
import { supplySplit } from "./supply.js";

/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { View } from "../shell.js" */
/** @import { Booking, BookingRequest, Checked, Consent, Decision, GivenPeriod, Offer } from "../types.js" */

const HOLD_SECONDS = 60 * 60;
const LONG_BUDGET_MS = 20_000;

/** @type {View} */
export const askView = (fleet, params, signal) => onceItHasCars(fleet, signal, () => ask(fleet, params, signal));

/** @type {(fleet: Fleet, params: URLSearchParams) => GivenPeriod} */
function periodIn(fleet, params) {
  const [starts_at, ends_at] = [params.get("starts_at") ?? "", params.get("ends_at") ?? ""];
  if (wall(starts_at) < wall(ends_at)) return { starts_at, ends_at };
  const days = Math.min(1096, Math.max(1, Math.round(Number(params.get("days"))) || 3));
  return { start_date: validDate(params.get("start_date")) ?? addDays(fleet.today(), 1), days };
}

/** @type {(words: string, decision: Decision) => Child} Nothing, in a fleet with no branches. */
const costLine = (words, { transfer_cost: cost }) =>
  cost !== undefined && h("p", {}, `${words} `, h("b", {}, moreOrLess(cost)), ".");

/** @type {View} */
function ask(fleet, params, signal) {
  const narrow = matchMedia("(max-width: 1100px)").matches;
  // The chart has the cars of every branch, since any of them may be driven over.
  const plan = planPanel(fleet, params, signal, {
    drawToolbar: ({ days }) => h("div", { class: "toolbar" }, days),
    usualDays: narrow ? 7 : 14,
  });
  const trip = tripField(fleet, tripIn(fleet, params));
  const period = periodField(periodIn(fleet, params));
  const models = modelField(fleet, params.getAll("models"));
  const quantity = input("quantity", {
    type: "number",
    required: true,
    min: 1,
    max: 1000,
    value: params.get("quantity") ?? 1,
  });
  const reference = input("reference", { placeholder: "Optional" });
  const counts = input("count_turndown", { type: "checkbox", checked: true });
  /** @type {Set<string>} The callers whose no has been counted. One may try many dates, and is still one turndown. */
  const counted = new Set();
  const answer = h("div", { class: "answer", "aria-live": "polite" });
  const outdated = h("p", { class: "hint" }, "The plan has changed since this answer. Check again to be sure.");
  fleet.onChange(() => (outdated.hidden = false), signal);
  /** Rises whenever the request changes, so that a late answer is not shown beside another question. */
  let asking = 0;

  /** @param {BookingRequest} request */
  const whenAndWhere = (request) => [formatPeriod(request), fleet.branches.trip(request)].filter(Boolean).join(", ");

  function forget() {
    asking += 1;
    fill(answer);
    plan.mark();
  }

  /** @type {(request: BookingRequest) => string} Without a name, a caller is known only by what they ask for. */
  const callerOf = (request) => reference.value.trim() || JSON.stringify(request);

  /** @type {(request: BookingRequest, count_turndown: boolean, budget_ms?: number) => Promise<Checked>} */
  async function decide(request, count_turndown, budget_ms) {
    const [caller, requests] = [callerOf(request), [{ ...request, reference: reference.value || null }]];
    /** @type {Checked} */
    const checked = await fleet.ask("/checks", { requests, budget_ms, count_turndown });
    if (count_turndown && checked.verdict === "infeasible") counted.add(caller);
    return checked;
  }

  /** @param {{mayCount?: boolean, mustCount?: boolean, budget_ms?: number}} how */
  async function check({ mayCount = counts.checked, mustCount = false, budget_ms }) {
    asking += 1;
    const asked = asking;
    const request = { ...period.value(), ...trip.value(), models: models.value(), quantity: quantity.valueAsNumber };
    if (!request.models.length) return fill(answer, notice("warning", "Choose at least one model"));
    noteInAddress({ start_date: null, days: null, starts_at: null, ends_at: null, ...request });
    const isCounted = mustCount || (mayCount && !counted.has(callerOf(request)));
    const checked = await decide(request, isCounted, budget_ms);
    if (asked !== asking || signal.aborted) return;
    const { reason, decision } = checked;
    const subject = reason ? { ...reason, span: spanOf(reason) } : { span: spanOf(request), models: request.models };
    plan.mark(subject);
    plan.show(subject.span, subject.models);
    outdated.hidden = true;
    fill(answer, outdated, verdict(request, checked, isCounted), decision.supply && supplySplit(decision.supply));
    answer.querySelector(".notice")?.scrollIntoView({ block: "nearest" });
  }

  /** @type {(offer: Offer, consent: Consent, hold_seconds?: number) => Promise<void>} */
  async function book(offer, consent, hold_seconds) {
    const requests = offer.requests.map((request) => ({ ...request, ...consent, reference: reference.value || null }));
    /** @type {{bookings: Booking[], decision: Decision}} */
    const { bookings, decision } = await fleet.post("/bookings/batch", { requests, hold_seconds });
    forget();
    reference.value = "";
    noteInAddress({ models: null });
    const lines = bookings.map((booking) =>
      h("p", {}, bookingLink(fleet, booking), ` on ${some(booking.vehicles)}, ${whenAndWhere(booking)}.`),
    );
    const moved =
      decision.moved > 0 && h("p", {}, `${count(decision.moved, "other booking")} changed car to make room.`);
    fill(
      answer,
      notice("good", hold_seconds ? "Held for an hour" : "Booked", lines, moved, costLine("Transfers cost", decision)),
    );
    plan.show(spanOf(bookings[0]), bookings[0].models);
    answer.querySelector("button")?.focus();
  }

  /** @type {Record<string, (offer: Offer, consent: Consent) => Promise<void>>} */
  const ways = { Hold: (offer, consent) => book(offer, consent, HOLD_SECONDS), Book: book };

  /** @type {(request: BookingRequest, checked: Checked, isCounted: boolean) => Child} */
  function verdict(request, { verdict: outcome, decision, reason, too_costly }, isCounted) {
    const attempts = new Attempts();
    /** @type {(label: string, agreed: Consent) => HTMLElement} */
    function actions(label, agreed) {
      /** @type {(consent: Consent, hold_seconds?: number) => Promise<void>} */
      const take = (consent, hold_seconds) => book({ requests: [request] }, { ...agreed, ...consent }, hold_seconds);
      return h(
        "div",
        { class: "actions" },
        attempts.button("Hold for an hour", (consent) => take(consent, HOLD_SECONDS)),
        attempts.button(label, take, { class: "primary" }),
      );
    }
    const asked = `${carsWanted(request)}, ${whenAndWhere(request)}.`;
    if (outcome === "feasible") {
      const room = decision.moved
        ? `${count(decision.moved, "other booking")} would change car.`
        : "No other booking has to move.";
      const cost = costLine("Transfers would cost", decision);
      return [
        notice("good", "Yes, we can", h("p", {}, `${asked} ${room}`), cost, actions("Book", {})),
        attempts.problems,
      ];
    }
    if (too_costly) {
      const cost = decision.transfer_cost ?? 0;
      return [
        costNotice(cost, h("p", {}, asked), actions("Book at this cost", { max_transfer_cost: cost })),
        attempts.problems,
        offerList(fleet, request, { ways, heading: "Within the limit" }),
      ];
    }
    const offers = offerList(fleet, request, { ways });
    if (!reason) {
      const longer = attempts.button("Try for longer", () => check({ budget_ms: LONG_BUDGET_MS }), { class: "small" });
      return [
        notice("warning", "Not decided in time", h("p", {}, "It may or may not fit."), longer),
        attempts.problems,
        offers,
      ];
    }
    const marked =
      reason.bookings_total > 0 &&
      h("p", { class: "hint" }, `${count(reason.bookings_total, "booking")} in the way, outlined on the plan.`);
    const unreached = reason.branches?.map(fleet.branches.name) ?? [];
    const where = unreached.length > 0 && h("p", {}, `Out of reach: ${some(unreached)}.`);
    const again = counted.has(callerOf(request));
    const label = again ? "Count it again" : "Count it as a turndown";
    const tally = [
      (isCounted || again) && h("p", { class: "hint" }, `${isCounted ? "Counted" : "Already counted"} as a turndown.`),
      !isCounted && attempts.button(label, () => check({ mustCount: true }), { class: "small" }),
    ];
    const no = notice("danger", "No, it does not fit", h("p", {}, reason.detail), where, marked, tally);
    return [no, attempts.problems, offers];
  }

  /** Opening an address is no customer's call. */
  let isFromAddress = false;
  function send() {
    forget();
    return check(isFromAddress ? { mayCount: false } : {});
  }
  const question = form(
    { submit: "Check", send },
    period.element,
    trip.element,
    models.element,
    fieldRow(field("Cars", quantity), field("Reference", reference)),
    checkField("Count a no as a turndown", counts),
  );
  question.addEventListener("input", ({ target }) => target !== reference && target !== counts && forget());
  // A form can be submitted only once it is in the page.
  if (params.has("models"))
    queueMicrotask(() => {
      isFromAddress = true;
      question.requestSubmit();
      isFromAddress = false;
    });
  return h(
    "div",
    { class: "page full ask" },
    h("div", { class: "ask-panel" }, h("h1", {}, "Can we take it?"), question, answer),
    plan.element,
  );
}
