// Files in and out.

import { h } from "../dom.js";
import { card, toolbar } from "../ui/controls.js";
import { download } from "../ui/download.js";
import { Attempts } from "../ui/form.js";
import { icon } from "../ui/icons.js";
import { KINDS } from "./import-words.js";
import { importCard } from "./import.js";

/** @import { Query } from "../address.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { View } from "../shell.js" */

/** @type {View} */
export const filesView = (fleet, _params, signal) =>
  h(
    "div",
    { class: "page" },
    toolbar("Files"),
    h("div", { class: "with-aside" }, importCard(fleet, signal), h("div", { class: "stack" }, downloadCards(fleet))),
  );

/** @param {Fleet} fleet */
function downloadCards(fleet) {
  const [exporting, templating] = [new Attempts(), new Attempts()];

  /** @type {(attempts: Attempts, what: string, format: string, task: () => Promise<void>) => HTMLElement} */
  const offer = (attempts, what, format, task) =>
    attempts.button([icon("download"), format], task, { class: "small", "aria-label": `${what} as ${format}` });

  /** @type {(title: string, kind: string, query?: Query) => HTMLElement} */
  function sheet(title, kind, query = {}) {
    const [attempts, what] = query.template ? [templating, `Template for ${title.toLowerCase()}`] : [exporting, title];
    const name = `-${what.toLowerCase().replaceAll(" ", "-")}`;
    /** @type {(label: string, format: string) => HTMLElement} */
    const as = (label, format) =>
      offer(attempts, what, label, () => download(fleet, `/export/${kind}`, { ...query, format }, `${name}.${format}`));
    return h("li", {}, h("span", {}, title), as("Excel", "xlsx"), as("CSV", "csv"));
  }
  const inUse = KINDS.filter(([kind]) => fleet.branches.any || !["branches", "routes"].includes(kind));
  const exports = [
    inUse.map(([kind, title]) => sheet(title, kind)),
    sheet("Finished bookings", "bookings", { status: ["completed", "cancelled", "expired"] }),
    h(
      "li",
      {},
      h("span", {}, "The whole fleet"),
      offer(exporting, "The whole fleet", "JSON", () => download(fleet, "/export", {}, ".json")),
    ),
  ];
  const templates = KINDS.map(([kind, title]) => sheet(title, kind, { template: true }));
  return [
    card({ title: "Export" }, h("ul", { class: "exports" }, exports), exporting.problems),
    card({ title: "Templates to fill in" }, h("ul", { class: "exports" }, templates), templating.problems),
  ];
}
