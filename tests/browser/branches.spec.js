// Editing branches and routes.

import { bar, choose, expect, expectAccessible, goTo, press, test } from "./support/fixtures.js";

const routesOf = async (fleet) => (await fleet.call("GET", "/routes")).routes;

async function addBranch(page, id, name) {
  await press(page, "Add a branch");
  await page.getByLabel("Id", { exact: true }).fill(id);
  await page.getByLabel("Name", { exact: true }).last().fill(name);
  await press(page, "Add branch");
  await expect(page.getByRole("table", { name: "Branches" })).toContainText(name);
}

test("a fleet speaks of places only once it is given branches", async ({ page, fleet }) => {
  await fleet.addCars({ Van: ["V1"] });
  await fleet.open("ask?models=Van");
  await expect(page.getByText("Yes, we can")).toBeVisible();
  await expect(page.getByRole("main")).not.toContainText(/transfer|branch|Pick up at/i);
  await expect(page.getByLabel("Branch shown")).toBeHidden();
  await expect(page.getByRole("link", { name: "Transfers" })).toBeHidden();

  await goTo(page, "Fleet");
  await addBranch(page, "LIS", "Lisbon");
  await addBranch(page, "FAO", "Faro");
  await expect(page.getByRole("row")).toHaveText([/Branch/, /Lisbon Default/, /FaroFAO/]);
  await expect(page.getByRole("link", { name: "Transfers" })).toBeVisible();
  await expectAccessible(page);

  await page.getByRole("link", { name: "Edit routes" }).click();
  await press(page, "Add a route");
  await choose(page, "To", "Faro");
  await page.getByLabel("Minutes").fill("170");
  await page.getByLabel("Cost").fill("60");
  await press(page, "Add route");
  await expect(page.getByRole("cell")).toHaveText(["Lisbon → Faro", "Both ways", "2 h 50 min", "60"]);
  await expectAccessible(page);

  await goTo(page, "Fleet");
  await press(page, "Add a car");
  await page.getByLabel("Id", { exact: true }).fill("V2");
  await page.getByRole("dialog").getByLabel("Model").fill("Van");
  await choose(page, "Home branch", "Faro");
  await press(page, "Add car");
  await expect(page.getByRole("row")).toHaveText([/Car/, /V1VanLisbonLisbon/, /V2VanFaroFaro/]);
});

test("a branch is renamed, and removed unless it is in use", async ({ page, fleet, expectedErrors }) => {
  expectedErrors.push(/status of 409/);
  await fleet.addCountry({ FAO: ["V1"] });
  await fleet.open("branches?branch=OPO");
  await press(page, "Faro");
  await page.getByLabel("Name").fill("Algarve");
  await press(page, "Save");
  await press(page, "Algarve");
  await press(page, "Remove");
  await press(page, "Remove branch");
  await expect(page.getByText("It is still in use")).toBeVisible();
  await press(page, "Close");

  await press(page, "Porto");
  await press(page, "Remove");
  await press(page, "Remove branch");
  const options = page.getByLabel("Branch shown").getByRole("option");
  await expect(options).toHaveText(["All branches", "Algarve", "Lisbon", "Madeira"]);
  await expect(page).toHaveURL(/\/branches$/);
  expect(await routesOf(fleet)).toMatchObject([{ to: "FAO" }]);
});

