// The desk's day: what has gone wrong first, then what goes out and comes back.

import { bookingLink, openBooking } from "../dialogs/booking.js";
import { latestReturn, leewayOf, neededWhen, showExtend } from "../dialogs/extend.js";
import { showPickup, showReturn } from "../dialogs/handover.js";
import { openMaintenance } from "../dialogs/maintenance.js";
import { confirm, undoer } from "../dialogs/steps.js";
import { makeReady } from "../dialogs/vehicle.js";
import { h } from "../dom.js";
import { pathOf } from "../fleet.js";
import {
  DAY,
  formatClock,
  formatDay,
  formatLength,
  formatMoment,
  formatPeriod,
  midnight,
  spanOf,
  wall,
} from "../time.js";
import { button, card, figures, opener, statusBadge, toolbar } from "../ui/controls.js";
import { Dialog, toast } from "../ui/dialog.js";
import { act } from "../ui/form.js";
import { live, nothing } from "../ui/states.js";
import { longTable } from "../ui/table.js";
import { bookingName, carsWanted, some } from "../words.js";

/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { View } from "../shell.js" */
/** @import { Booking, Maintenance, Vehicle } from "../types.js" */
/** @import { Column, Columns } from "../ui/table.js" */

/** Each row of these lists takes a request of its own, so only the first have all of their details. */
const ROWS_ASKED_ABOUT = 30;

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
  const [all, open, workshop] = await Promise.all([
    fleet.list("/bookings", { ...day, status: ["held", "confirmed", "active", "completed", "cancelled"] }),
    fleet.list("/bookings", { status: ["active", "displaced"] }),
    fleet.list("/maintenance", day),
  ]);
  /** @type {(bookings: Booking[], end: "from" | "to") => Booking[]} */
  const by = (bookings, end) => bookings.sort((a, b) => spanOf(a)[end] - spanOf(b)[end]);
  /** @type {(car: string, at: number) => boolean} */
  const isInWorkshop = (car, at) =>
    workshop.some((block) => block.vehicle === car && spanOf(block).from <= at && at < spanOf(block).to);
  const touching = all.filter(({ status }) => status !== "cancelled");
  const overdue = by(
    open.filter((booking) => booking.overdue && here(booking.return_branch)),
    "to",
  );
  const [leeways, cleaning] = await Promise.all([
    Promise.all(overdue.slice(0, ROWS_ASKED_ABOUT).map((booking) => leewayOf(fleet, booking))),
    inTurnaround(fleet, touching, open),
  ]);
  return {
    start,
    overdue,
    leeways: new Map(leeways.map((leeway, index) => [overdue[index], leeway])),
    cleaning: cleaning.filter(({ car, until }) => here(car.branch) && !isInWorkshop(car.id, until)),
    noShows: all.filter(
      (booking) =>
        booking.cancel_reason === "no_show" && here(booking.pickup_branch) && spanOf(booking).to > fleet.now(),
    ),
    // Those of every branch, since the banner that leads here counts them all.
    displaced: by(
      open.filter(({ status }) => status === "displaced"),
      "from",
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

/** @type {(fleet: Fleet, today: Booking[], open: Booking[]) => Promise<{car: Vehicle, until: number}[]>} The latest back first. */
async function inTurnaround(fleet, today, open) {
  const { turnaround_minutes: turnaround } = fleet.settings;
  const out = new Set(open.flatMap(({ vehicles }) => vehicles));
  const comebacks = today.flatMap(({ status, vehicles, former_vehicles, returned_at, ends_at }) => [
    ...former_vehicles.map((former) => ({ id: former.vehicle, back: wall(former.ends_at) })),
    ...(status === "completed" ? vehicles.map((id) => ({ id, back: wall(returned_at ?? ends_at) })) : []),
  ]);
  const waiting = comebacks
    .filter(({ id, back }) => back + turnaround > fleet.now() && !out.has(id))
    .sort((a, b) => b.back - a.back);
  const latest = waiting.filter(({ id }, index) => waiting.findIndex((other) => other.id === id) === index);
  /** @type {Vehicle[]} */
  const cars = await Promise.all(latest.slice(0, ROWS_ASKED_ABOUT).map(({ id }) => fleet.get(pathOf("vehicles", id))));
  return cars.flatMap((car, index) => {
    const { back } = latest[index];
    return car.ready_at && wall(car.ready_at) >= back ? [] : [{ car, until: back + turnaround }];
  });
}

/** @type {(fleet: Fleet, day: Awaited<ReturnType<typeof load>>, expanded: Set<string>) => Child} */
function draw(fleet, day, expanded) {
  const { start, displaced, overdue, leeways, pickups, returns, noShows, cleaning, carsOut, workshop } = day;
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
  const goingOut = (booking) =>
    (booking.status === "held" && rowButton(booking, "Confirm", confirming(booking))) ||
    (booking.status === "confirmed" && rowButton(booking, "Pick up", () => showPickup(new Dialog(), fleet, booking))) ||
    statusBadge(booking);
  /** @param {Booking} booking */
  const comingBack = (booking) =>
    booking.status === "active"
      ? rowButton(booking, "Return", () => showReturn(new Dialog(), fleet, booking))
      : statusBadge(booking);
  /** @param {Booking} booking */
  const stayingOut = (booking) => [
    rowButton(booking, "Extend", () => showExtend(new Dialog(), fleet, booking), "extend"),
    " ",
    comingBack(booking),
  ];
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
  /** @param {{car: Vehicle}} row */
  const readying = ({ car: { id } }) =>
    button("Ready", () => act(`${id} is ready`, async () => toast(await makeReady(fleet, id))), {
      class: "small",
      "aria-label": `Ready ${id}`,
      "data-focus": `ready ${id}`,
    });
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
      ["Latest return that fits", latest, "wrap"],
      ["Needed next by", neededNext, "wrap"],
      ["Action", stayingOut, "actions"],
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
    noShows.length > 0 &&
      list(
        "No-shows",
        noShows,
        [
          name,
          ["Asked for", carsWanted, "wrap"],
          ["When", formatPeriod, "wrap"],
          where,
          ["Action", (booking) => rowButton(booking, "Take back", undoer(fleet, booking, "cancel")), "actions"],
        ],
        "None.",
      ),
    cleaning.length > 0 &&
      list(
        "In turnaround",
        cleaning,
        [
          ["Car", ({ car }) => car.id],
          ["On sale from", ({ until }) => formatMoment(until)],
          ["Action", readying, "actions"],
        ],
        "None.",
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
