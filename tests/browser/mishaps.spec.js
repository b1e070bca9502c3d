// What goes wrong at a desk, and putting it right.

import { bar, carRow, expect, expectAccessible, goTo, press, test } from "./support/fixtures.js";

const search = (page, text) => page.getByRole("searchbox", { name: "Search", exact: true }).fill(text);

test("a bad morning: a wrong return, a breakdown, a no-show and a late car", async ({
  page,
  fleet,
  expectedErrors,
}) => {
  expectedErrors.push(/status of 409/);
  const at = (day, time) => `${fleet.day(day)}T${time}`;
  const out = (reference, car, ends_at) => ({
    reference,
    vehicles: [car],
    status: "active",
    starts_at: at(-2, "09:00"),
    ends_at,
  });
  // The service's clock is the real one, so this customer was expected nearly a minute ago.
  const expected = new Date(Date.now() - 55_000).toISOString();
  await fleet.call("POST", "/import", {
    turnaround_minutes: 30,
    no_show_minutes: 1,
    vehicles: [
      { id: "C1", model: "Compact" },
      { id: "C2", model: "Compact", plate: "BB-14-LO" },
      { id: "C3", model: "Compact" },
      { id: "V1", model: "Van" },
      { id: "E1", model: "Estate" },
    ],
    bookings: [
      out("Maria Silva", "C1", at(0, "18:00")),
      out("Jon Berg", "C2", at(3, "10:00")),
      out("Late Lee", "V1", at(0, "09:00")),
      { reference: "Movers", vehicles: ["V1"], starts_at: at(0, "16:00"), ends_at: at(1, "16:00") },
      {
        reference: "Absent",
        vehicles: ["E1"],
        starts_at: at(0, "11:00"),
        ends_at: at(2, "11:00"),
        created_at: expected,
      },
    ],
  });
  const read = async (text) => (await fleet.call("GET", `/bookings?search=${text}`)).items[0];
  const list = (name) => page.getByRole("region", { name });
  const dialog = page.getByRole("dialog");
  await fleet.open("today");

  await test.step("the wrong car is returned, and that is undone", async () => {
    await press(page, "Return Maria Silva");
    await expect(dialog).toContainText("C1");
    await expect(dialog.getByLabel("Came back")).toHaveValue(new RegExp(`^${fleet.day(0)}T1[23]:`));
    await press(page, "Record return");
    await expect(list("In turnaround")).toContainText("C1");
    await press(page, "Undo");
    await expect(list("In turnaround")).toBeHidden();
    expect(await read("silva")).toMatchObject({
      status: "active",
      vehicles: ["C1"],
      ends_at: expect.stringContaining(at(0, "18:00")),
    });
  });

  await test.step("a driver rings with a plate, and gets another car", async () => {
    await search(page, "bb14");
    await expect(list("Bookings")).toContainText("Jon Berg");
    await expectAccessible(page);
    await press(list("Cars"), "C2");
    await press(page, "It has broken down");
    await expect(dialog).toContainText("C3 is free");
    await expectAccessible(page);
    await press(page, "Swap the car");
    await expect(page.getByText("Jon Berg goes on with C3, and C2 is in the workshop.")).toBeVisible();
    await goTo(page, "Plan");
    await expect(bar(carRow(page, "C2"), "Jon Berg")).toHaveAccessibleName(/gave it back/);
    await expect(bar(carRow(page, "C3"), "Jon Berg")).toHaveAccessibleName(/picked up/);
    await bar(carRow(page, "C2"), "Maintenance, Breakdown").click({ trial: true });
  });

  await test.step("a customer does not come, and then does", async () => {
    await goTo(page, "Today");
    await expect(list("No-shows")).toContainText("Absent", { timeout: 20_000 });
    expect(await read("absent")).toMatchObject({ status: "cancelled", cancel_reason: "no_show" });
    await press(page, "Take back Absent");
    await press(page, "Pick up Absent");
    await expect(dialog.getByLabel("Car", { exact: true })).toHaveValue("E1");
    await press(page, "Record pickup");
    await expect(page.getByText("Absent picked up with E1.")).toBeVisible();
  });

  await test.step("a late car is extended by force, knowing who loses", async () => {
    await expect(list("Overdue")).toContainText(/Late Lee.*15:30.*Movers.*16:00/);
    await expectAccessible(page);
    await press(page, "Extend Late Lee");
    await dialog.getByLabel("Until").fill(at(0, "19:00"));
    await press(dialog, "Extend");
    await expect(page.getByRole("list", { name: "Would lose their car" })).toContainText("Movers");
    expect((await read("movers")).status).toBe("confirmed");
    await expectAccessible(page);
    await press(page, "Do it anyway, and displace bookings");
    await expect(list("Displaced")).toContainText("Movers");
    await expect(list("Overdue")).toBeHidden();
  });
});

