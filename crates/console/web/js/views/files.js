// Files in and out.

import { send } from "../api.js";
import { h } from "../dom.js";
import { card, toolbar } from "../ui/controls.js";
import { Attempts } from "../ui/form.js";
import { icon } from "../ui/icons.js";
import { KINDS, importCard } from "./import.js";

/** @import { Query } from "../address.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { View } from "../shell.js" */

/** Time for the browser to begin saving. */
const DOWNLOAD_MS = 60_000;

/** @type {View} */
export const filesView = (fleet, _params, signal) =>
  h(
    "div",
    { class: "page" },
    toolbar("Files"),
    h("div", { class: "with-aside" }, importCard(fleet, signal), exportCard(fleet)),
  );

/** @param {Fleet} fleet */
function exportCard(fleet) {
  const attempts = new Attempts();

  /** @type {(path: string, query: Query, ending: string) => Promise<void>} A plain link could not carry the key. */
  async function download(path, query, ending) {
    const href = URL.createObjectURL(await (await send("GET", fleet.path + path, { query })).blob());
    h("a", { href, download: `${fleet.settings.id}-${fleet.today()}${ending}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
  }
  /** @type {(what: string, format: string, task: () => Promise<void>) => HTMLElement} */
  const offer = (what, format, task) =>
    attempts.button([icon("download"), format], task, { class: "small", "aria-label": `${what} as ${format}` });

  const sheets = KINDS.map(([kind, title]) =>
    h(
      "li",
      {},
      h("span", {}, title),
      offer(title, "Excel", () => download(`/export/${kind}`, { format: "xlsx" }, `-${kind}.xlsx`)),
      offer(title, "CSV", () => download(`/export/${kind}`, { format: "csv" }, `-${kind}.csv`)),
    ),
  );
  const whole = h(
    "li",
    {},
    h("span", {}, "The whole fleet"),
    offer("The whole fleet", "JSON", () => download("/export", {}, ".json")),
  );
  return card({ title: "Export" }, h("ul", { class: "exports" }, sheets, whole), attempts.problems);
}
