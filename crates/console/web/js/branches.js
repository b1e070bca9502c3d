// A fleet's branches, and how the console names them.

/** @import { Branch, Trip } from "./types.js" */

export class Branches {
  /** @type {Map<string, string>} */
  #names;

  /** @param {Branch[]} list The default first. */
  constructor(list) {
    this.list = list;
    /** Without any, nothing in the console speaks of places. */
    this.any = list.length > 0;
    /** @type {Map<string, number>} */
    const uses = new Map();
    for (const { name } of list) uses.set(name, (uses.get(name) ?? 0) + 1);
    this.#names = new Map(list.map(({ id, name }) => [id, uses.get(name) === 1 ? name : `${name} (${id})`]));
  }

  /** @type {(id: string | null | undefined) => string | undefined} The id, if there is such a branch. */
  known = (id) => (id && this.#names.has(id) ? id : undefined);

  /** @type {(id: string | undefined) => string} One that has been removed goes by its id. */
  name = (id = "") => this.#names.get(id) ?? id;

  /** @type {(from: string | undefined, to: string | undefined) => string} `Lisbon → Faro`, or `Lisbon` if both are. */
  way = (from, to) => (!to || to === from ? this.name(from) : `${this.name(from)} → ${this.name(to)}`);

  /** @type {(trip: Trip) => string} Empty in a fleet with no branches. */
  trip = ({ pickup_branch, return_branch }) => this.way(pickup_branch, return_branch);
}
