// Finds bookings by any part of a name, or by car, day or status.

import { noteInAddress } from "../address.js";
import { bookingLink } from "../dialogs/booking.js";
import { h } from "../dom.js";
import { formatPeriod } from "../time.js";
import { field, input, select, statusBadge, toolbar } from "../ui/controls.js";
import { icon } from "../ui/icons.js";
import { emptyState, live } from "../ui/states.js";
import { Pager, table } from "../ui/table.js";
import { STATUS_NAMES, carsWanted, some } from "../words.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { View } from "../shell.js" */
/** @import { Booking, Page } from "../types.js" */

const PAGE_ROWS = 50;
const LIVE = ["held", "confirmed", "active", "displaced"];

/** @type {View} */
export function bookingsView(fleet, params, signal) {
  const statuses = Object.entries(STATUS_NAMES).filter(([name]) => name !== "overdue");
  const text = input("search", {
    value: params.get("search") ?? params.get("reference"),
    placeholder: "Any part of it",
  });
  const vehicle = input("vehicle", { value: params.get("vehicle") });
  const date = input("date", { type: "date", value: params.get("date") });
  const status = select("status", [["", "Live"], ["any", "Any"], ...statuses], params.get("status"));
  const read = () => ({
    search: text.value.trim(),
    vehicle: vehicle.value.trim(),
    date: date.value,
    status: status.value,
  });
  let filter = read();
  const pager = new Pager();

  const results = live(fleet, signal, async () => {
    /** @type {Page<Booking>} */
    const page = await fleet.get("/bookings", {
      search: filter.search,
      vehicle: filter.vehicle,
      branch: fleet.branch,
      status: filter.status === "any" ? [] : filter.status || LIVE,
      ...(filter.date && { start_date: filter.date, days: 1 }),
      limit: PAGE_ROWS,
      cursor: pager.cursor(),
    });
    const list = bookingTable(fleet, page.items);
    const none = emptyState(
      "search",
      "No bookings found",
      "Finished and cancelled bookings are under the status “Any”.",
    );
    return [page.items.length ? list : none, pager.controls(page, results.reload)];
  });

  /** @param {Event} event */
  function search(event) {
    event.preventDefault();
    filter = read();
    pager.reset();
    noteInAddress({ ...filter, reference: null });
    void results.reload();
  }
  const filters = h(
    "form",
    { class: "filters", role: "search", onsubmit: search },
    field("Reference or plate", text),
    field("Car", vehicle),
    field("On the day", date),
    field("Status", status),
    h("button", { class: "button" }, icon("search"), "Search"),
  );
  status.addEventListener("change", search);
  const book = h("a", { class: "button primary", href: fleet.address("ask") }, icon("plus"), "New booking");
  return h(
    "div",
    { class: "page" },
    toolbar("Bookings", h("div", { class: "toolbar-end" }, book)),
    h("div", { class: "card" }, filters, results.element),
  );
}

/** @type {(fleet: Fleet, bookings: Booking[]) => HTMLElement} */
export const bookingTable = (fleet, bookings) =>
  table(
    "Bookings",
    [
      ["Booking", (booking) => bookingLink(fleet, booking)],
      ["Status", statusBadge],
      ["When", formatPeriod],
      fleet.branches.any && ["Where", fleet.branches.trip, "wrap"],
      ["Asked for", carsWanted, "wrap"],
      [
        "Car",
        (booking) => [
          some(booking.vehicles),
          booking.pinned && [" ", icon("pin"), h("span", { class: "unseen" }, "pinned")],
        ],
      ],
      ["Channel", (booking) => booking.channel],
    ],
    bookings,
  );
