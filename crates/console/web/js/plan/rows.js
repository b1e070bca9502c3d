// The chart's rows: a heading for each model, then its cars. Cars are read a page at a time, as they come into view.

/** @import { Fleet } from "../fleet.js" */
/** @import { ModelCount, Plan, VehiclePlan } from "../types.js" */
/** @typedef {ModelCount & {firstRow: number, firstCar: number}} Group */
/** @typedef {{group: Group, heading: boolean, car?: VehiclePlan}} Row `car` is absent until its page has come. */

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
  }

  /** @type {(index: number) => Row} */
  at = (index) => {
    const group = this.#groupAt(index);
    if (index === group.firstRow) return { group, heading: true };
    const car = this.#carAt(index);
    return { group, heading: false, car: this.#pages.get(Math.floor(car / PAGE_CARS))?.cars[car % PAGE_CARS] };
  };

  /**
   * Reads whatever these rows lack.
   * @param {number} firstRow
   * @param {number} lastRow
   */
  want(firstRow, lastRow) {
    const [first, last] = [firstRow, lastRow].map((row) => (this.count ? Math.floor(this.#carAt(row) / PAGE_CARS) : 0));
    this.#wanted = { first, last };
    for (const page of this.#pages.keys())
      if (page < first - PAGES_KEPT || page > last + PAGES_KEPT) this.#pages.delete(page);
    this.#loadWanted();
  }

  /** Reads the rows again. The old ones stay until then, so that nothing flickers. */
  refresh() {
    this.#generation += 1;
    this.#failed = false;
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
    let firstCar = 0;
    this.groups = models
      .filter(({ vehicles }) => vehicles > 0)
      .map((model, index) => {
        const group = { ...model, firstCar, firstRow: firstCar + index };
        firstCar += model.vehicles;
        return group;
      });
    this.count = firstCar + this.groups.length;
  }
}
