// Bookings in a fleet with branches.

import { bar, carRow, choose, expect, expectAccessible, goTo, pointAt, press, test } from "./support/fixtures.js";

const VAN = { models: ["Van"] };

test("a one-way booking shows its cost first, and then its transfer on the plan", async ({ page, fleet }) => {
  await fleet.addCountry({ LIS: ["V1"] });
  await fleet.open(`ask?start_date=${fleet.day(3)}`);
  await choose(page, "Pick up at", "Faro");
  await choose(page, "Return to", "Porto");
  await press(page, "Van");
  await press(page, "Check");
  await expect(page.getByText("Transfers would cost 60 more.")).toBeVisible();
  await expectAccessible(page);

  await page.reload();
  await page.getByLabel("Reference").fill("NORTH");
  await press(page, "Book");
  await expect(page.getByText("Transfers cost 60 more.")).toBeVisible();
  const row = carRow(page, "V1");
  await expect(bar(row, "NORTH")).toHaveAccessibleName(/Faro → Porto/);
  await expect(bar(row, "Transfer")).toHaveAccessibleName(/planned, Lisbon → Faro, leave by .* 21:00/);
  await expect(row.locator(".stay")).toHaveText(["LIS", "OPO"]);
  await expect(row.getByRole("button", { name: "V1 LIS" })).toBeVisible();
  await expectAccessible(page);
});

test("a cost over the limit is no refusal, and a manager can accept it", async ({ page, fleet, expectedErrors }) => {
  expectedErrors.push(/status of 409/);
  await fleet.addCountry({ LIS: ["V1"] });
  await fleet.open("fleet");
  await page.getByLabel("Transfer cost limit").fill("10");
  await press(page, "Save settings");
  await expect(page.getByText("Settings saved")).toBeVisible();

  await fleet.open(`ask?branch=OPO&models=Van&start_date=${fleet.day(3)}`);
  await expect(page.getByText("It fits, but would cost 40")).toBeVisible();
  await expect(page.getByRole("button", { name: "Book 1 × Van, Lisbon" })).toBeVisible();
  await expect(page.getByText(/does not fit|Not decided/)).toHaveCount(0);
  await expectAccessible(page);
  await page.getByLabel("Reference").fill("DEAR");
  await press(page, "Book at this cost");

  await bar(page, "DEAR").click();
  await press(page, "Amend");
  const dialog = page.getByRole("dialog");
  await choose(dialog, "Pick up at", "Faro");
  await press(dialog, "Save");
  await expect(dialog.getByText("It fits, but would cost 20")).toBeVisible();
  await expect(dialog.getByRole("button", { name: /displace/ })).toHaveCount(0);
  await press(dialog, "Accept the cost");
  await expect(page.getByText("DEAR amended. Transfers cost 20 more.")).toBeVisible();
  expect((await fleet.call("GET", "/bookings")).items).toMatchObject([{ pickup_branch: "FAO", return_branch: "FAO" }]);
  expect((await fleet.call("GET", "")).max_transfer_cost).toBe(10);
});

test("a branch out of reach is named, and one nearby is offered", async ({ page, fleet, expectedErrors }) => {
  expectedErrors.push(/status of 422/);
  await fleet.addCountry({ LIS: ["V1"] });
  const { starts_at, ends_at } = fleet.hours(0, "14:00", "20:00");
  await fleet.open(`ask?models=Van&pickup_branch=FAO&starts_at=${starts_at}&ends_at=${ends_at}`);
  await expect(page.getByText("Out of reach: Faro.")).toBeVisible();
  await press(page, "Book 1 × Van, Lisbon");
  await expect(page.getByText("Booked", { exact: true })).toBeVisible();
  expect((await fleet.call("GET", "/bookings")).items).toMatchObject([{ pickup_branch: "LIS" }]);

  await choose(page, "Return to", "Madeira");
  await press(page, "Check");
  await expect(page.getByLabel("Return to"), "no route leads there").toHaveAttribute("aria-invalid", "true");
});

test("a return at another branch first says whom it displaces, and a correction gives the car back", async ({
  page,
  fleet,
}) => {
  await fleet.addCountry({ LIS: ["V1"] });
  const out = { reference: "OUT", status: "active", vehicles: ["V1"], ...fleet.hours(0, "08:00", "13:30") };
  await fleet.call("POST", "/import", { bookings: [out] });
  const next = await fleet.call("POST", "/bookings", {
    reference: "NEXT",
    ...VAN,
    ...fleet.hours(0, "14:00", "18:00"),
  });
  await fleet.open("today");
  await press(page.getByRole("region", { name: "Returns" }), "OUT");
  await press(page, "Return");
  await choose(page, "Came back at", "Faro");
  await press(page, "Record return");

  await expect(page.getByRole("list", { name: "Would lose their car" })).toHaveText(/NEXT.*14:00 – 18:00, Lisbon/);
  expect((await fleet.read(next)).status).toBe("confirmed");
  await expectAccessible(page);
  await press(page, "Do it anyway, and displace bookings");
  await press(page, "Find a car NEXT");
  await expect(page.getByRole("button", { name: "Rebook 1 × Van, Faro" })).toBeVisible();

  await fleet.open("fleet");
  await expect(page.getByRole("row", { name: "V1 Van Faro Lisbon" })).toBeVisible();
  await press(page, "V1");
  await press(page, "Correct");
  await choose(page, "It is really at", "Lisbon");
  await press(page, "Correct the record");
  await expect(page.getByRole("row", { name: "V1 Van Lisbon Lisbon" })).toBeVisible();
  expect((await fleet.read(next)).status).toBe("confirmed");
});

