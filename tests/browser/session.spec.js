import { bar, carRow, expect, expectAccessible, goTo, press, test } from "./support/fixtures.js";

test("a wrong key is refused, the right one opens the address asked for, and signing out forgets it", async ({
  page,
  service,
  expectedErrors,
}) => {
  expectedErrors.push(/status of 401/);
  const id = "Köln / Süd";
  await service.call("POST", "/fleets", { id });
  await page.goto(`${service.url}/#/fleets/${encodeURIComponent(id)}/today`);
  await page.getByLabel("API key").fill("not-a-key");
  await press(page, "Sign in");
  await expect(page.getByRole("alert").filter({ hasText: "does not know that key" })).toBeVisible();
  await expectAccessible(page);

  await page.getByLabel("API key").fill(service.key);
  await press(page, "Sign in");
  await expect(page.getByText("No pickups today")).toBeVisible();
  await expect(page).toHaveTitle(`Today · ${id} · fleetfit`);

  await press(page, "Sign out");
  await page.reload();
  await expect(page.getByLabel("API key")).toBeVisible();
});

test("a lost connection is shown, and what was missed appears once it is back", async ({
  page,
  context,
  fleet,
  expectedErrors,
}) => {
  expectedErrors.push(/ERR_INTERNET_DISCONNECTED/);
  await fleet.addCars({ Compact: ["A"] });
  await fleet.open("plan");
  await expect(carRow(page, "A")).toBeVisible();

  await context.setOffline(true);
  await fleet.book("MEANWHILE", 1, 2, { models: ["Compact"] });
  await expect(page.getByText("The service is not answering")).toBeVisible();
  await goTo(page, "Bookings");
  await expect(page.getByText("This could not be loaded")).toBeVisible();
  await goTo(page, "Plan");
  await expect(page.getByText("This could not be loaded")).toBeVisible();

  await context.setOffline(false);
  await expect(bar(page, "MEANWHILE")).toBeVisible();
  await expect(page.getByText(/The service is not answering|This could not be loaded/)).toHaveCount(0);
});

test("a page that has seen events which the database lost reads afresh", async ({ page, fleet, expectedErrors }) => {
  expectedErrors.push(/status of 409/);
  await fleet.addCars({ Compact: ["A"] });
  const aheadOfTheDatabase = async (route) => {
    const plan = await (await route.fetch()).json();
    await route.fulfill({ json: { ...plan, seq: plan.seq + 100, event_id: "lost" } });
  };
  await page.route("**/plan?*", aheadOfTheDatabase, { times: 1 });
  await fleet.open("plan");
  await expect(carRow(page, "A")).toBeVisible();

  await fleet.book("AFTERWARDS", 1, 2, { models: ["Compact"] });
  await expect(bar(page, "AFTERWARDS")).toBeVisible();
  await expect(page.getByText("The service is not answering")).toHaveCount(0);
});

test("a booking whose answer was lost is made once, however often it is sent", async ({
  page,
  fleet,
  expectedErrors,
}) => {
  expectedErrors.push(/ERR_FAILED/);
  await fleet.addCars({ Compact: ["A", "B"] });
  await fleet.open("ask?models=Compact");
  await page.route("**/bookings/batch", (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await press(page, "Book");
  await expect(page.getByText("The service did not answer")).toBeVisible();
  await press(page, "Book");
  await expect(page.getByText("Booked", { exact: true })).toBeVisible();
  expect((await fleet.call("GET", "/bookings")).items).toHaveLength(1);
});
