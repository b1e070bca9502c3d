// The parts of the chart: its days, its rows and their bars.

import { h } from "../dom.js";
import { DAY, dateOf, dateParts, datesFrom, formatMoment, formatPeriod, spanOf, wall } from "../time.js";
import { icon } from "../ui/icons.js";
import {
  STATUS_NAMES,
  TRANSFER_NAMES,
  bookingName,
  carsWanted,
  count,
  standing,
  transferKey,
  transferStanding,
} from "../words.js";
import { driven, occupied, spellsOf } from "./whereabouts.js";

/** @import { Branches } from "../branches.js" */
/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { Span, Wall } from "../time.js" */
/** @import { Booking, CalendarDay, Maintenance, Transfer, VehiclePlan } from "../types.js" */
/** @import { IconName } from "../ui/icons.js" */
/** @import { Marks } from "./marks.js" */
/** @import { Group } from "./rows.js" */
/** @import { Stay } from "./whereabouts.js" */
/** @typedef {{fleet: Fleet, view: Span, marks: Marks}} Scene What all rows are drawn against. */

/** @type {Record<string, IconName | undefined>} */
const STANDING_ICONS = { held: "clock", active: "out", overdue: "alert", completed: "check", displaced: "alert" };

const IDLE = "Cars with nothing to do all day. With none idle a booking may still fit, since others can change car.";

/** @type {(view: Span, at: Wall) => number} From 0 at the chart's left edge to 1 at its right. */
export const across = (view, at) => Math.min(1, Math.max(0, (at - view.from) / (view.to - view.from)));

/** @type {(view: Span, span: Span) => Record<string, string>} */
export const placed = (view, span) => ({
  "--from": String(across(view, span.from)),
  "--to": String(across(view, span.to)),
});

/** @type {(view: Span, span: Span) => boolean} */
const shows = (view, span) => span.from < view.to && span.to > view.from;

/** @type {(view: Span, span: Span) => (string | false)[]} */
const cutEnds = (view, span) => [span.from < view.from && "cut-start", span.to > view.to && "cut-end"];

/** @type {(view: Span) => string[]} */
const datesOf = (view) => datesFrom(dateOf(view.from), (view.to - view.from) / DAY);

/** @type {(date: string, withMonth: boolean) => HTMLElement[]} */
export function dayLabel(date, withMonth) {
  const { weekday, day, month } = dateParts(date);
  return [h("span", {}, weekday), h("b", {}, day, (withMonth || day === 1) && h("small", {}, ` ${month}`))];
}

/** @type {(date: string, today: string) => (string | false)[]} */
export const dayClasses = (date, today) => [
  dateParts(date).weekend && "weekend",
  dateParts(date).weekday === "Mon" && "monday",
  date === today && "today",
  date < today && "past",
];

/** @type {(view: Span, today: string) => HTMLElement[]} */
export const dayHeadings = (view, today) =>
  datesOf(view).map((date, index) =>
    h("div", { class: ["day", ...dayClasses(date, today)] }, dayLabel(date, index === 0)),
  );

/** @type {(view: Span, today: string) => HTMLElement[]} */
export const dayColumns = (view, today) => datesOf(view).map((date) => h("div", { class: dayClasses(date, today) }));

/** @type {(group: Group, days: CalendarDay[] | undefined) => HTMLElement} */
export const headingRow = ({ model, vehicles }, days = []) =>
  h(
    "div",
    { class: "row heading" },
    h("h2", { class: "row-label", title: model }, h("span", {}, model), " ", h("small", {}, count(vehicles, "car"))),
    h(
      "div",
      { class: "free-counts", title: IDLE },
      days.map(({ free }) => h("span", { class: free > 0 && "some" }, free, h("i", {}, " idle"))),
    ),
  );

export const waitingRow = () =>
  h("div", { class: "row waiting" }, h("div", { class: "row-label" }), h("div", { class: "lane" }));

