// The routes between branches. There may be a million, so no other view reads them, and this one draws only a page.

import { noteInAddress } from "../address.js";
import { openNewRoute, openRoute } from "../dialogs/route.js";
import { h } from "../dom.js";
import { formatLength } from "../time.js";
import { branchSelect } from "../ui/branch-field.js";
import { button, field, opener, toolbar } from "../ui/controls.js";
import { icon } from "../ui/icons.js";
import { emptyState, live, nothing } from "../ui/states.js";
import { Pager, table } from "../ui/table.js";
import { count } from "../words.js";
import { onceItHasBranches } from "./branches.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { View } from "../shell.js" */
/** @import { Route } from "../types.js" */

const PAGE_ROWS = 50;

/** @type {View} */
export const routesView = (fleet, params, signal) =>
  onceItHasBranches(fleet, signal, () => routes(fleet, params, signal));

/** @type {View} */
function routes(fleet, params, signal) {
  const pager = new Pager();
  const one = branchSelect(fleet, "between", params.get("between") ?? fleet.branch, "Any branch");
  const other = branchSelect(fleet, "and", params.get("and") ?? undefined, "Any branch");
  let read = { edition: -1, routes: /** @type {Route[]} */ ([]) };

  const list = live(fleet, signal, async () => {
    const edition = fleet.routesEdition;
    if (edition !== read.edition) read = { edition, routes: (await fleet.get("/routes")).routes };
    if (!read.routes.length)
      return emptyState("transfer", "No routes yet", "A car can go to another branch only by a chain of routes.");
    const ends = [one.value, other.value].filter(Boolean);
    const matching = read.routes.filter(({ from, to }) => ends.every((end) => end === from || end === to));
    const page = pager.cut(matching, PAGE_ROWS);
    return [
      page.items.length ? routeTable(fleet, page.items, matching) : nothing("No routes found."),
      pager.controls(page, () => list.reload(), count(matching.length, "route")),
    ];
  });

  function onchange() {
    noteInAddress({ between: one.value, and: other.value });
    pager.reset();
    void list.reload();
  }
  const help = "A transfer takes the quickest chain of routes, so not every two branches need a route of their own.";
  const filters = h(
    "form",
    { class: "filters", role: "search", onchange },
    field("Between", one),
    field("And", other),
    h("p", { class: "hint" }, help),
  );
  const back = h("a", { class: "button", href: fleet.address("branches") }, "Edit branches");
  const add = button([icon("plus"), "Add a route"], () => openNewRoute(fleet, { from: one.value, to: other.value }), {
    class: "primary",
  });
  return h(
    "div",
    { class: "page" },
    toolbar("Routes", h("div", { class: "toolbar-end" }, back, add)),
    h("div", { class: "card" }, filters, list.element),
  );
}

/** @type {(fleet: Fleet, shown: Route[], all: Route[]) => HTMLElement} `all` has the reverse of any that has one. */
function routeTable(fleet, shown, all) {
  const starts = new Set(shown.map(({ from }) => from));
  const leadingBack = all.filter(({ to }) => starts.has(to));
  /** @param {Route} route */
  const hasReverse = (route) => leadingBack.some(({ from, to }) => from === route.to && to === route.from);
  /** @param {Route} route */
  const name = (route) =>
    opener(fleet.branches.way(route.from, route.to), `route ${route.from} ${route.to}`, () => openRoute(fleet, route));
  return table(
    "Routes",
    [
      ["Route", name],
      ["Serves", (route) => (hasReverse(route) ? "This way only" : "Both ways")],
      ["Drive", ({ minutes }) => formatLength(minutes), "number"],
      ["Cost", ({ cost }) => cost, "number"],
    ],
    shown,
  );
}
