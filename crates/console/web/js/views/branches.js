// The fleet's branches.

import { noteInAddress } from "../address.js";
import { openBranch, openNewBranch } from "../dialogs/branch.js";
import { h, replace } from "../dom.js";
import { button, card, input, opener, toolbar } from "../ui/controls.js";
import { icon } from "../ui/icons.js";
import { pageOf, pagedList } from "../ui/paged-list.js";
import { emptyState, nothing } from "../ui/states.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { View } from "../shell.js" */
/** @import { Branch } from "../types.js" */
/** @import { Columns } from "../ui/table.js" */

const WHY_BRANCHES = "With branches, cars are at places, rentals can be one-way, and empty drives are planned.";

/** @type {(fleet: Fleet, signal: AbortSignal, draw: () => HTMLElement) => HTMLElement} Until then, the way to get one. */
export function onceItHasBranches(fleet, signal, draw) {
  if (fleet.branches.any) return draw();
  const add = button("Add a branch", () => openNewBranch(fleet), { class: "primary" });
  const empty = emptyState("place", "This fleet has no branches", WHY_BRANCHES, add);
  fleet.onChange(() => fleet.branches.any && empty.isConnected && replace(empty, draw()), signal);
  return empty;
}

/** @type {View} */
export const branchesView = (fleet, params, signal) =>
  onceItHasBranches(fleet, signal, () => branches(fleet, params, signal));

/** @type {View} */
function branches(fleet, params, signal) {
  const label = "Filter branches";
  const filter = input("name", { type: "search", value: params.get("name"), placeholder: label, "aria-label": label });

  /** @type {(branch: Branch, view: string, title: string) => HTMLElement} */
  const link = ({ id }, view, title) =>
    h(
      "a",
      {
        href: fleet.address(view, { branch: id }),
        "aria-label": `${title} of ${fleet.branches.name(id)}`,
        "data-focus": `${view} ${id}`,
      },
      title,
    );
  /** @type {Columns<Branch>} */
  const columns = [
    [
      "Branch",
      (branch) => [
        opener(branch.name, `branch ${branch.id}`, () => openBranch(fleet, branch)),
        branch.id === fleet.branches.list[0].id && [" ", h("span", { class: "badge" }, "Default")],
      ],
    ],
    ["Id", ({ id }) => id],
    ["Links", (branch) => [link(branch, "fleet", "Cars"), " · ", link(branch, "routes", "Routes")], "actions"],
  ];
  /** @param {Branch} branch */
  const matches = ({ id, name }) =>
    [id, name].some((text) => text.toLowerCase().includes(filter.value.trim().toLowerCase()));
  const list = pagedList(fleet, signal, {
    label: "Branches",
    columns: () => columns,
    read: async (paging) => pageOf(fleet.branches.list.filter(matches), paging),
    none: () => nothing("No branches found."),
  });
  filter.addEventListener("input", () => {
    noteInAddress({ name: filter.value });
    void list.restart();
  });

  const routes = h("a", { class: "button", href: fleet.address("routes") }, "Edit routes");
  const add = button([icon("plus"), "Add a branch"], () => openNewBranch(fleet), { class: "primary" });
  return h(
    "div",
    { class: "page" },
    toolbar("Branches", h("div", { class: "toolbar-end" }, routes, add)),
    card({ title: "All branches", aside: filter }, list.element),
  );
}