/** @type {(car: VehiclePlan, stays: Stay[], scene: Scene) => HTMLElement} */
export function carRow(car, stays, scene) {
  const { fleet, view, marks } = scene;
  const { transfers = [] } = car;
  const { question } = marks;
  const asked = question && (question.vehicles?.includes(car.id) ?? question.models.includes(car.model));
  const rentals = car.bookings.flatMap((booking) => spellsOf(booking, car.id).map((span) => ({ booking, span })));
  /** @param {Maintenance} block */
  const isCovered = (block) => rentals.some(({ span }) => shows(span, spanOf(block)));
  const bars = [
    ...car.maintenance.map((block) => ({
      span: spanOf(block),
      draw: () => maintenanceBar(block, isCovered(block), scene),
    })),
    ...rentals.map(({ booking, span }) => ({ span, draw: () => bookingBar(booking, span, car, scene) })),
    ...transfers.map((transfer) => ({ span: driven(transfer), draw: () => transferBar(transfer, scene) })),
  ];
  /** @type {(kind: string, span: Span, text?: Child) => HTMLElement | false} */
  const stretch = (kind, span, text) =>
    shows(view, span) && h("div", { class: ["stretch", kind], style: placed(view, span) }, text);

  const lane = h(
    "div",
    { class: "lane" },
    car.in_service_from && stretch("absent", { from: -Infinity, to: wall(car.in_service_from) }, "Not yet in service"),
    car.retired_from && stretch("absent", { from: wall(car.retired_from), to: Infinity }, "Retired"),
    stays.map((stay) => stretch("stay", stay, h("span", { title: fleet.branches.name(stay.branch) }, stay.branch))),
    transfers.map(
      ({ earliest, latest }) => earliest !== latest && stretch("leeway", { from: wall(earliest), to: wall(latest) }),
    ),
    asked && stretch(question.bookings ? "refused" : "asked", question.span),
    [...marks.moved.values()].map(
      ({ booking, left }) => left.includes(car.id) && stretch("vacated", occupied(booking)),
    ),
    bars
      .filter(({ span }) => shows(view, span))
      .sort((a, b) => a.span.from - b.span.from)
      .map(({ draw }) => draw()),
  );
  const title = car.branch ? `${car.id}, now at or bound for ${fleet.branches.name(car.branch)}` : car.id;
  const name = { type: "button", class: "row-label", tabindex: -1, title, "data-focus": `car ${car.id}` };
  return h(
    "div",
    { class: ["row", marks.found === car.id && "found"], role: "group", "aria-label": `Car ${car.id}` },
    h("button", name, h("span", {}, car.id), car.branch && [" ", h("span", { class: "place" }, car.branch)]),
    lane,
  );
}

/** @type {(bookings: Booking[], scene: Scene) => HTMLElement} */
export const displacedRow = (bookings, scene) =>
  h(
    "div",
    { class: "row carless", role: "group", "aria-label": "Bookings with no car" },
    h("div", { class: "row-label" }, "No car"),
    h(
      "div",
      { class: "lane" },
      bookings.map((booking) => bookingBar(booking, { ...spanOf(booking), over: false }, undefined, scene)),
    ),
  );

/** @type {(label: string, key: string, view: Span, span: Span) => Record<string, unknown>} */
const barProps = (label, key, view, span) => ({
  type: "button",
  tabindex: -1,
  title: label,
  "aria-label": label,
  "data-focus": key,
  style: placed(view, span),
});

