// A list that is read a page at a time, and kept current. It is read whole only to be printed, or sorted in a way that
// the API does not offer.

import { fill, h } from "../dom.js";
import { figure } from "../words.js";
import { button } from "./controls.js";
import { sorted } from "./order.js";
import { beforePrinting } from "./print.js";
import { live, nothing } from "./states.js";
import { sortingOf, table } from "./table.js";

/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { Page } from "../types.js" */
/** @import { Columns } from "./table.js" */
/** @typedef {{limit: number, cursor?: string, sort?: string}} Paging */
/**
 * @template T
 * @typedef {(paging: Paging) => Promise<Page<T> & {total?: string}>} Read
 */

const PAGE_ROWS = 50;
const ROWS_PER_REQUEST = 1000;
/** As many as a fleet may have cars. */
const MOST_ROWS = 20_000;

/**
 * A page of a list that the browser has whole.
 * @template T
 * @param {T[]} items
 * @param {Paging} paging
 * @returns {Page<T>}
 */
export function pageOf(items, { limit, cursor }) {
  const first = Number(cursor ?? 0);
  const end = first + limit;
  return { items: items.slice(first, end), next_cursor: end < items.length ? String(end) : null };
}

/**
 * @template T
 * @param {Read<T>} read
 * @param {string} [sort]
 */
async function readWhole(read, sort) {
  const items = [];
  let page;
  do {
    page = await read({ limit: ROWS_PER_REQUEST, cursor: page?.next_cursor ?? undefined, ...(sort && { sort }) });
    items.push(...page.items);
  } while (page.next_cursor && items.length < MOST_ROWS);
  return { items, total: page.total, isCut: page.next_cursor !== null };
}

/**
 * @template T
 * @param {Fleet} fleet
 * @param {AbortSignal} signal
 * @param {object} list
 * @param {string} list.label
 * @param {() => Columns<T>} list.columns
 * @param {Read<T>} list.read
 * @param {() => Child} list.none What to show if it is empty.
 * @param {number} [list.rows] On a page.
 */
export function pagedList(fleet, signal, { label, columns, read, none, rows: limit = PAGE_ROWS }) {
  /** @type {string[]} The API's cursors lead only forward, so the way back is remembered. */
  let trail = [];

  /** Who sorts: the API, by a name; or the browser; or nobody. */
  function sorter() {
    const sorting = sortingOf(label, columns());
    return sorting?.sort ? { sort: `${sorting.descending ? "-" : ""}${sorting.sort}` } : { here: sorting };
  }

  async function whole() {
    const { sort, here } = sorter();
    const all = await readWhole(read, sort);
    return here ? { ...all, items: sorted(all.items, here.by, here.descending) } : all;
  }

  /** @type {(paging: Paging) => Promise<Page<T> & {total?: string, isCut?: boolean}>} */
  async function readPage(paging) {
    const { sort, here } = sorter();
    if (!here) return read({ ...paging, ...(sort && { sort }) });
    const all = await whole();
    return { ...all, ...pageOf(all.items, paging) };
  }

  /** @type {(text: string, to: string[] | false) => HTMLElement} */
  const turn = (text, to) =>
    button(text, () => to && turnTo(to), { class: "small", disabled: !to, "data-focus": `${label} ${text}` });

  const screen = live(fleet, signal, async () => {
    const way = trail;
    const { items, next_cursor, total, isCut } = await readPage({ limit, cursor: way.at(-1) });
    if (!items.length && !way.length) return none();
    const pager = h(
      "div",
      { class: "pager", "data-repeats": true },
      total && `${total} · `,
      `Page ${way.length + 1}`,
      h("span", { class: "paper-only" }, "of a longer list. The console's own Print button prints all of it."),
      turn("Previous", way.length > 0 && way.slice(0, -1)),
      turn("Next", next_cursor !== null && [...way, next_cursor]),
    );
    return [isCut && cutShort("sorted"), table(label, columns(), items, restart), (next_cursor || way[0]) && pager];
  });

  /** @param {string[]} to */
  function turnTo(to) {
    trail = to;
    return screen.reload();
  }
  function restart() {
    return turnTo([]);
  }

  const paper = h("div", { class: "paper-only whole" });
  beforePrinting(async () => {
    const { items, isCut } = await whole();
    fill(paper, items.length > 0 && [isCut && cutShort("printed"), table(label, columns(), items)]);
  }, signal);
  addEventListener("afterprint", () => fill(paper), { signal });

  return {
    element: h("div", {}, paper, screen.element),
    reload: screen.reload,
    /** From the first page, for when the filters have changed. */
    restart,
  };
}

/** @param {string} done */
const cutShort = (done) =>
  nothing(`Only the first ${figure(MOST_ROWS)} rows of this list are ${done}. Narrow it to have them all.`);
