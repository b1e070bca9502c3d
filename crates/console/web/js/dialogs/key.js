// An API key: new, or to revoke.

import { call } from "../api.js";
import { h } from "../dom.js";
import { pathOf } from "../fleet.js";
import { checkField, field, input, select } from "../ui/controls.js";
import { Dialog } from "../ui/dialog.js";
import { form } from "../ui/form.js";
import { showSecret } from "../ui/secret.js";

/** @import { Fleet } from "../fleet.js" */
/**
 * @typedef {{
 *   id: string, name: string | null, role: string, channel: string | null, fleets: string[], revoked_at: string | null,
 * }} Key
 */

/** @type {[string, string][]} */
const ROLES = [
  ["search", "search: what is free. Safe in a web page"],
  ["booking", "booking: also its own channel's bookings"],
  ["manager", "manager: the whole fleet"],
  ["admin", "admin: also keys"],
];

/** @type {(fleet: Fleet, onChange: () => unknown) => void} */
export function openNewKey(fleet, onChange) {
  const dialog = new Dialog();
  const name = input("name", { required: true });
  const role = select("role", ROLES);
  const channel = input("channel", { placeholder: "Optional" });
  const limited = input("limited", { type: "checkbox", checked: true });
  async function send() {
    const fleets = limited.checked ? [fleet.settings.id] : undefined;
    const body = { name: name.value, role: role.value, channel: channel.value.trim() || undefined, fleets };
    const { key } = await call("POST", "/keys", { body, once: true });
    showSecret(dialog, "API key", key, "Revoke it, and make another.");
    onChange();
  }
  dialog.show(
    "Make a key",
    form(
      { submit: "Make key", send },
      field("Name", name, "What it is for. A booking's history shows it."),
      field("Role", role),
      field("Channel", channel, "Booking keys of one channel see the same bookings."),
      checkField(`Only for ${fleet.settings.name}`, limited),
    ),
  );
}

/** @type {(key: Key, onChange: () => unknown) => void} */
export function openRevokeKey(key, onChange) {
  const [dialog, name] = [new Dialog(), key.name ?? key.id];
  async function send() {
    await call("DELETE", pathOf("keys", key.id));
    dialog.finish(`${name} revoked.`);
    onChange();
  }
  dialog.show(
    `Revoke ${name}?`,
    form(
      { submit: "Revoke key", send, destructive: true },
      h("p", {}, "Whatever uses it stops working within seconds. This cannot be undone."),
    ),
  );
}
