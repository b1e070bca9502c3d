import { bar, carRow, drag, expect, expectAccessible, pointAt, press, test } from "./support/fixtures.js";

test("a booking that moves another lights it up, in a second window too", async ({ page, context, fleet }) => {
  await fleet.addCars({ Compact: ["A", "B"] });
  await fleet.book("EARLY", 1, 2, { vehicles: ["A"], pinned: true });
  await fleet.book("LATE", 4, 2, { vehicles: ["B"] });
  const second = await context.newPage();
  await fleet.open("plan", second);
  await expect(bar(carRow(second, "B"), "LATE")).toBeVisible();

  await fleet.open(`ask?start_date=${fleet.day(1)}&days=5`);
  await press(page, "Compact");
  await page.getByLabel("Reference").fill("LONG");
  await press(page, "Check");
  await expect(page.getByText("1 other booking would change car")).toBeVisible();
  await press(page, "Book");

  for (const window of [page, second]) {
    await expect(bar(carRow(window, "B"), "LONG")).toBeVisible();
    await expect(bar(carRow(window, "A"), "LATE")).toHaveAccessibleName(/moved from B/);
    await expect(window.getByText("LONG was booked. 1 booking moved to another car.")).toBeVisible();
  }
  await expectAccessible(second);
});

test("a breakdown displaces a booking, which is announced everywhere and can be rebooked", async ({
  page,
  fleet,
  expectedErrors,
}) => {
  expectedErrors.push(/status of 409/);
  await fleet.addCars({ Van: ["V1"], Estate: ["E1"] });
  const booking = await fleet.book("MOVERS", 3, 2, { models: ["Van"] });
  await fleet.open("plan");

  await drag(page, await pointAt(page, "V1", 1), await pointAt(page, "V1", 6));
  await press(page, "Maintenance");
  await expect(page.getByLabel("Days", { exact: true }), "the drag stops at the booking").toHaveValue("2");
  await page.getByLabel("Days", { exact: true }).fill("5");
  await page.getByLabel("Note").fill("Gearbox");
  await press(page, "Add maintenance");
  await expect(page.getByText("That does not fit")).toBeVisible();
  expect((await fleet.read(booking)).status).toBe("confirmed");
  await expectAccessible(page);
  await press(page, "Do it anyway, and displace bookings");

  const alarm = page.getByRole("alert").filter({ hasText: "1 booking is displaced" });
  await expect(bar(carRow(page, "V1"), "Maintenance, Gearbox")).toBeVisible();
  await alarm.getByRole("link").click();
  await press(page.getByRole("region", { name: "Displaced" }), "Find a car MOVERS");
  await page.getByRole("button", { name: /^Rebook 1 × Estate/ }).click();
  await expect(alarm).toBeHidden();
  expect(await fleet.read(booking)).toMatchObject({ status: "confirmed", vehicles: ["E1"], reference: "MOVERS" });
});

test("dragging a booking pins it to another car, and can be undone", async ({ page, fleet }) => {
  await fleet.addCars({ Compact: ["A", "B"], Van: ["V1"] });
  const booking = await fleet.book("TRIP", 2, 3, { vehicles: ["A"] });
  await fleet.open("plan");

  await drag(page, await pointAt(page, "A", 3), await pointAt(page, "B", 3));
  await expect(bar(carRow(page, "B"), "TRIP")).toHaveAccessibleName(/pinned/);
  await press(page, "Undo");
  await expect(bar(carRow(page, "A"), "TRIP")).not.toHaveAccessibleName(/pinned/);

  await drag(page, await pointAt(page, "A", 3), await pointAt(page, "V1", 3));
  await press(page, "Pin to another model");
  await expect(bar(carRow(page, "V1"), "TRIP")).toBeVisible();
  expect(await fleet.read(booking)).toMatchObject({ vehicles: ["V1"], pinned: true, models: ["Compact", "Van"] });
});

test("a stretch is booked, amended in the fleet's time, and cancelled", async ({ page, fleet }) => {
  await fleet.addCars({ Compact: ["A", "B"] });
  await fleet.open("plan");
  await drag(page, await pointAt(page, "B", 4), await pointAt(page, "B", 2));
  await page.getByLabel("Reference").fill("DESK");
  await press(page, "Book");

  await bar(carRow(page, "B"), "DESK").click();
  await press(page, "Amend");
  await page.getByLabel("Set times").check();
  await page.getByLabel("Until").fill(`${fleet.day(5)}T16:30`);
  await press(page, "Save");
  await expect(bar(page, "DESK")).toHaveAccessibleName(/10:00 – .* 16:30/);
  const [booking] = (await fleet.call("GET", "/bookings")).items;
  expect([booking.starts_at.slice(0, 16), booking.ends_at.slice(0, 16)]).toEqual([
    `${fleet.day(2)}T10:00`,
    `${fleet.day(5)}T16:30`,
  ]);

  await bar(page, "DESK").click();
  await press(page, "Cancel booking");
  await press(page, "Cancel booking");
  await expect(bar(page, "DESK")).toBeHidden();
  expect((await fleet.read(booking)).status).toBe("cancelled");
});

