// Creates a fleet. It is also the first page of an empty service.

import { addressOf } from "../address.js";
import { call } from "../api.js";
import { h } from "../dom.js";
import { field, fieldRow, input } from "../ui/controls.js";
import { form } from "../ui/form.js";
import { settingsFields } from "./settings.js";

/** @type {(name: string) => string} `São Paulo` gives `sao-paulo`. */
const idFor = (name) =>
  (
    name
      .normalize("NFD")
      .replace(/\p{M}/gu, "")
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu) ?? []
  ).join("-");

/** @type {(first: boolean) => HTMLElement} */
export function newFleetView(first) {
  const settings = settingsFields({ time_zone: Intl.DateTimeFormat().resolvedOptions().timeZone });
  const id = input("id", { required: true });
  const follow = () => (id.value = idFor(settings.name.value));
  settings.name.addEventListener("input", follow);
  id.addEventListener("input", () => settings.name.removeEventListener("input", follow));

  async function send() {
    const fleet = await call("POST", "/fleets", { body: { id: id.value, ...settings.value() }, once: true });
    const address = addressOf(fleet.id, "plan");
    if (location.hash === address) location.reload();
    else location.hash = address;
  }
  return h(
    "div",
    { class: "card sheet" },
    h("h1", {}, first ? "Welcome to fleetfit" : "New fleet"),
    h(
      "p",
      { class: "muted" },
      "A fleet is a pool of cars, with their bookings and maintenance. Name it here, and then add its cars.",
    ),
    form(
      { submit: "Create fleet", send, beside: !first && h("a", { class: "button", href: "#/" }, "Back") },
      fieldRow(field("Name", settings.name), field("Id", id, "It cannot be changed later.")),
      settings.rest,
    ),
  );
}
