// A day's list of cars to move, for the drivers.

import { openNewTransfer, openTransfer, recordArrival, transferBadge } from "../dialogs/transfer.js";
import { h } from "../dom.js";
import { driven } from "../plan/whereabouts.js";
import { DAY, formatDay, formatLength, formatTimeOn, wall } from "../time.js";
import { button, card, figures, opener, toolbar } from "../ui/controls.js";
import { dayStepper } from "../ui/date-stepper.js";
import { toast } from "../ui/dialog.js";
import { act, warnFirst } from "../ui/form.js";
import { icon } from "../ui/icons.js";
import { paperHeading, printButton } from "../ui/print.js";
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
/** No event tells that a fixed transfer's time to leave has come. */
const POLL_MS = 60_000;

/** @type {View} */
export const transfersView = (fleet, params, signal) =>
  onceItHasBranches(fleet, signal, () => transfers(fleet, params, signal));

/** @type {View} */
function transfers(fleet, params, signal) {
  /** @type {Set<string>} */
  const expanded = new Set();
  const stepper = dayStepper(fleet, params, () => lists.reload());
  const lists = live(fleet, signal, async () => {
    const start_date = stepper.value();
    const all = await fleet.list("/transfers", { start_date, days: 1, branch: fleet.branch });
    return draw(fleet, wall(start_date), all, expanded);
  });
  const timer = setInterval(() => document.hidden || lists.reload(), POLL_MS);
  signal.addEventListener("abort", () => clearInterval(timer));

  const add = button([icon("plus"), "Order a transfer"], () => openNewTransfer(fleet), { class: "primary" });
  const tools = h("div", { class: "toolbar-end" }, printButton(), add);
  return h("div", { class: "page" }, toolbar("Transfers", stepper.element, tools), lists.element);
}

/** @type {(fleet: Fleet, day: Wall, all: Transfer[], expanded: Set<string>) => Child} */
function draw(fleet, day, all, expanded) {
  const now = fleet.now();
  /** @type {(...standings: string[]) => Transfer[]} */
  const those = (...standings) => all.filter((transfer) => standings.includes(transferStanding(transfer, now)));
  const due = those("planned", "fixed").filter(({ latest }) => wall(latest) < day + DAY);
  const later = those("planned").filter(({ latest }) => wall(latest) >= day + DAY);
  const { car, route, ready, leaves, left, dueAt, arrives, drive, cost, status, action } = columns(fleet, day);

  /** @type {(title: string, items: Transfer[], shown: Column<Transfer>[], kind?: string) => Child} */
  const list = (title, items, shown, kind) =>
    (items.length > 0 || title === TO_MOVE) &&
    card(
      { title, aside: h("span", { class: "badge" }, items.length), class: kind },
      items.length ? longTable(title, shown, items, expanded) : nothing("No car has to be moved on this day."),
    );
  return [
    paperHeading(fleet, formatDay(day, true)),
    figures([
      ["Cars to move", new Set(due.map(({ vehicle }) => vehicle)).size],
      ["Their driving time", formatLength(due.reduce((sum, { minutes }) => sum + minutes, 0))],
      ["Their cost", due.reduce((sum, transfer) => sum + transfer.cost, 0)],
    ]),
    list(TO_MOVE, due, [car, route, ready, leaves, status, drive, cost, action]),
    list("On the road", those("driving"), [car, route, left, dueAt, cost, action]),
    list("Could go early", later, [car, route, ready, leaves, drive, cost, action], "screen-only"),
    list("Done", those("done"), [car, route, left, arrives, cost], "screen-only"),
  ];
}

/** @type {(fleet: Fleet, day: Wall) => Record<string, Column<Transfer>>} */
function columns(fleet, day) {
  /** @param {Wall} at */
  const time = (at) => formatTimeOn(day, at);
  /** @type {(heading: string, end: "from" | "to") => Column<Transfer>} */
  const timeOf = (heading, end) => [heading, (each) => time(driven(each)[end]), { by: (each) => driven(each)[end] }];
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
    ready: [
      "Ready",
      ({ status, earliest }) => (status === "planned" ? time(wall(earliest)) : "–"),
      { by: ({ earliest }) => wall(earliest) },
    ],
    leaves: timeOf("Leave by", "from"),
    left: timeOf("Left", "from"),
    dueAt: timeOf("Due", "to"),
    arrives: [
      "Arrived",
      (each) => [!each.arrived_at && each.status === "done" && "about ", time(driven(each).to)],
      { by: (each) => driven(each).to },
    ],
    drive: ["Drive", ({ minutes }) => formatLength(minutes), { kind: "number", by: ({ minutes }) => minutes }],
    cost: ["Cost", ({ cost }) => cost, "number"],
    status: ["Status", (each) => transferBadge(fleet, each)],
    action: ["Action", nextStep, "actions"],
  };
}
