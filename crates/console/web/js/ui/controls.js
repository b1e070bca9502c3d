// Buttons, fields and other small parts that every view uses.

import { h, uniqueId } from "../dom.js";
import { STATUS_NAMES, standing } from "../words.js";
import { icon } from "./icons.js";

/** @import { Child, Props } from "../dom.js" */
/** @import { Booking } from "../types.js" */
/** @import { IconName } from "./icons.js" */

/** @type {(label: Child, onclick: () => unknown, props?: Props) => HTMLButtonElement} */
export const button = (label, onclick, props = {}) =>
  h("button", { type: "button", onclick, ...props, class: ["button", props.class] }, label);

/** @type {(name: IconName, label: string, onclick: () => unknown) => HTMLButtonElement} */
export const iconButton = (name, label, onclick) =>
  button(icon(name), onclick, { class: "square", "aria-label": label, title: label });

/** @type {(label: Child, key: string, onclick: () => unknown) => HTMLButtonElement} A name that opens what it names. */
export const opener = (label, key, onclick) =>
  h("button", { type: "button", class: "link", "data-focus": key, onclick }, label);

/** @type {(name: string, props?: Props) => HTMLInputElement} Named as the API names the field, to be shown its errors. */
export const input = (name, props = {}) => h("input", { name, autocomplete: "off", ...props });

/** @type {(name: string, choices: [value: string, label: string][], chosen?: string | null) => HTMLSelectElement} */
export const select = (name, choices, chosen) =>
  h(
    "select",
    { name },
    choices.map(([value, label]) => h("option", { value, selected: value === chosen }, label)),
  );

/** @type {(label: string, control: HTMLElement, hint?: Child) => HTMLElement} */
export function field(label, control, hint) {
  control.id ||= uniqueId();
  const help = hint ? h("p", { class: "hint", id: uniqueId() }, hint) : undefined;
  if (help) control.setAttribute("aria-describedby", help.id);
  return h("div", { class: "field" }, h("label", { for: control.id }, label), control, help);
}

/** @type {(label: Child, box: HTMLInputElement) => HTMLElement} */
export const checkField = (label, box) => h("label", { class: "check" }, box, h("span", {}, label));

/** @type {(...fields: Child[]) => HTMLElement} */
export const fieldRow = (...fields) => h("div", { class: "field-row" }, fields);

/** @type {(control: HTMLInputElement, values: string[]) => HTMLElement} */
export function suggestions(control, values) {
  const list = h(
    "datalist",
    { id: uniqueId() },
    values.map((value) => h("option", { value })),
  );
  control.setAttribute("list", list.id);
  return list;
}

/**
 * Buttons of which one is pressed.
 * @template T
 * @param {string} label
 * @param {[value: T, label: string][]} choices
 * @param {T} chosen
 * @param {(value: T) => void} onChoose
 */
export function segmented(label, choices, chosen, onChoose) {
  const buttons = choices.map(([value, text], index) => {
    const choose = () => {
      buttons.forEach((each, other) => (each.ariaPressed = String(other === index)));
      onChoose(value);
    };
    return button(text, choose, { "aria-pressed": String(value === chosen) });
  });
  return h("div", { class: "segmented", role: "group", "aria-label": label }, buttons);
}

/** @type {(booking: Booking) => HTMLElement} */
export const statusBadge = (booking) =>
  h("span", { class: ["badge", standing(booking)] }, STATUS_NAMES[standing(booking)] ?? booking.status);

/** @type {(pairs: [string, Child][]) => HTMLElement} Those with no value are left out. */
export const facts = (pairs) =>
  h(
    "dl",
    { class: "facts" },
    pairs.map(([name, value]) => (value ? [h("dt", {}, name), h("dd", {}, value)] : null)),
  );

/** @type {(figures: [label: string, value: Child][]) => HTMLElement} */
export const figures = (pairs) =>
  h(
    "dl",
    { class: "figures" },
    pairs.map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value))),
  );

/** @type {(heading: {title: Child, aside?: Child, class?: string}, ...content: Child[]) => HTMLElement} */
export function card({ title, aside, class: kind }, ...content) {
  const heading = h("h2", { id: uniqueId() }, title);
  return h(
    "section",
    { class: ["card", kind], "aria-labelledby": heading.id },
    h("header", {}, heading, aside),
    content,
  );
}

/** @type {(title: Child, ...tools: Child[]) => HTMLElement} */
export const toolbar = (title, ...tools) => h("div", { class: "toolbar" }, h("h1", {}, title), tools);
