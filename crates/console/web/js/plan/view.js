// The plan: the chart, with the controls that choose its days and find a car.

import { addressWith, noteInAddress } from "../address.js";
import { openNewVehicle } from "../dialogs/vehicle.js";
import { fill, h, isPhone, replace } from "../dom.js";
import { pathOf } from "../fleet.js";
import { DAY, addDays, dateOf, validDate } from "../time.js";
import { button, input, segmented, suggestions, toolbar } from "../ui/controls.js";
import { dateStepper } from "../ui/date-stepper.js";
import { act } from "../ui/form.js";
import { icon } from "../ui/icons.js";
import { emptyState } from "../ui/states.js";
import { Chart } from "./chart.js";
import { legend } from "./draw.js";
import { followKeys, keyHints } from "./keyboard.js";
import { followPointer } from "./pointer.js";

/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { View } from "../shell.js" */
/** @import { Span } from "../time.js" */
/** @import { Vehicle } from "../types.js" */
/** @import { Question } from "./marks.js" */

const LENGTHS = [3, 7, 14, 28];
/** How long a change stays lit. */
const LIT_MS = 30_000;

/** @type {View} */
export const planView = (fleet, params, signal) =>
  onceItHasCars(fleet, signal, () => {
    const book = h("a", { class: "button primary", href: fleet.address("ask") }, icon("plus"), "New booking");
    const plan = planPanel(fleet, params, signal, {
      drawToolbar: (find) => toolbar("Plan", find.days, h("div", { class: "toolbar-end" }, find.car, book)),
      branch: fleet.branch,
    });
    return h("div", { class: "page full" }, plan.element);
  });

/** @type {(fleet: Fleet, signal: AbortSignal, draw: () => HTMLElement) => HTMLElement} Until then, the way to get some. */
export function onceItHasCars(fleet, signal, draw) {
  if (fleet.cars()) return draw();
  const empty = emptyState(
    "car",
    "This fleet has no cars yet",
    "Bring in the list that you already have, from Excel or as CSV, or add the cars one by one.",
    button("Add a car", () => openNewVehicle(fleet)),
    h("a", { class: "button primary", href: fleet.address("files") }, "Import a file"),
  );
  fleet.onChange(() => fleet.cars() && empty.isConnected && replace(empty, draw()), signal);
  return empty;
}

/**
 * @param {Fleet} fleet
 * @param {URLSearchParams} params
 * @param {AbortSignal} signal
 * @param {object} options
 * @param {(controls: {days: Child, car: Child}) => HTMLElement} options.drawToolbar
 * @param {number} [options.usualDays] How many days to show, unless the address says.
 * @param {string} [options.branch] Only the cars that come to it.
 */
export function planPanel(fleet, params, signal, { drawToolbar, usualDays = isPhone() ? 7 : 14, branch }) {
  let days = LENGTHS.find((length) => String(length) === params.get("span")) ?? usualDays;
  /** A week or more begins the day before, to show what has just come back. */
  const home = () => addDays(fleet.today(), days >= 7 ? -1 : 0);
  const stepper = dateStepper(
    validDate(params.get("from")) ?? home(),
    { step: () => Math.min(days, 7), home },
    showDays,
  );
  const chart = new Chart(fleet, { start_date: stepper.value(), days }, branch, signal);
  followPointer(chart);
  followKeys(chart);

  function showDays() {
    chart.showPeriod({ start_date: stepper.value(), days });
    noteInAddress({ from: stepper.value() !== home() && stepper.value(), span: days !== usualDays && days });
  }
  const lengths = segmented(
    "Days shown",
    LENGTHS.map((length) => [length, `${length} d`]),
    days,
    (length) => {
      days = length;
      showDays();
    },
  );

  /** @param {string} name A model, or a car's id. */
  async function find(name) {
    /** @param {{model: string}} each */
    const isNamed = ({ model }) => model.toLowerCase() === name.toLowerCase();
    const group = chart.rows.groups.find(isNamed);
    if (group) return chart.scrollTo(group.firstRow);
    const lookEverywhere = () => signal.aborted || location.replace(addressWith({ branch: null, car: name }));
    if (branch && fleet.models.some(isNamed)) return lookEverywhere();
    /** @type {Vehicle} */
    const car = await fleet.get(pathOf("vehicles", name));
    const row = await chart.rows.rowOf(car);
    if (branch && row === undefined) return lookEverywhere();
    chart.marks.found = car.id;
    chart.redraw();
    chart.scrollTo(Math.max(0, (row ?? 0) - 2));
  }
  const finder = input("find", {
    type: "search",
    placeholder: "Car or model",
    "aria-label": "Find a car or model",
  });
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    if (finder.value.trim()) void act("Find a car", () => find(finder.value.trim()));
  };
  const search = h(
    "form",
    { role: "search", onsubmit },
    finder,
    suggestions(
      finder,
      fleet.models.map(({ model }) => model),
    ),
  );
  const wanted = params.get("car");
  if (wanted) void act("Find a car", () => find(wanted));

  const foot = h("div", { class: "plan-foot" }, legend(fleet.branches), keyHints(), newsOf(fleet, chart, signal));
  return {
    element: h(
      "div",
      { class: "plan" },
      drawToolbar({ days: [stepper.element, lengths], car: search }),
      chart.element,
      foot,
    ),
    /** @param {Question} [question] */
    mark(question) {
      chart.marks.question = question;
      chart.redraw();
    },
    /** @type {(span: Span, models: string[]) => void} Brings these days and cars into view. */
    show(span, models) {
      if (span.from < chart.view.from || span.to > chart.view.to)
        stepper.set(dateOf(span.from - Math.floor(days / 7) * DAY));
      chart.scrollTo(chart.rows.groups.find(({ model }) => models.includes(model))?.firstRow ?? 0);
    },
  };
}

/** @type {(fleet: Fleet, chart: Chart, signal: AbortSignal) => HTMLElement} Lights up each change, and tells of it. */
function newsOf(fleet, chart, signal) {
  const news = h("p", { class: "news", role: "status" });
  let timer = 0;
  function dim() {
    chart.marks.clear();
    chart.redraw();
    fill(news);
  }
  fleet.onChange((events) => {
    const sentence = chart.marks.note(events);
    if (!sentence) return;
    fill(news, sentence);
    clearTimeout(timer);
    timer = setTimeout(dim, LIT_MS);
  }, signal);
  signal.addEventListener("abort", () => clearTimeout(timer));
  return news;
}
