// A period, as whole days or to the minute.

import { h } from "../dom.js";
import {
  DAY,
  dateOf,
  formatDay,
  formatLength,
  isWholeDays,
  localTime,
  midnight,
  spanOf,
  validDate,
  wall,
} from "../time.js";
import { checkField, field, fieldRow, input } from "./controls.js";

/** @import { GivenPeriod } from "../types.js" */

const OPENING_MINUTE = 10 * 60;

/**
 * An untouched time keeps its offset, which tells apart the two hours that share a name when clocks go back.
 * @type {(control: HTMLInputElement, original?: string) => string}
 */
export const timeIn = (control, original) => (original?.startsWith(control.value) ? original : `${control.value}:00`);

/** @type {(name: string, at: number | undefined, props?: Record<string, unknown>) => HTMLInputElement} */
export const timeInput = (name, at, props) =>
  input(name, { type: "datetime-local", max: "2999-12-31T00:00", value: at && localTime(at), ...props });

/** @param {GivenPeriod} initial */
export function periodField(initial) {
  const span = spanOf(initial);
  const dates = { type: "date", required: true, max: "2999-12-31" };
  const times = { type: "datetime-local", required: true, max: "2999-12-31T00:00" };
  const startDate = input("start_date", { ...dates, value: dateOf(span.from) });
  const days = input("days", {
    type: "number",
    required: true,
    min: 1,
    max: 1096,
    value: datesTouched(span.from, span.to),
  });
  const startsAt = input("starts_at", { ...times, value: localTime(span.from) });
  const endsAt = input("ends_at", { ...times, value: localTime(span.to) });
  const timed = input("timed", { type: "checkbox", checked: !isWholeDays(span) });
  const byDays = fieldRow(field("First day", startDate), field("Days", days));
  const byTimes = fieldRow(field("From", startsAt), field("Until", endsAt));
  const summary = h("span", { class: "hint" });

  /** @returns {GivenPeriod} */
  const value = () =>
    timed.checked
      ? { starts_at: timeIn(startsAt, initial.starts_at), ends_at: timeIn(endsAt, initial.ends_at) }
      : { start_date: startDate.value, days: days.valueAsNumber };

  function update() {
    byDays.hidden = startDate.disabled = days.disabled = timed.checked;
    byTimes.hidden = startsAt.disabled = endsAt.disabled = !timed.checked;
    const { from, to } = spanOf(value());
    const sound = to > from && (timed.checked || days.validity.valid);
    summary.textContent = !sound ? "" : timed.checked ? formatLength(to - from) : `Last day ${formatDay(to - DAY)}`;
  }

  function carryOver() {
    if (timed.checked && validDate(startDate.value) && days.valueAsNumber <= Number(days.max)) {
      const from = wall(startDate.value) + OPENING_MINUTE;
      startsAt.value = localTime(from);
      endsAt.value = localTime(from + days.valueAsNumber * DAY);
    } else if (!timed.checked && wall(endsAt.value) > wall(startsAt.value)) {
      startDate.value = startsAt.value.slice(0, 10);
      days.valueAsNumber = Math.ceil((wall(endsAt.value) - wall(startsAt.value)) / DAY);
    }
  }

  const element = h(
    "div",
    { class: "period" },
    byDays,
    byTimes,
    h("div", { class: "period-foot" }, checkField("Set times", timed), summary),
  );
  timed.addEventListener("input", carryOver);
  element.addEventListener("input", update);
  update();

  return {
    element,
    value,
    /** @param {GivenPeriod} period It stays in whole days or in times, as it is. */
    set(period) {
      const { from, to } = spanOf(period);
      [startDate.value, days.valueAsNumber] = [dateOf(from), datesTouched(from, to)];
      [startsAt.value, endsAt.value] = [localTime(from), localTime(to)];
      element.dispatchEvent(new Event("input", { bubbles: true }));
    },
    /** @returns {GivenPeriod} Nothing, if the period is as it was. */
    changes() {
      const { from, to } = spanOf(value());
      return from === span.from && to === span.to ? {} : value();
    },
  };
}

/** @type {(from: number, to: number) => number} */
const datesTouched = (from, to) => Math.ceil((to - midnight(from)) / DAY);
