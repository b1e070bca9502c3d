// Clicks and drags on the chart, by mouse, pen or finger.

import { openBooking } from "../dialogs/booking.js";
import { openMaintenance } from "../dialogs/maintenance.js";
import { openStretch } from "../dialogs/stretch.js";
import { openTransfer } from "../dialogs/transfer.js";
import { DAY, formatPeriod, midnight, periodOf, spanOf } from "../time.js";
import { Lift } from "./lift.js";
import { branchAt, driven, spellsOf, staysOf } from "./whereabouts.js";

/** @import { Wall } from "../time.js" */
/** @import { VehiclePlan } from "../types.js" */
/** @import { Chart } from "./chart.js" */
/** @import { Grip } from "./lift.js" */
/**
 * @typedef {object} Drag
 * @property {(x: number, y: number) => void} preview
 * @property {(x: number, y: number) => void} drop
 * @property {() => void} giveUp
 * @property {boolean} [needsRest] Whether a finger must rest first, since a stray swipe would change something.
 * @property {boolean} [scrolls] Whether it may go to rows that are out of view.
 */

/** A press that wanders less than this is a click. */
const SLOP_PX = 5;
/** A finger that rests this long means to drag, and not to scroll. */
const HOLD_MS = 350;
/** This near the top or bottom, a drag scrolls the chart. */
const EDGE_PX = 30;
/** This near to a bar's end, a press takes that end alone. */
const GRIP_PX = { mouse: 8, finger: 16 };
/** On its way to another car, a bar keeps its time unless it strays further than this. */
const STRAY_PX = 24;

/** @param {Chart} chart */
export function followPointer(chart) {
  const { fleet, body } = chart;
  /** @type {{since: number} | undefined} */
  let press;
  let dragged = false;

  body.addEventListener("click", (event) => {
    const { car, button, booking, block, transfer, row = 0 } = chart.subjectOf(event.target) ?? {};
    // The click that ends a drag is not one; a click by keyboard has no `detail`.
    if (dragged && event.detail) return;
    if (booking) openBooking(fleet, booking);
    else if (block) openMaintenance(fleet, block);
    else if (transfer) openTransfer(fleet, transfer);
    else if (car && button) openStretch(fleet, car, { start_date: fleet.today(), days: 1 });
    else if (car) stretchDrag(chart, row, car, chart.timeAt(event.clientX))?.drop(event.clientX, event.clientY);
  });

  body.addEventListener("pointerdown", (down) => {
    dragged = false;
    const subject = chart.subjectOf(down.target);
    if (!subject || down.button !== 0 || !down.isPrimary) return;
    const { car, button, row } = subject;
    const lift = Lift.of(chart, subject);
    const drag = button
      ? lift && barDrag(chart, lift, gripOf(button, down), down)
      : car && stretchDrag(chart, row, car, chart.timeAt(down.clientX));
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
  let [x, y, moved] = [down.clientX, down.clientY, false];

  function frame() {
    if (life.signal.aborted) return;
    const { top, bottom } = chart.scroller.getBoundingClientRect();
    drag.preview(x, y);
    if (drag.scrolls && Math.abs(y - down.clientY) > SLOP_PX) {
      chart.scroller.scrollTop += (Math.max(0, y - bottom + EDGE_PX) - Math.max(0, top + 2 * EDGE_PX - y)) / 2;
    }
    requestAnimationFrame(frame);
  }

  function end() {
    life.abort();
    drag.giveUp();
    onEnd(moved);
  }

  /** @param {PointerEvent} event */
  function move(event) {
    [x, y] = [event.clientX, event.clientY];
    if (moved || Math.hypot(x - down.clientX, y - down.clientY) < SLOP_PX) return;
    moved = true;
    if (drag.needsRest && down.pointerType === "touch" && event.timeStamp - down.timeStamp < HOLD_MS) return end();
    frame();
  }

  /** @param {PointerEvent} event */
  function drop(event) {
    if (moved) drag.drop(event.clientX, event.clientY);
    end();
  }

  addEventListener("pointermove", move, options);
  addEventListener("pointerup", drop, options);
  addEventListener("pointercancel", end, options);
  addEventListener("keydown", (event) => event.key === "Escape" && end(), options);
}

/** @type {(bar: HTMLElement, down: PointerEvent) => Grip} An end that lies outside the days shown cannot be taken. */
function gripOf(bar, { clientX, pointerType }) {
  const { left, right, width } = bar.getBoundingClientRect();
  const reach = Math.min(pointerType === "touch" ? GRIP_PX.finger : GRIP_PX.mouse, width / 3);
  if (right - clientX <= reach && !bar.matches(".cut-end")) return "to";
  return clientX - left <= reach && !bar.matches(".cut-start") ? "from" : "both";
}

/** @type {(chart: Chart, lift: Lift, grip: Grip, down: PointerEvent) => Drag} To other dates, another car, or both. */
function barDrag(chart, lift, grip, down) {
  const { span } = lift.movable;
  // An overdue bar reaches beyond its booking's end, so an end goes to the pointer, and not along with it.
  const anchor = grip === "both" ? chart.timeAt(down.clientX) : span[grip];

  /** @type {(x: number, y: number) => void} */
  function preview(x, y) {
    const { left, right, top, bottom } = chart.scroller.getBoundingClientRect();
    if (x < left || x > right || y < top || y > bottom) return lift.moveTo(span, lift.home);
    const row = grip === "both" ? chart.rowAtHeight(y) : lift.home;
    const keepsTime = row !== lift.home && Math.abs(x - down.clientX) < STRAY_PX;
    lift.moveTo(lift.shifted(span, grip, keepsTime ? 0 : Math.round((chart.timeAt(x) - anchor) / lift.step)), row);
  }
  return {
    needsRest: true,
    scrolls: grip === "both",
    preview,
    drop(x, y) {
      preview(x, y);
      lift.drop();
    },
    giveUp: () => lift.giveUp(),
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
    preview: (x) => chart.outline({ row, span: spanTo(x), title: formatPeriod(periodOf(spanTo(x))) }),
    giveUp: () => chart.ghost.hide(),
    drop: (x) => openStretch(fleet, car, periodOf(spanTo(x)), branchAt(staysOf(car), start)),
  };
}
