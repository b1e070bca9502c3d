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
  await expect(page.getByRole("table", { name: "Pool split" }).getByRole("cell")).toHaveText([
    "Van",
    "1",
    "0 · 0 · 0",
    "0",
  ]);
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
  await expect(list("Overdue")).toContainText(/LATE.*09:00.*3 h|LATE.*09:00.*4 h/);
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
  await page.getByLabel("Status").selectOption("Any");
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
  await expect(cell(2)).toHaveAttribute("title", /1 free, 1 booked.*3 cars turned down/);
  await expect(page.getByRole("table", { name: "Turndowns" })).toContainText("3 × Van");
  const bookable = page.locator("td.bookable");
  await expect(bookable, "a car is free each day, but neither throughout").toHaveText("0");
  await expectAccessible(page);

  await cell(5).click();
  await expect(bookable).toHaveText("2");
  await bookable.getByRole("link").click();
  await expect(page.getByText("Yes, we can")).toBeVisible();
});
