// Models by days: how full each is, what was turned down, and what one more booking could get.

import { h } from "../dom.js";
import { dayClasses, dayLabel } from "../plan/draw.js";
import { formatDay, wall } from "../time.js";
import { scrolling } from "../ui/table.js";
import { count } from "../words.js";

/** @import { Child } from "../dom.js" */
/** @import { Calendar, CalendarDay, Turndowns } from "../types.js" */

/** The share of a model's cars that are not idle, from which each shade begins. The last is for none idle. */
const SHADES = [0, 0.25, 0.5, 0.75, 1];

/** @type {(day: CalendarDay) => number} */
const shadeOf = ({ free, in_service, in_maintenance }) =>
  SHADES.findLastIndex((share) => (free ? 1 - free / (in_service + in_maintenance) : 1) >= share);

/**
 * @param {object} content
 * @param {Calendar["models"]} content.models
 * @param {Turndowns["totals"]} content.turndowns
 * @param {string} content.today
 * @param {(model: string) => Child} content.bookable
 */
export function heatMap({ models, turndowns, today, bookable }) {
  const refused = new Map(turndowns.map(({ model, date, cars }) => [`${date} ${model}`, cars]));

  /** @type {(model: string, day: CalendarDay) => HTMLElement} */
  function cell(model, day) {
    const lost = refused.get(`${day.date} ${model}`);
    const counts = `${day.free} idle, ${day.booked} booked, ${day.in_maintenance} in maintenance`;
    const title = `${model}, ${formatDay(wall(day.date))}: ${counts}${lost ? `; ${count(lost, "car")} turned down` : ""}`;
    const flag = lost
      ? h("b", { class: "turned-down" }, h("span", { class: "unseen" }, " idle, turned down: "), lost)
      : null;
    return h("td", { class: `shade-${shadeOf(day)}`, title, "data-date": day.date }, day.free, flag);
  }

  const days = models[0].days.map(({ date }) =>
    h(
      "th",
      { scope: "col", "data-date": date },
      h("div", { class: ["day", ...dayClasses(date, today)] }, dayLabel(date, false)),
    ),
  );
  const rows = models.map(({ model, days: each }) =>
    h(
      "tr",
      {},
      h("th", { scope: "row", title: model }, model),
      each.map((day) => cell(model, day)),
      h("td", { class: "bookable" }, bookable(model)),
    ),
  );
  const head = h(
    "tr",
    {},
    h("th", { scope: "col" }, "Model"),
    days,
    h("th", { scope: "col", class: "bookable" }, "Can still book"),
  );
  return scrolling(
    "Idle cars",
    h(
      "table",
      { class: "heat", "aria-label": "Idle cars by model and day" },
      h("thead", {}, head),
      h("tbody", {}, rows),
    ),
  );
}

export const heatLegend = () =>
  h(
    "ul",
    { class: "legend", "aria-label": "Legend" },
    h(
      "li",
      {},
      "Cars idle all day, as now planned: many",
      h(
        "span",
        { class: "shades" },
        SHADES.map((_, shade) => h("i", { class: `shade-${shade}` })),
      ),
      "none",
    ),
    h("li", {}, h("b", { class: "turned-down" }, 2), "cars turned down"),
  );

/**
 * Lets a click or a drag over the map choose days.
 * @param {HTMLElement} holder Of the map, however often that is redrawn.
 * @param {(first: string, last: string, done: boolean) => void} onChoose
 */
export function chooseByPointer(holder, onChoose) {
  /** @type {(event: PointerEvent) => string | null | undefined} */
  const dateAt = ({ clientX, clientY }) =>
    document.elementFromPoint(clientX, clientY)?.closest("[data-date]")?.getAttribute("data-date");

  holder.addEventListener("pointerdown", (down) => {
    const anchor = dateAt(down);
    if (!anchor || down.button !== 0) return;
    const life = new AbortController();
    let other = anchor;
    /** @param {PointerEvent} event */
    const follow = (event) => {
      other = dateAt(event) ?? other;
      const [first, last] = [anchor, other].sort();
      if (event.type === "pointerup") life.abort();
      // A finger that moves is scrolling.
      if (life.signal.aborted || event.pointerType !== "touch") onChoose(first, last, life.signal.aborted);
    };
    addEventListener("pointermove", follow, { signal: life.signal });
    addEventListener("pointerup", follow, { signal: life.signal });
    addEventListener("pointercancel", () => life.abort(), { signal: life.signal });
  });
}
