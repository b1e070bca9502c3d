// The top bar's search box, and the cars and bookings that it finds.

import { currentAddress } from "../address.js";
import { planLink, vehicleLink } from "../dialogs/vehicle.js";
import { h } from "../dom.js";
import { card, input, toolbar } from "../ui/controls.js";
import { pagedList } from "../ui/paged-list.js";
import { emptyState, nothing } from "../ui/states.js";
import { bookingColumns } from "./bookings.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { View } from "../shell.js" */
/** @import { Vehicle } from "../types.js" */
/** @import { Columns } from "../ui/table.js" */

const CARS_SHOWN = 10;
const BOOKINGS_SHOWN = 25;
const TYPING_MS = 250;

/** @param {Fleet} fleet */
export function searchBox(fleet) {
  const box = input("q", { type: "search", placeholder: "Name or plate", "aria-label": "Search" });
  let timer = 0;
  function go() {
    clearTimeout(timer);
    const [address, searching] = [fleet.address("search", { q: box.value.trim() }), currentAddress().view === "search"];
    // Going back then leaves the search, and does not spell it backwards.
    if (searching) location.replace(address);
    else if (box.value.trim()) location.hash = address;
  }
  box.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(go, TYPING_MS);
  });
  box.addEventListener("keydown", ({ key }) => key === "Enter" && go());
  return box;
}

/** @type {View} Every branch and every status, since a clerk may know neither. */
export function searchView(fleet, params, signal) {
  const search = params.get("q") ?? "";
  /** @type {(...content: HTMLElement[]) => HTMLElement} */
  const page = (...content) => h("div", { class: "page" }, toolbar("Search"), content);
  if (!search) return page(emptyState("search", "Search", "Type any part of a name, a reference, an id or a plate."));

  /** @type {() => Columns<Vehicle>} */
  const carColumns = () => [
    ["Car", (car) => vehicleLink(fleet, car)],
    ["Model", (car) => car.model],
    fleet.branches.any && ["Now at", (car) => fleet.branches.name(car.branch)],
    ["Plan", (car) => planLink(fleet, car), "actions"],
  ];
  const cars = pagedList(fleet, signal, {
    label: "Cars found",
    columns: carColumns,
    read: (paging) => fleet.get("/vehicles", { search, ...paging }),
    none: () => nothing(`No car has “${search}”.`),
    rows: CARS_SHOWN,
  });
  const bookings = pagedList(fleet, signal, {
    label: "Bookings found",
    columns: () => bookingColumns(fleet),
    read: (paging) => fleet.get("/bookings", { search, sort: "-starts_at", ...paging }),
    none: () => nothing(`No booking has “${search}”.`),
    rows: BOOKINGS_SHOWN,
  });
  return page(card({ title: "Cars" }, cars.element), card({ title: "Bookings" }, bookings.element));
}
