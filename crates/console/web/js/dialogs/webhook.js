// A webhook: new, or to change, give a new secret or remove.

import { h } from "../dom.js";
import { pathOf } from "../fleet.js";
import { button, checkField, field, input } from "../ui/controls.js";
import { Dialog } from "../ui/dialog.js";
import { form } from "../ui/form.js";
import { showSecret } from "../ui/secret.js";

/** @import { Fleet } from "../fleet.js" */
/**
 * @typedef {{
 *   id: string, url: string, types: string[] | null, channel: string | null, enabled: boolean, delivered_seq: number,
 *   last_error: string | null, last_error_at: string | null, revision: number,
 * }} Webhook
 */

const IF_LOST = "Open the webhook, and give it a new secret.";

/** @param {Partial<Webhook>} webhook */
function sharedFields(webhook) {
  const url = input("url", { type: "url", required: true, value: webhook.url });
  const types = input("types", { placeholder: "All", value: webhook.types?.join(", ") });
  return {
    elements: [field("URL", url), field("Events", types, "Such as booking.displaced, booking.expired.")],
    value: () => ({ url: url.value, types: types.value.match(/[^\s,]+/g) }),
  };
}

/** @type {(fleet: Fleet, onChange: () => unknown) => void} */
export function openNewWebhook(fleet, onChange) {
  const [dialog, fields] = [new Dialog(), sharedFields({})];
  const channel = input("channel", { placeholder: "All" });
  async function send() {
    const { secret } = await fleet.post("/webhooks", { ...fields.value(), channel: channel.value.trim() || undefined });
    showSecret(dialog, "Signing secret", secret, IF_LOST);
    onChange();
  }
  dialog.show(
    "Add a webhook",
    form(
      { submit: "Add webhook", send },
      fields.elements,
      field("Channel", channel, "With one, it is sent only the events of that channel's bookings."),
    ),
  );
}

/** @type {(fleet: Fleet, webhook: Webhook, onChange: () => unknown) => void} */
export function openWebhook(fleet, webhook, onChange) {
  const dialog = new Dialog();
  const path = pathOf("webhooks", webhook.id);

  function showEdit() {
    const fields = sharedFields(webhook);
    const enabled = input("enabled", { type: "checkbox", checked: webhook.enabled });
    const after = input("after", { type: "number", min: 0, placeholder: webhook.delivered_seq });
    async function send() {
      const place = after.value ? after.valueAsNumber : undefined;
      await fleet.patch(path, { ...fields.value(), enabled: enabled.checked, after: place }, webhook.revision);
      dialog.finish("Webhook saved.");
      onChange();
    }
    const beside = [button("Remove", showRemove, { class: "quiet-danger apart" }), button("New secret", showRotate)];
    dialog.show(
      "Edit webhook",
      form(
        { submit: "Save", send, beside },
        fields.elements,
        field("Go on after event", after, "A lower number has events sent again, and a higher one skips some."),
        checkField("Enabled", enabled),
      ),
    );
  }

  function showRotate() {
    async function send() {
      showSecret(dialog, "Signing secret", (await fleet.post(`${path}/rotate`)).secret, IF_LOST);
      onChange();
    }
    dialog.show(
      "Give it a new secret?",
      form(
        { submit: "Make secret", send, beside: button("Back", showEdit) },
        h("p", {}, "The present one signs too for a day, so that the receiver can change over."),
      ),
    );
  }

  function showRemove() {
    async function send() {
      await fleet.delete(path, webhook.revision);
      dialog.finish("Webhook removed.");
      onChange();
    }
    dialog.show(
      "Remove this webhook?",
      form(
        { submit: "Remove webhook", send, destructive: true, beside: button("Keep it", showEdit) },
        h("p", {}, "Nothing more is sent to it. This cannot be undone."),
      ),
    );
  }
  showEdit();
}
