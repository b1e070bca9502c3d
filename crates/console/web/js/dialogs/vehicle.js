// A car: new, or to edit.

import { h } from "../dom.js";
import { pathOf } from "../fleet.js";
import { branchField } from "../ui/branch-field.js";
import { button, facts, field, fieldRow, input, opener, suggestions } from "../ui/controls.js";
import { Dialog } from "../ui/dialog.js";
import { Attempts, form, warnFirst } from "../ui/form.js";
import { metadataField } from "../ui/metadata-field.js";
import { withEffects } from "../words.js";
import { BROKEN_DOWN, showCarBreakdown } from "./breakdown.js";
import { historyOf } from "./history.js";
import { newTransferForm } from "./transfer.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { Consent, Vehicle } from "../types.js" */

/**
 * @param {Fleet} fleet
 * @param {Vehicle} [car]
 */
function vehicleFields(fleet, car) {
  const id = input("id", { required: true, value: car?.id });
  const plate = input("plate", { value: car?.plate });
  const metadata = metadataField(car?.metadata);
  const model = input("model", { required: true, value: car?.model });
  const from = input("in_service_from", { type: "date", value: car?.in_service_from });
  const retired = input("retired_from", { type: "date", value: car?.retired_from });
  const home = branchField(fleet, {
    name: "home_branch",
    label: "Home branch",
    chosen: car?.home_branch ?? fleet.branch,
    hint: "Where it enters the fleet, and is usually serviced.",
  });
  return {
    elements: [
      fieldRow(field("Id", id, "Your own name for it."), field("Plate", plate, "Optional.")),
      field("Model", model, "What customers ask for: a class such as CDMR, or a make."),
      suggestions(
        model,
        fleet.models.map((each) => each.model),
      ),
      home.element,
      fieldRow(
        field("In service from", from, "Optional."),
        field("Retired from", retired, "The first day without it."),
      ),
      metadata.element,
    ],
    value: () => ({
      id: id.value,
      plate: plate.value.trim() || null,
      metadata: metadata.change(),
      model: model.value,
      home_branch: home.value(),
      in_service_from: from.value || null,
      retired_from: retired.value || null,
    }),
  };
}

/** @param {Fleet} fleet */
export function openNewVehicle(fleet) {
  const dialog = new Dialog();
  const fields = vehicleFields(fleet);
  async function send() {
    const car = await fleet.post("/vehicles", fields.value());
    dialog.finish(`${car.id} added.`);
  }
  dialog.show("Add a car", form({ submit: "Add car", send }, fields.elements));
}

/** @type {(fleet: Fleet, car: Vehicle) => HTMLElement} Its id, which opens it, and its plate. */
export const vehicleLink = (fleet, car) =>
  h(
    "span",
    {},
    opener(car.id, `car ${car.id}`, () => openVehicle(fleet, car)),
    car.plate && [" ", h("span", { class: "muted" }, car.plate)],
  );

/** @type {(fleet: Fleet, car: Vehicle) => HTMLElement} */
export const planLink = (fleet, { id }) =>
  h(
    "a",
    { href: fleet.address("plan", { car: id }), "aria-label": `Plan of ${id}`, "data-focus": `plan ${id}` },
    "Plan",
  );

/** @type {(fleet: Fleet, id: string) => Promise<string>} Ends its turnaround, and says so. */
export async function makeReady(fleet, id) {
  await fleet.post(pathOf("vehicles", id, "ready"));
  return `${id} is ready.`;
}

/** @type {(fleet: Fleet, car: Vehicle) => void} */
function openVehicle(fleet, car) {
  const dialog = new Dialog();
  const fields = vehicleFields(fleet, car);
  /** @param {Consent} consent */
  async function send(consent) {
    const outcome = await fleet.patch(pathOf("vehicles", car.id), { ...fields.value(), ...consent }, car.revision);
    dialog.finish(withEffects(`${outcome.id} saved.`, outcome));
  }
  const beside = button("Delete", () => showDeletion(dialog, fleet, car, show), { class: "quiet-danger apart" });
  const edit = form({ submit: "Save", send, forceable: true, beside }, fields.elements);
  const attempts = new Attempts();
  const mishaps = h(
    "div",
    { class: "actions" },
    attempts.button(BROKEN_DOWN, () => showCarBreakdown(dialog, fleet, car, show), {
      class: "small quiet-danger apart",
    }),
    fleet.settings.turnaround_minutes > 0 &&
      attempts.button("It is cleaned and ready", async () => dialog.finish(await makeReady(fleet, car.id)), {
        class: "small",
      }),
  );
  const history = historyOf(fleet, { vehicle: car.id });
  const showTransfer = () =>
    dialog.show(
      `Transfer ${car.id}`,
      newTransferForm(dialog, fleet, { vehicle: car.id, beside: button("Back", show) }),
    );
  const place =
    car.branch &&
    h(
      "div",
      { class: "whereabouts" },
      facts([["At, or bound for", fleet.branches.name(car.branch)]]),
      fleet.branches.list.length > 1 && [
        button("Correct", () => showCorrection(dialog, fleet, car, show), { class: "small" }),
        button("Transfer", showTransfer, { class: "small" }),
      ],
    );

  function show() {
    dialog.show(`Edit ${car.id}`, mishaps, attempts.problems, place, edit, history);
  }
  show();
}

/** @type {(dialog: Dialog, fleet: Fleet, car: Vehicle, back: () => void) => void} A step apart, since it is force. */
function showCorrection(dialog, fleet, car, back) {
  const branch = branchField(fleet, { name: "branch", label: "It is really at", chosen: car.branch });
  const send = warnFirst(async (consent) => {
    const outcome = await fleet.patch(pathOf("vehicles", car.id), { branch: branch.value(), ...consent }, car.revision);
    dialog.finish(withEffects(`${car.id} is at ${fleet.branches.name(outcome.branch)}.`, outcome));
  });
  dialog.show(
    `Where is ${car.id}?`,
    form(
      { submit: "Correct the record", send, destructive: true, beside: button("Back", back) },
      h(
        "p",
        {},
        "This orders no drive. It always takes effect, and displaces the bookings that no car can then reach.",
      ),
      branch.element,
    ),
  );
}

/** @type {(dialog: Dialog, fleet: Fleet, car: Vehicle, back: () => void) => void} */
function showDeletion(dialog, fleet, car, back) {
  /** @param {Consent} consent */
  const send = async (consent) =>
    dialog.finish(
      withEffects(`${car.id} deleted.`, await fleet.delete(pathOf("vehicles", car.id), car.revision, consent)),
    );
  dialog.show(
    `Delete ${car.id}?`,
    form(
      { submit: "Delete the car", send, forceable: true, destructive: true, beside: button("Keep it", back) },
      h("p", {}, "This is for a car that was entered by mistake. Its bookings move, and its maintenance goes with it."),
    ),
  );
}
