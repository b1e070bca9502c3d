// Tables of records.

import { fill, h } from "../dom.js";
import { button } from "./controls.js";
import { icon } from "./icons.js";
import { orderOf, sorted, stepOrder } from "./order.js";

/** @import { Child } from "../dom.js" */
/** @typedef {"number" | "actions" | "wrap" | "paper-only"} Kind */
/**
 * @template T
 * @typedef {object} Traits
 * @property {Kind} [kind]
 * @property {(item: T) => Child} [by] What to sort by, where the cell's text will not do, as with a date.
 * @property {string} [sort] The API's name for this order, if it has one.
 */
/**
 * @template T
 * @typedef {[heading: string, cell: (item: T) => Child, traits?: Kind | Traits<T>]} Column
 */
/**
 * @template T
 * @typedef {(Column<T> | false)[]} Columns One that is false is left out.
 */

/** With more columns than this, a phone shows each row as a few lines. */
const PHONE_COLUMNS = 3;

/**
 * @template T
 * @param {Columns<T>} columns
 */
const spelledOut = (columns) =>
  columns
    .filter((column) => column !== false)
    .map(([heading, cell, traits]) => {
      /** @type {Traits<T>} */
      const { kind, by = cell, sort } = typeof traits === "string" ? { kind: traits } : (traits ?? {});
      return { heading, cell, kind, by, sort };
    });

/**
 * The column by which a list is sorted, if any, and which way.
 * @template T
 * @param {string} label
 * @param {Columns<T>} columns
 */
export function sortingOf(label, columns) {
  const order = orderOf(label);
  const column = spelledOut(columns).find(({ heading }) => heading === order?.heading);
  return order && column && { ...column, ...order };
}

/**
 * @template T
 * @param {string} label
 * @param {Columns<T>} given
 * @param {T[]} items
 * @param {() => unknown} [onSort] With it, the headings choose the order. Sorting the items is for the caller.
 */
export function table(label, given, items, onSort) {
  const columns = spelledOut(given);
  const order = onSort && orderOf(label);
  const headings = columns.map(({ heading, kind }) => {
    const props = { scope: "col", class: kind };
    if (kind === "actions") return h("th", props, h("span", { class: "unseen" }, heading));
    if (!onSort || kind === "paper-only") return h("th", props, heading);
    const way = order?.heading === heading && (order.descending ? "descending" : "ascending");
    const onclick = () => {
      stepOrder(label, heading);
      onSort();
    };
    const sorter = { type: "button", class: "sorter", "data-focus": `sort ${heading}`, "data-repeats": true, onclick };
    return h("th", { ...props, "aria-sort": way }, h("button", sorter, heading, icon("up")));
  });
  const rows = items.map((item) =>
    h(
      "tr",
      {},
      columns.map(({ heading, cell, kind }) => h("td", { class: kind, "data-heading": heading }, cell(item))),
    ),
  );
  const props = { "aria-label": label, class: columns.length > PHONE_COLUMNS && "folding" };
  return scrolling(label, h("table", props, h("thead", {}, h("tr", {}, headings)), h("tbody", {}, rows)));
}

/** @type {(label: string, content: HTMLElement) => HTMLElement} What may scroll must be reachable by keyboard. */
export const scrolling = (label, content) =>
  h(
    "div",
    { class: "table", tabindex: 0, role: "group", "aria-label": label, "data-focus": `table ${label}` },
    content,
  );

const FIRST_ROWS = 50;

/**
 * A list that the browser has whole. It can be sorted, and shows its first rows until it is asked for all, or printed.
 * @template T
 * @param {string} label
 * @param {Columns<T>} columns
 * @param {T[]} items
 * @param {Set<string>} [expanded] The labels of the tables that were asked, for a view that is redrawn.
 */
export function longTable(label, columns, items, expanded = new Set()) {
  const showAll = () => expanded.add(label) && draw();
  const holder = h("div", { class: "long-table", onunfold: showAll });
  function draw() {
    const sorting = sortingOf(label, columns);
    const all = sorting ? sorted(items, sorting.by, sorting.descending) : items;
    const shown = expanded.has(label) ? all : all.slice(0, FIRST_ROWS);
    const more = button(["Show all ", all.length], showAll, { class: "small", "data-focus": `table ${label}` });
    fill(holder, table(label, columns, shown, draw), shown.length < all.length && h("div", { class: "pager" }, more));
  }
  draw();
  return holder;
}

addEventListener("beforeprint", () => {
  for (const list of document.querySelectorAll(".long-table:has(> .pager)")) list.dispatchEvent(new Event("unfold"));
});
