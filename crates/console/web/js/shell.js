// What surrounds every view: the top bar, and the warnings that must be seen from anywhere.

import { NEW_FLEET, addressOf, addressWith, currentAddress } from "./address.js";
import { askView } from "./ask/view.js";
import { fill, h } from "./dom.js";
import { DISPLACED_COUNTED } from "./fleet.js";
import { planView } from "./plan/view.js";
import { reportsView } from "./reports/view.js";
import { schemeButton } from "./scheme.js";
import { formatClock } from "./time.js";
import { branchSelect } from "./ui/branch-field.js";
import { iconButton } from "./ui/controls.js";
import { icon } from "./ui/icons.js";
import { availabilityView } from "./views/availability.js";
import { bookingsView } from "./views/bookings.js";
import { branchesView } from "./views/branches.js";
import { filesView } from "./views/files.js";
import { fleetView } from "./views/fleet.js";
import { integrationsView } from "./views/integrations.js";
import { routesView } from "./views/routes.js";
import { searchBox, searchView } from "./views/search.js";
import { todayView } from "./views/today.js";
import { transfersView } from "./views/transfers.js";

/** @import { Fleet } from "./fleet.js" */
/** @import { Settings } from "./types.js" */
/** @typedef {(fleet: Fleet, params: URLSearchParams, signal: AbortSignal) => HTMLElement} View */

/** @type {{name: string, title: string, draw: View, under?: string}[]} One that is `under` another has no tab. */
export const VIEWS = [
  { name: "plan", title: "Plan", draw: planView },
  { name: "ask", title: "Can we take it?", draw: askView },
  { name: "availability", title: "Availability", draw: availabilityView },
  { name: "today", title: "Today", draw: todayView },
  { name: "transfers", title: "Transfers", draw: transfersView },
  { name: "bookings", title: "Bookings", draw: bookingsView },
  { name: "search", title: "Search", draw: searchView, under: "bookings" },
  { name: "reports", title: "Reports", draw: reportsView },
  { name: "fleet", title: "Fleet", draw: fleetView },
  { name: "branches", title: "Branches", draw: branchesView, under: "fleet" },
  { name: "routes", title: "Routes", draw: routesView, under: "fleet" },
  { name: "files", title: "Files", draw: filesView },
  { name: "integrations", title: "Keys and webhooks", draw: integrationsView, under: "fleet" },
];

const brand = () =>
  h("a", { class: "brand", href: "#/" }, h("img", { src: "icon.svg", alt: "" }), h("span", {}, "fleetfit"));

/** @type {(content: HTMLElement, signOut?: () => void) => HTMLElement} For pages that belong to no fleet. */
export const bareShell = (content, signOut) =>
  h(
    "div",
    { class: "shell" },
    h(
      "header",
      { class: "top" },
      brand(),
      h("div", { class: "top-end" }, schemeButton(), signOut && iconButton("leave", "Sign out", signOut)),
    ),
    h("main", { class: "centred" }, content),
  );

/**
 * @param {Fleet} fleet
 * @param {Settings[]} fleets
 * @param {() => void} signOut
 * @param {AbortSignal} signal
 */
