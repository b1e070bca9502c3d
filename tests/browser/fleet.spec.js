import { bar, carRow, expect, expectAccessible, goTo, press, test } from "./support/fixtures.js";
import { startService } from "./support/service.js";

test("a newcomer goes from the signed-in link to a first fleet and its first car", async ({ page }) => {
  const empty = await startService();
  try {
    await page.goto(`${empty.url}/#key=${empty.key}`);
    await expect(page.getByRole("heading", { name: "Welcome to fleetfit" })).toBeVisible();
    expect(page.url()).not.toContain(empty.key);
    await page.getByLabel("Name").fill("São Paulo");
    await expectAccessible(page);
    await press(page, "Create fleet");

    await press(page, "Add a car");
    await page.getByLabel("Id").fill("01035");
    await page.getByLabel("Model").fill("Compact");
    await press(page, "Add car");
    await expect(carRow(page, "01035")).toBeVisible();
    expect(page.url()).toBe(`${empty.url}/#/fleets/sao-paulo/plan`);
  } finally {
    await page.close();
    await empty.stop();
  }
});

test("cars and settings are edited, and a replan is previewed before it is made", async ({
  page,
  fleet,
  expectedErrors,
}) => {
  expectedErrors.push(/status of 422/);
  await fleet.addCars({ Compact: ["A"], Van: ["V1"] });
  const first = await fleet.book("FIRST", 2, 3, { models: ["Compact"] });
  const upgraded = await fleet.book("UPGRADED", 2, 3, { models: ["Compact", "Van"] });
  await fleet.call("POST", `/bookings/${first.id}/cancel`);
  await fleet.open("fleet");

  await press(page, "Preview a replan");
  await expect(page.getByRole("table", { name: "Moves" }).getByRole("cell")).toHaveText([/UPGRADED/, "V1", "A"]);
  expect((await fleet.read(upgraded)).vehicles).toEqual(["V1"]);
  await expectAccessible(page);
  await press(page, "Make 1 move");
  await expect(page.getByText("Free upgrades went from 3 days to 0 days")).toBeVisible();

  await press(page, "V1");
  await page.getByRole("dialog").getByLabel("Model").fill("Minibus");
  await press(page, "Save");
  await expect(page.getByRole("row", { name: /V1 Minibus/ })).toBeVisible();

  await page.getByLabel("Time zone").fill("Europe/Atlantis");
  await press(page, "Save settings");
  await expect(page.getByLabel("Time zone")).toHaveAttribute("aria-invalid", "true");
  await expectAccessible(page);
  await page.getByLabel("Time zone").fill(fleet.zone);
  await page.getByLabel("Turnaround").fill("45");
  await press(page, "Save settings");
  await expect(page.getByText("Settings saved")).toBeVisible();
  expect((await fleet.call("GET", "")).turnaround_minutes).toBe(45);
});

test("a vehicle named with markup is text in every view, under a strict policy", async ({ page, fleet }) => {
  const name = "<img src=x onerror=alert(1)>";
  await fleet.addCars({ [name]: [name] });
  await fleet.book(name, 0, 2, { vehicles: [name] });
  await fleet.call("POST", "/maintenance", { vehicle: name, note: name, ...fleet.period(3, 1) });
  const policy = (await fleet.open("plan")).headers()["content-security-policy"];
  expect(policy).toContain("default-src 'self'");
  expect(policy).not.toMatch(/unsafe-|\*|https?:/);

  await carRow(page, name).getByRole("button", { name: "confirmed" }).click();
  await expect(page.getByRole("dialog").getByRole("heading")).toContainText(name);
  await expectAccessible(page);
  await page.getByRole("dialog").getByRole("link", { name }).click();
  await expect(bar(page, "Maintenance")).toHaveText(name);
  for (const view of ["Can we take it?", "Availability", "Today", "Bookings", "Fleet"]) {
    await goTo(page, view);
    await expect(page.getByRole("heading", { level: 1 })).toHaveText(view);
    await expect(page.getByRole("main").locator("button, th").filter({ hasText: name }).first()).toBeVisible();
    await expect(page.locator("main img")).toHaveCount(0);
  }
});
