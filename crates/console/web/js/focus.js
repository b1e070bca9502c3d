// Keeping the keyboard's place while the page is redrawn. `data-focus` names an element across redraws.

const LIST = ".table, .chart-scroller";
const ROW = "tr, .row, .pager";

/**
 * Notes what has the focus. If the focus has since dropped to the top of the page, the returned function puts it back,
 * or as near to there as it can.
 * @param {EventTarget | null} [focused]
 * @returns {() => void}
 */
export function rememberFocus(focused = document.activeElement) {
  if (!(focused instanceof HTMLElement) || focused === document.body) return () => {};
  // A redraw takes the old page apart, so the way up through it is noted now.
  const ancestors = ancestorsOf(focused);
  const list = focused.closest(LIST);
  const lists = list ? [...document.querySelectorAll(LIST)] : [];

  function* successors(/** @type {HTMLElement} */ lost) {
    yield lost;
    const redrawn = list ? namesake(list) : document;
    if (redrawn) for (const each of neighbours(lost)) yield namesake(each, redrawn);
    if (list) for (const each of nearestFirst(lists, list)) yield namesake(each);
    for (const ancestor of ancestors.filter(({ isConnected }) => isConnected)) {
      if (!ancestor.hasAttribute("tabindex")) Object.assign(ancestor, { tabIndex: -1 }).dataset.shelter = "";
      yield ancestor;
    }
  }
  return () => {
    if (document.activeElement !== document.body) return;
    for (const successor of successors(focused)) {
      if (successor instanceof HTMLElement) successor.focus({ preventScroll: true });
      if (document.activeElement !== document.body) return;
    }
  };
}

/** @type {(key: string, within?: ParentNode) => HTMLElement | null} */
export const named = (key, within = document) => within.querySelector(`[data-focus="${CSS.escape(key)}"]`);

/** @type {(old: Element | null, within?: ParentNode) => HTMLElement | null} What has been drawn in its place. */
function namesake(old, within) {
  const key = old?.getAttribute("data-focus");
  return key ? named(key, within) : null;
}

/**
 * The element, and then the first control of its own row and of the nearest rows. That one only opens its record, so a
 * second Enter takes no step with another customer's booking.
 * @param {Element} element
 */
function* neighbours(element) {
  yield element;
  const row = element.closest(ROW);
  if (!row) return;
  const rows = row.matches("tr") ? nearestFirst([...(row.parentElement?.children ?? [])], row) : [row];
  for (const each of rows) yield each.querySelector("[data-focus]:not(:disabled)");
  yield* row.querySelectorAll("[data-focus]");
}

/** @type {(all: Element[], one: Element) => Element[]} It and those after it, and then back from it. */
function nearestFirst(all, one) {
  const at = all.indexOf(one);
  return [...all.slice(at), ...all.slice(0, at).reverse()];
}

/** @type {(element: HTMLElement) => HTMLElement[]} The nearest first. */
const ancestorsOf = ({ parentElement: parent }) =>
  parent && parent !== document.body ? [parent, ...ancestorsOf(parent)] : [];
