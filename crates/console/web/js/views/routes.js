// The routes between branches. There may be a million, so no other view reads them, and this one draws only a page.

import { noteInAddress } from "../address.js";
import { openNewRoute, openRoute } from "../dialogs/route.js";
import { h } from "../dom.js";
import { formatLength } from "../time.js";
import { branchSelect } from "../ui/branch-field.js";
import { button, field, opener, toolbar } from "../ui/controls.js";
import { icon } from "../ui/icons.js";
import { pageOf, pagedList } from "../ui/paged-list.js";
import { emptyState, nothing } from "../ui/states.js";
import { count } from "../words.js";
import { onceItHasBranches } from "./branches.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { View } from "../shell.js" */
/** @import { Route } from "../types.js" */
/** @import { Columns } from "../ui/table.js" */

/** @type {View} */
export const routesView = (fleet, params, signal) =>
  onceItHasBranches(fleet, signal, () => routes(fleet, params, signal));

/** @type {View} */
function routes(fleet, params, signal) {
  const one = branchSelect(fleet, "between", params.get("between") ?? fleet.branch, "Any branch");
  const other = branchSelect(fleet, "and", params.get("and") ?? undefined, "Any branch");
  let read = { edition: -1, routes: /** @type {Route[]} */ ([]) };
  /** @type {Map<string, Set<string>>} Where routes lead from each branch. */
  const leads = new Map();

  async function readRoutes() {
    const edition = fleet.routesEdition;
    read = { edition, routes: (await fleet.get("/routes")).routes };
    leads.clear();
    for (const { from, to } of read.routes) leads.set(from, (leads.get(from) ?? new Set()).add(to));
  }

  const list = pagedList(fleet, signal, {
    label: "Routes",
    columns: () => routeColumns(fleet, ({ from, to }) => leads.get(to)?.has(from)),
    async read(paging) {
      if (fleet.routesEdition !== read.edition) await readRoutes();
      const ends = [one.value, other.value].filter(Boolean);
      const matching = read.routes.filter(({ from, to }) => ends.every((end) => end === from || end === to));
      return { ...pageOf(matching, paging), total: count(matching.length, "route") };
    },
    none: () =>
      read.routes.length
        ? nothing("No routes found.")
        : emptyState("transfer", "No routes yet", "A car can go to another branch only by a chain of routes."),
  });

  function onchange() {
    noteInAddress({ between: one.value, and: other.value });
    void list.restart();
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

/** @type {(fleet: Fleet, hasReverse: (route: Route) => boolean | undefined) => Columns<Route>} */
function routeColumns(fleet, hasReverse) {
  /** @param {Route} route */
  const way = ({ from, to }) => fleet.branches.way(from, to);
  return [
    ["Route", (it) => opener(way(it), `route ${it.from} ${it.to}`, () => openRoute(fleet, it)), { by: way }],
    ["Serves", (route) => (hasReverse(route) ? "This way only" : "Both ways")],
    ["Drive", ({ minutes }) => formatLength(minutes), { kind: "number", by: ({ minutes }) => minutes }],
    ["Cost", ({ cost }) => cost, "number"],
  ];
}
