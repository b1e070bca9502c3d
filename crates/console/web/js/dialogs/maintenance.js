// A block of maintenance: new, or to edit.

import { pathOf } from "../fleet.js";
import { branchField } from "../ui/branch-field.js";
import { checkField, field, input } from "../ui/controls.js";
import { Dialog } from "../ui/dialog.js";
import { Attempts, form } from "../ui/form.js";
import { periodField } from "../ui/period-field.js";
import { withEffects } from "../words.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { Consent, Maintenance, Vehicle } from "../types.js" */

const WHERE = "The car must be there from start to end.";

/**
 * @param {Dialog} dialog
 * @param {Fleet} fleet
 * @param {Vehicle} car
 * @param {ReturnType<typeof periodField>} period
 * @param {string} [standsAt] The car's branch at that time.
 */
export function newMaintenanceForm(dialog, fleet, { id: vehicle, home_branch }, period, standsAt) {
  const hint = `${WHERE} Its home is ${fleet.branches.name(home_branch)}.`;
  const branch = branchField(fleet, { name: "branch", label: "At", chosen: standsAt, hint });
  const note = input("note", { placeholder: "Tyres, inspection, bodywork…" });
  const breakdown = input("force", { type: "checkbox" });

  /** @param {Consent} consent */
  async function send({ force = breakdown.checked }) {
    const block = { vehicle, ...period.value(), branch: branch.value(), note: note.value || null, force };
    dialog.finish(withEffects(`Maintenance added to ${vehicle}.`, await fleet.post("/maintenance", block)));
  }
  return form(
    { submit: "Add maintenance", send, forceable: true },
    period.element,
    branch.element,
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
  const branch = branchField(fleet, { name: "branch", label: "At", chosen: block.branch, hint: WHERE });

  /** @param {Consent} consent */
  async function send(consent) {
    const changes = { ...period.changes(), branch: branch.change(), note: note.value || null };
    const outcome = await fleet.patch(path, { ...changes, ...consent }, block.revision);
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
    form(
      { submit: "Save", send, forceable: true, beside },
      period.element,
      branch.element,
      field("Note", note),
      removal.problems,
    ),
  );
}
