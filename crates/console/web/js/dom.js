// Building the page. A string is always a text node, so no name or note can become markup.

import { rememberFocus } from "./focus.js";

/** @typedef {Node | string | number | false | null | undefined | Child[]} Child */
/** @typedef {Record<string, unknown>} Props */

/**
 * An element. `on…` props listen, `style` is an object, and a prop that is false or absent is left out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Props} [props]
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function h(tag, props = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(props)) {
    if (value === false || value === null || value === undefined) continue;
    if (name.startsWith("on")) element.addEventListener(name.slice(2), /** @type {EventListener} */ (value));
    // The Content-Security-Policy forbids the style attribute, but not the style object.
    else if (name === "style") Object.entries(value).forEach(([key, to]) => element.style.setProperty(key, to));
    else if (Array.isArray(value)) element.setAttribute(name, value.filter(Boolean).join(" "));
    else element.setAttribute(name, value === true ? "" : String(value));
  }
  element.append(...nodes(children));
  return element;
}

/**
 * @param {Child} child
 * @returns {(Node | string)[]}
 */
function nodes(child) {
  if (Array.isArray(child)) return child.flatMap(nodes);
  if (child === false || child === null || child === undefined) return [];
  return [typeof child === "number" ? child.toLocaleString("en") : child];
}

/**
 * Replaces an element's children, and keeps the keyboard where it was.
 * @param {Element} parent
 * @param {Child[]} children
 */
export function fill(parent, ...children) {
  const restoreFocus = rememberFocus();
  parent.replaceChildren(...nodes(children));
  restoreFocus();
}

/** @type {(old: Element, next: Element) => void} As `fill`, for the element itself. */
export function replace(old, next) {
  const restoreFocus = rememberFocus();
  old.replaceWith(next);
  restoreFocus();
}

let lastId = 0;

/** @returns {string} */
export function uniqueId() {
  return `id-${++lastId}`;
}

/**
 * Wraps a task so that one runs at a time. However many calls come meanwhile, it then runs once more.
 * @param {() => Promise<void>} task
 * @returns {() => Promise<void>}
 */
export function coalesced(task) {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    try {
      while (wanted) {
        wanted = false;
        await task();
      }
    } finally {
      running = false;
    }
  };
}

/** The width at which the style sheets, too, change to a phone's layout. */
export const isPhone = () => matchMedia("(max-width: 700px)").matches;
