// examples/shop, started by the command in its README.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

import { choose, expect, expectAccessible, press, test } from "./support/fixtures.js";
import { BINARY, freePort, startCommand } from "./support/service.js";

const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const MODEL = "Moke";
/** The command generates the client and compiles the shop. */
const BUILD_MS = 240_000;

let demo, shop;
const call = (method, path, body) => demo.call(method, `/fleets/demo${path}`, body);

/** A date in the month after tomorrow's, to which `open` turns. */
function date(day) {
  const today = new Date(new Date().toLocaleDateString("sv", { timeZone: "Europe/Lisbon" }));
  const tomorrow = new Date(today.getTime() + 86_400_000);
  return new Date(Date.UTC(tomorrow.getUTCFullYear(), tomorrow.getUTCMonth() + 1, day)).toISOString().slice(0, 10);
}
const named = (day) =>
  new Date(date(day)).toLocaleDateString("en-GB", { day: "numeric", month: "long", timeZone: "UTC" });
const cell = (page, day) => page.getByRole("button", { name: new RegExp(`^${named(day)},`) });
const take = (day, days) => call("POST", "/bookings", { start_date: date(day), days, models: [MODEL] });

async function open(page) {
  await page.goto(shop);
  await choose(page, "Car", MODEL);
  await press(page, "Next month");
  return page.getByRole("region", { name: "Your order" });
}

test.beforeAll(async () => {
  test.setTimeout(BUILD_MS + 60_000);
  const [, command] = /```sh\n(.*)\n```/.exec(readFileSync(inRepository("examples/shop/README.md"), "utf8"));
  const port = await freePort();
  demo = await startCommand(inRepository(command), [], { FLEETFIT: BINARY, SHOP_PORT: port }, BUILD_MS);
  shop = `http://127.0.0.1:${port}`;
  await expect(async () => expect((await fetch(shop)).ok).toBe(true)).toPass({ timeout: 30_000 });
  // The demo's own cars are as busy as the date makes them.
  await call("POST", "/vehicles", { id: "M1", model: MODEL });
});

test.afterAll(() => demo?.stop());

test("a customer books around sold-out days, and hears by webhook that the car has broken down", async ({ page }) => {
  await take(10, 2);
  const order = await open(page);
  await expect(cell(page, 10)).toHaveAccessibleName(/sold out/);
  await expect(cell(page, 10)).toBeDisabled();

  await choose(page, "Return to", "Faro");
  await expect(cell(page, 5)).toHaveAccessibleName(/up to 4 days/);
  await cell(page, 5).click();
  await choose(page, "Return on", named(7));
  await press(page, "Hold this car");
  await expect(order).toContainText(`Your car is held${MODEL}, ${named(5)} to ${named(7)}, Lisbon Airport to Faro`);
  await expect(cell(page, 5)).toBeDisabled();
  await expectAccessible(page);

  await press(order, "Confirm");
  await expect(order).toContainText("Your car is booked");
  const { items } = await call("GET", `/bookings?vehicle=M1&start_date=${date(5)}&days=1`);
  expect(items).toMatchObject([{ status: "confirmed", channel: "shop", return_branch: "FAO" }]);

  await call("POST", "/maintenance", { vehicle: "M1", start_date: date(6), days: 1, force: true });
  await expect(order).toContainText("We are looking for another car");
});

test("a car that somebody else has just taken is refused, and an alternative can be held", async ({ page }) => {
  const order = await open(page);
  await cell(page, 20).click();
  await take(21, 1);
  await press(page, "Hold this car");
  await expect(order).toContainText("Sorry, we cannot do that");
  await expectAccessible(page);

  await order.getByRole("button", { name: `${MODEL}, ${named(22)} to ${named(25)}` }).click();
  await expect(order).toContainText(`Your car is held${MODEL}, ${named(22)}`);
});

test("the page's key cannot book, and the webhook takes only what is signed", async () => {
  const { url, searchKey } = await (await fetch(`${shop}/settings.json`)).json();
  const headers = { Authorization: `Bearer ${searchKey}` };
  expect((await fetch(`${url}/v1/fleets/demo/bookings`, { method: "POST", headers, body: "{}" })).status).toBe(403);
  expect((await fetch(`${shop}/webhook`, { method: "POST", body: "{}" })).status).toBe(401);
});
