// After an action, the keyboard goes on from where it was.

import { bar, carRow, expect, goTo, press, test } from "./support/fixtures.js";

const button = (within, name) => within.getByRole("button", { name, exact: true });

test("when what had the focus is gone, its nearest neighbour has it", async ({ page, fleet }) => {
  await fleet.addCars({ Compact: ["A", "B", "C"] });
  const late = (reference, car, time) => ({
    reference,
    vehicles: [car],
    status: "active",
    starts_at: `${fleet.day(-2)}T09:00`,
    ends_at: `${fleet.day(0)}T${time}`,
  });
  await fleet.call("POST", "/import", { bookings: [late("FIRST", "A", "08:00"), late("SECOND", "B", "09:00")] });
  await fleet.book("GOES", 0, 2, { vehicles: ["C"] });
  await fleet.book("CALLED OFF", 5, 2, { vehicles: ["C"] });
  const list = (name) => page.getByRole("group", { name, exact: true });
  await fleet.open("today");

  await test.step("a row that stays", async () => {
    await button(page, "Pick up GOES").press("Enter");
    await page.keyboard.press("Enter");
    await expect(button(list("Pickups"), "GOES")).toBeFocused();
  });
  await test.step("a message's Undo", async () => {
    await press(page, "Undo");
    await expect(button(page, "Pick up GOES")).toBeVisible();
    await expect(button(list("Pickups"), "GOES")).toBeFocused();
  });
  await test.step("a row that goes, and then its whole list", async () => {
    await button(page, "Return FIRST").press("Enter");
    await page.keyboard.press("Enter");
    await expect(button(list("Overdue"), "SECOND")).toBeFocused();
    await button(page, "Return SECOND").press("Enter");
    await page.keyboard.press("Enter");
    await expect(list("Pickups")).toBeFocused();
  });
  await test.step("a bar that goes", async () => {
    await goTo(page, "Plan");
    await bar(page, "CALLED OFF").press("Enter");
    await press(page, "Cancel booking");
    await page.keyboard.press("Enter");
    await expect(button(carRow(page, "C"), "C")).toBeFocused();
  });
  await test.step("a button that goes with its answer", async () => {
    await fleet.open("ask?models=Compact&quantity=4");
    await button(page, "Count it as a turndown").press("Enter");
    await expect(page.getByText("Counted as a turndown.")).toBeVisible();
    await expect(page.locator(".answer")).toBeFocused();
  });
});
