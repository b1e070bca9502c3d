// Clicks and drags on the chart, by mouse, pen or finger.

import { openBooking } from "../dialogs/booking.js";
import { openMaintenance } from "../dialogs/maintenance.js";
import { pinByDrop } from "../dialogs/pin.js";
import { openStretch } from "../dialogs/stretch.js";
import { openTransfer } from "../dialogs/transfer.js";
import { h } from "../dom.js";
import { DAY, formatPeriod, midnight, periodOf, spanOf } from "../time.js";
import { bookingName, transferKey } from "../words.js";
import { placed } from "./draw.js";
import { branchAt, driven, occupied, spellsOf, staysOf } from "./whereabouts.js";

/** @import { Span, Wall } from "../time.js" */
/** @import { Booking, VehiclePlan } from "../types.js" */
/** @import { Chart } from "./chart.js" */
/**
 * @typedef {object} Drag
 * @property {(x: number, y: number) => {row: number, span: Span, text: string}} preview
 * @property {(x: number, y: number) => void} drop
 * @property {boolean} [scrolls] Whether it may go to rows that are out of view.
 */

/** A press that wanders less than this is a click. */
const SLOP_PX = 5;
/** A finger that rests this long means to drag, and not to scroll. */
const HOLD_MS = 350;
/** This near the top or bottom, a drag scrolls the chart. */
const EDGE_PX = 30;

/** @param {Chart} chart */
export function followPointer(chart) {
  const { fleet, body } = chart;
  /** @type {{since: number} | undefined} */
  let press;
  let dragged = false;

  /** @param {Event} event */
  function subject({ target }) {
    const row = chart.rowHolding(target);
    const car = row === undefined ? undefined : chart.rows.at(row).car;
    if (row === undefined || !car || !(target instanceof Element)) return undefined;
    const { booking, maintenance, transfer } = target.closest("button")?.dataset ?? {};
    return {
      row,
      car,
      booking: car.bookings.find(({ id }) => id === booking),
      block: car.maintenance.find(({ id }) => id === maintenance),
      transfer: car.transfers?.find((each) => transferKey(each) === transfer),
      empty: !target.closest("button"),
    };
  }

  body.addEventListener("click", (event) => {
    const { car, booking, block, transfer, empty, row = 0 } = subject(event) ?? {};
    // The click that ends a drag is not one; a click by keyboard has no `detail`.
    if (!car || (dragged && event.detail)) return;
    if (booking) openBooking(fleet, booking);
    else if (block) openMaintenance(fleet, block);
    else if (transfer) openTransfer(fleet, transfer);
    else if (empty) stretchDrag(chart, row, car, chart.timeAt(event.clientX))?.drop(event.clientX, event.clientY);
    else openStretch(fleet, car, { start_date: fleet.today(), days: 1 });
  });

  body.addEventListener("pointerdown", (down) => {
    dragged = false;
    const { car, booking, empty, row = 0 } = subject(down) ?? {};
    if (!car || down.button !== 0 || !down.isPrimary) return;
    const movable = booking?.status === "confirmed" || booking?.status === "held";
    const drag = movable
      ? bookingDrag(chart, row, car, booking)
      : empty && stretchDrag(chart, row, car, chart.timeAt(down.clientX));
    if (!drag) return;
    press = { since: down.timeStamp };
    track(chart, down, drag, (moved) => ([press, dragged] = [undefined, moved]));
  });

  body.addEventListener(
    "touchmove",
    (event) => press && event.timeStamp - press.since > HOLD_MS && event.preventDefault(),
    { passive: false },
  );
  body.addEventListener("contextmenu", (event) => press && event.preventDefault());
}

/**
 * Follows a press until it is dropped, or given up by Escape or by the browser's starting to scroll.
 * @param {Chart} chart
 * @param {PointerEvent} down
 * @param {Drag} drag
 * @param {(moved: boolean) => void} onEnd
 */
