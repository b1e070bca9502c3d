// Choosing a car and its dates. The page asks fleetfit itself, with a `search` key, which can do nothing else.

import { type Schemas, connect, succeeded } from "../api.js";
import type { PageSettings } from "../messages.js";
import { drawMonth, monthOf, nextMonth } from "./calendar.js";
import { addDays, attempt, byId, formatDate, h } from "./dom.js";
import { OrderPanel } from "./order.js";

/** Of pickup and return. */
const TIME = "10:00";
const MAX_DAYS = 14;

const settings: PageSettings = await (await fetch("/settings.json")).json();
const fleetfit = connect(settings.url, settings.searchKey);
const path = { fleet: settings.fleet };
const [fleet, { items: branches }] = await Promise.all([
  succeeded(fleetfit.GET("/v1/fleets/{fleet}", { params: { path } })),
  succeeded(fleetfit.GET("/v1/fleets/{fleet}/branches", { params: { path, query: { limit: 1000 } } })),
]);

const [pickup, back, model, length] = ["pickup", "back", "model", "length"].map(byId<HTMLSelectElement>);
const [earlier, later, holdButton] = ["earlier", "later", "hold"].map(byId<HTMLButtonElement>);
const tomorrow = addDays(new Date().toLocaleDateString("sv", { timeZone: fleet.time_zone }), 1);
const trip = () => ({ pickup_branch: pickup.value || undefined, return_branch: back.value || undefined });

let month = monthOf(tomorrow);
let days: Schemas["DayOpenings"][] = [];
let chosen: string | undefined;
let searches = 0;

/** One request answers for every date of the month and every model. */
const search = attempt(async () => {
  const start_date = month < tomorrow ? tomorrow : month;
  const dates = (Date.parse(nextMonth(month)) - Date.parse(start_date)) / 86_400_000;
  const query = { start_date, days: dates, max_days: MAX_DAYS, pickup_time: TIME, return_time: TIME, ...trip() };
  const number = ++searches;
  const { data, error } = await fleetfit.GET("/v1/fleets/{fleet}/openings", { params: { path, query } });
  // An answer to an earlier choice may come last.
  if (number !== searches) return;
  days = data?.days ?? [];
  if (data && !model.length) model.append(...days[0].models.map((each) => new Option(each.model)));
  draw();
  if (error) throw new Error(error.detail);
});
const order = new OrderPanel(new Map(branches.map(({ id, name }) => [id, name])), search);

function draw() {
  const openings = new Map(days.map((day) => [day.date, day.models.find((each) => each.model === model.value)]));
  const choose = (date: string) => {
    chosen = date;
    draw();
    length.focus();
  };
  byId("month").textContent = formatDate(month, { month: "long", year: "numeric" });
  byId("calendar").replaceChildren(...drawMonth(month, openings, chosen, choose));
  earlier.disabled = month <= tomorrow;

  const { longest = 0, at_most = 0 } = openings.get(chosen ?? "") ?? {};
  const kept = Math.min(Number(length.value) || 3, at_most);
  const option = (count: number) => {
    const label = `${formatDate(addDays(chosen!, count))}${count > longest ? ", on request" : ""}`;
    return h("option", { value: String(count), selected: count === kept }, label);
  };
  length.replaceChildren(...Array.from({ length: at_most }, (_, index) => option(index + 1)));
  length.disabled = holdButton.disabled = at_most === 0;
  prepareOrder();
}

function prepareOrder() {
  if (!chosen || !length.value) return;
  const [starts_at, ends_at] = [chosen, addDays(chosen, Number(length.value))].map((date) => `${date}T${TIME}`);
  holdButton.onclick = order.holding([{ starts_at, ends_at, models: [model.value], ...trip() }]);
}

function turnTo(first: string) {
  month = first;
  search();
}

byId("name").textContent = fleet.name;
for (const select of [pickup, back]) {
  select.append(...branches.map(({ id, name }) => new Option(name, id)));
  select.parentElement!.hidden = !branches.length;
}
pickup.onchange = () => {
  back.value = pickup.value;
  search();
};
back.onchange = search;
model.onchange = draw;
length.onchange = prepareOrder;
earlier.onclick = () => turnTo(monthOf(addDays(month, -1)));
later.onclick = () => turnTo(nextMonth(month));
search();
