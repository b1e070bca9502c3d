// The parts of the chart: its days, its rows and their bars.

import { h } from "../dom.js";
import { DAY, dateOf, dateParts, datesFrom, formatPeriod, spanOf, wall } from "../time.js";
import { icon } from "../ui/icons.js";
import { STATUS_NAMES, bookingName, count, standing } from "../words.js";

/** @import { Span, Wall } from "../time.js" */
/** @import { Booking, CalendarDay, Maintenance, VehiclePlan } from "../types.js" */
/** @import { IconName } from "../ui/icons.js" */
/** @import { Marks } from "./marks.js" */
/** @import { Group } from "./rows.js" */

/** @type {Record<string, IconName | undefined>} */
const STANDING_ICONS = { held: "clock", active: "out", overdue: "alert", completed: "check" };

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

/** @type {(booking: Booking) => Span} The time for which it has, or had, its cars. */
export function occupied(booking) {
  const { from, to } = spanOf(booking);
  const end = booking.returned_at ?? booking.out_until;
  return { from, to: end ? Math.max(from + 1, wall(end)) : to };
}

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
      { class: "free-counts" },
      days.map(({ free }) => h("span", { class: free > 0 && "some" }, free, h("i", {}, " free"))),
    ),
  );

export const waitingRow = () =>
  h("div", { class: "row waiting" }, h("div", { class: "row-label" }), h("div", { class: "lane" }));

/** @type {(car: VehiclePlan, view: Span, marks: Marks) => HTMLElement} */
export function carRow(car, view, marks) {
  const { question } = marks;
  const asked = question && (question.vehicles?.includes(car.id) ?? question.models.includes(car.model));
  const bars = [
    ...car.maintenance.map((block) => ({ span: spanOf(block), draw: () => maintenanceBar(block, view) })),
    ...car.bookings.map((booking) => ({ span: occupied(booking), draw: () => bookingBar(booking, car, view, marks) })),
  ];
  /** @type {(kind: string, span: Span, text?: string) => HTMLElement | false} */
  const stretch = (kind, span, text) =>
    shows(view, span) && h("div", { class: ["stretch", kind], style: placed(view, span) }, text);

  const lane = h(
    "div",
    { class: "lane" },
    car.in_service_from && stretch("absent", { from: -Infinity, to: wall(car.in_service_from) }, "Not yet in service"),
    car.retired_from && stretch("absent", { from: wall(car.retired_from), to: Infinity }, "Retired"),
    asked && stretch(question.bookings ? "refused" : "asked", question.span),
    [...marks.moved.values()].map(
      ({ booking, left }) => left.includes(car.id) && stretch("vacated", occupied(booking)),
    ),
    bars
      .filter(({ span }) => shows(view, span))
      .sort((a, b) => a.span.from - b.span.from)
      .map(({ draw }) => draw()),
  );
  const name = { type: "button", class: "row-label", tabindex: -1, title: car.id, "data-focus": `car ${car.id}` };
  return h(
    "div",
    { class: ["row", marks.found === car.id && "found"], role: "group", "aria-label": `Car ${car.id}` },
    h("button", name, h("span", {}, car.id)),
    lane,
  );
}

/** @type {(label: string, key: string, view: Span, span: Span) => Record<string, unknown>} */
const barProps = (label, key, view, span) => ({
  type: "button",
  tabindex: -1,
  title: label,
  "aria-label": label,
  "data-focus": key,
  style: placed(view, span),
});

/** @type {(booking: Booking, car: VehiclePlan, view: Span, marks: Marks) => HTMLElement} */
function bookingBar(booking, car, view, marks) {
  const span = occupied(booking);
  const move = marks.moved.get(booking.id);
  const moved = move?.took.includes(car.id);
  const inTheWay = marks.question?.bookings?.includes(booking.id);
  const label = [
    bookingName(booking),
    STATUS_NAMES[standing(booking)].toLowerCase(),
    booking.pinned && "pinned",
    formatPeriod(booking),
    booking.quantity > 1 && count(booking.quantity, "car"),
    moved && `moved from ${move?.left.join(", ")}`,
    inTheWay && "in the way",
  ];
  const lights = [moved && "moved", marks.changed.has(booking.id) && "changed", inTheWay && "in-the-way"];
  const standingIcon = STANDING_ICONS[standing(booking)];
  return h(
    "button",
    {
      ...barProps(
        label.filter(Boolean).join(", "),
        `bar ${booking.id} ${booking.vehicles.indexOf(car.id)}`,
        view,
        span,
      ),
      class: ["bar", standing(booking), ...lights, ...cutEnds(view, span)],
      "data-booking": booking.id,
    },
    moved && icon("moved"),
    standingIcon && icon(standingIcon),
    booking.pinned && icon("pin"),
    h("span", {}, bookingName(booking)),
  );
}

/** @type {(block: Maintenance, view: Span) => HTMLElement} */
function maintenanceBar(block, view) {
  const span = spanOf(block);
  const label = ["Maintenance", block.note, formatPeriod(block)].filter(Boolean).join(", ");
  return h(
    "button",
    {
      ...barProps(label, `bar ${block.id}`, view, span),
      class: ["bar", "maintenance", ...cutEnds(view, span)],
      "data-maintenance": block.id,
    },
    icon("wrench"),
    h("span", {}, block.note || "Maintenance"),
  );
}

/** @type {[kind: string, label: string, icon?: IconName][]} */
const LEGEND = [
  ["confirmed", "Confirmed"],
  ["held", "Held", "clock"],
  ["confirmed", "Pinned", "pin"],
  ["active", "Picked up", "out"],
  ["overdue", "Overdue", "alert"],
  ["completed", "Completed", "check"],
  ["maintenance", "Maintenance", "wrench"],
  ["confirmed moved", "Just moved", "moved"],
];

export const legend = () =>
  h(
    "ul",
    { class: "legend", "aria-label": "Legend" },
    LEGEND.map(([kind, label, name]) => h("li", {}, h("span", { class: ["bar", kind] }, name && icon(name)), label)),
  );
