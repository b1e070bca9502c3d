// Light or dark. The console follows the system, until its button says otherwise.

import { iconButton } from "./ui/controls.js";

const NAME = "fleetfit.scheme";
const system = matchMedia("(prefers-color-scheme: dark)");

const systemScheme = () => (system.matches ? "dark" : "light");
const scheme = () => localStorage.getItem(NAME) ?? systemScheme();

function apply() {
  document.documentElement.dataset.scheme = localStorage.getItem(NAME) ?? "";
  document.querySelector(".scheme")?.setAttribute("aria-pressed", String(scheme() === "dark"));
}

export function followScheme() {
  apply();
  system.addEventListener("change", apply);
  addEventListener("storage", apply);
}

/** To choose what the system has is to follow the system again. */
export function schemeButton() {
  const element = iconButton("moon", "Dark mode", () => {
    const other = scheme() === "dark" ? "light" : "dark";
    if (other === systemScheme()) localStorage.removeItem(NAME);
    else localStorage.setItem(NAME, other);
    apply();
  });
  element.classList.add("scheme");
  element.ariaPressed = String(scheme() === "dark");
  return element;
}
