// The pool split of a decision. It is folded away: it counts the cars in service, booked or not, and is no verdict.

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
    "details",
    { class: "supply" },
    h("summary", {}, "Cars in service on these days"),
    h(
      "div",
      { class: "part" },
      longTable(
        "Cars in service",
        [
          ["Model", ({ model }) => model, "wrap"],
          ["For the whole rental", ({ throughout, spanning }) => throughout + spanning, "number"],
          ["Never off the road", ({ throughout }) => throughout, "number"],
          ["Others, day by day", byDay, "number"],
        ],
        supply.models,
      ),
      h(
        "p",
        { class: "hint" },
        "Booked cars are counted too. ",
        `“Never off the road” looks at ${formatPeriod(supply)}, the span of all bookings.`,
      ),
    ),
  );
