// The outline of where a bar would go, and the words beside it.

import { fill, h } from "../dom.js";
import { placed } from "./draw.js";

/** @import { Span } from "../time.js" */
/** @typedef {{row: number, span: Span, title: string, text?: string, tone?: string}} Outline */

/** Nearer the top than this, the words have no room above. */
const ROWS_FOR_WORDS = 4;

export class Ghost {
  #outline = h("div", { class: "ghost-bar" });
  #words = h("div", { class: "ghost-words", role: "status" });
  element = h("div", { class: "ghost" }, this.#outline, this.#words);
  #said = "";

  /**
   * @param {Outline} outline
   * @param {Span} view
   * @param {number} topRow
   */
  show({ row, span, title, text, tone = "" }, view, topRow) {
    const style = { ...placed(view, span), "--index": String(row) };
    Object.entries(style).forEach(([name, value]) => this.element.style.setProperty(name, value));
    this.element.className = `ghost shown ${tone} ${row - topRow < ROWS_FOR_WORDS ? "high" : ""}`;
    // A screen reader speaks every change.
    if (this.#said === `${title} ${text}`) return;
    this.#said = `${title} ${text}`;
    fill(this.#words, h("b", {}, title), " ", text && h("p", {}, text));
  }

  hide() {
    this.element.className = "ghost";
    this.#said = "";
    fill(this.#words);
  }
}