test("an early pickup says that it changes the car, and its time is corrected afterwards", async ({ page, fleet }) => {
  await fleet.addCars({ Compact: ["A", "B"] });
  await fleet.call("POST", "/maintenance", { vehicle: "A", ...fleet.period(0, 1) });
  const booking = await fleet.book("EARLY", 2, 2, { vehicles: ["A"], metadata: { phone: "555 0100" } });
  await fleet.open("search?q=5550100");
  await press(page, "EARLY");
  await press(page, "Pick up");
  await expect(page.getByText("A cannot be had so early.")).toBeVisible();
  await expect(page.getByLabel("Car", { exact: true })).toHaveValue("B");
  await press(page, "Record pickup");
  await expect(page.getByRole("row", { name: /EARLY Picked up/ })).toBeVisible();

  await press(page, "EARLY");
  await press(page, "Correct the pickup");
  await page.getByLabel("It really happened at").fill(`${fleet.day(0)}T08:15`);
  await press(page, "Correct the time");
  await expect(page.getByRole("row", { name: /08:15/ })).toBeVisible();
  await press(page, "EARLY");
  await page.getByText("History").click();
  await expect(page.getByRole("table", { name: "History" })).toContainText(
    /Booking corrected: Badmin.*Booking created/,
  );
  await press(page, "Undo pickup");
  await expect(page.getByRole("row", { name: /EARLY Confirmed/ })).toBeVisible();
  expect(await fleet.read(booking)).toMatchObject(fleet.period(2, 2));
});

test("cars are renamed, serviced weekly and deleted, and the fleet is erased", async ({
  page,
  fleet,
  expectedErrors,
}) => {
  expectedErrors.push(/status of 404/);
  await fleet.addCars({ Compact: ["A1", "ZZ"] });
  await fleet.open("fleet");
  await press(page, "A1");
  await page.getByRole("dialog").getByLabel("Id").fill("A7");
  await press(page, "Add a detail");
  await page.getByLabel("Detail", { exact: true }).fill("colour");
  await page.getByLabel("Its value").fill("red");
  await press(page, "Save");
  await expect(page.getByRole("row", { name: /^A7/ })).toBeVisible();
  await press(page, "ZZ");
  await press(page, "Delete");
  await press(page, "Delete the car");
  await expect(page.getByRole("row", { name: /^ZZ/ })).toBeHidden();
  expect((await fleet.call("GET", "/vehicles")).items).toMatchObject([{ id: "A7", metadata: { colour: "red" } }]);

  await goTo(page, "Plan");
  await press(page, "A7");
  await press(page, "Maintenance");
  await page.getByText("Repeat").click();
  await page.getByLabel("How many times").fill("3");
  await press(page, "Add maintenance");
  await bar(page, "Maintenance").nth(1).click();
  await press(page, "Remove it and the later ones");
  await expect(bar(page, "Maintenance")).toHaveCount(1);
  expect((await fleet.call("GET", "/maintenance")).items).toHaveLength(1);

  await goTo(page, "Fleet");
  await press(page, "Erase fleet");
  await page.getByRole("dialog").getByLabel("The fleet's id").fill(fleet.id);
  await press(page, "Erase it for good");
  await expect(page).not.toHaveURL(new RegExp(`${fleet.id}/`));
  await fleet.call("GET", "", undefined, 404);
});
