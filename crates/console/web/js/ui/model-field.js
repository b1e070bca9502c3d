// The models that a request accepts, in order of preference.

import { fill, h } from "../dom.js";
import { select } from "./controls.js";

/** @import { Fleet } from "../fleet.js" */

/** Models beyond these are chosen from a list. */
const SHOWN = 12;

/**
 * @param {Fleet} fleet
 * @param {string[]} initial
 */
export function modelField(fleet, initial) {
  const all = fleet.models.map(({ model }) => model);
  let chosen = [...initial];
  const chips = h("div", { class: "chips" });

  /** @param {string} model */
  function toggle(model) {
    chosen = chosen.includes(model) ? chosen.filter((other) => other !== model) : [...chosen, model];
    draw();
    chips.dispatchEvent(new Event("input", { bubbles: true }));
  }

  /** @param {string} model */
  function chip(model) {
    const rank = chosen.indexOf(model) + 1;
    const props = { type: "button", class: "chip", "aria-pressed": String(rank > 0), "data-focus": `model ${model}` };
    return h("button", { ...props, onclick: () => toggle(model) }, h("span", {}, model), rank > 0 && h("b", {}, rank));
  }

  function draw() {
    const shown = new Set([...all.slice(0, SHOWN), ...chosen]);
    const rest = all.filter((model) => !shown.has(model));
    const more = select("", [
      ["", "Another model…"],
      ...rest.map((model) => /** @type {[string, string]} */ ([model, model])),
    ]);
    more.ariaLabel = "Another model";
    more.dataset.focus = "another model";
    more.addEventListener("change", () => toggle(more.value));
    fill(chips, [...shown].map(chip), rest.length > 0 && more);
  }
  draw();

  const legend = h("legend", {}, "Models ", h("span", { class: "hint" }, "in order of preference"));
  return { element: h("fieldset", { class: "field" }, legend, chips), value: () => chosen };
}
