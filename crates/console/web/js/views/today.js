// The desk's manifest for a day: what has gone wrong first, then what goes out and comes back.

import { bookingLink, openBooking } from "../dialogs/booking.js";
import { latestReturn, neededWhen, showExtend } from "../dialogs/extend.js";
import { showPickup, showReturn } from "../dialogs/handover.js";
import { openMaintenance } from "../dialogs/maintenance.js";
import { confirm, undoer } from "../dialogs/steps.js";
import { makeReady } from "../dialogs/vehicle.js";
import { h } from "../dom.js";
import {
  DAY,
  endOf,
  formatClock,
  formatDay,
  formatEnd,
  formatLength,
  formatMoment,
  formatPeriod,
  formatTimeOn,
  startOf,
  wall,
} from "../time.js";
import { button, card, figures, opener, statusBadge, toolbar } from "../ui/controls.js";
import { dayStepper } from "../ui/date-stepper.js";
import { Dialog, toast } from "../ui/dialog.js";
import { act } from "../ui/form.js";
import { paperHeading, printButton } from "../ui/print.js";
import { live, nothing } from "../ui/states.js";
import { longTable } from "../ui/table.js";
import { bookingName, carsWanted, some } from "../words.js";
import { isToGoOut, readDay } from "./day.js";

/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { View } from "../shell.js" */
/** @import { Booking, Vehicle } from "../types.js" */
/** @import { Column, Columns } from "../ui/table.js" */
/** @import { Absence, Day } from "./day.js" */
/** @typedef {Map<string, Vehicle>} Cars */

/** @type {View} */
export function todayView(fleet, params, signal) {
  /** @type {Set<string>} */
  const expanded = new Set();
  /** @type {Promise<Cars> | undefined} For their models and plates, which change only with an event of a car. */
  let cars;
  fleet.onChange((events) => {
    if (!events.length || events.some(({ type }) => type.startsWith("vehicle."))) cars = undefined;
  }, signal);
  const readCars = () =>
    (cars ??= fleet.list("/vehicles").then(
      (all) => new Map(all.map((car) => [car.id, car])),
      (error) => {
        cars = undefined;
        throw error;
      },
    ));

  const stepper = dayStepper(fleet, params, () => lists.reload());
  const title = h("span", { class: "day-title" }, "Today");
  const lists = live(fleet, signal, async () => {
    const [day, known] = await Promise.all([readDay(fleet, stepper.value()), readCars()]);
    title.textContent = day.isToday ? "Today" : formatDay(day.start);
    return draw(fleet, day, known, expanded);
  });
  const tools = h("div", { class: "toolbar-end" }, printButton());
  return h("div", { class: "page" }, toolbar(title, stepper.element, tools), lists.element);
}

/** @type {(fleet: Fleet, day: Day, cars: Cars, expanded: Set<string>) => Child} */
function draw(fleet, day, cars, expanded) {
  const { start, isToday, displaced, overdue, pickups, returns, noShows, cleaning, carsOut, workshop } = day;
  const { name, car, model, where, status, asked, when, goes, dueBack, comes, ...late } = columns(fleet, day, cars);
  const step = steps(fleet);
  const onDay = isToday ? "today" : "on this day";

  /**
   * @template T
   * @param {string} title
   * @param {T[]} items
   * @param {Columns<T>} shown
   * @param {{none?: string, kind?: string}} [options] Without words for `none`, an empty list is left out.
   */
  const list = (title, items, shown, { none = "", kind } = {}) =>
    (items.length > 0 || none !== "") &&
    card(
      { title, aside: h("span", { class: "badge" }, items.length), class: kind },
      items.length ? longTable(title, shown, items, expanded) : nothing(none),
    );
  const trip = fleet.branches.any && where;

  return [
    paperHeading(fleet, formatDay(start, true)),
    list("Displaced", displaced, [name, asked, when, trip, ["Action", step.findCar, "actions"]], { kind: "alarm" }),
    list(
      "Overdue",
      overdue,
      [name, car, model, trip, late.wasDue, late.latest, late.neededNext, ["Action", step.stayOut, "actions"]],
      { kind: "alarm" },
    ),
    isToday &&
      figures([
        ["Still to go out", pickups.filter(isToGoOut).length],
        ["Still to come back", returns.filter((it) => it.status !== "completed").length + overdue.length],
        ["Out with customers", [carsOut, !fleet.branch && h("small", {}, " of ", fleet.cars())]],
        ["In the workshop", new Set(workshop.map(({ vehicle }) => vehicle)).size],
      ]),
    list("Pickups", pickups, [goes, name, car, model, trip, dueBack, status, ["Action", step.goOut, "actions"]], {
      none: `No pickups ${onDay}.`,
    }),
    list("Returns", returns, [comes, name, car, model, trip, status, ["Action", step.comeBack, "actions"]], {
      none: `No returns ${onDay}.`,
    }),
    list("No-shows", noShows, [name, asked, when, trip, ["Action", step.takeBack, "actions"]]),
    list("In turnaround", cleaning, [
      ["Car", (it) => it.car.id],
      ["Model", (it) => it.car.model],
      ["On sale from", ({ until }) => formatTimeOn(start, until), { by: ({ until }) => until }],
      ["Action", (it) => step.ready(it.car), "actions"],
    ]),
    list(
      "Workshop",
      workshop,
      [
        ["Car", (block) => opener(block.vehicle, `block ${block.id}`, () => openMaintenance(fleet, block))],
        ["Model", (block) => cars.get(block.vehicle)?.model],
        ["When", formatPeriod, { by: startOf }],
        fleet.branches.any && ["Where", (block) => fleet.branches.name(block.branch)],
        ["Note", (block) => block.note, "wrap"],
      ],
      { none: `No car is in the workshop ${onDay}.` },
    ),
  ];
}

