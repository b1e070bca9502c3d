// A month of start dates, with those that are sold out greyed.

import type { Schemas } from "../api.js";
import { addDays, formatDate, h } from "./dom.js";

type Opening = Schemas["ModelOpening"];

const WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

export const monthOf = (date: string) => `${date.slice(0, 8)}01`;
export const nextMonth = (first: string) => monthOf(addDays(first, 31));

/** `openings` has no entry for a date that is past. */
export function drawMonth(
  first: string,
  openings: Map<string, Opening | undefined>,
  chosen: string | undefined,
  choose: (date: string) => void,
): HTMLElement[] {
  const cells: HTMLElement[] = WEEKDAYS.map((name) => h("span", { className: "weekday" }, name));
  const month = formatDate(first, { month: "long" });
  for (let blanks = (new Date(first).getUTCDay() + 6) % 7; blanks > 0; blanks--) cells.push(h("span"));
  for (let date = first; date < nextMonth(first); date = addDays(date, 1)) {
    const opening = openings.get(date);
    const note = opening ? describe(opening) : "";
    const day = h(
      "button",
      { type: "button", disabled: !opening?.at_most, onclick: () => choose(date) },
      h("b", {}, String(Number(date.slice(8)))),
      h("span", { className: "unseen" }, ` ${month}, ${note ? "" : "past"}`),
      h("small", {}, note),
    );
    day.ariaPressed = String(date === chosen);
    cells.push(day);
  }
  return cells;
}

/** Only `at_most` proves a date sold out. `longest` can be lower if the search ran out of time. */
function describe({ longest, at_most }: Opening): string {
  if (at_most === 0) return "sold out";
  if (longest === 0) return "on request";
  return longest === 1 ? "1 day" : `up to ${longest} days`;
}
