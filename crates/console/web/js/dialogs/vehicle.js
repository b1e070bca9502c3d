// A car: new, or to edit.

import { h } from "../dom.js";
import { pathOf } from "../fleet.js";
import { branchField } from "../ui/branch-field.js";
import { button, facts, field, fieldRow, input, suggestions } from "../ui/controls.js";
import { Dialog } from "../ui/dialog.js";
import { form } from "../ui/form.js";
import { withEffects } from "../words.js";
import { newTransferForm } from "./transfer.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { Consent, Vehicle } from "../types.js" */

/**
 * @param {Fleet} fleet
 * @param {Vehicle} [car]
 */
function vehicleFields(fleet, car) {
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
    ],
    value: () => ({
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
  const id = input("id", { required: true });
  const fields = vehicleFields(fleet);
  async function send() {
    const car = await fleet.post("/vehicles", { id: id.value, ...fields.value() });
    dialog.finish(`${car.id} added.`);
  }
  dialog.show(
    "Add a car",
    form(
      { submit: "Add car", send },
      field("Id", id, "Its fleet number or plate. It cannot be changed."),
      fields.elements,
    ),
  );
}

/** @type {(fleet: Fleet, car: Vehicle) => void} */
export function openVehicle(fleet, car) {
  const dialog = new Dialog();
  const fields = vehicleFields(fleet, car);
  /** @param {Consent} consent */
  async function send(consent) {
    const outcome = await fleet.patch(pathOf("vehicles", car.id), { ...fields.value(), ...consent }, car.revision);
    dialog.finish(withEffects(`${car.id} saved.`, outcome));
  }
  const edit = form({ submit: "Save", send, forceable: true }, fields.elements);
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
    dialog.show(`Edit ${car.id}`, place, edit);
  }
  show();
}

/** @type {(dialog: Dialog, fleet: Fleet, car: Vehicle, back: () => void) => void} A step apart, since it is force. */
function showCorrection(dialog, fleet, car, back) {
  const branch = branchField(fleet, { name: "branch", label: "It is really at", chosen: car.branch });
  async function send() {
    const outcome = await fleet.patch(pathOf("vehicles", car.id), { branch: branch.value() }, car.revision);
    dialog.finish(withEffects(`${car.id} is at ${fleet.branches.name(outcome.branch)}.`, outcome));
  }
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
