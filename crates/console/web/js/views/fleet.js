// The fleet's cars and settings, and the replan.

import { noteInAddress } from "../address.js";
import { openNewBranch } from "../dialogs/branch.js";
import { openReplan } from "../dialogs/replan.js";
import { openNewVehicle, planLink, vehicleLink } from "../dialogs/vehicle.js";
import { fill, h } from "../dom.js";
import { formatDay, wall } from "../time.js";
import { button, card, field, input, select, toolbar } from "../ui/controls.js";
import { Dialog, toast } from "../ui/dialog.js";
import { form } from "../ui/form.js";
import { icon } from "../ui/icons.js";
import { pagedList } from "../ui/paged-list.js";
import { printButton } from "../ui/print.js";
import { emptyState } from "../ui/states.js";
import { count, withEffects } from "../words.js";
import { settingsFields } from "./settings.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { View } from "../shell.js" */
/** @import { Outcome, Settings, Vehicle } from "../types.js" */
/** @import { Columns } from "../ui/table.js" */

/** @type {View} */
export function fleetView(fleet, params, signal) {
  const replan = card(
    { title: "Replan" },
    h(
      "div",
      { class: "stack padded" },
      h(
        "p",
        { class: "muted" },
        fleet.branches.any
          ? "Moves bookings to the cars on which upgrades and transfers together cost least. Pinned and frozen ones stay."
          : "Takes back free upgrades: moves bookings to the models that they prefer. Pinned and frozen ones stay.",
      ),
      h(
        "div",
        { class: "actions" },
        button("Preview a replan", () => openReplan(fleet)),
      ),
    ),
  );
  /** @type {(view: string, label: string) => HTMLElement} */
  const link = (view, label) => h("a", { class: "button", href: fleet.address(view) }, label);
  const places = fleet.branches.any
    ? [link("branches", "Branches"), link("routes", "Routes")]
    : button("Add a branch", () => openNewBranch(fleet, () => (location.hash = fleet.address("branches"))));
  const others = [link("files", "Import or export"), link("integrations", "Keys and webhooks")];
  const add = button([icon("plus"), "Add a car"], () => openNewVehicle(fleet), { class: "primary" });
  return h(
    "div",
    { class: "page" },
    toolbar("Fleet", h("div", { class: "toolbar-end" }, places, others, printButton(), add)),
    h(
      "div",
      { class: "with-aside" },
      carsCard(fleet, params, signal),
      h("div", { class: "stack screen-only" }, settingsCard(fleet, signal), replan),
    ),
  );
}

/** @type {View} */
function carsCard(fleet, params, signal) {
  let model = params.get("model") ?? "";
  const filter = h("div");

  function drawFilter() {
    // The counts are the whole fleet's.
    const counted = !fleet.branch;
    /** @type {[string, string][]} */
    const models = fleet.models.map((each) => [each.model, counted ? `${each.model} (${each.vehicles})` : each.model]);
    const all = counted ? `All ${count(fleet.cars(), "car")}` : "All models";
    const chooser = select("model", [["", all], ...models], model);
    chooser.ariaLabel = "Model";
    chooser.addEventListener("change", () => {
      model = chooser.value;
      noteInAddress({ model });
      void cars.restart();
    });
    // Left alone unless it differs, as it may be open.
    if (filter.textContent !== chooser.textContent) fill(filter, chooser);
  }

  /** @param {string | null} date */
  const day = (date) => date && formatDay(wall(date));
  /** @type {() => Columns<Vehicle>} */
  function columns() {
    const { any, name } = fleet.branches;
    return [
      ["Car", (car) => vehicleLink(fleet, car), { by: (car) => car.id }],
      ["Model", (car) => car.model],
      any && ["Now at", (car) => name(car.branch), "wrap"],
      any && ["Home", (car) => name(car.home_branch), "wrap"],
      ["In service from", (car) => day(car.in_service_from), { by: (car) => car.in_service_from }],
      ["Retired from", (car) => day(car.retired_from), { by: (car) => car.retired_from }],
      ["Plan", (car) => planLink(fleet, car), "actions"],
    ];
  }
  const cars = pagedList(fleet, signal, {
    label: "Cars",
    columns,
    read(paging) {
      drawFilter();
      return fleet.get("/vehicles", { model, branch: fleet.branch, ...paging });
    },
    none: () =>
      fleet.branch
        ? emptyState("car", "No cars", `None is at ${fleet.branches.name(fleet.branch)}, or bound for it.`)
        : emptyState("car", "No cars", "Add one, or import the list that you already have."),
  });
  return card({ title: "Cars", aside: filter }, cars.element);
}

/** @type {(fleet: Fleet, signal: AbortSignal) => HTMLElement} */
function settingsCard(fleet, signal) {
  const holder = h("div", { class: "padded" });
  let { revision } = fleet.settings;

  function draw() {
    revision = fleet.settings.revision;
    const fields = settingsFields(fleet.settings, fleet.branches.any);
    async function send() {
      /** @type {Settings & Outcome} */
      const saved = await fleet.patch("", fields.value(), revision);
      revision = saved.revision;
      // Ahead of its event, for a replan that is previewed at once.
      fleet.settings = saved;
      toast(withEffects("Settings saved.", saved));
    }
    const beside = button("Erase fleet", () => openErasure(fleet), { class: "quiet-danger apart" });
    fill(holder, form({ submit: "Save settings", send, beside }, field("Name", fields.name), fields.rest));
  }
  fleet.onChange(() => fleet.settings.revision > revision && draw(), signal);
  draw();
  return card({ title: "Settings", aside: h("code", { title: "The fleet's id" }, fleet.settings.id) }, holder);
}

/** @param {Fleet} fleet */
function openErasure(fleet) {
  const { id, name } = fleet.settings;
  const typed = input("typed", { required: true });
  typed.addEventListener("input", () => typed.setCustomValidity(typed.value === id ? "" : `Type ${id}`));
  async function send() {
    await fleet.delete("");
    location.hash = "#/";
  }
  new Dialog().show(
    `Erase ${name}?`,
    form(
      { submit: "Erase it for good", send, destructive: true },
      h("p", {}, "All its cars, bookings and history go, and cannot be brought back. It takes an admin key."),
      field("The fleet's id", typed, ["Type ", h("code", {}, id), " to go ahead."]),
    ),
  );
}
