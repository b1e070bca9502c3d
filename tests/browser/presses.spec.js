// A press must not land on what has taken the place of its target.

import { expect, press, test } from "./support/fixtures.js";

/** Opens Today with two overdue cars. Once FIRST is back, SECOND's button is where FIRST's was. */
async function openOverdue(fleet) {
  await fleet.addCars({ Compact: ["A", "B"] });
  const late = (reference, car, time) => ({
    reference,
    vehicles: [car],
    status: "active",
    starts_at: `${fleet.day(-2)}T09:00`,
    ends_at: `${fleet.day(0)}T${time}`,
  });
  await fleet.call("POST", "/import", { bookings: [late("FIRST", "A", "08:00"), late("SECOND", "B", "09:00")] });
  await fleet.open("today");
}

const button = (page, name) => page.getByRole("button", { name, exact: true });

/** Lists the changes that the page asks for, at the moment when it asks. */
async function watchChanges(page) {
  await page.addInitScript(() => {
    const send = window.fetch;
    window.changes = [];
    window.fetch = (url, options) => {
      if (options.method !== "GET" && !String(url).includes("dry_run"))
        window.changes.push(String(url).split("/").at(-1));
      return send(url, options);
    };
  });
  return () => page.evaluate(() => window.changes);
}

/** One click where the pointer is. The system counts the second of a double click as 2. */
async function click(page, clickCount) {
  await page.mouse.down({ clickCount });
  await page.mouse.up({ clickCount });
}

/** Presses a button in the instant when it is drawn with this selector true of it, as no person could mean to. */
const pressOnArrival = (page, selector) =>
  page.evaluate((wanted) => {
    window.pressed = new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        const arrived = document.querySelector(wanted);
        if (!arrived) return;
        observer.disconnect();
        resolve(arrived.click());
      });
      observer.observe(document.body, { childList: true, subtree: true });
    });
  }, selector);

test("a double click on Confirm confirms one hold, though its button is another by the second click", async ({
  page,
  fleet,
}) => {
  const changes = await watchChanges(page);
  await fleet.addCars({ Compact: ["A"] });
  await fleet.book("HOLD", 0, 2, { models: ["Compact"], hold_seconds: 3600 });
  await fleet.open("today");
  await button(page, "Confirm HOLD").hover();
  await click(page, 1);
  await expect(page.locator('[aria-label="Pick up HOLD"]:hover')).toBeEnabled();
  await click(page, 2);
  await expect(page.getByRole("dialog")).toBeHidden();
  expect(await changes()).toEqual(["confirm"]);

  await click(page, 1);
  await expect(page.getByRole("dialog"), "a new click counts").toBeVisible();
});

test("a button that another clerk's change brings under the pointer takes no click at once", async ({
  page,
  fleet,
}) => {
  await openOverdue(fleet);
  await button(page, "Return FIRST").hover();
  await pressOnArrival(page, 'tr:first-child [aria-label="Return SECOND"]');
  const [first] = (await fleet.call("GET", "/bookings?reference=FIRST")).items;
  await fleet.call("POST", `/bookings/${first.id}/return`);
  await page.evaluate(() => window.pressed);
  await expect(page.getByRole("dialog")).toBeHidden();

  await press(page, "Return SECOND");
  await expect(page.getByRole("dialog", { name: "Return SECOND" })).toBeVisible();
});

test("Enter on Confirm does not go on to Pick up, whether it is held or bounces", async ({ page, fleet }) => {
  const changes = await watchChanges(page);
  await fleet.addCars({ Compact: ["A"] });
  await fleet.book("HOLD", 0, 2, { models: ["Compact"], hold_seconds: 3600 });
  await fleet.open("today");
  await button(page, "Confirm HOLD").focus();
  await pressOnArrival(page, '[aria-label="Pick up HOLD"]');
  await page.keyboard.down("Enter");
  await expect(button(page, "Pick up HOLD")).toBeFocused();
  await expect(button(page, "Pick up HOLD")).toBeEnabled();
  await page.keyboard.down("Enter");
  await page.keyboard.up("Enter");
  expect(await changes()).toEqual(["confirm"]);
  await expect(page.getByRole("dialog")).toBeHidden();

  await page.keyboard.press("Enter");
  await expect(page.getByRole("dialog", { name: "Pick up HOLD" })).toBeVisible();
});

test("the second click of a double click does nothing in a dialog's next step", async ({ page, fleet }) => {
  const changes = await watchChanges(page);
  await fleet.addCars({ Compact: ["A"] });
  await fleet.book("KEPT", 5, 2, { models: ["Compact"] });
  await fleet.open("bookings");
  await press(page, "KEPT");
  await press(page, "Cancel booking");
  await expect(page.getByRole("heading", { name: "Cancel KEPT?" })).toBeVisible();
  await expect(button(page, "Cancel booking")).toBeEnabled();
  await button(page, "Cancel booking").hover();
  await click(page, 2);
  await expect(page.locator("dialog [aria-busy]")).toHaveCount(0);
  expect(await changes()).toEqual([]);

  await click(page, 1);
  await expect.poll(changes).toEqual(["cancel"]);
});

test("a double click on a date's arrow takes two steps", async ({ page, fleet }) => {
  await fleet.addCars({ Compact: ["A"] });
  await fleet.open("plan");
  const shown = page.getByLabel("First day shown");
  const start = await shown.inputValue();
  await press(page, "Earlier");
  await press(page, "Earlier");
  await expect(shown).not.toHaveValue(start);
  await button(page, "Later").dblclick();
  await expect(shown).toHaveValue(start);
});
