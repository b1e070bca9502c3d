// Shows what the address names: the sign-in page, a new fleet's form, or a view of a fleet.

import { NEW_FLEET, addressOf, currentAddress } from "./address.js";
import { KEY_REFUSED, listAll } from "./api.js";
import { fill, h } from "./dom.js";
import { Fleet } from "./fleet.js";
import { forgetKey, storedKey, takeKeyFromAddress } from "./key.js";
import { followScheme } from "./scheme.js";
import { VIEWS, bareShell, fleetShell } from "./shell.js";
import { closeDialogs } from "./ui/dialog.js";
import { followPrintKeys } from "./ui/print.js";
import { emptyState, errorState, loadingState } from "./ui/states.js";
import { ignoreStrayPresses } from "./ui/stray-presses.js";
import { newFleetView } from "./views/new-fleet.js";
import { signInView } from "./views/sign-in.js";

/** @import { Settings } from "./types.js" */

const LAST_FLEET = "fleetfit.fleet";
const app = /** @type {HTMLElement} */ (document.getElementById("app"));

/** @type {{fleet: Fleet, shell: ReturnType<typeof fleetShell>} | undefined} */
let open;
let fleetLife = new AbortController();
let viewLife = new AbortController();

function closeFleet() {
  fleetLife.abort();
  fleetLife = new AbortController();
  open = undefined;
}

/** @param {string} [why] */
function signOut(why) {
  forgetKey();
  void route(why);
}

/** @type {(title: string, content: HTMLElement) => void} */
function showAlone(title, content) {
  document.title = `${title} · fleetfit`;
  fill(app, bareShell(content, storedKey() ? () => signOut() : undefined));
  content.querySelector("input")?.focus();
}

/** @type {(whySignedOut?: string) => Promise<void>} */
async function route(whySignedOut) {
  viewLife.abort();
  viewLife = new AbortController();
  const { signal } = viewLife;
  closeDialogs();
  takeKeyFromAddress();
  if (!storedKey() || !open || open.fleet.settings.id !== currentAddress().fleet) closeFleet();
  if (!storedKey())
    return showAlone(
      "Sign in",
      signInView(() => route(), whySignedOut),
    );
  try {
    if (!open) await openFleet(signal);
    if (open && !signal.aborted) showView(open, signal);
  } catch (error) {
    if (!signal.aborted)
      showAlone(
        "Error",
        errorState(error, () => route()),
      );
  }
}

/**
 * Opens the fleet that the address names, or the last one used; or shows why there is none.
 * @param {AbortSignal} signal
 */
async function openFleet(signal) {
  showAlone("Loading", loadingState());
  /** @type {Settings[]} */
  const fleets = await listAll("/fleets");
  if (signal.aborted) return;
  const { path, fleet: named } = currentAddress();
  if (path === NEW_FLEET || !fleets.length) return showAlone("New fleet", newFleetView(fleets.length === 0));

  const wanted = named ?? localStorage.getItem(LAST_FLEET);
  const settings = fleets.find(({ id }) => id === wanted) ?? (named ? undefined : fleets[0]);
  if (!settings) return showAlone("Not found", notFound(`This key knows no fleet called “${named}”.`));
  if (!named) history.replaceState(null, "", addressOf(settings.id, "plan"));

  const fleet = await Fleet.open(settings, fleetLife.signal);
  if (signal.aborted) return;
  localStorage.setItem(LAST_FLEET, settings.id);
  open = { fleet, shell: fleetShell(fleet, fleets, () => signOut(), fleetLife.signal) };
  fill(app, open.shell.element);
}

/** @type {(opened: NonNullable<typeof open>, signal: AbortSignal) => void} */
function showView({ fleet, shell }, signal) {
  const { view: name, params } = currentAddress();
  const view = VIEWS.find((each) => each.name === (name || "plan"));
  document.title = `${view?.title ?? "Not found"} · ${fleet.settings.name} · fleetfit`;
  shell.show(
    view?.under ?? view?.name,
    view ? view.draw(fleet, params, signal) : notFound("The console has no such view."),
  );
}

/** @type {(detail: string) => HTMLElement} */
const notFound = (detail) =>
  emptyState("search", "Nothing at this address", detail, h("a", { class: "button", href: "#/" }, "Go to the plan"));

addEventListener("hashchange", () => route());
addEventListener(
  KEY_REFUSED,
  () => (storedKey() || open) && signOut("The service does not know that key, or it has been revoked."),
);
// Signing out in one window signs out the others.
addEventListener("storage", () => open && !storedKey() && route());
// A file dropped beside its target would replace the console with the file.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.preventDefault());
ignoreStrayPresses();
followScheme();
followPrintKeys();
void route();
