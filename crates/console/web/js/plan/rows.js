// The chart's rows: the bookings that have no car, and then a heading for each model, with its cars. Cars are read a page
// at a time, as they come into view.

import { endOf, spanOf, startOf } from "../time.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { Booking, ModelCount, Plan, VehiclePlan } from "../types.js" */
/** @typedef {ModelCount & {firstRow: number, firstCar: number}} Group */
/**
 * @typedef {object} Row With none of these, it is a car whose page has not come yet.
 * @property {Group} [heading]
 * @property {VehiclePlan} [car]
 * @property {Booking[]} [displaced]
 */

const PAGE_CARS = 40;
/** Pages kept on each side of those in view. */
const PAGES_KEPT = 5;
/** A fast scroll passes many pages; only those still in view when a request ends are worth asking for. */
const REQUESTS_AT_ONCE = 2;

export class Rows {
  /** @type {Group[]} */
  groups = [];
  count = 0;
  /** @type {Map<number, {cars: VehiclePlan[], generation: number}>} */
  #pages = new Map();
  /** @type {Set<number>} */
  #loading = new Set();
  #wanted = { first: 0, last: 0 };
  #generation = 0;
  #failed = false;
  #layout = "";
  /** @type {Booking[][]} */
  #displaced = [];

  /**
   * @param {Fleet} fleet
   * @param {{start_date: string, days: number, branch?: string}} query
   * @param {ModelCount[]} expected Laid out until the first page comes.
   * @param {{onLoad: () => void, onError: (error: unknown) => void}} listener
   */
  constructor(fleet, query, expected, listener) {
    this.fleet = fleet;
    this.query = query;
    this.listener = listener;
    this.#layOut(expected);
    this.#placeDisplaced();
  }

  /** @type {(index: number) => Row} */
  at = (index) => {
    if (index < this.#displaced.length) return { displaced: this.#displaced[index] };
    const group = this.#groupAt(index);
    if (index === group.firstRow) return { heading: group };
    const car = this.#carAt(index);
    return { car: this.#pages.get(Math.floor(car / PAGE_CARS))?.cars[car % PAGE_CARS] };
  };

  /** @type {(index: number) => string | undefined} The model whose heading is above a row. */
  modelAbove = (index) => this.groups.findLast(({ firstRow }) => firstRow < index)?.model;

  /**
   * Reads whatever these rows lack.
   * @param {number} firstRow
   * @param {number} lastRow
   */
  want(firstRow, lastRow) {
    const [first, last] = [firstRow, lastRow].map((row) =>
      this.groups.length ? Math.floor(this.#carAt(row) / PAGE_CARS) : 0,
    );
    this.#wanted = { first, last };
    for (const page of this.#pages.keys())
      if (page < first - PAGES_KEPT || page > last + PAGES_KEPT) this.#pages.delete(page);
    this.#loadWanted();
  }

  /** Reads the rows again. The old ones stay until then, so that nothing flickers. */
  refresh() {
    this.#generation += 1;
    this.#failed = false;
    this.#placeDisplaced();
    this.#loadWanted();
  }

  /**
   * @param {{id: string, model: string}} car
   * @returns {Promise<number | undefined>} Nothing, if it does not come to the branch.
   */
  async rowOf({ id, model }) {
    // Which cars a branch has depends on the days. For the whole fleet, one day gives the same rows for less.
    const query = this.query.branch ? this.query : { ...this.query, days: 1 };
    if (query.branch) this.#layOut((await this.fleet.get("/plan", { ...query, limit: 1 })).models);
    const group = this.groups.find((each) => each.model === model);
    if (!group) return undefined;
    /** @type {Plan} */
    const plan = await this.fleet.get("/plan", { ...query, offset: group.firstCar, limit: group.vehicles });
    const index = plan.vehicles.findIndex((car) => car.id === id);
    return index < 0 ? undefined : group.firstRow + 1 + index;
  }

  /** @param {number} row */
  #groupAt(row) {
    return this.groups.findLast(({ firstRow }) => firstRow <= row) ?? this.groups[0];
  }

  /** @param {number} row */
  #carAt(row) {
    const { firstCar, firstRow } = this.#groupAt(row);
    return firstCar + Math.max(0, row - firstRow - 1);
  }

  #loadWanted() {
    for (let page = this.#wanted.first; page <= this.#wanted.last; page++) {
      if (this.#failed || this.#loading.size === REQUESTS_AT_ONCE) return;
      if (!this.#loading.has(page) && this.#pages.get(page)?.generation !== this.#generation) void this.#load(page);
    }
  }

  /** @param {number} page */
  async #load(page) {
    const generation = this.#generation;
    this.#loading.add(page);
    try {
      /** @type {Plan} */
      const plan = await this.fleet.get("/plan", { ...this.query, offset: page * PAGE_CARS, limit: PAGE_CARS });
      this.#layOut(plan.models);
      this.#pages.set(page, { cars: plan.vehicles, generation });
      this.#loading.delete(page);
      this.listener.onLoad();
      this.#loadWanted();
    } catch (error) {
      this.#loading.delete(page);
      this.#failed = true;
      this.listener.onError(error);
    }
  }

  /** @param {ModelCount[]} models */
  #layOut(models) {
    const layout = JSON.stringify(models);
    if (layout === this.#layout) return;
    this.#layout = layout;
    // A car added to one model shifts the cars of all that follow.
    this.#pages.clear();
    this.groups = models.filter(({ vehicles }) => vehicles > 0).map((it) => ({ ...it, firstCar: 0, firstRow: 0 }));
    this.#number();
  }

  /** Each goes into the first row that has room for it. */
  #placeDisplaced() {
    const [view, { branch }] = [spanOf(this.query), this.query];
    const shown = this.fleet.displaced
      .filter((it) => startOf(it) < view.to && endOf(it) > view.from)
      .filter((it) => !branch || it.pickup_branch === branch || it.return_branch === branch)
      .sort((a, b) => startOf(a) - startOf(b));
    this.#displaced = [];
    for (const booking of shown) {
      const row = this.#displaced.find((others) => others.every((other) => endOf(other) <= startOf(booking)));
      if (row) row.push(booking);
      else this.#displaced.push([booking]);
    }
    this.#number();
  }

  #number() {
    let [cars, rows] = [0, this.#displaced.length];
    for (const group of this.groups) {
      [group.firstCar, group.firstRow] = [cars, rows];
      cars += group.vehicles;
      rows += group.vehicles + 1;
    }
    this.count = rows;
  }
}
