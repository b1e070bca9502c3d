// The tape chart. Only the rows in view exist, so its cost does not depend on the size of the fleet.

import { coalesced, fill, h } from "../dom.js";
import { named, rememberFocus } from "../focus.js";
import { formatClock, spanOf } from "../time.js";
import { errorState, nothing } from "../ui/states.js";
import { transferKey } from "../words.js";
import { across, carRow, dayColumns, dayHeadings, displacedRow, headingRow, waitingRow } from "./draw.js";
import { Ghost } from "./ghost.js";
import { Marks } from "./marks.js";
import { Rows } from "./rows.js";
import { staysOf } from "./whereabouts.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { Booking, Calendar, CalendarDay, Maintenance, ModelCount, Transfer, VehiclePlan } from "../types.js" */
/** @import { Outline } from "./ghost.js" */
/**
 * @typedef {object} Subject What an element of the chart stands for.
 * @property {number} row
 * @property {VehiclePlan} [car]
 * @property {HTMLElement} [button] A bar, or the car's name.
 * @property {Booking} [booking]
 * @property {Maintenance} [block]
 * @property {Transfer} [transfer]
 */

/** A finger needs a taller row than a mouse. */
const ROW_PX = matchMedia("(pointer: coarse)").matches ? 38 : 28;
/** Rows drawn beyond each edge, to be there when a scroll reaches them. */
const SPARE_ROWS = 8;

