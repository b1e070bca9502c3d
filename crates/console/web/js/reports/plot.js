// A plot of columns over time. It is plain elements, so its text keeps its size at any width.

import { h } from "../dom.js";
import { dateParts } from "../time.js";
import { datesOf, rounded } from "./usage.js";

/** @import { Measure, Usage } from "./usage.js" */

const GRID_LINES = 4;
const DATES_NAMED = 6;

/**
 * @param {Usage[]} rows One for each column.
 * @param {object} options
 * @param {string} options.label What it shows, for those who cannot see it.
 * @param {[Measure, string][]} options.series From the bottom up.
 * @param {(row: Usage, measure: Measure) => number} options.height
 * @param {boolean} options.byMonth
 * @param {string} options.today
 */
export function plot(rows, { label, series, height, byMonth, today }) {
  const stack = (/** @type {Usage} */ row) => series.reduce((sum, [measure]) => sum + height(row, measure), 0);
  // A sum of fractions may be a hair over a whole number.
  const tallest = Math.max(...rows.map(stack)) * (1 - 1e-9);
  const step = roundStep(tallest / GRID_LINES);
  const lines = Math.max(1, Math.ceil(tallest / step));
  const percent = (/** @type {number} */ amount) => `${(100 * amount) / (lines * step)}%`;
  const namedEvery = Math.ceil(rows.length / DATES_NAMED);
  const now = rows.findLast(({ start_date }) => start_date <= today);

  const grid = Array.from({ length: lines + 1 }, (_, line) =>
    h("div", { class: "plot-line", style: { bottom: percent(line * step) } }, h("span", {}, rounded(line * step))),
  );
  const columns = rows.map((row, index) => {
    const { day, month, year } = dateParts(row.start_date);
    const values = series.map(([measure, name]) => `${name}: ${rounded(height(row, measure))}`);
    return h(
      "div",
      { class: "plot-column", title: [datesOf(row), ...values].join("\n") },
      series.map(([measure]) => h("i", { class: `use-${measure}`, style: { height: percent(height(row, measure)) } })),
      index % namedEvery === 0 && h("span", {}, byMonth ? `${month} ’${String(year).slice(2)}` : `${day} ${month}`),
      row === now && index > 0 && index < rows.length - 1 && h("b", {}, "Today"),
    );
  });
  return h(
    "figure",
    { class: "plot" },
    h("div", { class: "plot-area", role: "img", "aria-label": label }, grid, columns),
    series.length > 1 &&
      h(
        "ul",
        { class: "legend" },
        series.map(([measure, name]) => h("li", {}, h("i", { class: `use-${measure}` }), name)),
      ),
  );
}

/** @type {(least: number) => number} The next of 1, 2, 5, 10, 20 and so on. */
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(Math.max(least, 1)));
  return power * ([1, 2, 5].find((times) => times * power >= least) ?? 10);
}