export function fleetShell(fleet, fleets, signOut, signal) {
  const links = new Map(VIEWS.filter(({ under }) => !under).map(({ name, title }) => [name, h("a", {}, title)]));
  const chooser = fleetChooser(fleet, fleets);
  const branch = branchChooser(fleet, signal);
  const search = searchBox(fleet);
  const review = h("a", {}, "Review");
  const clock = h("span", { class: "clock" });
  const displaced = h("div", { class: "banner danger", role: "alert" });
  const offline = h("div", { class: "banner warning", role: "alert" });
  const main = h("main", { tabindex: -1 });

  function drawClock() {
    clock.classList.toggle("offline", !fleet.connected);
    clock.title = fleet.connected ? "Changes appear as they are made" : "Not connected";
    fill(
      clock,
      h("b", {}, formatClock(fleet.now())),
      fleet.settings.time_zone.replace(/.*\//, "").replaceAll("_", " "),
    );
  }

  function update() {
    drawClock();
    chooser.options[fleets.findIndex(({ id }) => id === fleet.settings.id)].text = fleet.settings.name;
    links.get("transfers")?.toggleAttribute("hidden", !fleet.branches.any);
    announce(offline, !fleet.connected && "The service is not answering, so this may be out of date. Trying again…");
    const { length } = fleet.displaced;
    const amount = `${length}${length === DISPLACED_COUNTED ? " or more" : ""}`;
    const who = length === 1 ? "1 booking is displaced and has" : `${amount} bookings are displaced and have`;
    announce(displaced, length > 0 && `${who} no car.`, review);
  }
  fleet.onTick(update, signal);
  const timer = setInterval(drawClock, 5000);
  signal.addEventListener("abort", () => clearInterval(timer));
  update();

  const menu = menuButton();
  const top = h(
    "header",
    { class: "top", onkeydown: menu.onKey },
    brand(),
    chooser,
    branch,
    menu.element,
    h("nav", { "aria-label": "Views", onclick: menu.close }, [...links.values()]),
    h("div", { class: "top-end" }, search, clock, schemeButton(), iconButton("leave", "Sign out", signOut)),
  );
  return {
    element: h("div", { class: "shell" }, top, offline, displaced, main),
    /** @type {(name: string | undefined, view: HTMLElement) => void} */
    show(name, view) {
      for (const [each, link] of links) {
        link.href = fleet.address(each);
        link.ariaCurrent = each === name ? "page" : null;
      }
      review.href = fleet.address("today");
      branch.value = fleet.branch ?? "";
      main.replaceChildren(view);
      main.scrollTop = 0;
      // The arrow keys step through the branches, and each step shows a view. So does typing a search.
      if (document.activeElement !== branch && document.activeElement !== search) main.focus({ preventScroll: true });
      if (document.activeElement !== search) search.value = currentAddress().params.get("q") ?? "";
    },
  };
}

/** On a phone the tabs and the search are folded away behind it. */
function menuButton() {
  /** @param {boolean} isOpen */
  const set = (isOpen) => (element.ariaExpanded = String(isOpen));
  /** @type {HTMLElement} */
  const element = iconButton("menu", "Menu", () => set(element.ariaExpanded !== "true"));
  element.classList.add("menu");
  set(false);
  return {
    element,
    close: () => set(false),
    /** @param {KeyboardEvent} event */
    onKey({ key, target }) {
      const hasSearched = key === "Enter" && target instanceof HTMLInputElement;
      if (element.ariaExpanded !== "true" || !(key === "Escape" || hasSearched)) return;
      element.focus();
      set(false);
    },
  };
}

/**
 * Changes a banner only if its text has changed, since a screen reader speaks every change.
 * @param {HTMLElement} banner
 * @param {string | false} text
 * @param {HTMLElement} [link]
 */
function announce(banner, text, link) {
  if (banner.dataset.text === String(text)) return;
  banner.dataset.text = String(text);
  fill(banner, text && [icon("alert"), h("span", {}, text), link]);
}

/** @type {(fleet: Fleet, fleets: Settings[]) => HTMLSelectElement} */
function fleetChooser(fleet, fleets) {
  const chooser = h(
    "select",
    { "aria-label": "Open fleet" },
    fleets.map(({ id, name }) => h("option", { value: id, selected: id === fleet.settings.id }, name)),
    h("option", { value: "" }, "New fleet…"),
  );
  chooser.addEventListener("change", () => {
    location.hash = chooser.value ? addressOf(chooser.value, currentAddress().view ?? "plan") : NEW_FLEET;
  });
  return chooser;
}

/** @type {(fleet: Fleet, signal: AbortSignal) => HTMLSelectElement} Narrows every view to one branch. */
function branchChooser(fleet, signal) {
  const chooser = h("select", { class: "branch-chooser", "aria-label": "Branch shown" });
  /** What else in the address is about a place would contradict the choice. */
  const chosen = () =>
    addressWith({ branch: chooser.value, car: null, pickup_branch: null, return_branch: null, between: null });
  let drawn = fleet.branches;

  function draw() {
    const before = chooser.value;
    drawn = fleet.branches;
    chooser.hidden = !drawn.any;
    fill(chooser, [...branchSelect(fleet, "", undefined, "All branches").options]);
    chooser.value = fleet.branch ?? "";
    if (before && !drawn.known(before)) location.replace(chosen());
  }
  draw();
  fleet.onChange(() => fleet.branches !== drawn && draw(), signal);
  chooser.addEventListener("change", () => (location.hash = chosen()));
  return chooser;
}