export class Chart {
  marks = new Marks();
  ghost = new Ghost();
  /** Holds the rows, each placed at its own height. */
  body = h("div", { class: "chart-rows" });
  #corner = h("div", { class: "corner" });
  #days = h("div", { class: "days" });
  #columns = h("div", { class: "columns" });
  #now = h("div", { class: "now" });
  /** Says why there are no rows to see. */
  #cover = h("div", { class: "chart-cover" });
  #axis = h("div", { class: "axis" }, this.#corner, this.#days);
  scroller = h(
    "div",
    {
      class: "chart-scroller",
      tabindex: 0,
      role: "group",
      "aria-label": "Cars by days. Arrow keys move, Enter opens, and Space lifts a bar.",
      "data-focus": "chart",
    },
    this.#axis,
    h("div", { class: "chart-body" }, this.#columns, this.body, this.#now, this.ghost.element),
  );
  element = h("div", { class: "chart", style: { "--row": `${ROW_PX}px` } }, this.scroller, this.#cover);
  /** @type {Map<number, HTMLElement>} */
  #drawn = new Map();
  /** @type {Map<string, CalendarDay[]>} */
  #free = new Map();

  /**
   * @param {Fleet} fleet
   * @param {{start_date: string, days: number}} period
   * @param {string | undefined} branch Only the cars that are there at some time in the period.
   * @param {AbortSignal} signal
   */
  constructor(fleet, period, branch, signal) {
    this.fleet = fleet;
    this.branch = branch;
    this.view = spanOf(period);
    this.rows = this.#rowsFor(period, branch ? [] : fleet.models);
    this.#drawDays();
    this.scroller.addEventListener("scroll", () => this.#drawRows(false), { passive: true });
    this.scroller.addEventListener("blur", () => (this.#awaited = undefined));
    const resizes = new ResizeObserver(() => this.#drawRows(false));
    resizes.observe(this.scroller);
    fleet.onChange(() => this.refresh(), signal);
    const timer = setInterval(() => this.#drawNow(), 20_000);
    signal.addEventListener("abort", () => {
      resizes.disconnect();
      clearInterval(timer);
    });
  }

  /** @param {{start_date: string, days: number}} period */
  showPeriod(period) {
    this.view = spanOf(period);
    this.rows = this.#rowsFor(period, this.branch ? this.rows.groups : this.fleet.models);
    this.#free.clear();
    this.#drawDays();
    this.redraw();
  }

  refresh() {
    this.#freeIsCurrent = false;
    this.#drawDays();
    this.rows.refresh();
    this.redraw();
  }

  redraw() {
    this.#drawRows(true);
  }

  /** @param {number} row Comes to the top, unless it is already well in view. */
  scrollTo(row) {
    const below = row * ROW_PX - this.scroller.scrollTop;
    if (below < 0 || below > this.scroller.clientHeight / 2) this.scroller.scrollTop = row * ROW_PX;
    this.#drawRows(false);
  }

  /** @type {(row: number) => HTMLElement | undefined} Scrolls no further than it must to show the row. */
  reveal = (row) => {
    const lowest = (row + 1) * ROW_PX + this.#axis.offsetHeight - this.scroller.clientHeight;
    this.scroller.scrollTop = Math.min(row * ROW_PX, Math.max(lowest, this.scroller.scrollTop));
    this.#drawRows(false);
    return this.#drawn.get(row);
  };

  topRow = () => Math.ceil(this.scroller.scrollTop / ROW_PX);

  rowsInView = () => Math.floor((this.scroller.clientHeight - this.#axis.offsetHeight) / ROW_PX);

  /** @type {(y: number) => number} The row at a height in the window. */
  rowAtHeight = (y) => Math.floor((y - this.body.getBoundingClientRect().top) / ROW_PX);

  /** @type {(x: number) => number} The moment at a distance from the window's left edge. */
  timeAt = (x) => {
    const { left, width } = this.#days.getBoundingClientRect();
    return this.view.from + Math.min(0.9999, Math.max(0, (x - left) / width)) * (this.view.to - this.view.from);
  };

  /** @type {(target: EventTarget | null) => number | undefined} The row that an element is in. */
  rowHolding = (target) => {
    const row = target instanceof Element ? target.closest(".row")?.getAttribute("data-row") : undefined;
    return row ? Number(row) : undefined;
  };

  /** @type {(target: EventTarget | null) => Subject | undefined} */
  subjectOf = (target) => {
    const row = this.rowHolding(target);
    if (row === undefined || !(target instanceof Element)) return undefined;
    const { car, displaced } = this.rows.at(row);
    const button = target.closest("button") ?? undefined;
    const { booking, maintenance, transfer } = button?.dataset ?? {};
    return {
      row,
      car,
      button,
      booking: (car?.bookings ?? displaced)?.find(({ id }) => id === booking),
      block: car?.maintenance.find(({ id }) => id === maintenance),
      transfer: car?.transfers?.find((each) => transferKey(each) === transfer),
    };
  };

  /** @param {Outline} outline */
  outline(outline) {
    this.ghost.show(outline, this.view, this.topRow());
  }

  /** @type {string | undefined} */
  #awaited;

  /** @param {string} [key] Of a bar. If it is not drawn, the chart holds the focus until it is. */
  focusBar(key) {
    const bar = key ? named(key, this.body) : null;
    this.#awaited = bar ? undefined : key;
    (bar ?? this.scroller).focus({ preventScroll: true });
  }

  /**
   * @param {{start_date: string, days: number}} period
   * @param {ModelCount[]} expected
   */
  #rowsFor(period, expected) {
    this.#freeIsCurrent = false;
    const rows = new Rows(this.fleet, { ...period, branch: this.branch }, expected, {
      onLoad: () => {
        if (rows !== this.rows) return;
        const where = this.fleet.branches.name(this.branch);
        fill(this.#cover, !rows.count && nothing(`No car is at ${where} in these days.`));
        this.redraw();
        if (!this.#freeIsCurrent) void this.#loadFree();
      },
      onError: (error) =>
        rows === this.rows &&
        fill(
          this.#cover,
          errorState(error, () => this.refresh()),
        ),
    });
    return rows;
  }

  #freeIsCurrent = false;

  /** The counts cover the whole fleet, so they wait until the bars have been drawn. */
  #loadFree = coalesced(async () => {
    const { query } = this.rows;
    this.#freeIsCurrent = true;
    /** @type {Calendar} Without the counts, the chart is still of use. */
    const calendar = await this.fleet.get("/calendar", query).catch(() => ({ models: [] }));
    if (query !== this.rows.query) return;
    this.#free = new Map(calendar.models.map(({ model, days }) => [model, days]));
    this.redraw();
  });

  #drawDays() {
    this.element.dataset.days = String(this.rows.query.days);
    fill(this.#days, dayHeadings(this.view, this.fleet.today()));
    fill(this.#columns, dayColumns(this.view, this.fleet.today()));
    this.#drawNow();
  }

  #drawNow() {
    const now = this.fleet.now();
    this.#now.hidden = now < this.view.from || now > this.view.to;
    this.#now.style.setProperty("--at", String(across(this.view, now)));
    this.#now.title = `Now, ${formatClock(now)}`;
  }

  /** @param {boolean} again Whether rows that are already there may have changed. */
  #drawRows(again) {
    const { count } = this.rows;
    const { scrollTop, clientHeight } = this.scroller;
    const top = Math.min(count - 1, Math.floor(scrollTop / ROW_PX));
    const first = Math.max(0, top - SPARE_ROWS);
    const last = Math.min(count - 1, top + Math.ceil(clientHeight / ROW_PX) + SPARE_ROWS);
    const restoreFocus = rememberFocus();
    const focused = this.body.contains(document.activeElement) && document.activeElement?.getAttribute("data-focus");
    this.body.style.height = `${count * ROW_PX}px`;
    // Once a model's heading has scrolled away, the corner stands in for it.
    const isHeaded = count === 0 || this.rows.at(Math.min(count - 1, this.topRow())).heading;
    this.#corner.textContent = isHeaded ? "" : (this.rows.modelAbove(this.topRow()) ?? "");

    for (const [index, row] of this.#drawn) {
      if (index >= first && index <= last) continue;
      row.remove();
      this.#drawn.delete(index);
    }
    // From the bottom up, so that each row has a successor to stand before, and screen readers meet them in order.
    for (let index = last; index >= first; index--) {
      const old = this.#drawn.get(index);
      if (old && !again) continue;
      const row = this.#row(index);
      if (old?.isEqualNode(row)) continue;
      if (old) old.replaceWith(row);
      else this.body.insertBefore(row, this.#drawn.get(index + 1) ?? null);
      this.#drawn.set(index, row);
    }
    restoreFocus();
    // A bar may have left one row before the page with its new row has come.
    const awaited = focused || this.#awaited;
    if (awaited && document.activeElement === this.scroller) this.focusBar(awaited);
    this.scroller.ariaBusy = String(this.body.querySelector(".waiting") !== null);
    this.rows.want(first, last);
  }

  /** @param {number} index */
  #row(index) {
    const { heading, car, displaced } = this.rows.at(index);
    const row =
      (heading && headingRow(heading, this.#free.get(heading.model))) ??
      (car && carRow(car, staysOf(car), this)) ??
      (displaced && displacedRow(displaced, this)) ??
      waitingRow();
    row.dataset.row = String(index);
    row.style.top = `${index * ROW_PX}px`;
    return row;
  }
}
