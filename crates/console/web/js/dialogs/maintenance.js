// A block of maintenance: new, or to edit.

import { h } from "../dom.js";
import { pathOf } from "../fleet.js";
import { branchField } from "../ui/branch-field.js";
import { field, fieldRow, input } from "../ui/controls.js";
import { Dialog } from "../ui/dialog.js";
import { Attempts, form, warnFirst } from "../ui/form.js";
import { periodField } from "../ui/period-field.js";
import { count, withEffects } from "../words.js";
import { suggestedDates } from "./slots.js";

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
  const every = input("every_days", { type: "number", min: 1, value: 7, required: true });
  const times = input("times", { type: "number", min: 1, max: 1000, value: 1, required: true });
  const dates = suggestedDates(fleet, vehicle, { period, branch: branch.value, open: true });

  /** @param {Consent} consent */
  async function send(consent) {
    const repeat =
      times.valueAsNumber > 1 ? { every_days: every.valueAsNumber, times: times.valueAsNumber } : undefined;
    const block = { vehicle, ...period.value(), branch: branch.value(), note: note.value || null, repeat, ...consent };
    const what = repeat ? `${count(repeat.times, "block")} of maintenance` : "Maintenance";
    dialog.finish(withEffects(`${what} added to ${vehicle}.`, await fleet.post("/maintenance", block)));
  }
  const fields = form(
    { submit: "Add maintenance", send, forceable: true },
    period.element,
    branch.element,
    dates.element,
    field("Note", note),
    h(
      "details",
      {},
      h("summary", {}, "Repeat"),
      fieldRow(field("How many times", times), field("Every how many days", every)),
    ),
  );
  return dates.follow(fields);
}

/** @type {(fleet: Fleet, block: Maintenance) => void} */
export function openMaintenance(fleet, block) {
  const dialog = new Dialog();
  const path = pathOf("maintenance", block.id);
  const period = periodField(block);
  const note = input("note", { value: block.note });
  const branch = branchField(fleet, { name: "branch", label: "At", chosen: block.branch, hint: WHERE });
  const dates = suggestedDates(fleet, block.vehicle, { period, branch: branch.value, open: false });

  /** @param {Consent} consent */
  async function send(consent) {
    const changes = { ...period.changes(), branch: branch.change(), note: note.value || null };
    const outcome = await fleet.patch(path, { ...changes, ...consent }, block.revision);
    dialog.finish(withEffects("Maintenance saved.", outcome));
  }
  const removal = new Attempts();
  /** @type {(label: string, following: boolean, kind: string) => HTMLElement} */
  const remover = (label, following, kind) =>
    removal.button(
      label,
      warnFirst(async (consent) => {
        const outcome = await fleet.delete(path, block.revision, consent, { following });
        dialog.finish(withEffects(`Maintenance removed from ${block.vehicle}.`, outcome));
      }),
      { class: `quiet-danger ${kind}` },
    );
  const beside = block.series_id
    ? [remover("Remove", false, ""), remover("Remove it and the later ones", true, "apart")]
    : remover("Remove", false, "apart");
  const fields = form(
    { submit: "Save", send, forceable: true, beside },
    period.element,
    branch.element,
    dates.element,
    field("Note", note),
    removal.problems,
  );
  dialog.show(`Maintenance on ${block.vehicle}`, dates.follow(fields));
}
