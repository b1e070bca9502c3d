// Reports: how the cars' time is spent, what was turned down, and what other cars would change.

import { noteInAddress } from "../address.js";
import { h } from "../dom.js";
import { onceItHasCars } from "../plan/view.js";
import { addDays, validDate } from "../time.js";
import { card, field, figures, input, segmented, select, toolbar } from "../ui/controls.js";
import { download } from "../ui/download.js";
import { Attempts } from "../ui/form.js";
import { icon } from "../ui/icons.js";
import { live, nothing } from "../ui/states.js";
import { longTable } from "../ui/table.js";
import { plot } from "./plot.js";
import { USES, carDays, datesOf, rounded, share, total, totalsBy } from "./usage.js";
import { whatIfCard } from "./what-if.js";

/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { View } from "../shell.js" */
/** @import { Columns } from "../ui/table.js" */
/** @import { Measure, Usage } from "./usage.js" */
/** @typedef {{start_date: string, days: number, branch?: string}} Shown */

const ROWS_PER_PAGE = 10_000;
/** @type {[label: string, first: number, days: number][]} Counted from today. */
const PERIODS = [
  ["Next 30 days", 0, 30],
  ["Next 90 days", 0, 90],
  ["Last 30 days", -30, 30],
  ["Last 12 months", -365, 365],
];
/** @type {Record<string, string>} */
const KEY_NAMES = { model: "Model", branch: "Branch", vehicle: "Car" };

/** @type {(days: number) => string} One that gives a plot no more columns than a phone can show. */
const intervalFor = (days) => (days <= 45 ? "day" : days <= 200 ? "week" : "month");

/** @type {View} */
export const reportsView = (fleet, params, signal) =>
  onceItHasCars(fleet, signal, () => reports(fleet, params, signal));

/** @type {View} */
function reports(fleet, params) {
  const period = periodChooser(fleet, params, () => void Promise.all([plots.reload(), list.reload()]));
  const shown = () => ({ ...period.value(), branch: fleet.branch });
  /** @type {[string, string][]} */
  const models = fleet.models.map(({ model }) => [model, model]);
  const model = select("model", [["", "All models"], ...models], params.get("model"));
  model.addEventListener("change", () => {
    noteInAddress({ model: model.value });
    void plots.reload();
  });
  const keys = Object.entries(KEY_NAMES).filter(([key]) => key !== "branch" || fleet.branches.any);
  let by = keys.find(([key]) => key === params.get("by"))?.[0] ?? "model";
  const keyChooser = segmented("One row for each", keys, by, (key) => {
    by = key;
    noteInAddress({ by });
    void list.reload();
  });

  // A report may read a year of bookings, so it does not follow each change to the fleet.
  const still = AbortSignal.abort();
  const plots = live(fleet, still, () => drawPlots(fleet, shown(), model.value));
  const list = live(fleet, still, () => drawList(fleet, shown(), by));

  const saving = new Attempts();
  /** @type {(label: string, format: string) => HTMLElement} */
  const save = (label, format) =>
    saving.button(
      [icon("download"), label],
      () => download(fleet, "/utilisation", { ...shown(), by, format }, `-utilisation-by-${by}.${format}`),
      { class: "small", "aria-label": `This table as ${label}` },
    );
  const tools = h("div", { class: "actions screen-only" }, keyChooser, save("Excel", "xlsx"), save("CSV", "csv"));
  return h(
    "div",
    { class: "page reports" },
    toolbar("Reports"),
    h(
      "div",
      { class: "with-aside" },
      h(
        "div",
        { class: "stack" },
        card(
          { title: "How the cars are used" },
          h("div", { class: "filters" }, period.fields, field("Model", model)),
          plots.element,
        ),
        card({ title: "In car-days", aside: tools }, saving.problems, list.element),
      ),
      whatIfCard(fleet),
    ),
  );
}

