// The chart is one tab stop. Within it the arrow keys move between cars and bars, or carry a bar that Space has lifted.

import { h } from "../dom.js";
import { Lift } from "./lift.js";

/** @import { Chart } from "./chart.js" */

/** Shown in place of the legend while the keyboard is in the chart. */
export const keyHints = () =>
  h(
    "p",
    { class: "key-hints hint" },
    h("span", { class: "walking" }, "Arrow keys move. Enter opens. Space lifts a bar, to move or stretch it."),
    h(
      "span",
      { class: "carrying" },
      "← → other dates. ↑ ↓ another car. Shift ← → its end. Ctrl Shift ← → its start. Enter drops it. Escape gives up.",
    ),
  );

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
    let row = Math.min(chart.rows.count - 1, Math.max(0, index));
    // The last row is never a heading.
    if (chart.rows.at(row).heading) row += row ? direction : 1;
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
    if (event.defaultPrevented) return;
    const subject = event.key === " " ? chart.subjectOf(event.target) : undefined;
    const lift = subject && Lift.of(chart, subject);
    if (lift) {
      event.preventDefault();
      return carry(chart, lift, subject.button?.dataset.focus);
    }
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

/**
 * Follows the keys until a lifted bar is dropped or given up. The chart has the focus meanwhile, since the bar's own row
 * may scroll out of the page.
 * @param {Chart} chart
 * @param {Lift} lift
 * @param {string} [bar] Its name, to be focused afterwards.
 */
function carry(chart, lift, bar) {
  const life = new AbortController();
  chart.focusBar();
  lift.moveTo(lift.place.span, lift.row);

  /** @param {1 | -1} direction */
  function toNextCar(direction) {
    for (let row = lift.row + direction; row >= 0 && row < chart.rows.count; row += direction) {
      const { car, heading, displaced } = chart.rows.at(row);
      if (row !== lift.home && (heading || displaced || (car && !lift.movable.mayGoTo(car)))) continue;
      // A car that has not been read yet comes with the scroll, for the next key.
      if (car || row === lift.home) lift.moveTo(lift.place.span, row);
      return chart.reveal(row);
    }
  }

  /** @param {KeyboardEvent} event */
  function onKey(event) {
    const { key, shiftKey, ctrlKey, metaKey } = event;
    const grip = !shiftKey ? "both" : ctrlKey || metaKey ? "from" : "to";
    /** @param {number} steps */
    const shift = (steps) => lift.moveTo(lift.shifted(lift.place.span, grip, steps), lift.row);
    /** @param {boolean} drops */
    function finish(drops) {
      life.abort();
      if (!drops) chart.reveal(lift.home);
      // First, so that a dialog which the drop opens gives the focus back to the bar.
      chart.focusBar(bar);
      if (drops) lift.drop();
      else lift.giveUp();
    }
    /** @type {Record<string, (() => unknown) | undefined>} */
    const moves = {
      ArrowLeft: () => shift(-1),
      ArrowRight: () => shift(1),
      ArrowUp: () => toNextCar(-1),
      ArrowDown: () => toNextCar(1),
      Enter: () => finish(true),
      Escape: () => finish(false),
      " ": () => {},
    };
    if (!moves[key]) return;
    event.preventDefault();
    moves[key]();
  }
  function onLeave() {
    life.abort();
    lift.giveUp();
  }
  chart.element.addEventListener("keydown", onKey, { signal: life.signal, capture: true });
  for (const type of ["focusout", "pointerdown"])
    chart.element.addEventListener(type, onLeave, { signal: life.signal });
}
