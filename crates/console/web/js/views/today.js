// The desk's day: what has gone wrong first, then what goes out and comes back.

import { advance, bookingLink, openBooking } from "../dialogs/booking.js";
import { openMaintenance } from "../dialogs/maintenance.js";
import { h } from "../dom.js";
import { DAY, formatClock, formatDay, formatLength, formatMoment, formatPeriod, midnight, spanOf } from "../time.js";
import { button, card, figures, opener, statusBadge, toolbar } from "../ui/controls.js";
import { toast } from "../ui/dialog.js";
import { act } from "../ui/form.js";
import { live, nothing } from "../ui/states.js";
import { longTable } from "../ui/table.js";
import { bookingName, carsWanted, some } from "../words.js";

/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { View } from "../shell.js" */
/** @import { Booking, Maintenance } from "../types.js" */
/** @import { Column, Columns } from "../ui/table.js" */

/** @type {View} */
export function todayView(fleet, _params, signal) {
  /** @type {Set<string>} */
  const expanded = new Set();
  const { element } = live(fleet, signal, async () => draw(fleet, await load(fleet), expanded));
  return h("div", { class: "page" }, element);
}

/** @param {Fleet} fleet */
async function load(fleet) {
  const { branch } = fleet;
  const day = { start_date: fleet.today(), days: 1, branch };
  /** @param {string} [place] */
  const here = (place) => !branch || place === branch;
  const start = midnight(fleet.now());
  /** @type {[Booking[], Booking[], Maintenance[]]} */
  const [touching, open, workshop] = await Promise.all([
    fleet.list("/bookings", { ...day, status: ["held", "confirmed", "active", "completed"] }),
    fleet.list("/bookings", { status: ["active", "displaced"] }),
    fleet.list("/maintenance", day),
  ]);
  /** @type {(bookings: Booking[], end: "from" | "to") => Booking[]} */
  const by = (bookings, end) => bookings.sort((a, b) => spanOf(a)[end] - spanOf(b)[end]);
  return {
    start,
    // Those of every branch, since the banner that leads here counts them all.
    displaced: by(
      open.filter(({ status }) => status === "displaced"),
      "from",
    ),
    overdue: by(
      open.filter(({ overdue, return_branch }) => overdue && here(return_branch)),
      "to",
    ),
    pickups: by(
      touching.filter((booking) => spanOf(booking).from >= start && here(booking.pickup_branch)),
      "from",
    ),
    returns: by(
      touching.filter(
        (booking) => spanOf(booking).to <= start + DAY && !booking.overdue && here(booking.return_branch),
      ),
      "to",
    ),
    carsOut: open
      .filter(({ status, pickup_branch }) => status === "active" && here(pickup_branch))
      .reduce((sum, { quantity }) => sum + quantity, 0),
    workshop,
  };
}

/** @type {(fleet: Fleet, day: Awaited<ReturnType<typeof load>>, expanded: Set<string>) => Child} */
function draw(fleet, { start, displaced, overdue, pickups, returns, carsOut, workshop }, expanded) {
  /** @type {(booking: Booking, label: string, onclick: () => unknown) => HTMLElement} */
  const rowButton = (booking, label, onclick) =>
    button(label, onclick, {
      class: "small",
      "aria-label": `${label} ${bookingName(booking)}`,
      "data-focus": `step ${booking.id}`,
    });
  /** @type {(booking: Booking, label: string, step: "confirm" | "pickup" | "return") => HTMLElement} */
  const stepButton = (booking, label, step) =>
    rowButton(booking, label, () =>
      act(`${label} ${bookingName(booking)}`, async () => toast(await advance(fleet, booking, step))),
    );
  /** @param {Booking} booking */
  const goingOut = (booking) =>
    (booking.status === "held" && stepButton(booking, "Confirm", "confirm")) ||
    (booking.status === "confirmed" && stepButton(booking, "Pick up", "pickup")) ||
    statusBadge(booking);
  /** @param {Booking} booking */
  const comingBack = (booking) =>
    booking.status === "active" ? stepButton(booking, "Return", "return") : statusBadge(booking);
  /** @param {number} at */
  const time = (at) => (at === start ? "Any time" : at === start + DAY ? "End of day" : formatClock(at));

  /** @type {Column<Booking>} */
  const name = ["Booking", (booking) => bookingLink(fleet, booking)];
  /** @type {Column<Booking>} */
  const cars = ["Car", (booking) => some(booking.vehicles), "wrap"];
  /** @type {Column<Booking> | false} */
  const where = fleet.branches.any && ["Where", fleet.branches.trip, "wrap"];

  /**
   * @template T
   * @param {string} title
   * @param {T[]} items
   * @param {Columns<T>} columns
   * @param {string} [none] What to say if there are none. A list without it is an alarm, and is then left out.
   */
  function list(title, items, columns, none) {
    if (!items.length && !none) return null;
    const heading = { title, aside: h("span", { class: "badge" }, items.length), class: none ? "" : "alarm" };
    return card(heading, items.length ? longTable(title, columns, items, expanded) : nothing(none ?? ""));
  }

  return [
    toolbar("Today", h("span", { class: "muted" }, formatDay(start))),
    list("Displaced", displaced, [
      name,
      ["Asked for", carsWanted, "wrap"],
      ["When", formatPeriod, "wrap"],
      where,
      ["Action", (booking) => rowButton(booking, "Find a car", () => openBooking(fleet, booking)), "actions"],
    ]),
    list("Overdue", overdue, [
      name,
      cars,
      where,
      ["Was due", (booking) => formatMoment(spanOf(booking).to)],
      ["Late by", (booking) => formatLength(fleet.now() - spanOf(booking).to)],
      ["Action", comingBack, "actions"],
    ]),
    figures([
      ["Still to go out", pickups.filter(({ status }) => status === "held" || status === "confirmed").length],
      ["Still to come back", returns.filter(({ status }) => status !== "completed").length + overdue.length],
      ["Cars picked up", [carsOut, !fleet.branch && h("small", {}, " of ", fleet.cars())]],
      ["In the workshop", new Set(workshop.map(({ vehicle }) => vehicle)).size],
    ]),
    h(
      "div",
      { class: "halves" },
      list(
        "Pickups",
        pickups,
        [["Time", (booking) => time(spanOf(booking).from)], name, cars, where, ["Action", goingOut, "actions"]],
        "No pickups today.",
      ),
      list(
        "Returns",
        returns,
        [["Time", (booking) => time(spanOf(booking).to)], name, cars, where, ["Action", comingBack, "actions"]],
        "No returns today.",
      ),
    ),
    list(
      "Workshop",
      workshop,
      [
        ["Car", (block) => opener(block.vehicle, `block ${block.id}`, () => openMaintenance(fleet, block))],
        ["When", formatPeriod],
        fleet.branches.any && ["Where", (block) => fleet.branches.name(block.branch)],
        ["Note", (block) => block.note, "wrap"],
      ],
      "No car is in the workshop today.",
    ),
  ];
}
