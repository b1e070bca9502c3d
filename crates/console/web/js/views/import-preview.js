// A file as the service read it.

import { fill, h } from "../dom.js";
import { formatPeriod } from "../time.js";
import { field, figures, input, suggestions } from "../ui/controls.js";
import { notice } from "../ui/form.js";
import { longTable, table } from "../ui/table.js";
import { STATUS_NAMES, count, some } from "../words.js";

/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { FileReport, FileRow, SkippedRow } from "../types.js" */
/** @import { Column } from "../ui/table.js" */

const ROWS_SHOWN = 8;

/** @type {Record<string, string[]>} The fields of each kind of file. */
const FIELDS = {
  vehicles: ["id", "model", "in_service_from", "retired_from"],
  maintenance: ["vehicle", "start", "start_time", "end", "end_time", "days", "note"],
  bookings: [
    "start",
    "start_time",
    "end",
    "end_time",
    "days",
    "models",
    "quantity",
    "reference",
    "vehicles",
    "pinned",
    "status",
    "id",
    "channel",
    "expires_at",
  ],
};

/** @type {Record<string, ("home_branch" | "branch" | "pickup_branch" | "return_branch")[]>} */
const BRANCH_FIELDS = {
  vehicles: ["home_branch", "branch"],
  maintenance: ["branch"],
  bookings: ["pickup_branch", "return_branch"],
};

/** @type {(fleet: Fleet, kind: string) => string[]} */
const fieldsOf = (fleet, kind) => [...FIELDS[kind], ...(fleet.branches.any ? BRANCH_FIELDS[kind] : [])];

/** @type {Record<string, Column<FileRow>[]>} */
const COLUMNS = {
  vehicles: [
    ["Id", (row) => row.id],
    ["Model", (row) => row.model],
    ["In service from", (row) => row.in_service_from],
    ["Retired from", (row) => row.retired_from],
  ],
  maintenance: [
    ["Car", (row) => row.vehicle],
    ["When", (row) => formatPeriod(row, true)],
    ["Note", (row) => row.note, "wrap"],
  ],
  bookings: [
    ["Reference", (row) => row.reference],
    ["When", (row) => formatPeriod(row, true)],
    ["Models", (row) => some(row.models ?? [], " or "), "wrap"],
    ["Quantity", (row) => row.quantity, "number"],
    ["Cars", (row) => [some(row.vehicles ?? []), row.pinned && " (pinned)"]],
    ["Status", (row) => row.status && STATUS_NAMES[row.status]],
  ],
};

/** @type {(name: string) => string} */
const fieldTitle = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");

/**
 * A box for each field, in which to name its column.
 * @param {Fleet} fleet
 * @param {string} kind
 */
export function columnFields(fleet, kind) {
  const fields = fieldsOf(fleet, kind);
  const boxes = fields.map((name) => input(`column.${name}`));
  const headers = suggestions(boxes[0], []);
  boxes.forEach((box) => box.setAttribute("list", headers.id));
  return {
    element: h(
      "div",
      { class: "field-grid" },
      fields.map((name, index) => field(fieldTitle(name), boxes[index])),
      headers,
    ),
    value: () => Object.fromEntries(boxes.map(({ name, value }) => [name, value])),
    /** @param {FileReport} report */
    showRead({ columns, ignored_columns }) {
      fields.forEach((name, index) => (boxes[index].placeholder = columns[name] ?? ""));
      fill(
        headers,
        [...Object.values(columns), ...ignored_columns].map((value) => h("option", { value })),
      );
    },
  };
}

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
        ["Problem", ({ detail }) => detail, "wrap"],
      ],
      rows,
    ),
  );

/** @type {(fleet: Fleet, kind: string, report: FileReport) => Child} */
export function preview(fleet, kind, { created, unchanged, skipped, columns, ignored_columns, warnings, rows = [] }) {
  const fields = fieldsOf(fleet, kind);
  /** @type {Column<FileRow>[]} */
  const places = BRANCH_FIELDS[kind]
    .filter((name) => name in columns)
    .map((name) => [fieldTitle(name), (row) => row[name]]);
  const read = Object.entries(columns)
    .sort(([a], [b]) => fields.indexOf(a) - fields.indexOf(b))
    .map(([name, header]) => h("li", {}, h("span", {}, header), " → ", h("b", {}, fieldTitle(name))));
  const ignored = ignored_columns.length > 0 && h("p", { class: "hint" }, `Not read: ${ignored_columns.join(", ")}`);
  const heading = rows.length > ROWS_SHOWN ? `The first ${ROWS_SHOWN} of ${count(rows.length, "row")}` : "Rows as read";
  return [
    figures([
      ["New", created],
      ["Already there", unchanged],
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
          warnings.slice(0, 20).map((warning) => h("li", {}, warning)),
        ),
      ),
    skipped.length > 0 && rowErrors(skipped),
    rows.length > 0 &&
      h(
        "section",
        { class: "part" },
        h("h4", {}, heading),
        table("Rows as read", [...COLUMNS[kind], ...places], rows.slice(0, ROWS_SHOWN)),
      ),
  ];
}
