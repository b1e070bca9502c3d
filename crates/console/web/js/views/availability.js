// The heat map, the exact count for chosen days, and the requests that were turned down.

import { noteInAddress } from "../address.js";
import { problemOf } from "../api.js";
import { h, isPhone } from "../dom.js";
import { onceItHasCars } from "../plan/view.js";
import { DAY, addDays, formatMoment, formatPeriod, startOf, validDate, wall } from "../time.js";
import { tripField, tripIn } from "../ui/branch-field.js";
import { card, field, input, toolbar } from "../ui/controls.js";
import { dateStepper } from "../ui/date-stepper.js";
import { problemNotice } from "../ui/form.js";
import { pagedList } from "../ui/paged-list.js";
import { live, nothing } from "../ui/states.js";
import { carsWanted, count } from "../words.js";
import { chooseByPointer, heatLegend, heatMap } from "./heat-map.js";

/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { View } from "../shell.js" */
/** @import { Availability, Calendar, Problem, Trip, Turndown, Turndowns } from "../types.js" */
/** @import { Columns } from "../ui/table.js" */
/** @typedef {{start_date: string, days: number}} Days */
/** @typedef {Days & {branch?: string}} Shown */

const MODELS_SHOWN = 40;
const TURNDOWN_ROWS = 20;
const BUDGET_MS = 1000;
/** A refusal changes nothing, so no event tells of it. */
const TURNDOWN_POLL_MS = 30_000;

/** @type {View} */
export const availabilityView = (fleet, params, signal) =>
  onceItHasCars(fleet, signal, () => availability(fleet, params, signal));

/** @type {View} */
function availability(fleet, params, signal) {
  const length = matchMedia("(min-width: 1100px)").matches ? 28 : isPhone() ? 7 : 14;
  const stepper = dateStepper(
    validDate(params.get("from")) ?? fleet.today(),
    { step: () => 7, home: () => fleet.today() },
    () => {
      noteInAddress({ from: stepper.value() });
      void map.reload();
      void turndowns.restart();
    },
  );
  const shown = () => ({ start_date: stepper.value(), days: length, branch: fleet.branch });
  const filter = input("model", {
    type: "search",
    value: params.get("model"),
    placeholder: "Filter models",
    "aria-label": "Filter models",
  });
  const first = input("start_date", {
    type: "date",
    required: true,
    min: fleet.today(),
    value: params.get("start_date") ?? addDays(fleet.today(), 1),
  });
  const days = input("days", { type: "number", required: true, min: 1, max: 1096, value: params.get("days") ?? 3 });
  const trip = tripField(fleet, tripIn(fleet, params));
  /** @returns {(Days & Trip) | undefined} */
  const chosen = () =>
    validDate(first.value) && first.validity.valid && days.validity.valid
      ? { start_date: first.value, days: days.valueAsNumber, ...trip.value() }
      : undefined;

  /** @param {ParentNode} within */
  function markChosen(within) {
    const { start_date = "", days: amount = 0 } = chosen() ?? {};
    const end = start_date && addDays(start_date, amount);
    for (const cell of within.querySelectorAll("[data-date]")) {
      const date = cell.getAttribute("data-date") ?? "";
      cell.classList.toggle("chosen", date >= start_date && date < end);
    }
  }

  const map = live(fleet, signal, async () => {
    const drawn = h("div", {}, await drawMap(fleet, shown(), chosen(), filter.value));
    markChosen(drawn);
    return drawn;
  });
  const turndowns = pagedList(fleet, signal, {
    label: "Turndowns",
    columns: () => turndownColumns(fleet),
    read: (paging) => fleet.get("/turndowns", { ...shown(), ...paging }),
    none: () => nothing("No request for these days has been turned down."),
    rows: TURNDOWN_ROWS,
  });
  const reload = () => void Promise.all([map.reload(), turndowns.reload()]);
  const timer = setInterval(() => document.hidden || reload(), TURNDOWN_POLL_MS);
  signal.addEventListener("abort", () => clearInterval(timer));

  function choose() {
    noteInAddress({ ...chosen(), model: filter.value });
    markChosen(map.element);
    void map.reload();
  }
  for (const control of [filter, first, days, trip.element]) if (control) control.addEventListener("input", choose);
  chooseByPointer(map.element, (from, last, done) => {
    if (last < fleet.today()) return;
    first.value = from < fleet.today() ? fleet.today() : from;
    days.valueAsNumber = (wall(last) - wall(first.value)) / DAY + 1;
    if (done) choose();
    else markChosen(map.element);
  });

  const help =
    "Choose days here, or on the map. “Can still book” is how many cars one more booking could have for all of them. It may be more than stand idle, since other bookings can change car.";
  return h(
    "div",
    { class: "page wide" },
    toolbar("Availability", stepper.element, h("div", { class: "toolbar-end" }, filter)),
    h(
      "div",
      { class: "card" },
      h(
        "div",
        { class: "filters" },
        field("First day", first),
        field("Days", days),
        trip.element,
        h("p", { class: "hint" }, help),
      ),
      map.element,
      heatLegend(),
    ),
    card(
      { title: "Turned down", aside: h("span", { class: "muted" }, "Refused requests for the days shown") },
      turndowns.element,
    ),
  );
}

