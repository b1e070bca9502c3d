// A file as the service read it.

import { h } from "../dom.js";
import { formatPeriod } from "../time.js";
import { figures } from "../ui/controls.js";
import { notice } from "../ui/form.js";
import { longTable, table } from "../ui/table.js";
import { STATUS_NAMES, count, some } from "../words.js";
import { STATUSES, fieldTitle, fieldsOf, plainly } from "./import-words.js";

/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { FileReport, FileRow, RowChange, SkippedRow } from "../types.js" */
/** @import { Column } from "../ui/table.js" */

const ROWS_SHOWN = 8;

/** @type {("plate" | "home_branch" | "branch" | "pickup_branch" | "return_branch")[]} Shown if the file has them. */
const OTHER_FIELDS = ["plate", "home_branch", "branch", "pickup_branch", "return_branch"];

/** @type {(row: FileRow) => Child} A row of an update may have no dates. */
const when = (row) => row.starts_at && formatPeriod(row, true);

/** @type {Record<string, Column<FileRow>[]>} */
const COLUMNS = {
  branches: [
    ["Id", (row) => row.id],
    ["Name", (row) => row.name],
  ],
  routes: [
    ["From", (row) => row.from],
    ["To", (row) => row.to],
    ["Minutes", (row) => row.minutes, "number"],
    ["Cost", (row) => row.cost, "number"],
  ],
  vehicles: [
    ["Id", (row) => row.id],
    ["Model", (row) => row.model],
    ["In service from", (row) => row.in_service_from],
    ["Retired from", (row) => row.retired_from],
  ],
  maintenance: [
    ["Car", (row) => row.vehicle],
    ["When", when],
    ["Note", (row) => row.note, "wrap"],
  ],
  bookings: [
    ["Reference", (row) => row.reference],
    ["When", when],
    ["Models", (row) => some(row.models ?? [], " or "), "wrap"],
    ["Quantity", (row) => row.quantity, "number"],
    ["Cars", (row) => [some(row.vehicles ?? []), row.pinned && " (pinned)"]],
    ["Status", (row) => row.status && STATUS_NAMES[row.status]],
  ],
};

/** @type {(rows: SkippedRow[]) => HTMLElement} */
export const rowErrors = (rows) =>
  h(
    "section",
    { class: "part" },
    h("h4", { class: "at-fault" }, `${count(new Set(rows.map(({ row }) => row)).size, "row")} cannot be imported`),
    longTable(
      "Errors by row",
      [
        ["Row", ({ row }) => row, "number"],
        ["Column", ({ column }) => column],
        ["Problem", ({ detail }) => plainly(detail), "wrap"],
      ],
      rows,
    ),
  );

/** @type {(kind: string, changes: RowChange[]) => HTMLElement} */
function changeTable(kind, changes) {
  const lines = changes.flatMap(({ row, name, fields }) => fields.map((change) => ({ row, name, ...change })));
  /** @type {(field: string, value: string | null) => string} */
  function shown(field, value) {
    if (value === null) return "(empty)";
    if (field === "pinned") return value === "true" ? "Yes" : "No";
    return field === "status" ? STATUSES[kind][value] : value;
  }
  return h(
    "section",
    { class: "part" },
    h("h4", {}, "What will change"),
    longTable(
      "What will change",
      [
        ["Row", ({ row }) => row, "number"],
        ["Of", ({ name }) => name],
        ["What", ({ field }) => fieldTitle(field)],
        ["From", (line) => shown(line.field, line.old), "wrap"],
        ["To", (line) => shown(line.field, line.new), "wrap"],
      ],
      lines,
    ),
  );
}

/** @type {(fleet: Fleet, report: FileReport) => Child} */
export function preview(fleet, report) {
  const { kind, skipped, columns, ignored_columns, warnings, rows = [], changes = [] } = report;
  const fields = fieldsOf(fleet, kind);
  /** @type {Column<FileRow>[]} */
  const others = OTHER_FIELDS.filter((name) => name in columns && fields.includes(name)).map((name) => [
    fieldTitle(name),
    (row) => row[name],
  ]);
  const read = Object.entries(columns)
    .sort(([a], [b]) => fields.indexOf(a) - fields.indexOf(b))
    .map(([name, header]) => h("li", {}, h("span", {}, header), " → ", h("b", {}, fieldTitle(name))));
  const ignored = ignored_columns.length > 0 && h("p", { class: "hint" }, `Not read: ${ignored_columns.join(", ")}`);
  const heading = rows.length > ROWS_SHOWN ? `The first ${ROWS_SHOWN} of ${count(rows.length, "row")}` : "Rows as read";
  return [
    figures([
      ["New", report.created],
      ["Changed", report.updated],
      ["Already there", report.unchanged],
      ["With errors", skipped.length],
    ]),
    h(
      "section",
      { class: "part" },
      h("h4", {}, "Columns as read"),
      h("ul", { class: "mapping", "aria-label": "Columns as read" }, read),
      ignored,
    ),
    warnings.length > 0 &&
      notice(
        "warning",
        "Worth a look",
        h(
          "ul",
          {},
          warnings.map((warning) => h("li", {}, plainly(warning))),
        ),
      ),
    skipped.length > 0 && rowErrors(skipped),
    changes.length > 0 && changeTable(kind, changes),
    rows.length > 0 &&
      h(
        "section",
        { class: "part" },
        h("h4", {}, heading),
        table("Rows as read", [...COLUMNS[kind], ...others], rows.slice(0, ROWS_SHOWN)),
      ),
  ];
}