/** @type {(fleet: Fleet, params: URLSearchParams, onChange: () => void) => {fields: Child, value: () => Shown}} */
function periodChooser(fleet, params, onChange) {
  const usual = PERIODS.map(([, first, days]) => ({ start_date: addDays(fleet.today(), first), days }));
  const first = input("start_date", { type: "date", required: true, value: params.get("start_date") });
  const days = input("days", { type: "number", required: true, min: 1, max: 1096, value: params.get("days") });
  /** @type {[string, string][]} */
  const names = PERIODS.map(([label], index) => [String(index), label]);
  const named = select("period", [...names, ["-1", "Other dates"]]);
  const typed = () =>
    validDate(first.value) && days.validity.valid ? { start_date: first.value, days: days.valueAsNumber } : undefined;
  let chosen = typed() ?? usual[0];

  function show() {
    [first.value, days.valueAsNumber] = [chosen.start_date, chosen.days];
    named.value = nameOfChosen();
  }
  const nameOfChosen = () =>
    String(usual.findIndex((each) => each.start_date === chosen.start_date && each.days === chosen.days));

  /** @param {Shown | undefined} period */
  function choose(period) {
    if (!period) return;
    chosen = period;
    named.value = nameOfChosen();
    noteInAddress(chosen);
    onChange();
  }
  for (const control of [first, days]) control.addEventListener("input", () => choose(typed()));
  named.addEventListener("change", () => {
    if (named.value === "-1") return;
    choose(usual[Number(named.value)]);
    show();
  });
  show();
  return { fields: [field("Period", named), field("First day", first), field("Days", days)], value: () => chosen };
}

/** @type {(fleet: Fleet, shown: Shown, model: string) => Promise<Child>} */
async function drawPlots(fleet, shown, model) {
  const interval = intervalFor(shown.days);
  /** @type {Usage[]} */
  const all = await fleet.list("/utilisation", { ...shown, interval, limit: ROWS_PER_PAGE });
  const rows = totalsBy(
    all.filter(({ key }) => !model || key === model),
    "start_date",
  );
  const whole = total(rows);
  if (!whole.owned && !whole.turned_down) return nothing("There are no such cars in these days.");
  const when = { byMonth: interval === "month", today: fleet.today() };
  const summary = USES.map(([measure, name]) => `${name}: ${share(whole, measure)}`).join(". ");
  /** @type {[string, Child][]} */
  const shares = USES.map(([measure, name]) => [name, share(whole, measure)]);
  return h(
    "div",
    { class: "stack padded" },
    figures([...shares, ["Turned down", [rounded(whole.turned_down), " ", h("small", {}, "car-days")]]]),
    h("h3", {}, interval === "day" ? "Cars on each day" : `Cars on an average day of each ${interval}`),
    plot(rows, { ...when, label: summary, series: USES, height: (row, measure) => row[measure] / row.days }),
    h("h3", {}, `Car-days turned down, for each ${interval}`),
    whole.turned_down
      ? plot(rows, {
          ...when,
          label: `Turned down: ${carDays(whole.turned_down)}`,
          series: [["turned_down", "Turned down"]],
          height: (row) => row.turned_down,
        })
      : nothing("No request for these days has been turned down."),
    h(
      "details",
      { class: "part" },
      h("summary", {}, "The same as a table, in car-days"),
      longTable(
        "Car-days by date",
        [["Dates", datesOf, { by: (row) => row.start_date }], ...figureColumns(true)],
        rows,
      ),
    ),
  );
}

/** @type {(fleet: Fleet, shown: Shown, by: string) => Promise<Child>} */
async function drawList(fleet, shown, by) {
  /** @type {Usage[]} */
  const all = await fleet.list("/utilisation", { ...shown, by, limit: ROWS_PER_PAGE });
  const rows = all.filter(({ owned, turned_down }) => owned || turned_down);
  if (!rows.length) return nothing("There are no cars in these days.");
  const name = (/** @type {Usage} */ { key }) => (by === "branch" ? fleet.branches.name(key) : key);
  return [
    longTable(`Car-days by ${by}`, [[KEY_NAMES[by], name, "wrap"], ...figureColumns(by !== "vehicle")], rows),
    h("p", { class: "hint padded" }, "A car-day is one car for one day. Days to come count what is booked so far."),
  ];
}

/** @type {(withTurndowns: boolean) => Columns<Usage>} */
function figureColumns(withTurndowns) {
  /** @type {(column: [Measure, string]) => Columns<Usage>[number]} */
  const amount = ([measure, name]) => [
    name,
    (row) => rounded(row[measure]),
    { kind: "number", by: (row) => row[measure] },
  ];
  const meter = (/** @type {Usage} */ row) =>
    h(
      "span",
      { class: "meter" },
      USES.map(([measure]) => h("i", { class: `use-${measure}`, style: { "flex-grow": String(row[measure] * 100) } })),
    );
  return [
    ["Time rented", (row) => [meter(row), share(row, "rented")], { by: (row) => row.rented / row.owned || 0 }],
    amount(["owned", "Owned"]),
    ...USES.map(amount),
    withTurndowns && amount(["turned_down", "Turned down"]),
  ];
}
