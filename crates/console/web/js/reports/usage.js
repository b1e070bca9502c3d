// Rows of utilisation: adding them up, and saying their figures.

import { formatPeriod } from "../time.js";

/** @typedef {"owned" | "rented" | "maintenance" | "idle" | "turned_down"} Measure */
/** @typedef {Record<Measure, number>} Totals In car-days. */
/** @typedef {Totals & {key: string, start_date: string, days: number}} Usage */

/** @type {[Measure, string][]} The parts of a car's time, as a plot stacks them. */
export const USES = [
  ["rented", "Rented"],
  ["maintenance", "In the workshop"],
  ["idle", "Idle"],
];

/** @type {(rows: Totals[]) => Totals} */
export function total(rows) {
  const sum = { owned: 0, rented: 0, maintenance: 0, idle: 0, turned_down: 0 };
  const measures = /** @type {Measure[]} */ (Object.keys(sum));
  for (const row of rows) for (const measure of measures) sum[measure] += row[measure];
  return sum;
}

/** @type {(rows: Usage[], field: "key" | "start_date") => Usage[]} One row for each value of the field. */
export function totalsBy(rows, field) {
  /** @type {Map<string, Usage>} */
  const sums = new Map();
  for (const row of rows) {
    const before = sums.get(row[field]);
    sums.set(row[field], before ? { ...before, ...total([before, row]) } : row);
  }
  return [...sums.values()];
}

/** @type {(amount: number) => string} `2.5`, `1,204` */
export const rounded = (amount) => amount.toLocaleString("en", { maximumFractionDigits: amount < 100 ? 1 : 0 });

/** @type {(amount: number) => string} */
export const carDays = (amount) => `${rounded(amount)} car-day${rounded(amount) === "1" ? "" : "s"}`;

/** @type {(totals: Totals, measure: Measure) => string} Of the time owned. */
export const share = (totals, measure) =>
  totals.owned ? `${Math.round((100 * totals[measure]) / totals.owned)}%` : "–";

/** @type {(row: Usage) => string} */
export const datesOf = ({ start_date, days }) => formatPeriod({ start_date, days });
