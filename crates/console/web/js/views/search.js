// The top bar's search box, and the cars and bookings that it finds.

import { currentAddress } from "../address.js";
import { vehicleLink } from "../dialogs/vehicle.js";
import { h } from "../dom.js";
import { card, input, toolbar } from "../ui/controls.js";
import { emptyState, live } from "../ui/states.js";
import { Pager, table } from "../ui/table.js";
import { bookingTable } from "./bookings.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { View } from "../shell.js" */
/** @import { Booking, Page, Vehicle } from "../types.js" */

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
  const [carPages, bookingPages] = [new Pager(), new Pager()];
  const results = live(fleet, signal, async () => {
    if (!search) return emptyState("search", "Search", "Type any part of a name, a reference, an id or a plate.");
    /** @type {[Page<Vehicle>, Page<Booking>]} */
    const [cars, bookings] = await Promise.all([
      fleet.get("/vehicles", { search, limit: CARS_SHOWN, cursor: carPages.cursor() }),
      fleet.get("/bookings", { search, sort: "-starts_at", limit: BOOKINGS_SHOWN, cursor: bookingPages.cursor() }),
    ]);
    if (!cars.items.length && !bookings.items.length)
      return emptyState("search", "Nothing found", `No car or booking has “${search}”.`);
    const carList = table(
      "Cars",
      [
        ["Car", (car) => vehicleLink(fleet, car)],
        ["Model", (car) => car.model],
        fleet.branches.any && ["Now at", (car) => fleet.branches.name(car.branch)],
        [
          "Plan",
          ({ id }) => h("a", { href: fleet.address("plan", { car: id }), "aria-label": `Plan of ${id}` }, "Plan"),
          "actions",
        ],
      ],
      cars.items,
    );
    return [
      cars.items.length > 0 && card({ title: "Cars" }, carList, carPages.controls(cars, results.reload)),
      bookings.items.length > 0 &&
        card(
          { title: "Bookings" },
          bookingTable(fleet, bookings.items),
          bookingPages.controls(bookings, results.reload),
        ),
    ];
  });
  return h("div", { class: "page" }, toolbar("Search"), results.element);
}
