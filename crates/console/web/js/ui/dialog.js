// Modal dialogs, and the toasts that say what one did.

import { h, uniqueId } from "../dom.js";
import { rememberFocus } from "../focus.js";
import { button, iconButton } from "./controls.js";
import { icon } from "./icons.js";

/** @import { Child } from "../dom.js" */

const TOAST_MS = 8000;
const UNDO_MS = 20_000;

export class Dialog {
  #titleId = uniqueId();
  #element = h("dialog", { "aria-labelledby": this.#titleId, tabindex: -1 });

  constructor() {
    const restoreFocus = rememberFocus();
    this.#element.addEventListener("close", () => {
      this.#element.remove();
      restoreFocus();
    });
    document.body.append(this.#element);
    this.#element.showModal();
  }

  /**
   * Shows a step, in place of the one before.
   * @param {Child} title
   * @param {Child[]} content
   */
  show(title, ...content) {
    const header = h("header", {}, h("h2", { id: this.#titleId }, title), iconButton("close", "Close", this.close));
    this.#element.replaceChildren(header, h("div", { class: "dialog-body" }, content));
    const first = this.#element.querySelector(":is(input, select):not([hidden] *, :disabled)");
    (first instanceof HTMLElement ? first : this.#element).focus();
  }

  close = () => this.#element.close();

  /**
   * @param {string} message What was done.
   * @param {() => unknown} [undo]
   */
  finish(message, undo) {
    this.close();
    toast(message, undo);
  }
}

export function closeDialogs() {
  document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
}

/** Takes away the one that is shown, and gives the focus back to where it came from. */
let removeToast = () => {};

/**
 * @param {string} message
 * @param {() => unknown} [undo]
 */
export function toast(message, undo) {
  const undoOnce = () => {
    removeToast();
    undo?.();
  };
  const element = h(
    "div",
    { class: "toast" },
    icon("check"),
    h("span", {}, message),
    undo && button("Undo", undoOnce, { class: "small" }),
  );
  let restoreFocus = () => {};
  element.addEventListener("focusin", ({ relatedTarget }) => (restoreFocus = rememberFocus(relatedTarget)));
  const timer = setTimeout(() => removeToast(), undo ? UNDO_MS : TOAST_MS);
  removeToast();
  removeToast = () => {
    clearTimeout(timer);
    if (!element.isConnected) return;
    element.remove();
    restoreFocus();
  };
  document.getElementById("toasts")?.append(element);
}
