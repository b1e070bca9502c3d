// A car has broken down: another for its driver, and the workshop for it, in one step.

import { problemOf } from "../api.js";
import { coalesced, fill, h } from "../dom.js";
import { pathOf } from "../fleet.js";
import { DAY, localTime } from "../time.js";
import { branchField } from "../ui/branch-field.js";
import { carSuggestions } from "../ui/car-field.js";
import { checkField, field, fieldRow, input, select } from "../ui/controls.js";
import { form } from "../ui/form.js";
import { timeIn, timeInput } from "../ui/period-field.js";
import { bookingName, withEffects } from "../words.js";
import { leave, nowField } from "./handover.js";
import { take } from "./steps.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { Booking, Consent, Page, Vehicle } from "../types.js" */
/** @import { Dialog } from "../ui/dialog.js" */

export const BROKEN_DOWN = "It has broken down";

/** @param {Fleet} fleet */
function repairFields(fleet) {
  const until = timeInput("ends_at", Math.ceil((fleet.now() + DAY) / 60) * 60, { required: true });
  const note = input("note", { value: "Breakdown" });
  return {
    element: fieldRow(field("In the workshop until", until), field("Note", note)),
    value: (from = `${localTime(fleet.now())}:00`) => ({
      starts_at: from,
      ends_at: timeIn(until),
      note: note.value || null,
    }),
  };
}

/** @type {(dialog: Dialog, fleet: Fleet, car: Vehicle, back: () => void) => Promise<void>} */
export async function showCarBreakdown(dialog, fleet, car, back) {
  /** @type {Page<Booking>} */
  const { items } = await fleet.get("/bookings", { vehicle: car.id, status: "active" });
  const out = items.find(({ vehicles }) => vehicles.includes(car.id));
  if (out) return showBreakdown(dialog, fleet, out, back, car.id);

  const repair = repairFields(fleet);
  /** @param {Consent} consent */
  async function send(consent) {
    const block = await fleet.post("/maintenance", {
      vehicle: car.id,
      branch: car.branch,
      ...repair.value(),
      ...consent,
    });
    dialog.finish(withEffects(`${car.id} is in the workshop.`, block));
  }
  dialog.show(
    `${car.id} has broken down`,
    form(
      { submit: "Send to the workshop", send, forceable: true, beside: leave(dialog, back) },
      h("p", {}, "No pickup of it is on record. Its bookings move to other cars."),
      repair.element,
    ),
  );
}

/** @type {(dialog: Dialog, fleet: Fleet, booking: Booking, back: () => void, car?: string) => void} */
export function showBreakdown(dialog, fleet, booking, back, car = booking.vehicles[0]) {
  const broken = select(
    "vehicle",
    booking.vehicles.map((id) => [id, id]),
    car,
  );
  const to = input("to", { placeholder: "Any car of its models" });
  const found = h("span");
  const at = nowField(fleet, "Swapped at");
  const branch = branchField(fleet, { name: "branch", label: "They meet at", chosen: booking.pickup_branch });
  const blocks = input("maintenance", { type: "checkbox", checked: true });
  const repair = repairFields(fleet);
  const body = () => ({
    vehicle: broken.value,
    at: at.value(),
    branch: branch.value(),
    maintenance: blocks.checked ? repair.value(at.value()) : undefined,
  });

  /** @type {(swapped: Booking) => string | undefined} */
  const replacement = ({ former_vehicles }) => former_vehicles.at(-1)?.replaced_by;
  const suggest = coalesced(async () => {
    const hint = await fleet.rehearse(pathOf("bookings", booking.id, "swap"), body()).then(
      (swapped) => `${replacement(swapped)} is free. You may name any other, of any model.`,
      (error) =>
        problemOf(error).code === "infeasible"
          ? "No car of its models is free there. You may name one of another."
          : "",
    );
    fill(found, hint);
  });

  /** @param {Consent} consent */
  async function send(consent) {
    const swapped = await take(fleet, booking, "swap", { ...body(), to: to.value.trim() || undefined, ...consent });
    const workshop = blocks.checked ? `, and ${broken.value} is in the workshop` : "";
    dialog.finish(withEffects(`${bookingName(booking)} goes on with ${replacement(swapped)}${workshop}.`, swapped));
  }
  const element = form(
    { submit: "Swap the car", send, forceable: true, beside: leave(dialog, back) },
    booking.vehicles.length > 1 && field("The broken car", broken),
    field("Replacement", to, found),
    carSuggestions(fleet, [to], [{}]),
    fieldRow(at.element, fleet.branches.list.length > 1 && branch.element),
    checkField("Take the broken car off sale", blocks),
    repair.element,
  );
  element.addEventListener("change", ({ target }) => {
    repair.element.hidden = !blocks.checked;
    if (target !== to) void suggest();
  });
  dialog.show(`${booking.vehicles.length > 1 ? "A car" : car} has broken down with ${bookingName(booking)}`, element);
  void suggest();
}