/** @type {(fleet: Fleet, shown: Shown, chosen: (Days & Trip) | undefined, filter: string) => Promise<Child>} */
async function drawMap(fleet, shown, chosen, filter) {
  const matching = fleet.models
    .map(({ model }) => model)
    .filter((model) => model.toLowerCase().includes(filter.trim().toLowerCase()));
  const names = matching.slice(0, MODELS_SHOWN);
  if (!names.length) return nothing("No model has that in its name.");
  /** @type {Problem | undefined} A trip that no route allows is no reason to hide the map. */
  let fault;
  /** @param {unknown} error */
  function noteFault(error) {
    fault = problemOf(error);
    if (fault.code !== "invalid") throw error;
  }
  /** @type {[Calendar, Turndowns, Availability | undefined]} */
  const [calendar, { totals }, exact] = await Promise.all([
    fleet.get("/calendar", shown),
    fleet.get("/turndowns", { ...shown, limit: 1 }),
    chosen && fleet.get("/availability", { ...chosen, models: names, budget_ms: BUDGET_MS }).catch(noteFault),
  ]);

  /** @param {string} date */
  const isChosen = (date) => chosen && date >= chosen.start_date && date < addDays(chosen.start_date, chosen.days);
  /** @param {string} model */
  function bookable(model) {
    const counts = exact?.models.find((each) => each.model === model);
    if (!counts) return "–";
    const { bookable: least, at_most: most } = counts;
    const text = !most ? "Sold out" : least === most ? count(most, "car") : `${least} to ${count(most, "car")}`;
    const idle = calendar.models.find((each) => each.model === model)?.days.filter(({ date }) => isChosen(date)) ?? [];
    const moves = idle.some(({ free }) => free < least) && h("small", {}, " by moving others");
    const href = fleet.address("ask", { ...chosen, models: model });
    return h(
      "a",
      {
        href,
        class: !counts.at_most && "none",
        title: `Ask for ${model} on these days`,
        "data-focus": `bookable ${model}`,
      },
      text,
      moves,
    );
  }
  return [
    fault && h("div", { class: "padded", role: "alert" }, problemNotice({ ...fault, errors: [] })),
    heatMap({
      models: calendar.models.filter(({ model }) => names.includes(model)),
      turndowns: totals,
      today: fleet.today(),
      bookable,
    }),
    matching.length > names.length &&
      nothing(`${count(matching.length - names.length, "more model")}: filter to see them.`),
  ];
}

/** @type {(fleet: Fleet) => Columns<Turndown>} */
const turndownColumns = (fleet) => [
  ["Refused", ({ at }) => formatMoment(wall(at)), { by: ({ at }) => wall(at) }],
  ["Asked for", (it) => [carsWanted(it), it.reference && h("p", { class: "hint" }, it.reference)], "wrap"],
  ["When", formatPeriod, { by: startOf }],
  fleet.branches.any && ["Where", fleet.branches.trip],
  ["Why", ({ reason }) => reason.detail, "wrap"],
];
