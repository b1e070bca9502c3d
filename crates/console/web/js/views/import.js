// Importing a file: drop it, see how it was read, then take it.

import { call } from "../api.js";
import { fill, h } from "../dom.js";
import { card, input } from "../ui/controls.js";
import { form, notice } from "../ui/form.js";
import { icon } from "../ui/icons.js";
import { count } from "../words.js";
import { rowErrors } from "./import-preview.js";
import { sheetImport } from "./import-sheet.js";

/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { SkippedRow } from "../types.js" */
/** @typedef {(what: string, skipped?: SkippedRow[]) => void} Done */

/** @type {(fleet: Fleet, signal: AbortSignal) => HTMLElement} */
export function importCard(fleet, signal) {
  const work = h("div", { class: "stack" });
  const picker = input("file", { type: "file", class: "unseen" });
  const zone = h(
    "label",
    { class: "drop-zone" },
    icon("upload"),
    h("b", {}, "Drop a file here, or choose one"),
    h(
      "span",
      {},
      "A spreadsheet of cars, maintenance, bookings, branches or routes; or a whole fleet as JSON. Nothing is stored until you say so.",
    ),
    picker,
  );

  /** @type {Done} */
  function done(what, skipped = []) {
    const link = h("a", { href: fleet.address("plan") }, "See the plan");
    fill(work, notice("good", "Imported", h("p", {}, `${what} `, link)), skipped.length > 0 && rowErrors(skipped));
    work.querySelector("a")?.focus();
  }
  /** @param {File} [file] */
  function take(file) {
    if (!file) return;
    const name = h("h3", { class: "file-name" }, file.name);
    fill(work, name, /\.json$/i.test(file.name) ? documentImport(fleet, file, done) : sheetImport(fleet, file, done));
    // So that the same file, once mended, can be chosen again.
    picker.value = "";
  }

  picker.addEventListener("change", () => take(picker.files?.[0]));
  addEventListener("dragover", () => zone.classList.add("over"), { signal });
  for (const type of ["dragleave", "drop"]) addEventListener(type, () => zone.classList.remove("over"), { signal });
  addEventListener("drop", (event) => take(event.dataTransfer?.files[0]), { signal });
  return card({ title: "Import" }, h("div", { class: "stack padded import" }, zone, work));
}

/** @type {(fleet: Fleet, file: File, done: Done) => Child} */
function documentImport(fleet, file, done) {
  async function send() {
    const added = await call("POST", `${fleet.path}/import`, { body: new Blob([file]) });
    done(
      `${count(added.vehicles, "car")}, ${count(added.maintenance, "maintenance block")} and ${count(added.bookings, "booking")} added.`,
    );
  }
  return form(
    { submit: "Import all of it", send },
    h("p", {}, `A fleet document is added to ${fleet.settings.name} whole, or not at all.`),
  );
}
