// Suggested dates for maintenance: when the car can be spared, for as long as the form says.

import { problemOf } from "../api.js";
import { coalesced, fill, h } from "../dom.js";
import { pathOf } from "../fleet.js";
import { DAY, dateOf, formatClock, formatDay, formatPeriod, spanOf, wall } from "../time.js";
import { loadingState, nothing } from "../ui/states.js";
import { count, moreOrLess } from "../words.js";

/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { Period } from "../types.js" */
/** @import { periodField } from "../ui/period-field.js" */
/** @typedef {Period & {free: number, moved: number, transfer_cost?: number}} Slot */

const DAYS_SEARCHED = 30;
const LONGEST_PERIOD_DAYS = 1096;
const SUGGESTIONS = 3;

/**
 * @param {Fleet} fleet
 * @param {string} vehicle
 * @param {object} form
 * @param {ReturnType<typeof periodField>} form.period
 * @param {() => string | undefined} form.branch
 * @param {boolean} form.open Whether they are shown without being asked for.
 */
export function suggestedDates(fleet, vehicle, { period, branch, open }) {
  const list = h("div", { class: "slots" });
  const element = h("details", { open }, h("summary", {}, "Suggested dates"), list);
  let asked = "";

  /** Nothing, while the period is half typed. */
  function question() {
    const given = period.value();
    const { from, to } = spanOf(given);
    if (!(to > from)) return undefined;
    return {
      start_date: dateOf(Math.max(from, fleet.now())),
      days: Math.min(DAYS_SEARCHED + Math.floor((to - from) / DAY), LONGEST_PERIOD_DAYS),
      ...(given.days ? { length_days: given.days } : { minutes: to - from, start_time: formatClock(from) }),
      branch: branch(),
      limit: SUGGESTIONS,
    };
  }

  /** @type {(slot: Slot) => HTMLElement} */
  function choice(slot) {
    function choose() {
      list.querySelectorAll("button").forEach((each) => (each.ariaPressed = String(each === pressed)));
      period.set(slot);
      // The list stays, so that another can be tried.
      asked = JSON.stringify(question());
    }
    const props = { type: "button", "aria-pressed": "false", onclick: choose };
    const pressed = h("button", props, h("b", {}, formatPeriod(slot)), " ", h("span", {}, effects(slot)));
    return h("li", {}, pressed);
  }

  /** @type {(query: NonNullable<ReturnType<typeof question>>) => Promise<Child>} */
  async function draw(query) {
    /** @type {{slots: Slot[], complete: boolean}} */
    const { slots, complete } = await fleet.get(pathOf("vehicles", vehicle, "slots"), query);
    const month = `the month from ${formatDay(wall(query.start_date))}`;
    if (!slots.length)
      return nothing(
        complete
          ? `${vehicle} cannot be spared for that long in ${month}. Try a later day, or a shorter time.`
          : "No dates were found in time. There may still be some.",
      );
    const which = complete ? "The quietest dates" : "Dates";
    return [
      h("ul", { "aria-label": "Suggested dates" }, slots.map(choice)),
      h("p", { class: "hint" }, `${which} in ${month} on which no booking is lost.`),
    ];
  }

  const refresh = coalesced(async () => {
    const query = question();
    if (!element.open || !query || JSON.stringify(query) === asked) return;
    asked = JSON.stringify(query);
    fill(list, loadingState("Looking for dates…"));
    fill(list, await draw(query).catch((error) => nothing(`No dates can be suggested. ${why(error)}`)));
  });
  element.addEventListener("toggle", refresh);
  return {
    element,
    /** @type {(form: HTMLFormElement) => HTMLFormElement} They follow what is typed, and not a date that is chosen. */
    follow(form) {
      form.addEventListener("input", ({ target }) => target !== period.element && refresh());
      return form;
    },
  };
}

/** @type {(error: unknown) => string} */
function why(error) {
  const { code, detail } = problemOf(error);
  return code === "invalid" ? "Check the dates above." : detail;
}

/** @type {(slot: Slot) => string} */
const effects = ({ free, moved, transfer_cost }) =>
  [
    free ? `${count(free, "car")} like it still free` : "No car like it left free",
    moved && `${count(moved, "booking")} ${moved === 1 ? "changes" : "change"} car`,
    transfer_cost && `transfers cost ${moreOrLess(transfer_cost)}`,
  ]
    .filter(Boolean)
    .join(" · ");
