// The console on a phone and in the dark, and the dialogs that no other test has axe-core read.

import { bar, carRow, expect, expectAccessible, goTo, press, test } from "./support/fixtures.js";

async function addBusyDay(fleet) {
  await fleet.addCountry({ LIS: ["V1", "V2", "V3"] });
  await fleet.call("POST", "/import", {
    maintenance: [{ vehicle: "V3", note: "Tyres", ...fleet.period(0, 2) }],
    bookings: [
      {
        reference: "OUT",
        vehicles: ["V1"],
        status: "active",
        ...fleet.hours(0, "08:00", "18:00"),
        picked_up_at: `${fleet.day(0)}T08:00`,
      },
      { reference: "SOUTH", vehicles: ["V2"], pickup_branch: "FAO", ...fleet.hours(0, "20:00", "23:00") },
      { reference: "LATER", vehicles: ["V1"], ...fleet.period(2, 3) },
    ],
  });
}

/** What reaches beyond the screen's edge, or has to be scrolled to sideways. */
const overflowing = (page) =>
  page.evaluate(() =>
    [...document.querySelectorAll(":is(.top, main) :is(a, button, input, select, td)")]
      .filter((element) => element.getBoundingClientRect().right > document.documentElement.clientWidth)
      .map((element) => element.outerHTML),
  );

test.describe("on a phone", () => {
  test.use({ viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true });

  test("the plan's dates stand apart, and a booking can be made", async ({ page, fleet }) => {
    await fleet.addCars({ Compact: ["A"] });
    await fleet.open("plan");
    for (const length of ["3 d", "7 d", "14 d", "28 d"]) {
      await press(page, length);
      const dates = await page
        .locator(".days b:visible")
        .evaluateAll((all) => all.map((it) => it.getBoundingClientRect().toJSON()));
      expect(dates.length).toBeGreaterThanOrEqual(3);
      expect(
        dates.filter(({ left }, index) => index > 0 && left < dates[index - 1].right),
        length,
      ).toEqual([]);
    }
    await page.getByRole("link", { name: "New booking" }).tap();
    for (const name of ["Compact", "Check", "Book"]) await press(page, name);
    await expect(page.getByText("Booked", { exact: true })).toBeInViewport();
  });

  test("the menu reaches every view, and nothing runs off the edge", async ({ page, fleet }) => {
    await addBusyDay(fleet);
    await fleet.open("plan");
    await press(page, "Menu");
    const tabs = await page.getByRole("navigation").getByRole("link").allTextContents();
    expect(tabs).toContain("Files");
    expect(await overflowing(page)).toEqual([]);
    await expectAccessible(page);
    await page.keyboard.press("Escape");

    async function expectSound(title) {
      await expect(page).toHaveTitle(new RegExp(`^${title.replace("?", "\\?")} ·`, "i"));
      await expect(page.getByRole("navigation")).toBeHidden();
      await expectAccessible(page);
      expect(await overflowing(page), title).toEqual([]);
    }
    for (const tab of tabs) {
      await press(page, "Menu");
      await goTo(page, tab);
      await expectSound(tab);
    }
    for (const view of ["branches", "routes", "search"]) {
      await fleet.open(`${view}?q=v`);
      await expectSound(view);
    }
  });
});

test("the console is dark if the system is, until its button says otherwise, and prints light", async ({
  page,
  fleet,
}) => {
  const [light, dark] = ["rgb(23, 32, 47)", "rgb(227, 232, 241)"];
  const [title, toggle] = [page.getByRole("heading", { level: 1 }), page.getByRole("button", { name: "Dark mode" })];
  await fleet.open("files");
  await expect(title).toHaveCSS("color", light);
  await page.emulateMedia({ colorScheme: "dark" });
  await expect(title).toHaveCSS("color", dark);
  await expect(toggle).toHaveAttribute("aria-pressed", "true");

  await page.emulateMedia({ colorScheme: "light" });
  await toggle.click();
  await page.reload();
  await expect(title).toHaveCSS("color", dark);
  await page.emulateMedia({ media: "print" });
  await expect(title).toHaveCSS("color", light);
});

test("the remaining dialogs are accessible, light and dark", async ({ page, fleet, expectedErrors }) => {
  expectedErrors.push(/status of 409/);
  await addBusyDay(fleet);
  await fleet.call("POST", "/webhooks", { url: "http://127.0.0.1:9/hook", types: ["vehicle.created"] });
  await fleet.service.call("POST", "/keys", { name: "Kiosk", role: "search", fleets: [fleet.id] });
  const dialog = page.getByRole("dialog");
  /** Opens a dialog and reads it, and then each step that these buttons lead to and back from. */
  async function read(opener, ...steps) {
    await (typeof opener === "string" ? press(page, opener) : opener.click());
    await expect(dialog).toBeVisible();
    await expectAccessible(page);
    for (const step of steps) {
      // By keyboard, since a button that comes under the pointer must settle first.
      await page.mouse.move(0, 0);
      await dialog.getByRole("button", { name: step, exact: true }).press("Enter");
      await expectAccessible(page);
      const back = dialog.getByRole("button", { name: /^(Back|Keep it)$/ });
      if (await back.count()) await back.press("Enter");
    }
    await page.keyboard.press("Escape");
  }

  await fleet.open("plan");
  await read(bar(page, "LATER"), "Amend", "Pin", "Pick up", "Cancel booking");
  await read(bar(page, "OUT"), "Return", "Correct the pickup");
  await read(bar(page, "Maintenance"));
  await read(carRow(page, "V3").getByRole("button").first(), "Maintenance", "Transfer");
  await fleet.open("fleet");
  await read("V2", "Correct", "Transfer", "Delete");
  await read("Add a car");
  await read("Erase fleet");
  await fleet.open("transfers");
  await read("Order a transfer");
  await fleet.open("branches");
  await read("Add a branch");
  await read("Faro", "Remove");
  await fleet.open("routes");
  await read("Add a route");
  await read("Lisbon → Faro", "Remove");
  await fleet.open("integrations");
  await read("Add a webhook");
  await read("http://127.0.0.1:9/hook", "New secret", "Remove");
  await read("Make a key");
  await read("Revoke Kiosk");
});
