// Moving and stretching bars on the plan.

import { bar, boxOf, carRow, drag, expect, expectAccessible, lift, pointAt, press, test } from "./support/fixtures.js";

const words = (page) => page.locator(".ghost").getByRole("status");

async function endOf(locator, side) {
  const { x, y, width, height } = await boxOf(locator);
  return [side === "left" ? x + 3 : x + width - 3, y + height / 2];
}

async function keys(page, ...presses) {
  for (const key of presses) await page.keyboard.press(key);
}

test("a bar says whether it fits before it is dropped on other dates", async ({ page, fleet, expectedErrors }) => {
  expectedErrors.push(/status of 409/);
  await fleet.addCars({ Van: ["V1"] });
  const trip = await fleet.book("TRIP", 1, 2, { models: ["Van"] });
  await fleet.book("OTHER", 8, 2, { models: ["Van"] });
  await fleet.open("plan");

  await lift(page, await pointAt(page, "V1", 1), await pointAt(page, "V1", 7));
  await expect(words(page)).toContainText(/It does not fit.*2 cars of Van are needed/);
  await expectAccessible(page);
  await page.mouse.move(...(await pointAt(page, "V1", 4)));
  await expect(words(page)).toContainText("It fits.");
  expect(await fleet.read(trip), "nothing is stored before the drop").toMatchObject(fleet.period(1, 2));
  await page.mouse.up();
  await expect(page.getByText(/^TRIP is now/)).toBeVisible();
  expect(await fleet.read(trip)).toMatchObject({ ...fleet.period(4, 2), pinned: false });

  await press(page, "Undo");
  await expect(page.getByText("TRIP is as it was.")).toBeVisible();
  expect(await fleet.read(trip)).toMatchObject({ ...fleet.period(1, 2), pinned: false });

  await page.reload();
  await drag(page, await pointAt(page, "V1", 1), await pointAt(page, "V1", 8));
  await expect(page.getByRole("list", { name: "Would lose their car" })).toContainText("OTHER");
  expect(await fleet.read(trip)).toMatchObject(fleet.period(1, 2));
  expect((await fleet.call("GET", `/turndowns?start_date=${fleet.day(0)}&days=14`)).items).toEqual([]);
});

test("either end is stretched and keeps its time of day, and a car that is out only its return", async ({
  page,
  fleet,
}) => {
  await fleet.addCars({ Compact: ["A", "B", "C"] });
  const at = (day, time) => `${fleet.day(day)}T${time}`;
  await fleet.call("POST", "/import", {
    maintenance: [{ vehicle: "C", note: "Tyres", ...fleet.period(2, 1) }],
    bookings: [
      { reference: "TIMED", vehicles: ["A"], starts_at: at(3, "10:00"), ends_at: at(5, "16:30") },
      { reference: "OUT", vehicles: ["B"], status: "active", starts_at: at(-1, "09:00"), ends_at: at(1, "11:00") },
    ],
  });
  const times = async (reference) => {
    const [{ starts_at, ends_at }] = (await fleet.call("GET", `/bookings?reference=${reference}`)).items;
    return [starts_at.slice(0, 16), ends_at.slice(0, 16)];
  };
  /** Waits until the bar is drawn anew, since the next drag starts from it. */
  async function stretch(name, side, car, day) {
    const before = await bar(page, name).getAttribute("aria-label");
    await drag(page, await endOf(bar(page, name), side), await pointAt(page, car, day));
    await expect(bar(page, name)).not.toHaveAccessibleName(before);
  }
  await fleet.open("plan");

  await stretch("TIMED", "right", "A", 7);
  await stretch("TIMED", "left", "A", -1);
  expect(await times("TIMED"), "it stops at today").toEqual([at(0, "10:00"), at(7, "16:30")]);

  await drag(page, await pointAt(page, "B", 0), await pointAt(page, "C", 5));
  await stretch("OUT", "right", "B", 3);
  expect(await times("OUT")).toEqual([at(-1, "09:00"), at(3, "11:00")]);

  await drag(page, await pointAt(page, "C", 2), await pointAt(page, "C", 6));
  await expect(page.getByText(/^Tyres on C is now/)).toBeVisible();
  expect((await fleet.call("GET", "/maintenance")).items).toMatchObject([fleet.period(6, 1)]);
});

test("the keyboard lifts a bar, moves and stretches it, and drops it or gives up", async ({ page, fleet }) => {
  await fleet.addCars({ Compact: ["A", "B"] });
  const trip = await fleet.book("KEYS", 2, 3, { vehicles: ["A"] });
  await fleet.book("OTHER", 4, 2, { vehicles: ["B"] });
  await fleet.open("plan");
  await bar(page, "KEYS").focus();

  await keys(page, "Space", "ArrowRight");
  await expect(words(page)).toContainText("It fits.");
  await expect(page.getByText("Enter drops it.")).toBeVisible();
  await keys(page, "Escape");
  await expect(bar(page, "KEYS")).toBeFocused();
  await expect(words(page)).toBeEmpty();

  await keys(
    page,
    "Space",
    "ArrowRight",
    "Shift+ArrowRight",
    "Shift+ArrowRight",
    "Control+Shift+ArrowRight",
    "ArrowDown",
  );
  await expect(words(page)).toContainText(", on B It fits. 1 other booking would change car.");
  await keys(page, "Enter");
  await expect(bar(carRow(page, "B"), "KEYS")).toBeFocused();
  expect(await fleet.read(trip)).toMatchObject({ ...fleet.period(4, 4), vehicles: ["B"], pinned: true, revision: 2 });
});

test("displaced bookings are on the chart, from where they are given other dates or a car", async ({
  page,
  fleet,
  expectedErrors,
}) => {
  expectedErrors.push(/status of 409/);
  await fleet.addCars({ Estate: ["E1"], Van: ["V1", "V2"] });
  const first = await fleet.book("FIRST", 2, 2, { models: ["Van"] });
  const second = await fleet.book("SECOND", 3, 2, { models: ["Van"] });
  await fleet.open("plan");
  await expect(bar(page, "FIRST")).toBeVisible();
  for (const vehicle of ["V1", "V2"])
    await fleet.call("POST", "/maintenance", { vehicle, ...fleet.period(1, 5), force: true });
  const carless = page.getByRole("group", { name: "Bookings with no car" });
  await expect(carless, "they overlap").toHaveText([/FIRST · Van/, /SECOND · Van/]);
  await expectAccessible(page);

  const [from] = await pointAt(page, "V1", 2);
  const [to] = await pointAt(page, "V1", 7);
  const [, y] = await endOf(bar(page, "FIRST"), "left");
  await lift(page, [from, y], [to, y]);
  await expect(words(page)).toContainText(/It fits, on V\d\./);
  await page.mouse.up();
  await expect(carless).toHaveCount(1);
  expect(await fleet.read(first)).toMatchObject({ ...fleet.period(7, 2), status: "confirmed" });

  await page.getByRole("group", { name: /^Cars by days/ }).focus();
  await keys(page, "Home", "Enter");
  await expect(page.getByRole("dialog")).toContainText("This booking has no car");
  await expectAccessible(page);
  await keys(page, "Escape", "Space", "ArrowDown", "Enter");
  await expectAccessible(page);
  await press(page, "Pin to another model");
  await expect(bar(carRow(page, "E1"), "SECOND")).toBeFocused();
  await expect(carless).toHaveCount(0);
  expect(await fleet.read(second)).toMatchObject({ status: "confirmed", vehicles: ["E1"] });
});
