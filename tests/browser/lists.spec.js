// Sorting and printing lists that are longer than a page.

import { column, expect, goTo, press, test } from "./support/fixtures.js";

const ROWS = 120;

/** Booking Rn has car Cn from today, and the higher its number the sooner it ends. */
async function addRentals(fleet) {
  const numbers = Array.from({ length: ROWS }, (_, index) => index + 1);
  await fleet.call("POST", "/import", {
    vehicles: numbers.map((n) => ({ id: `C${n}`, model: "Van" })),
    bookings: numbers.map((n) => ({ reference: `R${n}`, vehicles: [`C${n}`], ...fleet.period(0, ROWS + 1 - n) })),
  });
}

const heading = (page, list, name) => page.getByRole("table", { name: list }).getByRole("columnheader", { name });
const sortBy = (page, list, name) => press(heading(page, list, name), name);

test("a heading sorts the whole list, by value, and the order is kept", async ({ page, fleet }) => {
  await addRentals(fleet);
  const first = (list, name) => column(page, list, name).first();
  await fleet.open("bookings");
  await sortBy(page, "Bookings", "Until");
  await expect(first("Bookings", "Booking")).toHaveText("R120");
  await sortBy(page, "Bookings", "Booking");
  await expect(column(page, "Bookings", "Booking").nth(1), "R2 comes before R10").toHaveText("R2");
  await sortBy(page, "Bookings", "Booking");
  await expect(heading(page, "Bookings", "Booking")).toHaveAttribute("aria-sort", "descending");
  await expect(heading(page, "Bookings", "Booking").getByRole("button")).toBeFocused();
  await press(page, "Next");
  await expect(first("Bookings", "Booking")).toHaveText("R70");
  await page.reload();
  await expect(first("Bookings", "Booking")).toHaveText("R120");
  await sortBy(page, "Bookings", "Booking");
  await expect(first("Bookings", "Booking"), "the third press is as it came").toHaveText("R1");

  await goTo(page, "Today");
  await sortBy(page, "Pickups", "Due back");
  await expect(first("Pickups", "Booking")).toHaveText("R120");
  await fleet.call("POST", "/vehicles", { id: "Z", model: "Bus" });
  await expect(page.getByText("of 121")).toBeVisible();
  await expect(first("Pickups", "Booking"), "after a redraw").toHaveText("R120");

  await goTo(page, "Fleet");
  await sortBy(page, "Cars", "Model");
  await expect(first("Cars", "Car")).toHaveText("Z");
});

/** How many of a list's rows are on paper, and not cut off by what they lie in. */
async function rowsOnPaper(page, list) {
  await page.emulateMedia({ media: "print" });
  const rows = await page
    .getByRole("table", { name: list })
    .locator("tbody tr")
    .evaluateAll((all) => {
      const cuts = (box, row) =>
        getComputedStyle(box).overflowY !== "visible" &&
        row.getBoundingClientRect().bottom > box.getBoundingClientRect().bottom;
      const isWhole = (row, box = row) => !box || (!cuts(box, row) && isWhole(row, box.parentElement));
      return all.filter((row) => isWhole(row)).length;
    });
  await page.emulateMedia({ media: null });
  return rows;
}

test("a list is printed whole, by the button, the keys or the browser", async ({ page, fleet }) => {
  await addRentals(fleet);
  // A headless browser has no print dialog.
  await page.addInitScript(() => (window.print = () => (window.prints = (window.prints ?? 0) + 1)));
  const expectPrints = (times) => page.waitForFunction((wanted) => window.prints === wanted, times);

  await fleet.open("bookings");
  await expect(column(page, "Bookings", "Booking")).toHaveCount(50);
  await press(page, "Print");
  await expectPrints(1);
  expect(await rowsOnPaper(page, "Bookings")).toBe(ROWS);

  await goTo(page, "Fleet");
  await expect(column(page, "Cars", "Car")).toHaveCount(50);
  await page.keyboard.press("ControlOrMeta+p");
  await expectPrints(2);
  expect(await rowsOnPaper(page, "Cars")).toBe(ROWS);

  await goTo(page, "Today");
  await expect(column(page, "Pickups", "Booking")).toHaveCount(50);
  const sheets = (await page.pdf()).toString("latin1").match(/\/Type \/Page\b/g);
  expect(sheets.length).toBeGreaterThan(2);
  expect(await rowsOnPaper(page, "Pickups")).toBe(ROWS);
});
