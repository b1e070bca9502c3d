// The chart is one tab stop; within it the arrow keys move between cars and bars.

/** @import { Chart } from "./chart.js" */

/** @type {(row: Element | undefined | null) => HTMLElement[]} */
const stops = (row) => [...(row?.querySelectorAll("button") ?? [])];

/** @param {Chart} chart */
export function followKeys(chart) {
  /**
   * Focuses what lies nearest in time, in the first row of a car from `index` on.
   * @param {number} index
   * @param {1 | -1} direction
   * @param {number} x
   */
  function focusRow(index, direction, x) {
    // The first row is a heading, and the last never is.
    let row = Math.min(chart.rows.count - 1, Math.max(1, index));
    if (chart.rows.at(row).heading) row += direction;
    /** @param {HTMLElement} stop */
    const distance = (stop) => {
      const { left, right } = stop.getBoundingClientRect();
      return Math.max(left - x, x - right, 0);
    };
    if (row === 1) chart.reveal(0);
    const [nearest] = stops(chart.reveal(row)).sort((a, b) => distance(a) - distance(b));
    // A row that has not come yet has nothing to focus: the next key goes on from the top of the view.
    (nearest ?? chart.scroller).focus({ preventScroll: true });
  }

  chart.scroller.addEventListener("keydown", (event) => {
    const focused = /** @type {HTMLElement} */ (event.target);
    const row = chart.rowHolding(focused);
    const { left, width } = focused.getBoundingClientRect();
    const x = row === undefined ? left : left + width / 2;
    const from = row ?? chart.topRow() - 1;
    const neighbours = stops(focused.closest(".row"));
    /** @param {number} step */
    const sideways = (step) =>
      row === undefined ? focusRow(from + 1, 1, x) : neighbours[neighbours.indexOf(focused) + step]?.focus();

    /** @type {Record<string, (() => void) | undefined>} */
    const moves = {
      ArrowDown: () => focusRow(from + 1, 1, x),
      ArrowUp: () => focusRow(from - 1, -1, x),
      PageDown: () => focusRow(from + chart.rowsInView(), 1, x),
      PageUp: () => focusRow(from - chart.rowsInView(), -1, x),
      Home: () => focusRow(0, 1, x),
      End: () => focusRow(chart.rows.count, -1, x),
      ArrowRight: () => sideways(1),
      ArrowLeft: () => sideways(-1),
    };
    const move = moves[event.key];
    if (!move || !chart.rows.count || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    move();
  });
}
