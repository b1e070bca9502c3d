// Loading, empty and error states, and a part of a page that keeps itself current.

import { problemOf } from "../api.js";
import { coalesced, fill, h } from "../dom.js";
import { button } from "./controls.js";
import { icon } from "./icons.js";

/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { IconName } from "./icons.js" */

/** @type {(text?: string) => HTMLElement} */
export const loadingState = (text = "Loading…") =>
  h("div", { class: "state loading", role: "status" }, h("span", { class: "spinner" }), text);

/** @type {(name: IconName, title: string, detail: string, ...actions: Child[]) => HTMLElement} */
export const emptyState = (name, title, detail, ...actions) =>
  h(
    "div",
    { class: "state" },
    h("span", { class: "state-icon" }, icon(name)),
    h("h2", {}, title),
    h("p", {}, detail),
    actions.length > 0 && h("div", { class: "actions" }, actions),
  );

/** @type {(text: string) => HTMLElement} The empty state of one list among several. */
export const nothing = (text) => h("p", { class: "nothing" }, text);

/** @type {(error: unknown, retry: () => unknown) => HTMLElement} */
export function errorState(error, retry) {
  const { code, detail } = problemOf(error);
  const state =
    code === "forbidden"
      ? emptyState("alert", "This key cannot open the console", "Sign out, then sign in with a manager or admin key.")
      : emptyState("alert", "This could not be loaded", detail, button("Try again", retry));
  state.classList.add("failed");
  state.role = "alert";
  return state;
}

/**
 * Loads and draws something, and again after each change to the fleet. What is drawn stays while the next is loaded.
 * @param {Fleet} fleet
 * @param {AbortSignal} signal
 * @param {() => Promise<Child>} draw
 * @returns {{element: HTMLElement, reload: () => Promise<void>}}
 */
export function live(fleet, signal, draw) {
  const element = h("div", { class: "live" }, loadingState());
  const reload = coalesced(async () => {
    element.ariaBusy = "true";
    const content = await draw().catch((error) => errorState(error, reload));
    const scrolled = [...element.querySelectorAll(".table")].map(({ scrollLeft }) => scrollLeft);
    fill(element, content);
    element.querySelectorAll(".table").forEach((table, index) => (table.scrollLeft = scrolled[index] ?? 0));
    element.ariaBusy = null;
  });
  // A list that is slow to read rests in between, or a busy fleet would have it read without end.
  const follow = coalesced(async () => {
    const began = performance.now();
    if (!signal.aborted) await reload();
    await new Promise((resume) => setTimeout(resume, performance.now() - began));
  });
  fleet.onChange(follow, signal);
  void reload();
  return { element, reload };
}