/** @type {(booking: Booking, span: Span & {over: boolean}, car: VehiclePlan | undefined, scene: Scene) => HTMLElement} */
function bookingBar(booking, span, car, { fleet, view, marks }) {
  const { pickup_branch, return_branch } = booking;
  const state = span.over ? "completed" : standing(booking);
  const move = marks.moved.get(booking.id);
  const moved = car && move?.took.includes(car.id);
  const inTheWay = marks.question?.bookings?.includes(booking.id);
  const wanted = !car && carsWanted(booking);
  const bound = pickup_branch !== return_branch && `→ ${return_branch}`;
  // It begins with what the bar shows, for those who steer by voice.
  const label = [
    bookingName(booking),
    wanted,
    bound,
    span.over ? `gave it back ${formatMoment(span.to)}` : STATUS_NAMES[state].toLowerCase(),
    booking.pinned && "pinned",
    formatPeriod(booking),
    fleet.branches.trip(booking),
    car && booking.quantity > 1 && count(booking.quantity, "car"),
    moved && `moved from ${move?.left.join(", ")}`,
    inTheWay && "in the way",
  ];
  const lights = [moved && "moved", marks.changed.has(booking.id) && "changed", inTheWay && "in-the-way"];
  const standingIcon = STANDING_ICONS[state];
  return h(
    "button",
    {
      ...barProps(
        label.filter(Boolean).join(", "),
        `bar ${booking.id} ${span.over ? `${car?.id} ${span.from}` : car ? booking.vehicles.indexOf(car.id) : 0}`,
        view,
        span,
      ),
      class: ["bar", state, ...lights, ...cutEnds(view, span)],
      "data-booking": booking.id,
    },
    moved && icon("moved"),
    standingIcon && icon(standingIcon),
    booking.pinned && icon("pin"),
    h("span", {}, bookingName(booking), wanted && ` · ${wanted}`),
    bound && h("span", { class: "bound" }, bound),
  );
}

/** @type {(block: Maintenance, covered: boolean, scene: Scene) => HTMLElement} */
function maintenanceBar(block, covered, { fleet, view }) {
  const span = spanOf(block);
  const label = ["Maintenance", block.note, formatPeriod(block), fleet.branches.name(block.branch)]
    .filter(Boolean)
    .join(", ");
  return h(
    "button",
    {
      ...barProps(label, `bar ${block.id}`, view, span),
      class: ["bar", "maintenance", covered && "covered", ...cutEnds(view, span)],
      "data-maintenance": block.id,
    },
    icon("wrench"),
    h("span", {}, block.note || "Maintenance"),
  );
}

/** @type {(transfer: Transfer, scene: Scene) => HTMLElement} */
function transferBar(transfer, { fleet, view }) {
  const span = driven(transfer);
  const state = transferStanding(transfer, fleet.now());
  const label = [
    "Transfer",
    TRANSFER_NAMES[state].toLowerCase(),
    fleet.branches.way(transfer.from, transfer.to),
    `${state === "planned" ? "leave by" : "departure"} ${formatMoment(span.from)}`,
    `to ${transfer.to}`,
  ];
  return h(
    "button",
    {
      ...barProps(label.join(", "), `bar ${transferKey(transfer)}`, view, span),
      class: ["bar", "transfer", state, ...cutEnds(view, span)],
      "data-transfer": transferKey(transfer),
    },
    icon("transfer"),
    h("span", {}, transfer.to),
  );
}

/** @typedef {[kind: string, label: string, icon?: IconName]} Key */

/** @type {Key[]} */
const LEGEND = [
  ["confirmed", "Confirmed"],
  ["held", "Held", "clock"],
  ["confirmed", "Pinned", "pin"],
  ["active", "Picked up", "out"],
  ["overdue", "Overdue", "alert"],
  ["displaced", "No car", "alert"],
  ["completed", "Completed", "check"],
  ["maintenance", "Maintenance", "wrench"],
  ["confirmed moved", "Just moved", "moved"],
];

/** @type {Key} */
const TRANSFER_KEY = ["transfer planned", "Transfer", "transfer"];

/** @param {Branches} branches */
export const legend = (branches) =>
  h(
    "ul",
    { class: "legend", "aria-label": "Legend" },
    (branches.any ? [...LEGEND, TRANSFER_KEY] : LEGEND).map(([kind, label, name]) =>
      h("li", {}, h("span", { class: ["bar", kind] }, name && icon(name)), label),
    ),
    h("li", { title: IDLE }, h("b", { class: "some" }, 2), "Idle cars"),
  );
