import { readFile } from "node:fs/promises";

import { bar, carRow, choose, expect, expectAccessible, goTo, pointAt, press, test } from "./support/fixtures.js";

const figure = (page, name) => page.locator(".figures > div").filter({ hasText: name }).getByRole("definition");
const rowOf = (page, table, name) =>
  page.getByRole("table", { name: table }).getByRole("row", { name: new RegExp(`^${name} `) });
const refuse = (fleet, start, days, rest) =>
  fleet.call("POST", "/bookings", { ...fleet.period(start, days), models: ["Van"], ...rest }, 409);

/** In the next 30 days the van is rented for 15 and in the workshop for 3, and 5 more are turned down. */
async function busyVan(fleet) {
  await fleet.addCars({ Van: ["V1"], Compact: ["C1"] });
  await fleet.book("LONG", 2, 15, { models: ["Van"] });
  await fleet.call("POST", "/maintenance", { vehicle: "V1", ...fleet.period(20, 3) });
  await refuse(fleet, 3, 3);
  await refuse(fleet, 4, 2);
}

test("the plots, the table and its file show how the cars are used, for the days and the model chosen", async ({
  page,
  fleet,
}) => {
  await busyVan(fleet);
  await fleet.open("plan");
  await goTo(page, "Reports");
  await expect(page.getByRole("img", { name: "Rented: 25%. In the workshop: 5%. Idle: 70%" })).toBeVisible();
  const turndowns = page.getByRole("img", { name: "Turned down: 5 car-days" });
  const heights = await turndowns.locator("i").evaluateAll((bars) => bars.map((each) => each.style.height));
  expect(heights.slice(2, 7)).toEqual(["0%", "50%", "100%", "100%", "0%"]);
  const van = rowOf(page, "Car-days by model", "Van").getByRole("cell");
  await expect(van).toHaveText(["Van", "50%", "30", "15", "3", "12", "5"]);
  await page.getByText("The same as a table").click();
  await expect(page.getByRole("table", { name: "Car-days by date" }).getByRole("row")).toHaveCount(31);
  await expectAccessible(page);

  await choose(page, "Model", "Van");
  await expect(figure(page, "Rented")).toHaveText("50%");
  await page.locator(".filters").getByLabel("Days").fill("60");
  await expect(page.getByRole("heading", { name: "Cars on an average day of each week" })).toBeVisible();
  await press(page, "Car");
  await page.reload();
  await expect(figure(page, "Rented")).toHaveText("25%");
  await expect(rowOf(page, "Car-days by vehicle", "V1")).toContainText("25%");
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, "This table as CSV")]);
  expect(await readFile(await file.path(), "utf8")).toContain(`V1,${fleet.day(0)},60,60,3,15,42,0`);

  await choose(page, "Period", "Last 12 months");
  await expect(figure(page, "Idle")).toHaveText("100%");
  await expect(page.getByText("No request for these days has been turned down.")).toBeVisible();
});

test("a report keeps to the branch that is shown", async ({ page, fleet }) => {
  await fleet.addCountry({ LIS: ["L1"], FAO: ["F1"] });
  await fleet.book("BEACH", 2, 6, { vehicles: ["F1"], pickup_branch: "FAO" });
  await fleet.open("reports?branch=FAO&by=branch");
  await expect(figure(page, "Rented")).toHaveText("20%");
  await expect(page.getByRole("table", { name: "Car-days by branch" }).locator("tbody tr")).toHaveText([/^Faro/]);
});

test("what if says what more cars would win, and why a car cannot go", async ({ page, fleet, expectedErrors }) => {
  expectedErrors.push(/status of 422/);
  await busyVan(fleet);
  await fleet.open("reports");
  const card = page.getByRole("region", { name: "What if…" });
  const answer = card.getByRole("status");
  await choose(card, "Of model", "Van");
  await press(card, "Try it");
  await expect(answer).toContainText("Of 2 requests turned down for these days, 1 would fit, for 3 car-days.");
  await expect(answer).toContainText("With the fleet as it is now, none would fit.");
  await expectAccessible(page);
  await card.getByLabel("How many").fill("2");
  await expect(answer).toBeEmpty();
  await press(card, "Try it");
  await expect(answer).toContainText("2 would fit, for 5 car-days.");

  await press(card, "Remove this line");
  await press(card, "Take a car out");
  await page.keyboard.type("V9");
  await press(card, "Try it");
  await expect(card.getByRole("alert")).toContainText('Car: unknown vehicle "V9"');
  await card.getByLabel("Car", { exact: true }).fill("V1");
  await press(card, "Try it");
  await expect(answer).toContainText("A booking would have no car");
  await expect(answer).toContainText("1 car of Van is needed and none is in service");
  expect((await fleet.call("GET", "/vehicles")).items).toHaveLength(2);
});

test("the maintenance dialog suggests dates that lose no booking, for as long as is typed", async ({ page, fleet }) => {
  await fleet.addCars({ Van: ["V1", "V2"] });
  await fleet.book("BOTH", 2, 3, { models: ["Van"], quantity: 2 });
  await fleet.book("ONE", 5, 2, { vehicles: ["V1"] });
  await fleet.book("REST", 7, 60, { models: ["Van"], quantity: 2 });
  await fleet.open("plan");
  await page.mouse.click(...(await pointAt(page, "V1", 1)));
  await press(page, "Maintenance");
  const dialog = page.getByRole("dialog");
  const dates = dialog.getByRole("list", { name: "Suggested dates" }).getByRole("button");
  await expect(dates).toHaveText([/1 car like it still free$/, /1 booking changes car$/, /1 booking changes car$/]);
  await expectAccessible(page);

  await dialog.getByLabel("Days", { exact: true }).fill("3");
  await expect(dialog.getByText("V1 cannot be spared for that long")).toBeVisible();
  await dialog.getByLabel("Days", { exact: true }).fill("2");
  await dates.click();
  await expect(dialog.getByLabel("First day")).toHaveValue(fleet.day(5));
  await press(page, "Add maintenance");
  await expect(bar(carRow(page, "V2"), "ONE")).toBeVisible();

  await bar(page, "Maintenance").click();
  await dialog.getByLabel("First day").fill(fleet.day(1));
  await dialog.getByLabel("Set times").check();
  await dialog.getByLabel("Until").fill(`${fleet.day(1)}T14:00`);
  await dialog.getByText("Suggested dates").click();
  await dates.first().click();
  await press(page, "Save");
  await expect(page.getByText("Maintenance saved")).toBeVisible();
  const [block] = (await fleet.call("GET", "/maintenance")).items;
  expect([block.starts_at, block.ends_at].map((time) => time.slice(0, 16))).toEqual(
    Object.values(fleet.hours(1, "10:00", "14:00")),
  );
});
