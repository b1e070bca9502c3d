// A secret that is shown once.

import { h } from "../dom.js";
import { button, field, input } from "./controls.js";
import { notice } from "./form.js";

/** @import { Dialog } from "./dialog.js" */

/**
 * @param {Dialog} dialog
 * @param {string} label
 * @param {string | undefined} secret The answer to a retry has none.
 * @param {string} remedy What to do without it.
 */
export function showSecret(dialog, label, secret, remedy) {
  const done = button("Done", dialog.close, { class: "primary" });
  if (!secret) {
    const lost = notice("warning", "It was made, but the answer was lost", h("p", {}, remedy));
    return dialog.show(label, h("div", { class: "stack" }, lost, h("div", { class: "actions" }, done)));
  }
  const text = input("secret", { readonly: true, value: secret, spellcheck: "false", onfocus: () => text.select() });
  // Only a page on https or on this machine has a clipboard.
  const copy = button("Copy", () => navigator.clipboard.writeText(secret).then(() => (copy.textContent = "Copied")));
  dialog.show(
    "Copy it now",
    h(
      "div",
      { class: "stack" },
      field(label, text, "It is not shown again."),
      h("div", { class: "actions" }, isSecureContext && copy, done),
    ),
  );
}