test("a change to a route is decided, and keeps what others changed meanwhile", async ({
  page,
  fleet,
  expectedErrors,
}) => {
  expectedErrors.push(/status of (409|422)/);
  await fleet.addCountry({ LIS: ["V1"] });
  await fleet.call("POST", "/bookings", { models: ["Van"], pickup_branch: "FAO", ...fleet.hours(0, "20:00", "23:00") });
  await fleet.open("routes");
  await press(page, "Lisbon → Faro");
  const theirs = { from: "OPO", to: "LIS", minutes: 150, cost: 45 };
  await fleet.call("PUT", "/routes", { routes: [...(await routesOf(fleet)), theirs] });
  await page.getByLabel("Minutes").fill("600");
  await press(page, "Save");
  await press(page, "Do it anyway, and displace bookings");
  await expect(page.getByText(/Route saved.* 1 booking displaced/)).toBeVisible();
  await expect(page.getByRole("row")).toHaveText([/Route/, /Both ways10 h/, /This way only/, /This way only/]);

  await press(page, "Porto → Lisbon");
  await fleet.call("PUT", "/routes", { routes: (await routesOf(fleet)).with(2, { ...theirs, cost: 50 }) });
  await press(page, "Save");
  await expect(page.getByText("Someone else has just changed this")).toBeVisible();
  await press(page, "Close");

  await press(page, "Lisbon → Porto");
  await press(page, "Remove");
  await press(page, "Remove route");
  await expect(page.getByRole("row")).toHaveText([/Route/, /Faro/, /Porto → LisbonBoth ways.*50/]);

  await press(page, "Add a route");
  await choose(page, "To", "Lisbon");
  await page.getByLabel("Minutes").fill("5");
  await page.getByLabel("Cost").fill("0");
  await press(page, "Add route");
  await expect(page.getByLabel("To", { exact: true }), "it leads to itself").toHaveAttribute("aria-invalid", "true");
  expect(await routesOf(fleet)).toHaveLength(2);
});

test("with 1,000 branches, the routes are read only in their own view, and drawn a page at a time", async ({
  page,
  fleet,
}) => {
  const branches = Array.from({ length: 1000 }, (_, index) => ({ id: `B${index}` }));
  const routes = branches.flatMap(({ id: from }, index) =>
    branches.slice(index + 1, index + 6).map(({ id: to }) => ({ from, to, minutes: 30, cost: 7 })),
  );
  await fleet.call("POST", "/import", { branches, routes, vehicles: [{ id: "V1", model: "Van" }] });
  let reads = 0;
  page.on("request", (request) => (reads += request.url().endsWith("/routes")));

  await fleet.open("ask?models=Van&pickup_branch=B10");
  await expect(page.getByText("Transfers would cost 14 more.")).toBeVisible();
  await fleet.open("branches");
  await expect(page.locator("tbody tr")).toHaveCount(50);
  await page.getByLabel("Filter branches").fill("b999");
  await expect(page.locator("tbody tr")).toHaveCount(1);
  expect(reads).toBe(0);

  await page.getByRole("link", { name: "Routes of B999" }).click();
  await expect(page.locator("tbody tr")).toHaveCount(5);
  await choose(page, "Between", "Any branch");
  await press(page, "Next");
  await expect(page.getByText("4,985 routes · Page 2")).toBeVisible();
  await expect(page.locator("tbody tr")).toHaveCount(50);
  expect(reads).toBe(1);
});

test("a branch named with markup is text in every view", async ({ page, fleet }) => {
  const name = "<img src=x onerror=alert(1)>";
  await fleet.call("POST", "/import", {
    branches: [{ id: "LIS" }, { id: name }],
    routes: [{ from: "LIS", to: name, minutes: 60, cost: 1 }],
    vehicles: [{ id: "V1", model: "Van", home_branch: name }],
    bookings: [{ models: ["Van"], return_branch: name, ...fleet.hours(0, "18:00", "22:00") }],
  });
  await fleet.open(`plan?branch=${encodeURIComponent(name)}`);
  await bar(page, "Transfer").click();
  await expect(page.getByRole("dialog")).toContainText(name);
  for (const view of ["today", "transfers", "bookings", "fleet", "branches", "routes"]) {
    await fleet.open(`${view}?branch=${encodeURIComponent(name)}`);
    await expect(page.getByRole("heading", { level: 1 })).toHaveText(view, { ignoreCase: true });
    await expect(page.getByRole("cell").filter({ hasText: name }).first()).toBeVisible();
    await expect(page.locator("main img")).toHaveCount(0);
  }
});
