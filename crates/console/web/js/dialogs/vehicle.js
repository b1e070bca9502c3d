// A car: new, or to edit.

import { pathOf } from "../fleet.js";
import { field, fieldRow, input, suggestions } from "../ui/controls.js";
import { Dialog } from "../ui/dialog.js";
import { form } from "../ui/form.js";
import { withEffects } from "../words.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { Vehicle } from "../types.js" */

/**
 * @param {Fleet} fleet
 * @param {Vehicle} [car]
 */
function vehicleFields(fleet, car) {
  const model = input("model", { required: true, value: car?.model });
  const from = input("in_service_from", { type: "date", value: car?.in_service_from });
  const retired = input("retired_from", { type: "date", value: car?.retired_from });
  return {
    elements: [
      field("Model", model, "What customers ask for: a class such as CDMR, or a make."),
      suggestions(
        model,
        fleet.models.map((each) => each.model),
      ),
      fieldRow(
        field("In service from", from, "Optional."),
        field("Retired from", retired, "The first day without it."),
      ),
    ],
    value: () => ({ model: model.value, in_service_from: from.value || null, retired_from: retired.value || null }),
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
  /** @param {boolean} force */
  async function send(force) {
    const outcome = await fleet.patch(pathOf("vehicles", car.id), { ...fields.value(), force }, car.revision);
    dialog.finish(withEffects(`${car.id} saved.`, outcome));
  }
  dialog.show(`Edit ${car.id}`, form({ submit: "Save", send, forceable: true }, fields.elements));
}
