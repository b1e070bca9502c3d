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

/** @param {Fleet} fleet */
function costRule({ settings: { upgrade_cost_per_day: daily }, branches }) {
  const upgrades = daily
    ? `A day in a booking's second choice of model costs ${figure(daily)}, and in its third ${figure(2 * daily)}.`
    : "Upgrades cost nothing.";
  return branches.any ? `${upgrades} Each transfer that is not yet done costs what its routes do.` : upgrades;
}

/** @type {(dialog: Dialog, fleet: Fleet) => Promise<Child>} */
async function preview(dialog, fleet) {
  /** @type {Replanned} */
  const { cost_before, cost_after, lower_bound, moves, reassignments } = await fleet.ask("/replan", { dry_run: true });
  const costs = [
    figures([
      ["Cost now", cost_before],
      ["After", cost_after],
      ["Least possible", lower_bound],
    ]),
    h("p", { class: "hint" }, costRule(fleet)),
  ];
  if (!moves)
    return [
      notice("good", cost_before === lower_bound ? "No plan is better than this one" : "No better plan was found"),
      costs,
    ];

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
      `Replanned with ${count(done.moves, "move")}: the cost went from ${figure(done.cost_before)} to ${figure(done.cost_after)}.`,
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
