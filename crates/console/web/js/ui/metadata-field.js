// The firm's own details on a booking or a car: strings, by name.

import { h } from "../dom.js";
import { button, fieldRow, input } from "./controls.js";

/** @import { Metadata } from "../types.js" */

/** @param {Metadata} [initial] */
export function metadataField(initial = {}) {
  /** @type {{name: HTMLInputElement, value: HTMLInputElement, was: [string, string]}[]} */
  const rows = [];
  const list = h("div", { class: "stack" });
  /** @param {[string, string]} was */
  function add(was) {
    const name = input("", { value: was[0], placeholder: "phone", "aria-label": "Detail" });
    const value = input("", { value: was[1], maxlength: 500, "aria-label": "Its value" });
    rows.push({ name, value, was });
    list.append(fieldRow(name, value));
    return name;
  }
  Object.entries(initial).forEach(add);
  const more = button("Add a detail", () => add(["", ""]).focus(), { class: "small apart" });

  /** An input drops line breaks, so a value that was not touched is sent as it came. */
  const entries = () =>
    rows
      .filter(({ name }) => name.value.trim())
      .map(({ name, value, was }) => [
        name.value,
        value.value === value.defaultValue.replace(/[\r\n]/g, "") ? was[1] : value.value,
      ]);
  return {
    element: h("div", { class: "metadata" }, list, h("div", { class: "actions" }, more)),
    /** @returns {Metadata | undefined} Nothing, if it is as it was. To remove a detail, empty its name. */
    change: () =>
      JSON.stringify(entries()) === JSON.stringify(Object.entries(initial)) ? undefined : Object.fromEntries(entries()),
  };
}
