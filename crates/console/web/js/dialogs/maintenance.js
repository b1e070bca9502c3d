// A block of maintenance: new, or to edit.

import { pathOf } from "../fleet.js";
import { checkField, field, input } from "../ui/controls.js";
import { Dialog } from "../ui/dialog.js";
import { Attempts, form } from "../ui/form.js";
import { periodField } from "../ui/period-field.js";
import { withEffects } from "../words.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { Maintenance } from "../types.js" */

/** @type {(dialog: Dialog, fleet: Fleet, vehicle: string, period: ReturnType<typeof periodField>) => HTMLElement} */
export function newMaintenanceForm(dialog, fleet, vehicle, period) {
  const note = input("note", { placeholder: "Tyres, inspection, bodywork…" });
  const breakdown = input("force", { type: "checkbox" });

  /** @param {boolean} force */
  async function send(force) {
    const block = { vehicle, ...period.value(), note: note.value || null, force: force || breakdown.checked };
    dialog.finish(withEffects(`Maintenance added to ${vehicle}.`, await fleet.post("/maintenance", block)));
  }
  return form(
    { submit: "Add maintenance", send, forceable: true },
    period.element,
    field("Note", note),
    checkField("Breakdown: take the car out even if bookings are displaced", breakdown),
  );
}

/** @type {(fleet: Fleet, block: Maintenance) => void} */
export function openMaintenance(fleet, block) {
  const dialog = new Dialog();
  const path = pathOf("maintenance", block.id);
  const period = periodField(block);
  const note = input("note", { value: block.note });

  /** @param {boolean} force */
  async function send(force) {
    const outcome = await fleet.patch(path, { ...period.changes(), note: note.value || null, force }, block.revision);
    dialog.finish(withEffects("Maintenance saved.", outcome));
  }
  async function remove() {
    await fleet.delete(path, block.revision);
    dialog.finish(`Maintenance removed from ${block.vehicle}.`);
  }
  const removal = new Attempts();
  const beside = removal.button("Remove", remove, { class: "quiet-danger apart" });
  dialog.show(
    `Maintenance on ${block.vehicle}`,
    form({ submit: "Save", send, forceable: true, beside }, period.element, field("Note", note), removal.problems),
  );
}