function track(chart, down, drag, onEnd) {
  const life = new AbortController();
  const options = { signal: life.signal };
  const ghost = h("div", { class: "ghost" });
  let [x, y, moved] = [down.clientX, down.clientY, false];

  function frame() {
    if (life.signal.aborted) return;
    const { top, bottom } = chart.scroller.getBoundingClientRect();
    const { row, span, text } = drag.preview(x, y);
    if (drag.scrolls && Math.abs(y - down.clientY) > SLOP_PX) {
      chart.scroller.scrollTop += (Math.max(0, y - bottom + EDGE_PX) - Math.max(0, top + 2 * EDGE_PX - y)) / 2;
    }
    const style = { ...placed(chart.view, span), "--index": String(row) };
    Object.entries(style).forEach(([name, value]) => ghost.style.setProperty(name, value));
    ghost.dataset.text = text;
    requestAnimationFrame(frame);
  }

  function end() {
    life.abort();
    ghost.remove();
    onEnd(moved);
  }

  /** @param {PointerEvent} event */
  function move(event) {
    [x, y] = [event.clientX, event.clientY];
    if (moved || Math.hypot(x - down.clientX, y - down.clientY) < SLOP_PX) return;
    moved = true;
    chart.body.after(ghost);
    frame();
  }

  /** @param {PointerEvent} event */
  function drop(event) {
    end();
    if (moved) drag.drop(event.clientX, event.clientY);
  }

  addEventListener("pointermove", move, options);
  addEventListener("pointerup", drop, options);
  addEventListener("pointercancel", end, options);
  addEventListener("keydown", (event) => event.key === "Escape" && end(), options);
}

/** @type {(chart: Chart, row: number, car: VehiclePlan, booking: Booking) => Drag} Takes a booking to another car. */
function bookingDrag(chart, row, car, booking) {
  /** @type {(x: number, y: number) => {row: number, car: VehiclePlan} | undefined} */
  const target = (x, y) => {
    const { left, right, top, bottom } = chart.scroller.getBoundingClientRect();
    const over = chart.rowAtHeight(y);
    const inside = x > left && x < right && y > top && y < bottom && over >= 0 && over < chart.rows.count;
    const other = inside ? chart.rows.at(over).car : undefined;
    return other && !booking.vehicles.includes(other.id) ? { row: over, car: other } : undefined;
  };
  return {
    scrolls: true,
    preview(x, y) {
      const to = target(x, y);
      return { row: to?.row ?? row, span: occupied(booking), text: to ? `Pin to ${to.car.id}` : bookingName(booking) };
    },
    drop(x, y) {
      const to = target(x, y);
      if (to) void pinByDrop(chart.fleet, booking, car, to.car);
    },
  };
}

/** @type {(chart: Chart, row: number, car: VehiclePlan, start: Wall) => Drag | undefined} Marks out whole days, as far as the car is free. */
function stretchDrag(chart, row, car, start) {
  const { fleet } = chart;
  const today = midnight(fleet.now());
  // A planned transfer gives way to a booking.
  const fixed = car.transfers?.filter(({ status }) => status !== "planned") ?? [];
  const taken = [
    ...car.bookings.flatMap((booking) => spellsOf(booking, car.id)),
    ...car.maintenance.map(spanOf),
    ...fixed.map(driven),
  ];
  const pause = fleet.settings.turnaround_minutes;
  const earliest = Math.max(today, ...taken.filter(({ to }) => to <= start).map(({ to }) => to + pause));
  const latest = Math.min(...taken.filter(({ from }) => from >= start).map(({ from }) => from - pause));
  if (start < today) return undefined;

  /** @param {number} x */
  const spanTo = (x) => {
    const end = chart.timeAt(x);
    const days = { from: Math.max(today, midnight(Math.min(start, end))), to: midnight(Math.max(start, end)) + DAY };
    const free = { from: Math.max(days.from, earliest), to: Math.min(days.to, latest) };
    return free.from < free.to ? free : days;
  };
  return {
    preview: (x) => ({ row, span: spanTo(x), text: formatPeriod(periodOf(spanTo(x))) }),
    drop: (x) => openStretch(fleet, car, periodOf(spanTo(x)), branchAt(staysOf(car), start)),
  };
}
