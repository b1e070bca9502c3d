// A day's list of cars to move, for the drivers.

import { noteInAddress } from "../address.js";
import { openNewTransfer, openTransfer, recordArrival, transferBadge } from "../dialogs/transfer.js";
import { h } from "../dom.js";
import { driven } from "../plan/whereabouts.js";
import { DAY, formatClock, formatDay, formatLength, formatMoment, midnight, validDate, wall } from "../time.js";
import { button, card, figures, opener, toolbar } from "../ui/controls.js";
import { dateStepper } from "../ui/date-stepper.js";
import { toast } from "../ui/dialog.js";
import { act, warnFirst } from "../ui/form.js";
import { icon } from "../ui/icons.js";
import { live, nothing } from "../ui/states.js";
import { longTable } from "../ui/table.js";
import { transferKey, transferStanding } from "../words.js";
import { onceItHasBranches } from "./branches.js";

/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { View } from "../shell.js" */
/** @import { Wall } from "../time.js" */
/** @import { Transfer } from "../types.js" */
/** @import { Column } from "../ui/table.js" */

const TO_MOVE = "To move";
const ON_THE_ROAD = "On the road";
/** No event tells that a fixed transfer's time to leave has come. */
const POLL_MS = 60_000;

/** @type {View} */
export const transfersView = (fleet, params, signal) =>
  onceItHasBranches(fleet, signal, () => transfers(fleet, params, signal));

/** @type {View} */
function transfers(fleet, params, signal) {
  // These are printed, so they are never cut short.
  const expanded = new Set([TO_MOVE, ON_THE_ROAD]);
  const stepper = dateStepper(
    validDate(params.get("date")) ?? fleet.today(),
    { step: () => 1, home: () => fleet.today(), label: "Day shown" },
    () => {
      noteInAddress({ date: stepper.value() !== fleet.today() && stepper.value() });
      void lists.reload();
    },
  );
  const lists = live(fleet, signal, async () => {
    const start_date = stepper.value();
    const all = await fleet.list("/transfers", { start_date, days: 1, branch: fleet.branch });
    return draw(fleet, wall(start_date), all, expanded);
  });
  const timer = setInterval(() => document.hidden || lists.reload(), POLL_MS);
  signal.addEventListener("abort", () => clearInterval(timer));

  const add = button([icon("plus"), "Order a transfer"], () => openNewTransfer(fleet), { class: "primary" });
  const tools = h(
    "div",
    { class: "toolbar-end" },
    button("Print", () => print()),
    add,
  );
  return h("div", { class: "page" }, toolbar("Transfers", stepper.element, tools), lists.element);
}

/** @type {(fleet: Fleet, day: Wall, all: Transfer[], expanded: Set<string>) => Child} */
function draw(fleet, day, all, expanded) {
  const now = fleet.now();
  /** @type {(...standings: string[]) => Transfer[]} */
  const those = (...standings) => all.filter((transfer) => standings.includes(transferStanding(transfer, now)));
  const due = those("planned", "fixed").filter(({ latest }) => wall(latest) < day + DAY);
  const later = those("planned").filter(({ latest }) => wall(latest) >= day + DAY);
  const { car, route, ready, leaves, arrives, drive, cost, status, action } = columns(fleet, day);

  /** @type {(title: string, items: Transfer[], shown: Column<Transfer>[], kind?: string) => Child} */
  const list = (title, items, shown, kind) =>
    (items.length > 0 || title === TO_MOVE) &&
    card(
      { title, aside: h("span", { class: "badge" }, items.length), class: kind },
      items.length ? longTable(title, shown, items, expanded) : nothing("No car has to be moved on this day."),
    );
  const where = fleet.branch ? `from or to ${fleet.branches.name(fleet.branch)}` : "all branches";
  return [
    h("p", { class: "paper-only" }, `${fleet.settings.name}, ${where}, ${formatDay(day, true)}`),
    figures([
      ["Cars to move", new Set(due.map(({ vehicle }) => vehicle)).size],
      ["Their driving time", formatLength(due.reduce((sum, { minutes }) => sum + minutes, 0))],
      ["Their cost", due.reduce((sum, transfer) => sum + transfer.cost, 0)],
    ]),
    list(TO_MOVE, due, [car, route, ready, leaves, status, drive, cost, action]),
    list(ON_THE_ROAD, those("driving"), [car, route, ["Left", leaves[1]], ["Due", arrives[1]], cost, action]),
    list("Could go early", later, [car, route, ready, leaves, drive, cost, action], "screen-only"),
    list("Done", those("done"), [car, route, ["Left", leaves[1]], arrives, cost], "screen-only"),
  ];
}

/** @type {(fleet: Fleet, day: Wall) => Record<string, Column<Transfer>>} */
function columns(fleet, day) {
  /** @param {Wall} at */
  const time = (at) => (midnight(at) === day ? formatClock(at) : formatMoment(at));
  /** @param {Transfer} transfer */
  const way = ({ from, to }) => fleet.branches.way(from, to);

  /** @param {Transfer} transfer */
  function nextStep(transfer) {
    const standing = transferStanding(transfer, fleet.now());
    const label = standing === "driving" ? "Arrived" : standing === "fixed" ? "Call off" : "Fix";
    const title = `${label}: ${transfer.vehicle}, ${way(transfer)}`;
    const take = () =>
      standing === "driving"
        ? act(
            title,
            warnFirst(async (consent) => toast(await recordArrival(fleet, transfer, consent))),
          )
        : openTransfer(fleet, transfer);
    return button(label, take, { class: "small", "aria-label": title, "data-focus": `step ${transferKey(transfer)}` });
  }
  return {
    car: ["Car", (each) => opener(each.vehicle, `transfer ${transferKey(each)}`, () => openTransfer(fleet, each))],
    route: ["Route", way, "wrap"],
    ready: ["Ready", ({ status, earliest }) => (status === "planned" ? time(wall(earliest)) : "–")],
    leaves: ["Leave by", (each) => time(driven(each).from)],
    arrives: ["Arrived", (each) => [!each.arrived_at && each.status === "done" && "about ", time(driven(each).to)]],
    drive: ["Drive", ({ minutes }) => formatLength(minutes), "number"],
    cost: ["Cost", ({ cost }) => cost, "number"],
    status: ["Status", (each) => transferBadge(fleet, each)],
    action: ["Action", nextStep, "actions"],
  };
}
