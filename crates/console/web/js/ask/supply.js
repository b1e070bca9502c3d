// The pool split of a decision.

import { h } from "../dom.js";
import { formatPeriod } from "../time.js";
import { longTable } from "../ui/table.js";

/** @import { ModelSupply, Supply } from "../types.js" */

/** Beyond this many days, only the least and the most are given. */
const DAYS_LISTED = 7;

/** @param {ModelSupply} supply */
function byDay({ partial_by_day: counts }) {
  const [least, most] = [Math.min(...counts), Math.max(...counts)];
  if (counts.length <= DAYS_LISTED) return counts.join(" · ");
  return least === most ? least : `${least} to ${most}`;
}

/** @param {Supply} supply */
export const supplySplit = (supply) =>
  h(
    "section",
    { class: "part supply" },
    h("h3", {}, "Cars in service"),
    longTable(
      "Pool split",
      [
        ["Model", ({ model }) => model],
        ["Throughout", ({ throughout }) => throughout, "number"],
        ["Others, by day", byDay, "number"],
        ["All days", ({ spanning }) => spanning, "number"],
      ],
      supply.models,
    ),
    h(
      "p",
      { class: "hint" },
      `Throughout: never out of service in ${formatPeriod(supply)}, the span of all bookings. `,
      "The others are counted on each day asked for, and then if in service on all of those days.",
    ),
  );
