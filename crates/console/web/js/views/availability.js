// The heat map, the exact count for chosen days, and the requests that were turned down.

import { noteInAddress } from "../address.js";
import { problemOf } from "../api.js";
import { h } from "../dom.js";
import { onceItHasCars } from "../plan/view.js";
import { DAY, addDays, formatMoment, formatPeriod, validDate, wall } from "../time.js";
import { tripField, tripIn } from "../ui/branch-field.js";
import { card, field, input, toolbar } from "../ui/controls.js";
import { dateStepper } from "../ui/date-stepper.js";
import { problemNotice } from "../ui/form.js";
import { live, nothing } from "../ui/states.js";
import { Pager, table } from "../ui/table.js";
import { carsWanted, count } from "../words.js";
import { chooseByPointer, heatLegend, heatMap } from "./heat-map.js";

/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { View } from "../shell.js" */
/** @import { Availability, Calendar, Problem, Trip, Turndowns } from "../types.js" */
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
  const length = matchMedia("(min-width: 1100px)").matches ? 28 : 14;
  const pager = new Pager();
  const stepper = dateStepper(
    validDate(params.get("from")) ?? fleet.today(),
    { step: () => 7, home: () => fleet.today() },
    () => {
      noteInAddress({ from: stepper.value() });
      pager.reset();
      reload();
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
  const turndowns = live(fleet, signal, () => drawTurndowns(fleet, shown(), pager, () => turndowns.reload()));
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
    "Choose days here, or on the map. Bookable is how many cars one more booking can keep for all of them, if others change car.";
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

  /** @param {string} model */
  function bookable(model) {
    const counts = exact?.models.find((each) => each.model === model);
    if (!counts) return "–";
    const text = counts.bookable === counts.at_most ? counts.bookable : `${counts.bookable} to ${counts.at_most}`;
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

/** @type {(fleet: Fleet, shown: Shown, pager: Pager, reload: () => unknown) => Promise<Child>} */
async function drawTurndowns(fleet, shown, pager, reload) {
  /** @type {Turndowns} */
  const page = await fleet.get("/turndowns", { ...shown, limit: TURNDOWN_ROWS, cursor: pager.cursor() });
  if (!page.items.length && !pager.cursor()) return nothing("No request for these days has been turned down.");
  const list = table(
    "Turndowns",
    [
      ["Refused", ({ at }) => formatMoment(wall(at))],
      [
        "Asked for",
        (turndown) => [carsWanted(turndown), turndown.reference && h("p", { class: "hint" }, turndown.reference)],
      ],
      ["When", formatPeriod],
      fleet.branches.any && ["Where", fleet.branches.trip],
      ["Why", ({ reason }) => reason.detail, "wrap"],
    ],
    page.items,
  );
  return [list, pager.controls(page, reload)];
}
