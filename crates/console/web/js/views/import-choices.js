// How a file is to be read: the drop-downs that settle it, and remembering them for the next file with the same headers.

import { h } from "../dom.js";
import { checkField, field, fieldRow, input, select } from "../ui/controls.js";
import { count } from "../words.js";
import { KINDS, STATUSES, UPDATE, fieldTitle, fieldsOf } from "./import-words.js";

/** @import { Query } from "../address.js" */
/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { FileOutline, StatusWord } from "../types.js" */
/**
 * @typedef {object} Choices What is absent is left to the service.
 * @property {string} [kind]
 * @property {boolean} [update]
 * @property {string} [dateOrder]
 * @property {string} [sheet]
 * @property {string} [encoding]
 * @property {[field: string, header: string][]} [columns] An empty header leaves the field unread.
 * @property {[word: string, status: string][]} [statuses]
 * @property {string} [onlyHeader]
 * @property {string} [onlyValue]
 */
/** @typedef {(changes: Choices) => void} Choose */

/** @type {[string, string][]} */
const ENCODINGS = [
  ["", "Found by itself"],
  ["windows-1252", "Western European"],
  ["windows-1250", "Central European"],
  ["windows-1251", "Cyrillic"],
  ["windows-1253", "Greek"],
  ["windows-1254", "Turkish"],
  ["windows-1255", "Hebrew"],
  ["windows-1256", "Arabic"],
  ["windows-1257", "Baltic"],
  ["macintosh", "Old Mac"],
  ["shift_jis", "Japanese"],
  ["gbk", "Chinese, simplified"],
  ["big5", "Chinese, traditional"],
  ["euc-kr", "Korean"],
];

/** A query leaves out what is empty, and the service takes a space for nothing. */
const NOTHING = " ";

/** @type {(choices: Choices) => Query} */
export function asQuery({ update, dateOrder, sheet, encoding, columns = [], statuses = [], onlyHeader, onlyValue }) {
  /** @type {Record<string, string[]>} */
  const named = {};
  for (const [name, header] of columns) named[`column.${name}`] = [header || NOTHING];
  for (const [word, status] of statuses) (named[`status.${status}`] ??= []).push(word);
  if (onlyHeader && onlyValue) named[`where.${onlyHeader}`] = [onlyValue];
  return { update, date_order: dateOrder, sheet, encoding, ...named };
}

/** @type {(fleet: Fleet, headers: string[]) => string} A column with no header is listed only when it has values. */
const memoryKey = (fleet, headers) =>
  `fleetfit.import ${JSON.stringify([fleet.settings.id, ...headers.filter((it) => !/^Column [A-Z]+$/.test(it))])}`;

/** @type {(fleet: Fleet, headers: string[], choices: Choices) => void} Next week's sheet may have another name. */
export function remember(fleet, headers, choices) {
  try {
    localStorage.setItem(memoryKey(fleet, headers), JSON.stringify({ ...choices, sheet: undefined }));
  } catch {
    // Storage that is full or forbidden costs only the convenience.
  }
}

/** @type {(fleet: Fleet, headers: string[]) => Choices | null} */
export function recall(fleet, headers) {
  try {
    return JSON.parse(localStorage.getItem(memoryKey(fleet, headers)) ?? "null");
  } catch {
    return null;
  }
}

/** @type {(label: string, options: [string, string][], chosen: string | undefined, onChoose: (value: string) => void) => HTMLElement} */
function choice(label, options, chosen, onChoose) {
  const control = select(label, options, chosen);
  control.dataset.focus = `import ${label}`;
  control.addEventListener("change", () => onChoose(control.value));
  return field(label, control);
}

/** @type {(names: string[]) => [string, string][]} */
const listed = (names) => names.map((name) => [name, name]);

/** @type {(pairs: [string, string][] | undefined, name: string, value: string) => [string, string][]} */
const withPair = (pairs, name, value) => [...new Map(pairs).set(name, value)];

/** @type {(file: FileOutline, choices: Choices, choose: Choose) => Child} Those that any file may need. */
export function mainChoices({ kind, sheets = [] }, choices, choose) {
  const update = input("update", { type: "checkbox", checked: choices.update, "data-focus": "import update" });
  update.addEventListener("change", () => choose({ update: update.checked }));
  const afresh = { columns: [], statuses: [] };
  return [
    fieldRow(
      sheets.length > 1 &&
        choice("Sheet", [["", "Found by itself"], ...listed(sheets)], choices.sheet, (sheet) =>
          choose({ sheet, kind: undefined, onlyHeader: undefined, ...afresh }),
        ),
      choice("This file lists", kind ? KINDS : [["", "Choose…"], ...KINDS], kind, (chosen) =>
        choose({ kind: chosen, ...afresh }),
      ),
      choice(
        "Dates",
        [
          ["", "As the file shows"],
          ["dmy", "Day first"],
          ["mdy", "Month first"],
        ],
        choices.dateOrder,
        (dateOrder) => choose({ dateOrder }),
      ),
    ),
    checkField(UPDATE, update),
  ];
}

/** @type {(fleet: Fleet, file: FileOutline, choices: Choices, choose: Choose) => Child} */
export function columnChoices(fleet, { kind, headers, columns }, choices, choose) {
  // The columns of a square table are none of its headers.
  const canBeMapped = kind && headers.length > 0 && Object.values(columns).every((it) => headers.includes(it));
  const column = (/** @type {string} */ name) =>
    choice(fieldTitle(name), [["", "Not read"], ...listed(headers)], columns[name], (header) =>
      choose({
        kind,
        columns: withPair(choices.columns, name, header),
        ...(name === "status" && { statuses: [] }),
      }),
    );
  const value = input("only", { value: choices.onlyValue, disabled: !choices.onlyHeader, "data-focus": "import only" });
  value.addEventListener("change", () => choose({ onlyValue: value.value }));
  return [
    canBeMapped && h("div", { class: "field-grid" }, fieldsOf(fleet, kind).map(column)),
    fieldRow(
      choice("Only rows in which", [["", "(all rows)"], ...listed(headers)], choices.onlyHeader, (onlyHeader) =>
        choose({ onlyHeader }),
      ),
      field("has the value", value),
      choice("Encoding", ENCODINGS, choices.encoding, (encoding) => choose({ encoding })),
    ),
  ];
}

/** @type {(kind: string, words: StatusWord[], choices: Choices, choose: Choose) => Child} */
export function statusChoices(kind, words, choices, choose) {
  const meanings = Object.entries(STATUSES[kind]);
  const meaning = (/** @type {StatusWord} */ { word, rows, status }) =>
    choice(
      `${word} (${count(rows, "row")})`,
      status ? meanings : [["", "Choose…"], ...meanings],
      status ?? "",
      (chosen) => choose({ kind, statuses: withPair(choices.statuses, word, chosen) }),
    );
  return h(
    "section",
    { class: "part" },
    h("h4", { class: words.some(({ status }) => !status) && "at-fault" }, "Statuses"),
    h("div", { class: "field-grid" }, words.map(meaning)),
  );
}
