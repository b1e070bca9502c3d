// A replan: first what it would do, then the doing.

import { h } from "../dom.js";
import { pathOf } from "../fleet.js";
import { formatPeriod } from "../time.js";
import { button, figures } from "../ui/controls.js";
import { Dialog } from "../ui/dialog.js";
import { form, notice } from "../ui/form.js";
import { errorState, loadingState } from "../ui/states.js";
import { table } from "../ui/table.js";
import { bookingName, count, figure, some } from "../words.js";

/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { Booking, Replanned } from "../types.js" */

/** Each takes a request, to learn its reference. */
const MOVES_LISTED = 12;

/** @param {Fleet} fleet */
export function openReplan(fleet) {
  const dialog = new Dialog();
  async function load() {
    dialog.show("Replan", loadingState("Looking for a better plan…"));
    dialog.show("Replan", await preview(dialog, fleet).catch((error) => errorState(error, load)));
  }
  void load();
}

/**
 * What a replan saves, in a desk's words. With no branches there are only upgrades, which are counted in days.
 * @param {Fleet} fleet
 * @returns {{what: string, amount: (cost: number) => string, rule: string}}
 */
function savingsOf({ settings: { upgrade_cost_per_day: daily }, branches }) {
  if (!branches.any)
    return {
      what: "Free upgrades",
      amount: (cost) => count(cost / (daily || 1), "day"),
      rule: "A free upgrade is a day in a booking's second choice of model. A day in its third counts twice.",
    };
  const upgrades = daily
    ? `A day in a booking's second choice of model costs ${figure(daily)}, and in its third ${figure(2 * daily)}.`
    : "Upgrades cost nothing.";
  return {
    what: "Transfers and upgrades",
    amount: figure,
    rule: `${upgrades} Each transfer that is not yet done costs what its routes do.`,
  };
}

/** @type {(fleet: Fleet, replanned: Replanned) => Child} */
function nothingToDo(fleet, { cost_before, lower_bound }) {
  const { what, amount, rule } = savingsOf(fleet);
  if (!cost_before) {
    const upgrades = fleet.settings.upgrade_cost_per_day
      ? "Every booking has its first choice of model"
      : "Upgrades cost this fleet nothing";
    const transfers = fleet.branches.any ? ", and nothing is to be spent on transfers" : "";
    return notice("good", "Nothing to improve", h("p", {}, `${upgrades}${transfers}.`));
  }
  const isBest = cost_before === lower_bound;
  const bound = isBest ? "No plan can do with less." : `No plan can bring that below ${amount(lower_bound)}.`;
  return [
    notice(
      "good",
      isBest ? "Nothing to improve" : "No better plan was found",
      h("p", {}, `${what} come to ${amount(cost_before)}. ${bound}`),
    ),
    h("p", { class: "hint" }, rule),
  ];
}

/** @type {(dialog: Dialog, fleet: Fleet) => Promise<Child>} */
async function preview(dialog, fleet) {
  /** @type {Replanned} */
  const replanned = await fleet.ask("/replan", { dry_run: true });
  const { cost_before, cost_after, lower_bound, moves, reassignments } = replanned;
  if (!moves) return nothingToDo(fleet, replanned);
  const { what, amount, rule } = savingsOf(fleet);
  const bound =
    cost_after === lower_bound
      ? "No plan saves more."
      : `No plan saves more than ${amount(cost_before - lower_bound)}.`;
  const costs = h(
    "section",
    { class: "part" },
    h("h3", {}, fleet.branches.any ? `What ${what.toLowerCase()} cost` : what),
    figures([
      ["As planned now", amount(cost_before)],
      ["After the moves", amount(cost_after)],
      ["You save", amount(cost_before - cost_after)],
    ]),
    h("p", { class: "hint" }, `${bound} ${rule}`),
  );

  const listed = await Promise.all(
    reassignments.slice(0, MOVES_LISTED).map(async (move) => ({
      ...move,
      booking: /** @type {Booking} */ (await fleet.get(pathOf("bookings", move.booking))),
    })),
  );
  const list = table(
    "Moves",
    [
      ["Booking", ({ booking }) => [bookingName(booking), h("p", { class: "hint" }, formatPeriod(booking))]],
      ["From", ({ from }) => some(from)],
      ["To", ({ to }) => some(to)],
    ],
    listed,
  );
  async function send() {
    /** @type {Replanned} */
    const done = await fleet.post("/replan");
    dialog.finish(
      `Replanned with ${count(done.moves, "move")}. ${what} went from ${amount(done.cost_before)} to ${amount(done.cost_after)}.`,
    );
  }
  const rest =
    reassignments.length > listed.length &&
    h("p", { class: "hint" }, `These are the first of ${count(moves, "move")}.`);
  return form(
    { submit: `Make ${count(moves, "move")}`, send, beside: button("Leave it", dialog.close) },
    costs,
    list,
    rest,
  );
}
