// What every test is given: a service, a fleet of its own, and a page that is signed in and must log no error.

import { test as base, expect } from "@playwright/test";
import axe from "axe-core";

import { startService } from "./service.js";

export { expect };

const HOUR_MS = 3_600_000;
let fleetsMade = 0;

/** A fleet in whose zone it is now between 12:00 and 13:00, so that no test meets midnight. */
class TestFleet {
  id = `fleet-${++fleetsMade}`;
  #hoursAhead = 12 - new Date().getUTCHours();
  zone = `Etc/GMT${this.#hoursAhead > 0 ? "-" : "+"}${Math.abs(this.#hoursAhead)}`;

  constructor(service, page) {
    this.service = service;
    this.page = page;
  }

  call = (method, path, body, expected) => this.service.call(method, `/fleets/${this.id}${path}`, body, expected);

  /** The date this many days from today. */
  day = (days) => new Date(Date.now() + (this.#hoursAhead + 24 * days) * HOUR_MS).toISOString().slice(0, 10);

  period = (start, days) => ({ start_date: this.day(start), days });

  /** Takes the ids of each model's cars. */
  addCars = (models) =>
    this.call("POST", "/import", {
      vehicles: Object.entries(models).flatMap(([model, ids]) => ids.map((id) => ({ id, model }))),
    });

  /** Takes each branch's vans. Porto and Faro are joined only through Lisbon, the default, and Madeira not at all. */
  addCountry = (vans) =>
    this.call("POST", "/import", {
      branches: Object.entries({ LIS: "Lisbon", FAO: "Faro", OPO: "Porto", FNC: "Madeira" }).map(([id, name]) => ({
        id,
        name,
      })),
      routes: [
        { from: "LIS", to: "FAO", minutes: 180, cost: 60 },
        { from: "LIS", to: "OPO", minutes: 120, cost: 40 },
      ],
      vehicles: Object.entries(vans).flatMap(([home_branch, ids]) =>
        ids.map((id) => ({ id, model: "Van", home_branch })),
      ),
    });

  /** Times of day on the day that is this many from today. */
  hours = (day, from, to) => ({ starts_at: `${this.day(day)}T${from}`, ends_at: `${this.day(day)}T${to}` });

  book = (reference, start, days, rest) =>
    this.call("POST", "/bookings", { reference, ...this.period(start, days), ...rest });

  read = (booking) => this.call("GET", `/bookings/${booking.id}`);

  open = (view, page = this.page) => page.goto(`${this.service.url}/#/fleets/${this.id}/${view}`);
}

export const test = base.extend({
  service: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const service = await startService("--webhook-allow", "127.0.0.1/32");
      await use(service);
      await service.stop();
    },
    { scope: "worker", timeout: 90_000 },
  ],

  /** Chromium logs every failed request as an error. A test that means to cause some adds a pattern for them here. */
  expectedErrors: [
    async ({ context }, use) => {
      const [expected, errors] = [[], []];
      context.on("console", (message) => message.type() === "error" && errors.push(message.text()));
      context.on("weberror", (error) => errors.push(error.error().stack));
      context.on("dialog", (alert) => errors.push(`alert: ${alert.message()}`) && alert.dismiss());
      await use(expected);
      expect(errors.filter((error) => !expected.some((pattern) => pattern.test(error)))).toEqual([]);
    },
    { auto: true },
  ],

  async fleet({ service, page, context }, use) {
    const fleet = new TestFleet(service, page);
    await service.call("POST", "/fleets", { id: fleet.id, name: "Test branch", time_zone: fleet.zone });
    await context.addInitScript(
      (key) => location.protocol === "http:" && localStorage.setItem("fleetfit.key", key),
      service.key,
    );
    await use(fleet);
  },
});

/** Nothing serious in the page, or in its dialog if one is open. Only colours differ in the dark, so only they are read twice. */
export async function expectAccessible(page) {
  await expect(page.locator(".loading, [aria-busy=true]")).toHaveCount(0);
  const inLight = await seriousFaults(page, {});
  await page.emulateMedia({ colorScheme: "dark" });
  const inDark = await seriousFaults(page, { runOnly: ["color-contrast", "link-in-text-block"] });
  await page.emulateMedia({ colorScheme: "light" });
  expect({ inLight, inDark }).toEqual({ inLight: [], inDark: [] });
}

async function seriousFaults(page, options) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  const violations = await page.evaluate(async (given) => {
    const subject = document.querySelector("dialog[open]") ?? document;
    return (await window.axe.run(subject, { ...given, resultTypes: ["violations"], preload: false })).violations;
  }, options);
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`));
}

/** One column of a list, by its heading. */
export const column = (page, list, heading) =>
  page.getByRole("table", { name: list, exact: true }).locator(`td[data-heading="${heading}"]`);

export const carRow = (page, id) => page.getByRole("group", { name: `Car ${id}`, exact: true });

export const bar = (within, name) => within.getByRole("button", { name: new RegExp(`^${name},`) });

export const press = (within, name) => within.getByRole("button", { name, exact: true }).click();

export const goTo = (page, view) => page.getByRole("navigation").getByRole("link", { name: view }).click();

export const choose = (within, field, label) => within.getByLabel(field, { exact: true }).selectOption({ label });

/** Tries again if the element is redrawn while it is measured. */
export async function boxOf(locator) {
  let box;
  await expect.poll(async () => (box = await locator.boundingBox())).not.toBeNull();
  return box;
}

/** The middle of a day in a car's row of the plan, which begins yesterday. */
export async function pointAt(page, car, day) {
  const row = await boxOf(carRow(page, car));
  const heading = await boxOf(page.locator(".days .day").nth(day + 1));
  return [heading.x + heading.width / 2, row.y + row.height / 2];
}

/** Presses at one point and goes to another, without letting go. */
export async function lift(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 3 });
}

export async function drag(page, from, to) {
  await lift(page, from, to);
  await page.mouse.up();
}
