// The fields of a fleet's settings.

import { field, fieldRow, input, suggestions } from "../ui/controls.js";

/** @import { Settings } from "../types.js" */

/** @param {Partial<Settings>} settings */
export function settingsFields(settings) {
  const minutes = { type: "number", min: 0, required: true };
  const name = input("name", { required: true, value: settings.name });
  const zone = input("time_zone", { required: true, value: settings.time_zone });
  const turnaround = input("turnaround_minutes", { ...minutes, value: settings.turnaround_minutes ?? 0 });
  const freeze = input("freeze_minutes", { ...minutes, value: settings.freeze_minutes ?? 0 });
  return {
    name,
    rest: [
      field("Time zone", zone, "Every date and time is shown in it."),
      suggestions(zone, ["UTC", ...Intl.supportedValuesOf("timeZone")]),
      fieldRow(
        field("Turnaround, minutes", turnaround, "The least time between two bookings on a car."),
        field("Freeze, minutes", freeze, "This close to its start, a booking keeps its cars."),
      ),
    ],
    value: () => ({
      name: name.value,
      time_zone: zone.value.trim(),
      turnaround_minutes: turnaround.valueAsNumber,
      freeze_minutes: freeze.valueAsNumber,
    }),
  };
}
