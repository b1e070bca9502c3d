// Tables of records.

import { fill, h } from "../dom.js";
import { button } from "./controls.js";

/** @import { Child } from "../dom.js" */
/** @import { Page } from "../types.js" */
/**
 * @template T
 * @typedef {[heading: string, cell: (item: T) => Child, kind?: "number" | "actions" | "wrap"]} Column
 */
/**
 * @template T
 * @typedef {(Column<T> | false)[]} Columns One that is false is left out.
 */

/**
 * @template T
 * @param {string} label
 * @param {Columns<T>} given
 * @param {T[]} items
 */
export function table(label, given, items) {
  const columns = given.filter((column) => column !== false);
  const headings = columns.map(([heading, , kind]) =>
    h("th", { scope: "col", class: kind }, kind === "actions" ? h("span", { class: "unseen" }, heading) : heading),
  );
  const rows = items.map((item) =>
    h(
      "tr",
      {},
      columns.map(([, cell, kind]) => h("td", { class: kind }, cell(item))),
    ),
  );
  return scrolling(
    label,
    h("table", { "aria-label": label }, h("thead", {}, h("tr", {}, headings)), h("tbody", {}, rows)),
  );
}

/** @type {(label: string, content: HTMLElement) => HTMLElement} What may scroll must be reachable by keyboard. */
export const scrolling = (label, content) =>
  h(
    "div",
    { class: "table", tabindex: 0, role: "group", "aria-label": label, "data-focus": `table ${label}` },
    content,
  );

/** Which page of a list is shown. The API's cursors lead only forward, so the way back is remembered. */
export class Pager {
  /** @type {string[]} */
  #trail = [];

  cursor() {
    return this.#trail.at(-1);
  }

  reset() {
    this.#trail = [];
  }

  /**
   * The page that is shown, of a list that the browser has whole.
   * @template T
   * @param {T[]} items
   * @param {number} size
   * @returns {Page<T>}
   */
  cut(items, size) {
    const first = Number(this.cursor() ?? 0);
    const end = first + size;
    return { items: items.slice(first, end), next_cursor: end < items.length ? String(end) : null };
  }

  /** @type {(page: Page<unknown>, reload: () => unknown, total?: string) => Child} */
  controls = ({ next_cursor }, reload, total) => {
    if (!next_cursor && !this.#trail.length) return null;
    const trail = this.#trail;
    /** @type {(label: string, to: string[] | false) => HTMLElement} */
    const turn = (label, to) => {
      const go = () => {
        this.#trail = to || trail;
        reload();
      };
      return button(label, go, { class: "small", disabled: !to, "data-focus": `pager ${label}` });
    };
    return h(
      "div",
      { class: "pager", "data-repeats": true },
      total && `${total} · `,
      `Page ${trail.length + 1}`,
      turn("Previous", trail.length > 0 && trail.slice(0, -1)),
      turn("Next", next_cursor !== null && [...trail, next_cursor]),
    );
  };
}

const FIRST_ROWS = 50;

/**
 * A table that shows its first rows until asked for all.
 * @template T
 * @param {string} label
 * @param {Columns<T>} columns
 * @param {T[]} items
 * @param {Set<string>} [expanded] The labels of the tables that were asked, for a view that is redrawn.
 */
export function longTable(label, columns, items, expanded = new Set()) {
  const holder = h("div");
  function draw() {
    const shown = expanded.has(label) ? items : items.slice(0, FIRST_ROWS);
    const showAll = () => expanded.add(label) && draw();
    const more = button(["Show all ", items.length], showAll, { class: "small", "data-focus": `table ${label}` });
    fill(holder, table(label, columns, shown), shown.length < items.length && h("div", { class: "pager" }, more));
  }
  draw();
  return holder;
}
