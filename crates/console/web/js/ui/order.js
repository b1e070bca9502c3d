// The order of a list. Each list keeps the one chosen for it until the tab closes.

import { h } from "../dom.js";

/** @import { Child } from "../dom.js" */
/** @typedef {string | number} Key */
/** @typedef {{heading: string, descending: boolean}} Order */

const collator = new Intl.Collator("en", { numeric: true, sensitivity: "base" });

/** @type {(label: string) => string} */
const storedAs = (label) => `fleetfit.order ${label}`;

/** @type {(label: string) => Order | null} */
export const orderOf = (label) => JSON.parse(sessionStorage.getItem(storedAs(label)) ?? "null");

/** @type {(label: string, heading: string) => void} Up, then down, and then as the list came. */
export function stepOrder(label, heading) {
  const order = orderOf(label);
  const isAgain = order?.heading === heading;
  if (isAgain && order.descending) sessionStorage.removeItem(storedAs(label));
  else sessionStorage.setItem(storedAs(label), JSON.stringify({ heading, descending: isAgain }));
}

/** @type {(content: Child) => Key} A cell sorts as it reads. */
const keyOf = (content) =>
  typeof content === "number" || typeof content === "string" ? content : (h("div", {}, content).textContent ?? "");

/**
 * A sorted copy. V2 comes before V10, and empty cells come last either way.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => Child} by
 * @param {boolean} descending
 */
export function sorted(items, by, descending) {
  /** @type {(a: Key, b: Key) => number} */
  const compare = (a, b) =>
    typeof a === "number" && typeof b === "number" ? a - b : collator.compare(String(a), String(b));
  return items
    .map((item) => ({ item, key: keyOf(by(item)) }))
    .sort((a, b) => Number(a.key === "") - Number(b.key === "") || compare(a.key, b.key) * (descending ? -1 : 1))
    .map(({ item }) => item);
}
