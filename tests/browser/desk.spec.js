import { bar, carRow, expect, expectAccessible, goTo, press, test } from "./support/fixtures.js";

test("a refusal marks its reason on the plan, and an alternative books with one click", async ({ page, fleet }) => {
  await fleet.addCars({ Van: ["V1"], Estate: ["E1"] });
  await fleet.book("BLOCKER", 21, 1, { models: ["Van"] });
  await fleet.book("BYSTANDER", 25, 1, { models: ["Van"] });
  await fleet.open("ask");
  await page.getByLabel("First day", { exact: true }).fill(fleet.day(20));
  await press(page, "Van");
  await press(page, "Check");

  await expect(page.getByText("No, it does not fit")).toBeVisible();
  await expect(page.getByText(/2 cars of Van are needed/)).toBeVisible();
  await expect(bar(page, "BLOCKER")).toHaveAccessibleName(/in the way/);
  await expect(bar(page, "BYSTANDER")).not.toHaveAccessibleName(/in the way/);
  await expect(carRow(page, "V1").locator(".refused")).toBeVisible();
  await expectAccessible(page);

  await page.reload();
  await page.getByLabel("Reference").fill("OFFER");
  await page.getByRole("button", { name: /^Book 1 × Estate/ }).click();
  await expect(bar(carRow(page, "E1"), "OFFER")).toBeVisible();
  expect((await fleet.call("GET", "/bookings?reference=OFFER")).items).toMatchObject([fleet.period(20, 3)]);
});

test("today lists pickups, returns and overdue cars, and records them", async ({ page, fleet }) => {
  await fleet.addCars({ Compact: ["A", "B", "C"] });
  const at = (day, time) => `${fleet.day(day)}T${time}:00`;
  const out = { status: "active", starts_at: at(-2, "09:00") };
  await fleet.call("POST", "/import", {
    bookings: [
      { ...out, reference: "LATE", vehicles: ["A"], ends_at: at(0, "09:00") },
      { ...out, reference: "DUE", vehicles: ["B"], ends_at: at(0, "18:00") },
      { reference: "NEXT", vehicles: ["C"], starts_at: at(0, "15:30"), ends_at: at(2, "10:00") },
    ],
  });
  await fleet.open("today");
  const list = (name) => page.getByRole("region", { name });
  await expect(list("Overdue")).toContainText(/LATE.*09:00[34] h/);
  await expect(list("Returns")).toContainText("18:00DUE");
  await expect(list("Pickups")).toContainText("15:30NEXT");
  await expectAccessible(page);

  await press(page, "Return LATE");
  await press(page, "Record return");
  await expect(list("Overdue")).toBeHidden();
  await press(page, "Pick up NEXT");
  await press(page, "Record pickup");
  await expect(list("Pickups")).toContainText("Picked up");

  await goTo(page, "Bookings");
  await page.getByLabel("Reference").fill("LATE");
  await page.getByLabel("Status", { exact: true }).selectOption("Any");
  await expect(page.getByRole("row")).toHaveText([/Booking/, /LATECompleted/]);
  await expectAccessible(page);
});

test("availability shows free cars, turndowns and the exact count for chosen days", async ({ page, fleet }) => {
  await fleet.addCars({ Van: ["V1", "V2"] });
  await fleet.book("ONE", 1, 1, { vehicles: ["V1"], pinned: true });
  await fleet.book("TWO", 2, 1, { vehicles: ["V2"], pinned: true });
  await fleet.call("POST", "/bookings", { ...fleet.period(2, 1), models: ["Van"], quantity: 3 }, 409);
  await fleet.open("availability");

  const cell = (day) => page.locator(`td[data-date="${fleet.day(day)}"]`);
  await expect(cell(1)).toHaveText("1");
  await expect(cell(2)).toHaveAttribute("title", /1 idle, 1 booked.*3 cars turned down/);
  await expect(page.getByRole("table", { name: "Turndowns" })).toContainText("3 × Van");
  const bookable = page.locator("td.bookable");
  await expect(bookable, "a car is free each day, but neither throughout").toHaveText("Sold out");
  await expectAccessible(page);

  await cell(5).click();
  await expect(bookable).toHaveText("2 cars");
  await bookable.getByRole("link").click();
  await expect(page.getByText("Yes, we can")).toBeVisible();
});

test("a no on the phone is one turndown for each caller, and an alternative can be held", async ({ page, fleet }) => {
  await fleet.addCars({ Van: ["V1"], Estate: ["E1"] });
  await fleet.book("BLOCKER", 1, 5, { models: ["Van"] });
  const turndowns = async () =>
    (await fleet.call("GET", `/turndowns?start_date=${fleet.day(0)}&days=9`)).items.map((it) => it.reference).sort();
  await fleet.open("ask?models=Van");
  await expect(page.getByRole("button", { name: "Count it as a turndown" })).toBeVisible();
  expect(await turndowns(), "an address is no call").toEqual([]);

  await page.getByLabel("Reference").fill("Ana");
  await press(page, "Check");
  await expect(page.getByText("Counted as a turndown.", { exact: true })).toBeVisible();
  await page.getByLabel("Days", { exact: true }).fill("2");
  await press(page, "Check");
  await expect(page.getByText("Already counted as a turndown.")).toBeVisible();

  await page.getByLabel("Reference").fill("Rui");
  await page.getByLabel("Count a no as a turndown").uncheck();
  await press(page, "Check");
  await expect(page.getByRole("button", { name: "Count it as a turndown" })).toBeVisible();
  expect(await turndowns()).toEqual(["Ana"]);
  await press(page, "Count it as a turndown");
  await expect(page.getByText("Counted as a turndown.", { exact: true })).toBeVisible();
  expect(await turndowns()).toEqual(["Ana", "Rui"]);

  await page.getByRole("button", { name: /^Hold 1 × Estate/ }).click();
  await expect(bar(carRow(page, "E1"), "Rui")).toHaveAccessibleName(/held/);
});

test("no nought stands beside a yes", async ({ page, fleet }) => {
  await fleet.addCars({ Compact: ["A"], Van: ["V1"] });
  await fleet.book("EITHER", 1, 3, { models: ["Compact", "Van"] });
  await fleet.open("availability");
  await expect(page.locator(`td[data-date="${fleet.day(1)}"]`)).toHaveText(["0", "1"]);
  await expect(page.locator("td.bookable")).toHaveText(["1 car by moving others", "1 car"]);

  await page.getByRole("link", { name: "1 car by moving others" }).click();
  await expect(page.getByText("Yes, we can")).toBeVisible();
  await expect(page.locator(".free-counts").first()).toContainText("0 idle");
  const supply = page.getByRole("table", { name: "Cars in service" });
  await expect(supply).toBeHidden();
  await page.getByText("Cars in service on these days").click();
  await expect(supply.getByRole("cell")).toHaveText(["Compact", "1", "1", "0 · 0 · 0"]);
  await expectAccessible(page);

  await goTo(page, "Fleet");
  await press(page, "Preview a replan");
  await expect(page.getByRole("dialog")).toHaveText(
    "ReplanNothing to improveEvery booking has its first choice of model.",
  );
});
