// Finds bookings by any part of a name, or by car, day or status.

import { noteInAddress } from "../address.js";
import { bookingLink } from "../dialogs/booking.js";
import { fill, h } from "../dom.js";
import { formatDay, formatEnd, formatStart, validDate, wall } from "../time.js";
import { field, input, select, statusBadge, toolbar } from "../ui/controls.js";
import { icon } from "../ui/icons.js";
import { pagedList } from "../ui/paged-list.js";
import { paperHeading, printButton } from "../ui/print.js";
import { emptyState } from "../ui/states.js";
import { STATUS_NAMES, bookingName, carsWanted, some } from "../words.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { View } from "../shell.js" */
/** @import { Booking } from "../types.js" */
/** @import { Columns } from "../ui/table.js" */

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
  const heading = h("div", { class: "paper-only" });

  const results = pagedList(fleet, signal, {
    label: "Bookings",
    columns: () => bookingColumns(fleet),
    read(paging) {
      const about = [
        `status ${(statuses.find(([name]) => name === filter.status)?.[1] ?? (filter.status || "live")).toLowerCase()}`,
        filter.search && `with “${filter.search}”`,
        filter.vehicle && `car ${filter.vehicle}`,
        validDate(filter.date) ? formatDay(wall(filter.date), true) : "",
      ];
      fill(heading, paperHeading(fleet, ...about));
      return fleet.get("/bookings", {
        search: filter.search,
        vehicle: filter.vehicle,
        branch: fleet.branch,
        status: filter.status === "any" ? [] : filter.status || LIVE,
        ...(filter.date && { start_date: filter.date, days: 1 }),
        // What is to come is read from the next on, and history from the latest back.
        sort: !filter.status || LIVE.includes(filter.status) ? "starts_at" : "-starts_at",
        ...paging,
      });
    },
    none: () =>
      emptyState("search", "No bookings found", "Finished and cancelled bookings are under the status “Any”."),
  });

  /** @param {Event} event */
  function search(event) {
    event.preventDefault();
    filter = read();
    noteInAddress({ ...filter, reference: null });
    void results.restart();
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
    toolbar("Bookings", h("div", { class: "toolbar-end" }, printButton(), book)),
    heading,
    h("div", { class: "card" }, filters, results.element),
  );
}

/** @type {(fleet: Fleet) => Columns<Booking>} */
export const bookingColumns = (fleet) => [
  ["Booking", (booking) => bookingLink(fleet, booking), { by: bookingName }],
  ["Status", statusBadge],
  ["From", formatStart, { sort: "starts_at" }],
  ["Until", formatEnd, { sort: "ends_at" }],
  fleet.branches.any && ["Where", fleet.branches.trip, "wrap"],
  ["Asked for", carsWanted, "wrap"],
  [
    "Car",
    (booking) => [
      some(booking.vehicles),
      booking.pinned && [" ", icon("pin"), h("span", { class: "unseen" }, "pinned")],
    ],
    "wrap",
  ],
  [
    "Made",
    ({ created_at, channel }) => [formatDay(wall(created_at)), channel && h("span", { class: "muted" }, " ", channel)],
    { sort: "created_at" },
  ],
];
