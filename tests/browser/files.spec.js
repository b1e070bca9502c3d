import { readFile } from "node:fs/promises";

import { choose, expect, expectAccessible, press, test } from "./support/fixtures.js";

async function dropFile(page, name, text) {
  const dataTransfer = await page.evaluateHandle(
    (file) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([file.text], file.name));
      return transfer;
    },
    { name, text },
  );
  await page.getByText("Drop a file here").dispatchEvent("drop", { dataTransfer });
}

test("a dropped file is previewed with its columns and errors, imported, and exported again", async ({
  page,
  fleet,
}) => {
  await fleet.open("files");
  await dropFile(page, "list.csv", "Fleet No;Class;Colour\n01035;CDMR;red\n01036;;blue\n01037;IDAR;grey\n");

  await expect(page.getByRole("list", { name: "Columns as read" })).toContainText("Fleet No → Id");
  await expect(page.getByText("Not read: Colour")).toBeVisible();
  await expect(page.getByRole("table", { name: "Errors by row" }).getByRole("cell")).toHaveText(["3", "Class", /./]);
  await expect(page.getByRole("table", { name: "Rows as read" })).toContainText("01035CDMR");
  expect((await fleet.call("GET", "/vehicles")).items).toEqual([]);
  await expectAccessible(page);

  await press(page, "Import 2 rows and skip 1");
  await expect(page.getByText("2 rows added")).toBeVisible();
  const download = page.waitForEvent("download");
  await press(page, "Cars as CSV");
  expect(await readFile(await (await download).path(), "utf8")).toMatch(/01035,CDMR.*\s+01037,IDAR/);
});

test("a file's column of branches can be named, and is previewed", async ({ page, fleet }) => {
  await fleet.addCountry({});
  await fleet.open("files");
  await dropFile(page, "cars.csv", "Id,Model,Parked\nV1,Van,FAO\n");
  await expect(page.getByText("Not read: Parked")).toBeVisible();
  await expect(page.getByText('Under Columns, try "Parked" as Home branch.')).toBeVisible();
  await page.getByText("Columns, rows and encoding").click();
  await choose(page, "Home branch", "Parked");
  await expect(page.getByRole("table", { name: "Rows as read" })).toContainText("V1VanFAO");
  await press(page, "Import 1 row");
  await expect(page.getByText("1 row added")).toBeVisible();
  expect(await fleet.call("GET", "/vehicles/V1")).toMatchObject({ home_branch: "FAO" });
});

test("a file whose dates read both ways waits to be told which", async ({ page, fleet, expectedErrors }) => {
  expectedErrors.push(/status of 422/);
  await fleet.addCars({ Van: ["V1"] });
  const year = Number(fleet.day(0).slice(0, 4)) + 1;
  await fleet.open("files");
  await dropFile(page, "bookings.csv", `Pickup,Days,Class\n03/04/${year},2,Van\n`);
  await expect(page.getByText("can be read in more than one way")).toBeVisible();
  await choose(page, "Dates", "Month first");
  await press(page, "Import 1 row");
  await expect(page.getByText("1 row added")).toBeVisible();
  expect((await fleet.call("GET", "/bookings")).items).toMatchObject([{ start_date: `${year}-03-04` }]);
});

test("columns and status words are chosen once, and next week's file shows what it changes", async ({
  page,
  fleet,
  expectedErrors,
}) => {
  expectedErrors.push(/status of 422/);
  await fleet.addCars({ Van: ["V1", "V2"] });
  const file = (end, status) =>
    `Booking No,Customer,Odbiór,Return,Class,Status\nK1,Ana,${fleet.day(3)},${fleet.day(end)},Van,Open\n` +
    `K2,Rui,${fleet.day(3)},${fleet.day(4)},Van,${status}\n`;
  await fleet.open("files");
  await dropFile(page, "cars.csv", file(4, "Open"));
  await expect(page.getByLabel("This file lists")).toHaveValue("bookings");
  await expect(page.getByText('Under Columns, try "Odbiór" as Start.')).toBeVisible();
  await choose(page, "Start", "Odbiór");
  await expect(page.getByRole("table", { name: "Errors by row" })).toContainText(
    "Choose what it means under Statuses.",
  );
  await expect(page.getByRole("main")).not.toContainText(/`|column\.|status\./);
  await expectAccessible(page);
  await choose(page, "Open (2 rows)", "Confirmed");
  await press(page, "Import 2 rows");
  await expect(page.getByText("2 rows added")).toBeVisible();

  await page.reload();
  await dropFile(page, "week 2.csv", file(6, "Cancelled"));
  await expect(page.getByText("Read as the last file with these headers was.")).toBeVisible();
  await expect(page.getByLabel("Update what is stored")).toBeChecked();
  const changes = page.getByRole("table", { name: "What will change" });
  await expect(changes).toContainText(`2K1End${fleet.day(4)}${fleet.day(6)}`);
  await expect(changes).toContainText("3K2StatusConfirmedCancelled");
  await expectAccessible(page);
  await press(page, "Update 2 rows");
  await expect(page.getByText("0 rows added, 2 updated")).toBeVisible();
  expect((await fleet.call("GET", "/bookings")).items).toMatchObject([{ days: 4 }, { status: "cancelled" }]);
});

test("a template is filled in and comes back, and a file of no clear kind is asked about", async ({
  page,
  fleet,
  expectedErrors,
}) => {
  expectedErrors.push(/status of 422/);
  await fleet.addCars({ Van: ["V1"] });
  await fleet.open("files");
  const download = page.waitForEvent("download");
  await press(page, "Template for branches as CSV");
  await dropFile(page, "x.csv", `${await readFile(await (await download).path(), "utf8")}LIS,Lisbon\n`);
  await press(page, "Import 1 row");
  await expect(page.getByText("1 row added")).toBeVisible();

  await dropFile(page, "y.csv", `Vehicle,Start,End\nV1,${fleet.day(1)},${fleet.day(2)}\n`);
  await expect(page.getByText("The file could list maintenance or bookings.")).toBeVisible();
  await choose(page, "This file lists", "Maintenance");
  await press(page, "Import 1 row");
  await expect(page.getByText("1 row added")).toBeVisible();
  expect((await fleet.call("GET", "/maintenance")).items).toMatchObject([{ days: 2, branch: "LIS" }]);
});
