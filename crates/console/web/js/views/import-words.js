// The kinds of file, their fields and statuses, and the service's messages about them, in the console's words.

import { STATUS_NAMES } from "../words.js";

/** @import { Fleet } from "../fleet.js" */

/** @type {[kind: string, title: string][]} In the order in which a new fleet needs them. */
export const KINDS = [
  ["branches", "Branches"],
  ["routes", "Routes"],
  ["vehicles", "Cars"],
  ["maintenance", "Maintenance"],
  ["bookings", "Bookings"],
];

export const UPDATE = "Update what is stored";

const PERIOD = "start start_time end end_time days";

/** @type {Record<string, string>} */
const FIELDS = {
  branches: "id name",
  routes: "from to minutes hours cost",
  vehicles: "id model plate in_service_from retired_from status in_service retired home_branch branch",
  maintenance: `vehicle ${PERIOD} note branch status cancelled id`,
  bookings: `reference ${PERIOD} models quantity vehicles pinned pickup_branch return_branch status cancelled id channel expires_at picked_up_at`,
};

/** @type {Record<string, string>} Where a field's name with spaces will not do. */
const FIELD_TITLES = {
  vehicle: "Car",
  vehicles: "Cars",
  in_service: "In service (yes or no)",
  retired: "Sold (yes or no)",
  cancelled: "Cancelled (yes or no)",
  expires_at: "Held until",
};

/** @type {Record<string, Record<string, string>>} */
export const STATUSES = {
  vehicles: { in_service: "In service", retired: "Retired" },
  maintenance: { planned: "Planned", cancelled: "Cancelled" },
  bookings: Object.fromEntries(Object.entries(STATUS_NAMES).filter(([status]) => status !== "overdue")),
};

/** @type {(fleet: Fleet, kind: string) => string[]} */
export const fieldsOf = (fleet, kind) =>
  FIELDS[kind].split(" ").filter((name) => fleet.branches.any || !name.endsWith("branch"));

/** @type {(name: string) => string} */
export const fieldTitle = (name) => FIELD_TITLES[name] ?? name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");

/** @type {Record<string, string>} What to do in place of setting each option. */
const ADVICE = {
  auto: "Choose what it lists.",
  date_order: "Choose the order under Dates.",
  encoding: "You can choose another under Encoding, or save the file as UTF-8.",
  sheet: "You can choose one under Sheet.",
  status: "Choose what it means under Statuses.",
};

/** A file's own text stands in double quotes, and the name of a field or an option in backticks. */
const QUOTATION = /"[^"]*"|`([^`]*)`/g;
const SENTENCE = /(?:"[^"]*"|`[^`]*`|\.(?=\S)|[^.])+\.?/g;

/** @type {(message: string) => string} The service gives each piece of advice a sentence of its own. */
export const plainly = (message) =>
  (message.match(SENTENCE) ?? []).map((sentence) => plainSentence(sentence.trim())).join(" ");

/** @param {string} sentence */
function plainSentence(sentence) {
  const names = [...sentence.matchAll(QUOTATION)].flatMap(([, name]) => name ?? []);
  const columns = names.filter((name) => name.startsWith("column."));
  if (columns.length) return columnAdvice(columns);
  const option = names.filter((name) => name !== "status").find((name) => Object.hasOwn(ADVICE, name.split(".")[0]));
  if (option) return ADVICE[option.split(".")[0]];
  return sentence
    .replace(/\b([Ss])et `update`/, (_, s) => `${s === "S" ? "Tick" : "tick"} “${UPDATE}”`)
    .replace(QUOTATION, (whole, name) => (name ? fieldTitle(name) : whole));
}

/** @param {string[]} options Such as `column.id=Unit`. */
function columnAdvice(options) {
  const tries = options.flatMap((option) => {
    const [, name, header] = /^column\.(\w+)=(.+)$/.exec(option) ?? [];
    return name ? `"${header}" as ${fieldTitle(name)}` : [];
  });
  return tries.length ? `Under Columns, try ${tries.join(" and ")}.` : "You can change that under Columns.";
}
