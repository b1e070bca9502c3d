// What other programs need: webhooks, keys and the API's reference.

import { listAll, problemOf } from "../api.js";
import { openNewKey, openRevokeKey } from "../dialogs/key.js";
import { openNewWebhook, openWebhook } from "../dialogs/webhook.js";
import { h } from "../dom.js";
import { formatMoment, wall } from "../time.js";
import { button, card, opener, toolbar } from "../ui/controls.js";
import { icon } from "../ui/icons.js";
import { live, nothing } from "../ui/states.js";
import { longTable } from "../ui/table.js";

/** @import { Key } from "../dialogs/key.js" */
/** @import { Webhook } from "../dialogs/webhook.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { View } from "../shell.js" */

/** A delivery, or its failure, is no event of the fleet. */
const REFRESH_MS = 3000;

/** @type {View} */
export function integrationsView(fleet, _, signal) {
  const reference = h("a", { class: "button", href: "docs", target: "_blank" }, "API reference");
  return h(
    "div",
    { class: "page" },
    toolbar("Keys and webhooks", h("div", { class: "toolbar-end" }, reference)),
    webhooksCard(fleet, signal),
    keysCard(fleet, signal),
  );
}

/** @type {(fleet: Fleet, signal: AbortSignal) => HTMLElement} */
function webhooksCard(fleet, signal) {
  const expanded = new Set();
  /** @param {string} time */
  const moment = (time) =>
    formatMoment(wall(new Date(time).toLocaleString("sv", { timeZone: fleet.settings.time_zone })));
  /** @param {Webhook} webhook */
  const status = ({ enabled, last_error }) =>
    h(
      "span",
      { class: ["badge", last_error ? "overdue" : enabled && "active"] },
      !enabled ? "Disabled" : last_error ? "Failing" : "Enabled",
    );
  const list = live(fleet, signal, async () => {
    /** @type {Webhook[]} */
    const webhooks = await fleet.list("/webhooks");
    if (!webhooks.length) return nothing("No webhooks. One posts each change of this fleet to another program.");
    return longTable(
      "Webhooks",
      [
        ["URL", (it) => opener(it.url, `webhook ${it.id}`, () => openWebhook(fleet, it, list.reload)), "wrap"],
        ["Events", ({ types }) => types?.join(", ") ?? "All", "wrap"],
        ["Channel", ({ channel }) => channel ?? "All"],
        ["Status", status],
        ["Sent up to event", (it) => it.delivered_seq, "number"],
        ["Last error", (it) => it.last_error_at && `${moment(it.last_error_at)}: ${it.last_error}`, "wrap"],
      ],
      webhooks,
      expanded,
    );
  });
  const timer = setInterval(() => document.hidden || list.reload(), REFRESH_MS);
  signal.addEventListener("abort", () => clearInterval(timer));
  const add = button([icon("plus"), "Add a webhook"], () => openNewWebhook(fleet, list.reload), { class: "small" });
  return card({ title: "Webhooks", aside: add }, list.element);
}

/** @type {(fleet: Fleet, signal: AbortSignal) => HTMLElement} */
function keysCard(fleet, signal) {
  const expanded = new Set();
  const add = button([icon("plus"), "Make a key"], () => openNewKey(fleet, list.reload), {
    class: "small",
    hidden: true,
  });
  let isForbidden = false;
  /** @param {unknown} error */
  function unlessForbidden(error) {
    isForbidden = problemOf(error).code === "forbidden";
    if (!isForbidden) throw error;
    return [];
  }
  /** @param {Key} key */
  const revoke = (key) =>
    button("Revoke", () => openRevokeKey(key, list.reload), {
      class: "small",
      "aria-label": `Revoke ${key.name ?? key.id}`,
      "data-focus": `key ${key.id}`,
    });
  const list = live(fleet, signal, async () => {
    /** @type {Key[]} */
    const all = isForbidden ? [] : await listAll("/keys").catch(unlessForbidden);
    add.hidden = isForbidden;
    if (isForbidden) return nothing("Only an admin key can see and make keys.");
    const keys = all.filter((key) => !key.revoked_at && (!key.fleets.length || key.fleets.includes(fleet.settings.id)));
    if (!keys.length) return nothing("No key has been made for this fleet.");
    return longTable(
      "Keys",
      [
        ["Name", ({ name }) => name, "wrap"],
        ["Id", ({ id }) => h("code", {}, id)],
        ["Role", ({ role }) => role],
        ["Channel", ({ channel }) => channel],
        ["Fleets", ({ fleets }) => fleets.join(", ") || "All", "wrap"],
        ["Revoke", revoke, "actions"],
      ],
      keys,
      expanded,
    );
  });
  return card({ title: "Keys", aside: add }, list.element);
}
