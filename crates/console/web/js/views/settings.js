// The fields of a fleet's settings.

import { checkField, field, fieldRow, input, suggestions } from "../ui/controls.js";

/** @import { Settings } from "../types.js" */

/**
 * @param {Partial<Settings>} settings
 * @param {boolean} [withCosts] They matter only where there are transfers.
 */
export function settingsFields(settings, withCosts = false) {
  const amount = { type: "number", min: 0, required: true };
  const name = input("name", { required: true, value: settings.name });
  const zone = input("time_zone", { required: true, value: settings.time_zone });
  const turnaround = input("turnaround_minutes", { ...amount, value: settings.turnaround_minutes ?? 0 });
  const freeze = input("freeze_minutes", { ...amount, value: settings.freeze_minutes ?? 0 });
  const upgrade = input("upgrade_cost_per_day", { ...amount, value: settings.upgrade_cost_per_day });
  const limit = input("max_transfer_cost", {
    type: "number",
    min: 0,
    placeholder: "None",
    value: settings.max_transfer_cost,
  });
  const noShow = input("no_show_minutes", {
    type: "number",
    min: 1,
    placeholder: "Never",
    value: settings.no_show_minutes,
  });
  const keep = input("keep_local_times", { type: "checkbox" });
  const correction = checkField("The old zone was a mistake: keep the local times of all that has not begun", keep);
  correction.hidden = true;
  if (settings.id) zone.addEventListener("input", () => (correction.hidden = zone.value === settings.time_zone));
  return {
    name,
    rest: [
      field("Time zone", zone, "Every date and time is shown in it."),
      suggestions(zone, ["UTC", ...Intl.supportedValuesOf("timeZone")]),
      correction,
      fieldRow(
        field("Turnaround, minutes", turnaround, "The least time between two bookings on a car."),
        field("Freeze, minutes", freeze, "This close to its start, a booking keeps its cars."),
      ),
      field(
        "No-show after, minutes",
        noShow,
        "A booking that is not picked up this long after its start is cancelled.",
      ),
      withCosts &&
        fieldRow(
          field("Upgrade cost per day", upgrade, "What a replan counts for a day in a second choice of model."),
          field("Transfer cost limit", limit, "The most that a request may add to the cost of transfers."),
        ),
    ],
    value: () => ({
      name: name.value,
      time_zone: zone.value.trim(),
      turnaround_minutes: turnaround.valueAsNumber,
      freeze_minutes: freeze.valueAsNumber,
      no_show_minutes: noShow.value ? noShow.valueAsNumber : null,
      ...(!correction.hidden && { keep_local_times: keep.checked }),
      ...(withCosts && {
        upgrade_cost_per_day: upgrade.valueAsNumber,
        max_transfer_cost: limit.value ? limit.valueAsNumber : null,
      }),
    }),
  };
}