test("a stretch starts from where the car then stands, for a booking and for maintenance", async ({ page, fleet }) => {
  await fleet.addCountry({ LIS: ["V1"] });
  await fleet.book("SOUTH", 1, 2, { ...VAN, return_branch: "FAO" });
  await fleet.open("plan");
  await expect(bar(page, "SOUTH")).toBeVisible();
  await page.mouse.click(...(await pointAt(page, "V1", 4)));
  await page.getByLabel("Reference").fill("LOCAL");
  await press(page, "Book");
  await expect(bar(page, "LOCAL")).toHaveAccessibleName(/, Faro$/);

  await page.mouse.click(...(await pointAt(page, "V1", 8)));
  await press(page, "Maintenance");
  await press(page, "Add maintenance");
  await expect(bar(page, "Maintenance")).toHaveAccessibleName(/, Faro$/);
  await bar(page, "Maintenance").click();
  await choose(page, "At", "Lisbon");
  await press(page, "Save");
  await expect(bar(page, "Transfer")).toHaveAccessibleName(/Faro → Lisbon/);
});

test("the chosen branch narrows every view, and stays chosen", async ({ page, fleet }) => {
  await fleet.addCountry({ LIS: ["L1"], FAO: ["F1"], OPO: ["P1"] });
  const today = (reference, car, trip) =>
    fleet.call("POST", "/bookings", { reference, vehicles: [car], ...trip, ...fleet.hours(0, "15:00", "20:00") });
  await today("INBOUND", "L1", { pickup_branch: "LIS", return_branch: "FAO" });
  await today("ELSEWHERE", "P1", { pickup_branch: "OPO" });
  await fleet.open("plan");
  await expect(carRow(page, "P1")).toBeVisible();
  await choose(page, "Branch shown", "Madeira");
  await expect(page.getByText("No car is at Madeira in these days.")).toBeVisible();
  await choose(page, "Branch shown", "Faro");
  await expect(page.locator(".row:not(.heading) .row-label")).toHaveText(["L1 LIS", "F1 FAO"]);

  await goTo(page, "Today");
  await expect(page.getByText("No pickups today")).toBeVisible();
  await expect(page.getByRole("table", { name: "Returns" }).getByRole("row")).toHaveText([
    /Due/,
    /INBOUND.*Lisbon → Faro/,
  ]);
  await goTo(page, "Bookings");
  await expect(page.getByRole("row")).toHaveText([/Booking/, /INBOUND/]);
  await goTo(page, "Fleet");
  await page.reload();
  await expect(page.getByRole("row")).toHaveText([/Car/, /F1/]);
  await expectAccessible(page);

  await goTo(page, "Plan");
  await page.getByLabel("Find a car or model").fill("p1");
  await page.keyboard.press("Enter");
  await expect(carRow(page, "P1")).toHaveClass(/found/);
  await expect(page.getByLabel("Branch shown")).toHaveValue("");
});

test("availability counts a branch's own cars, and all that could be driven there", async ({
  page,
  fleet,
  expectedErrors,
}) => {
  expectedErrors.push(/status of 422/);
  await fleet.addCountry({ LIS: ["L1", "L2"], FAO: ["F1"], FNC: ["M1"] });
  await fleet.open("availability?branch=FAO");
  const free = page.locator(`td[data-date="${fleet.day(2)}"]`);
  const bookable = page.locator("td.bookable");
  await expect(free).toHaveText("1");
  await expect(bookable).toHaveText("3 cars by moving others");
  await expectAccessible(page);

  await choose(page, "Return to", "Madeira");
  await expect(page.getByText("Check what you entered")).toBeVisible();
  await expect(free).toHaveText("1");
  await choose(page, "Return to", "Porto");
  await bookable.getByRole("link").click();
  await expect(page.getByText(/Van, .*, Faro → Porto\./)).toBeVisible();
});

test("a replan weighs the upgrade cost in the settings against transfers", async ({ page, fleet }) => {
  await fleet.addCountry({ LIS: ["V1"] });
  await fleet.call("POST", "/vehicles", { id: "B1", model: "Bus", home_branch: "FAO" });
  const booking = await fleet.book("UPGRADED", 3, 2, {
    models: ["Van", "Bus"],
    vehicles: ["B1"],
    pickup_branch: "FAO",
  });
  await fleet.open("fleet");
  await page.getByLabel("Upgrade cost per day").fill("50");
  await press(page, "Save settings");
  await expect(page.getByText("Settings saved")).toBeVisible();
  await press(page, "Preview a replan");
  await expect(page.getByText(/second choice of model costs 50, and in its third 100. Each transfer/)).toBeVisible();
  await press(page, "Make 1 move");
  await expect(page.getByText("Transfers and upgrades went from 100 to 60")).toBeVisible();
  expect((await fleet.read(booking)).vehicles).toEqual(["V1"]);
});
