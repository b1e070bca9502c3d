// Today, as the sheet that a desk works from.

import { choose, column, expect, expectAccessible, press, test } from "./support/fixtures.js";

test("the manifest is for any day and branch, and marks a pickup whose car is still out", async ({ page, fleet }) => {
  await fleet.addCountry({ LIS: ["L1", "L2", "L3"], FAO: ["F1"] });
  await fleet.call("POST", "/vehicles", { id: "B1", model: "Bus", plate: "AA-01-ZZ" });
  const rental = (reference, car, [first, from], [last, to], rest) => ({
    reference,
    vehicles: [car],
    pinned: true,
    starts_at: `${fleet.day(first)}T${from}`,
    ends_at: `${fleet.day(last)}T${to}`,
    ...rest,
  });
  await fleet.call("POST", "/import", {
    maintenance: [{ vehicle: "L3", ...fleet.hours(1, "08:00", "11:00") }],
    bookings: [
      rental("LATE", "L1", [-2, "09:00"], [0, "09:00"], { status: "active" }),
      rental("DUE", "L2", [-2, "09:00"], [0, "15:00"], { status: "active" }),
      rental("WAITS", "L1", [0, "20:00"], [3, "10:00"]),
      rental("FOLLOWS", "L2", [0, "17:00"], [1, "09:30"]),
      rental("READY", "B1", [0, "16:00"], [2, "18:45"], { models: ["Van", "Bus"] }),
      rental("MENDED", "L3", [1, "14:00"], [2, "14:00"]),
      rental("SOUTH", "F1", [1, "10:00"], [2, "10:00"], { pickup_branch: "FAO" }),
    ],
  });
  await fleet.open("today");
  await expect(column(page, "Pickups", "Car")).toHaveText([
    "B1 (AA-01-ZZ)",
    "L2Still out with DUE, due 15:00",
    "L1Still out with LATE, was due 09:00",
  ]);
  await expect(column(page, "Pickups", "Model")).toHaveText(["Bus", "Van", "Van"]);
  await expect(column(page, "Pickups", "Due back")).toHaveText([/18:45$/, /09:30$/, /10:00$/]);
  await expectAccessible(page);

  await press(page, "Return DUE");
  await press(page, "Record return");
  await expect(column(page, "Pickups", "Car").nth(1)).toHaveText("L2");

  await press(page, "Later");
  await expect(column(page, "Pickups", "Car")).toHaveText(["F1", "L3In the workshop until 11:00"]);
  await expect(column(page, "Returns", "Due")).toHaveText(["09:30"]);
  await expect(page.getByRole("region", { name: "Overdue" })).toBeHidden();
  await choose(page, "Branch shown", "Faro");
  await expect(column(page, "Pickups", "Booking")).toHaveText(["SOUTH"]);
  await expect(page.getByText("No returns on this day.")).toBeVisible();

  await page.emulateMedia({ media: "print" });
  await expect(page.getByText(new RegExp(`^Test branch, Faro, \\w+ ${Number(fleet.day(1).slice(8))} `))).toBeVisible();
  await expect(column(page, "Pickups", "Status")).toBeVisible();
  await expect(page.getByRole("button", { name: /Pick up|Print/ })).toHaveCount(0);
});