test("a hold is confirmed, picked up early and returned; maintenance is edited and removed", async ({
  page,
  fleet,
}) => {
  await fleet.addCars({ Compact: ["A"] });
  await fleet.call("POST", "/maintenance", { vehicle: "A", note: "Tyres", ...fleet.period(6, 2) });
  await fleet.open("ask?models=Compact");
  await page.getByLabel("Reference").fill("QUOTE");
  await press(page, "Hold for an hour");
  const steps = {
    held: ["Confirm"],
    confirmed: ["Pick up", "Record pickup"],
    "picked up": ["Return", "Record return"],
  };
  for (const [status, buttons] of Object.entries(steps)) {
    await bar(page, `QUOTE, ${status}`).click();
    for (const name of buttons) await press(page, name);
  }
  await expect(bar(page, "QUOTE, completed")).toBeVisible();

  await bar(page, "Maintenance, Tyres").click();
  await page.getByLabel("Note").fill("Brakes");
  await press(page, "Save");
  await bar(page, "Maintenance, Brakes").click();
  await press(page, "Remove");
  await expect(page.getByText("Maintenance removed from A")).toBeVisible();
  expect((await fleet.call("GET", "/maintenance")).items).toEqual([]);
});

test("an edit does not overwrite one made meanwhile", async ({ page, fleet, expectedErrors }) => {
  expectedErrors.push(/status of 412/);
  await fleet.addCars({ Compact: ["A"] });
  const booking = await fleet.book("FIRST", 2, 3, { models: ["Compact"] });
  await fleet.open("plan");
  await bar(page, "FIRST").click();
  await press(page, "Amend");
  await fleet.call("PATCH", `/bookings/${booking.id}`, { reference: "THEIRS" });
  await page.getByLabel("Reference").fill("MINE");
  await press(page, "Save");
  await expect(page.getByText("Someone else has just changed this")).toBeVisible();
  expect((await fleet.read(booking)).reference).toBe("THEIRS");
});

test("the keyboard reaches a booking and pins it", async ({ page, fleet }) => {
  await fleet.addCars({ Compact: ["A"], Van: ["V1", "V2"] });
  await fleet.book("KEYS", 2, 3, { vehicles: ["V1"] });
  await fleet.open("plan");
  await expect(bar(page, "KEYS")).toBeVisible();

  await page.getByRole("link", { name: "New booking" }).focus();
  for (const key of ["Tab", "ArrowDown", "ArrowDown", "ArrowRight", "Enter"]) await page.keyboard.press(key);
  await page.getByRole("button", { name: "Pin", exact: true }).press("Enter");
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.type("V2\n");
  await expect(bar(carRow(page, "V2"), "KEYS")).toBeFocused();
});

test.describe("on a tablet", () => {
  test.use({ viewport: { width: 820, height: 1100 }, hasTouch: true, isMobile: true });

  test("a finger that rests on a booking drags it, and one that swipes does not", async ({ page, context, fleet }) => {
    await fleet.addCars({ Compact: ["A", "B", "C"] });
    const booking = await fleet.book("TOUCH", 2, 3, { vehicles: ["A"] });
    await fleet.open("plan");
    const [from, later, other] = [
      await pointAt(page, "A", 3),
      await pointAt(page, "A", 8),
      await pointAt(page, "C", 3),
    ];
    const screen = await context.newCDPSession(page);
    const began = Date.now() / 1000;
    const touch = (type, after, [x, y] = []) =>
      screen.send("Input.dispatchTouchEvent", { type, timestamp: began + after, touchPoints: y ? [{ x, y }] : [] });
    await touch("touchStart", 0, from);
    await touch("touchMove", 0.1, later);
    await touch("touchEnd", 0.2);

    await touch("touchStart", 1, from);
    await touch("touchMove", 1.5, [from[0], (from[1] + other[1]) / 2]);
    await touch("touchMove", 1.6, other);
    await touch("touchEnd", 1.7);
    await expect(bar(carRow(page, "C"), "TOUCH")).toHaveAccessibleName(/pinned/);
    expect(await fleet.read(booking)).toMatchObject(fleet.period(2, 3));
  });
});

test("of 5,000 cars only those in view are read and drawn", async ({ page, fleet }) => {
  const ids = (prefix) => Array.from({ length: 2500 }, (_, index) => `${prefix}${index + 1}`);
  await fleet.addCars({ Compact: ids("C"), Van: ids("V") });
  await fleet.book("FAR", 2, 3, { vehicles: ["V2500"] });
  let carsRead = 0;
  page.on("request", (request) => {
    const { pathname, searchParams } = new URL(request.url());
    if (pathname.endsWith("/plan")) carsRead += Number(searchParams.get("limit") ?? 5000);
  });
  await fleet.open("plan");
  await expect(carRow(page, "C1")).toBeVisible();
  await page.getByRole("group", { name: /^Cars by days/ }).press("End");
  await expect(bar(carRow(page, "V2500"), "FAR")).toBeInViewport();
  expect(await page.locator(".row").count()).toBeLessThan(60);
  expect(carsRead).toBeLessThan(300);

  await page.getByLabel("Find a car or model").fill("c1234");
  await page.keyboard.press("Enter");
  await expect(carRow(page, "C1234")).toBeInViewport();
});
