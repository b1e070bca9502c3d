// A bar that has been lifted, by the pointer or the keyboard. It shows where it would go, and whether it would fit there.

import { coalesced } from "../dom.js";
import { DAY, formatPeriod, isWholeDays, midnight, periodOf } from "../time.js";
import { movableBlock, movableBooking } from "./moves.js";

/** @import { Span } from "../time.js" */
/** @import { Chart, Subject } from "./chart.js" */
/** @import { Fit, Movable, Place } from "./moves.js" */
/** @typedef {"from" | "to" | "both"} Grip The end that moves. */

const HOUR = 60;
/** With no more days than this in view, an hour is wide enough to aim at. */
const DAYS_BY_THE_HOUR = 3;

export class Lift {
  /** @type {Place} */
  place;
  /** @type {Map<string, Fit>} The answers so far, by place. */
  #fits = new Map();
  #isOver = false;

  /** @type {(chart: Chart, subject: Subject) => Lift | undefined} Nothing, for what cannot be moved. */
  static of = (chart, { row, car, booking, block }) => {
    const movable = booking ? movableBooking(chart.fleet, booking, car) : block && movableBlock(chart.fleet, block);
    return movable && new Lift(chart, movable, row);
  };

  /**
   * @param {Chart} chart
   * @param {Movable} movable
   * @param {number} row
   */
  constructor(chart, movable, row) {
    this.chart = chart;
    this.movable = movable;
    this.home = row;
    this.row = row;
    this.place = { span: movable.span };
    const byTheHour = !isWholeDays(movable.span) && chart.view.to - chart.view.from <= DAYS_BY_THE_HOUR * DAY;
    /** The minutes by which it moves. */
    this.step = byTheHour ? HOUR : DAY;
  }

  /**
   * A span with an end moved by some steps, or by as many of them as keep it out of the past and not empty.
   * @type {(span: Span, grip: Grip, steps: number) => Span}
   */
  shifted = (span, grip, steps) => {
    const now = this.chart.fleet.now();
    if (grip !== "to" && this.movable.hasBegun) return span;
    for (let left = steps; left !== 0; left -= Math.sign(left)) {
      const by = left * this.step;
      const [from, to] = [span.from + (grip === "to" ? 0 : by), span.to + (grip === "from" ? 0 : by)];
      if (from < to && to > now && (grip === "to" || from >= midnight(now))) return { from, to };
    }
    return span;
  };

  /**
   * @param {Span} span
   * @param {number} row It stays in its own, if it cannot go to this one.
   */
  moveTo(span, row) {
    const { rows } = this.chart;
    const over = row >= 0 && row < rows.count ? rows.at(row).car : undefined;
    const car = over && this.movable.mayGoTo(over) ? over : undefined;
    [this.place, this.row] = [{ span, car }, car ? row : this.home];
    this.#show();
    void this.#ask();
  }

  drop() {
    this.giveUp();
    if (this.#hasMoved()) this.movable.put(this.place);
  }

  giveUp() {
    this.#isOver = true;
    this.chart.ghost.hide();
  }

  #hasMoved() {
    return keyOf(this.place) !== keyOf({ span: this.movable.span });
  }

  /** One question at a time, and only about where the bar is by then. */
  #ask = coalesced(async () => {
    const { place } = this;
    if (this.#isOver || !this.#hasMoved() || this.#fits.has(keyOf(place))) return;
    this.#fits.set(keyOf(place), await this.movable.fit(place));
    if (!this.#isOver) this.#show();
  });

  #show() {
    const { span, car } = this.place;
    const title = `${this.movable.name}: ${formatPeriod(periodOf(span))}${car ? `, on ${car.id}` : ""}`;
    const fit = this.#hasMoved() ? (this.#fits.get(keyOf(this.place)) ?? { text: "Checking…" }) : {};
    this.chart.outline({ row: this.row, span, title, ...fit });
  }
}

/** @type {(place: Place) => string} */
const keyOf = ({ span, car }) => `${span.from} ${span.to} ${car?.id ?? ""}`;
