// Importing a file: drop it, see how it was read, then take it.

import { call, problemOf } from "../api.js";
import { fill, h } from "../dom.js";
import { card, field, fieldRow, input, select } from "../ui/controls.js";
import { form, notice, problemNotice } from "../ui/form.js";
import { icon } from "../ui/icons.js";
import { loadingState } from "../ui/states.js";
import { count } from "../words.js";
import { columnFields, preview, rowErrors } from "./import-preview.js";

/** @import { Query } from "../address.js" */
/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { FileReport, SkippedRow } from "../types.js" */
/** @typedef {(what: string, skipped?: SkippedRow[]) => void} Done */

/** @type {[kind: string, title: string][]} In the order in which a new fleet needs them. */
export const KINDS = [
  ["vehicles", "Cars"],
  ["maintenance", "Maintenance"],
  ["bookings", "Bookings"],
];

/** @type {(name: string) => string | undefined} */
function kindFromName(name) {
  if (/book|reserv/i.test(name)) return "bookings";
  if (/maint|workshop/i.test(name)) return "maintenance";
  return /vehicle|cars/i.test(name) ? "vehicles" : undefined;
}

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
      "Cars, maintenance or bookings as xlsx, CSV or TSV; or a whole fleet as JSON. Nothing is stored until you say so.",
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

/** @type {(fleet: Fleet, file: File, done: Done) => Child} */
function sheetImport(fleet, file, done) {
  const kind = select("kind", KINDS, kindFromName(file.name));
  const order = select("date_order", [
    ["", "As the file shows"],
    ["dmy", "Day first"],
    ["mdy", "Month first"],
  ]);
  const sheet = input("sheet", { placeholder: "Found by itself" });
  const encoding = input("encoding", { placeholder: "Found by itself" });
  const result = h("div", { class: "stack", "aria-live": "polite" });
  const columnHolder = h("div");
  let columns = columnFields(fleet, kind.value);
  let reading = 0;

  /** @type {(query: Query) => Promise<FileReport>} */
  const upload = (query) => call("POST", `${fleet.path}/import/${kind.value}`, { query, body: file });

  async function read() {
    const mine = ++reading;
    const options = { date_order: order.value, sheet: sheet.value, encoding: encoding.value, ...columns.value() };
    fill(result, loadingState("Reading the file…"));
    try {
      // Skipping turns bad rows from a refusal into a list, so that they are shown beside the good ones.
      const report = await upload({ ...options, dry_run: true, skip_invalid: true });
      if (mine !== reading) return;
      columns.showRead(report);
      fill(
        result,
        preview(fleet, kind.value, report),
        report.created > 0 ? confirmation(options, report) : notice("warning", "There is nothing new to import"),
      );
    } catch (error) {
      if (mine !== reading) return;
      const problem = problemOf(error);
      const rows =
        problem.errors?.flatMap(({ row, column = null, detail }) => (row ? [{ row, column, detail }] : [])) ?? [];
      fill(result, rows.length ? rowErrors(rows) : problemNotice(problem, { title: "The file could not be read" }));
      more.open = true;
    }
  }

  /** @type {(options: Query, report: FileReport) => HTMLElement} */
  function confirmation(options, { created, skipped }) {
    async function send() {
      const report = await upload({ ...options, skip_invalid: skipped.length > 0 });
      done(
        `${count(report.created, "row")} added, ${report.unchanged} unchanged, ${report.skipped.length} skipped.`,
        report.skipped,
      );
    }
    return form({
      submit: `Import ${count(created, "row")}${skipped.length ? ` and skip ${skipped.length}` : ""}`,
      send,
    });
  }

  const more = h(
    "details",
    {},
    h("summary", {}, "Name the columns, sheet or encoding"),
    h("div", { class: "stack" }, columnHolder, fieldRow(field("Sheet", sheet), field("Encoding", encoding))),
  );
  kind.addEventListener("change", () => fill(columnHolder, (columns = columnFields(fleet, kind.value)).element));
  fill(columnHolder, columns.element);
  void read();
  return [
    h("div", { class: "stack", onchange: read }, fieldRow(field("This file lists", kind), field("Dates", order)), more),
    result,
  ];
}