/** @type {(fleet: Fleet, day: Day, cars: Cars) => Record<string, Column<Booking>>} */
function columns(fleet, { start, leeways, absencesOf }, cars) {
  /** @param {number} at */
  const time = (at) => (at === start ? "Any time" : at === start + DAY ? "End of day" : formatClock(at));

  /** @type {(absence: Absence) => [kind: string, title: string, detail: string]} */
  function told(absence) {
    const until = formatTimeOn(start, absence.until);
    if ("block" in absence) return ["", "In the workshop", `until ${until}`];
    if ("transfer" in absence) return ["", `Comes from ${fleet.branches.name(absence.transfer.from)}`, `by ${until}`];
    const { booking } = absence;
    const who = `with ${bookingName(booking)}, ${booking.overdue ? "was due" : "due"} ${until}`;
    if (booking.status !== "active") return ["", "Out before", who];
    return [booking.overdue ? "overdue" : "awaited", "Still out", who];
  }
  /** @param {Booking} booking */
  function carsOf(booking) {
    const names = booking.vehicles.map((id) => {
      const plate = cars.get(id)?.plate;
      return plate && plate !== id ? `${id} (${plate})` : id;
    });
    const marks = absencesOf(booking).map((absence) => {
      const [kind, title, detail] = told(absence);
      const which = names.length > 1 && `${absence.car} `;
      return h("p", { class: "hint absence" }, h("span", { class: ["badge", kind] }, title), " ", which, detail);
    });
    // Whoever fetches the cars needs every one named.
    return [names.join(", "), marks];
  }
  /** @param {Booking} booking */
  function neededNext(booking) {
    const leeway = leeways.get(booking);
    if (!leeway?.next) return leeway && "Nobody";
    return [bookingLink(fleet, leeway.next), h("div", { class: "muted" }, neededWhen(leeway.next))];
  }
  /** @param {Booking} booking */
  function latest(booking) {
    const leeway = leeways.get(booking);
    return leeway && latestReturn(leeway);
  }
  /** @param {Booking} booking */
  const wasDue = (booking) => [
    formatMoment(endOf(booking)),
    h("div", { class: "muted" }, `${formatLength(fleet.now() - endOf(booking))} late`),
  ];
  /** @type {(at: string | null | undefined) => number | undefined} */
  const minute = (at) => (at ? wall(at) : undefined);

  return {
    name: ["Booking", (booking) => bookingLink(fleet, booking)],
    car: ["Car", carsOf, "wrap"],
    model: ["Model", (it) => some([...new Set(it.vehicles.flatMap((id) => cars.get(id)?.model ?? []))]), "wrap"],
    where: ["Where", fleet.branches.trip, "wrap"],
    status: ["Status", statusBadge, "paper-only"],
    asked: ["Asked for", carsWanted, "wrap"],
    when: ["When", formatPeriod, { kind: "wrap", by: startOf }],
    goes: ["Time", (booking) => time(startOf(booking)), { by: startOf }],
    dueBack: ["Due back", formatEnd, { by: endOf }],
    comes: ["Due", (booking) => time(endOf(booking)), { by: endOf }],
    wasDue: ["Was due", wasDue, { by: endOf }],
    latest: ["Latest return that fits", latest, { kind: "wrap", by: (it) => minute(leeways.get(it)?.latest_return) }],
    neededNext: ["Needed next by", neededNext, { kind: "wrap", by: (it) => minute(leeways.get(it)?.next?.starts_at) }],
  };
}

/** @param {Fleet} fleet The buttons at the end of a row. */
function steps(fleet) {
  /** @type {(booking: Booking, label: string, onclick: () => unknown, key?: string) => HTMLElement} */
  const rowButton = (booking, label, onclick, key = "step") =>
    button(label, onclick, {
      class: "small",
      "aria-label": `${label} ${bookingName(booking)}`,
      "data-focus": `${key} ${booking.id}`,
    });
  /** @param {Booking} booking */
  const confirming = (booking) => () =>
    act(`Confirm ${bookingName(booking)}`, async () => toast(await confirm(fleet, booking)));
  /** @param {Booking} booking */
  const comeBack = (booking) =>
    booking.status === "active"
      ? rowButton(booking, "Return", () => showReturn(new Dialog(), fleet, booking))
      : statusBadge(booking);
  return {
    comeBack,
    /** @param {Booking} booking */
    goOut: (booking) =>
      (booking.status === "held" && rowButton(booking, "Confirm", confirming(booking))) ||
      (booking.status === "confirmed" &&
        rowButton(booking, "Pick up", () => showPickup(new Dialog(), fleet, booking))) ||
      statusBadge(booking),
    /** @param {Booking} booking */
    stayOut: (booking) => [
      rowButton(booking, "Extend", () => showExtend(new Dialog(), fleet, booking), "extend"),
      " ",
      comeBack(booking),
    ],
    /** @param {Booking} booking */
    findCar: (booking) => rowButton(booking, "Find a car", () => openBooking(fleet, booking)),
    /** @param {Booking} booking */
    takeBack: (booking) => rowButton(booking, "Take back", undoer(fleet, booking, "cancel")),
    /** @param {Vehicle} car */
    ready: ({ id }) =>
      button("Ready", () => act(`${id} is ready`, async () => toast(await makeReady(fleet, id))), {
        class: "small",
        "aria-label": `Ready ${id}`,
        "data-focus": `ready ${id}`,
      }),
  };
}
