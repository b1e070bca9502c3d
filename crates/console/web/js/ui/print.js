// Putting a view on paper, with its lists whole.

import { h } from "../dom.js";
import { formatMoment } from "../time.js";
import { button } from "./controls.js";
import { act } from "./form.js";
import { icon } from "./icons.js";

/** @import { Fleet } from "../fleet.js" */

/** @type {Set<() => Promise<void>>} */
const preparations = new Set();

/**
 * For a list that must first read its other pages. The browser's own `beforeprint` waits for nothing.
 * @param {() => Promise<void>} prepare
 * @param {AbortSignal} signal
 */
export function beforePrinting(prepare, signal) {
  preparations.add(prepare);
  signal.addEventListener("abort", () => preparations.delete(prepare));
}

let isPreparing = false;

async function printView() {
  if (isPreparing) return;
  isPreparing = true;
  await act("Print", () => Promise.all([...preparations].map((prepare) => prepare())).then(() => print()));
  isPreparing = false;
}

export const printButton = () => button([icon("print"), "Print"], printView);

/** The keys that print do as the button does. */
export function followPrintKeys() {
  addEventListener("keydown", (event) => {
    if (event.key !== "p" || !(event.ctrlKey || event.metaKey) || event.altKey || !preparations.size) return;
    event.preventDefault();
    void printView();
  });
}

/** @type {(fleet: Fleet, ...about: (string | false)[]) => HTMLElement} On paper, what the top bar and the filters say. */
export function paperHeading(fleet, ...about) {
  const { any, name } = fleet.branches;
  const where = any && (fleet.branch ? name(fleet.branch) : "all branches");
  const subject = [fleet.settings.name, where, ...about].filter(Boolean).join(", ");
  return h("p", { class: "paper-only" }, `${subject}. As it stood on ${formatMoment(fleet.now(), true)}.`);
}
