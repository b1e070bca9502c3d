import { bar, carRow, choose, expect, expectAccessible, press, test } from "./support/fixtures.js";

const cells = (page, list) => page.getByRole("table", { name: list }).getByRole("cell");

test("the drivers' list has the day's cars, which leave and arrive", async ({ page, fleet }) => {
  await fleet.addCountry({ LIS: ["V1", "V2"] });
  const pinned = (car, pickup_branch) => ({ vehicles: [car], pinned: true, pickup_branch });
  await fleet.call("POST", "/bookings", { ...pinned("V1", "FAO"), ...fleet.hours(0, "20:00", "23:00") });
  await fleet.call("POST", "/bookings", { ...pinned("V2", "OPO"), ...fleet.hours(1, "10:00", "18:00") });
  await fleet.open("transfers");
  await expect(cells(page, "To move")).toHaveText(["V1", "Lisbon → Faro", /:/, "17:00", "Planned", "3 h", "60", "Fix"]);
  await expect(cells(page, "Could go early")).toContainText(["V2", "Lisbon → Porto", / 08:00/]);
  await expectAccessible(page);

  await page.emulateMedia({ media: "print" });
  await expect(page.getByText(/^Test branch, all branches, /)).toBeVisible();
  await expect(page.getByRole("button").and(page.locator(":not(th *)"))).toHaveText(["V1"]);
  await page.emulateMedia({ media: "screen" });

  await press(page, "Fix: V1, Lisbon → Faro");
  await expectAccessible(page);
  await press(page, "It leaves now");
  await expect(page.getByText("No car has to be moved on this day.")).toBeVisible();
  await press(page, "Arrived: V1, Lisbon → Faro");
  await expect(cells(page, "Done")).toContainText(["V1"]);
  expect((await fleet.call("GET", "/vehicles/V1")).branch).toBe("FAO");

  await press(page, "Later");
  await expect(cells(page, "To move")).toContainText(["V2", "08:00"]);
  await choose(page, "Branch shown", "Faro");
  await expect(page.getByText("No car has to be moved on this day.")).toBeVisible();
  await expect(page.getByLabel("Day shown")).toHaveValue(fleet.day(1));
});

test("the keyboard fixes a planned transfer on the plan, and once called off it is planned again", async ({
  page,
  fleet,
}) => {
  await fleet.addCountry({ LIS: ["V1"] });
  await fleet.book("SOUTH", 3, 2, { models: ["Van"], pickup_branch: "FAO" });
  await fleet.open("plan");
  await expect(bar(page, "Transfer, planned")).toBeVisible();
  await page.getByRole("link", { name: "New booking" }).focus();
  for (const key of ["Tab", "ArrowDown", "ArrowRight", "Enter"]) await page.keyboard.press(key);
  await page.getByLabel("Leaves").fill(`${fleet.day(1)}T09:30`);
  await page.keyboard.press("Enter");

  await expect(bar(page, "Transfer, fixed")).toHaveAccessibleName(/departure .* 09:30/);
  await bar(page, "Transfer, fixed").click();
  await press(page, "Call off");
  await expect(bar(page, "Transfer, planned")).toBeVisible();
  expect((await fleet.call("GET", "/transfers")).items).toMatchObject([{ status: "planned" }]);
});

test("a transfer that strands a booking is refused, and can be forced", async ({ page, fleet, expectedErrors }) => {
  expectedErrors.push(/status of 409/);
  await fleet.addCountry({ LIS: ["V1"] });
  const booking = await fleet.call("POST", "/bookings", { models: ["Van"], ...fleet.hours(0, "16:00", "20:00") });
  await fleet.open("transfers");
  await press(page, "Order a transfer");
  await page.getByLabel("Car", { exact: true }).fill("v1");
  await choose(page, "To", "Faro");
  await press(page, "Order transfer");
  await expect(page.getByText("That does not fit")).toBeVisible();
  await press(page, "Do it anyway, and displace bookings");
  await expect(cells(page, "On the road")).toContainText(["V1", "Lisbon → Faro"]);
  expect((await fleet.read(booking)).status).toBe("displaced");
});

test("a transfer is ordered from a car's row, and its arrival recorded there", async ({ page, fleet }) => {
  await fleet.addCountry({ OPO: ["V1"] });
  await fleet.open("plan");
  await press(carRow(page, "V1"), "V1 OPO");
  await press(page, "Transfer");
  await choose(page, "To", "Faro");
  await press(page, "Order transfer");
  await expect(page.getByText(/V1 leaves Porto for Faro .* Transfers cost 100 more/)).toBeVisible();

  await bar(page, "Transfer, on the road").click();
  await press(page, "Record arrival");
  await expect(bar(page, "Transfer, done")).toBeVisible();
  await expect(page.getByRole("button", { name: "V1 FAO" })).toBeVisible();
});
