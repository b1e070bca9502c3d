// Measures how soon the plan appears with 40 and with 5,000 cars, and how it scrolls: node tests/browser/tools/measure.js

import { chromium } from "@playwright/test";

import { launchOptions } from "../support/chromium.js";
import { startService } from "../support/service.js";

const ROUNDS = 15;
const MODELS = 8;
const BOOKINGS_PER_CAR = 8;
const SCROLL = { frames: 600, pixels: 40 };

const day = (days) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);
const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)].toFixed(1);

/** Each car has three days booked in every four. */
async function addFleet(service, cars) {
  const vehicles = Array.from({ length: cars }, (_, index) => ({ id: `V${index}`, model: `M${index % MODELS}` }));
  const bookings = vehicles.flatMap(({ id }, index) =>
    Array.from({ length: BOOKINGS_PER_CAR }, (_, turn) => ({
      reference: `${id}-${turn}`,
      vehicles: [id],
      start_date: day(1 + (index % 3) + 4 * turn),
      days: 3,
    })),
  );
  await service.call("POST", "/fleets", { id: `cars-${cars}` });
  await service.call("POST", `/fleets/cars-${cars}/import`, { vehicles, bookings });
}

/** From the start of navigation to the frame after the first bar is in the page. */
async function firstAppearance(page, address) {
  await page.goto("about:blank");
  await page.goto(address, { waitUntil: "commit" });
  const moment = await page.waitForFunction(() => document.querySelector(".lane .bar") && performance.now(), null, {
    polling: "raf",
  });
  const appeared = await moment.jsonValue();
  // What the page asks for next must not slow the next round.
  await page.locator(".free-counts span").first().waitFor();
  return appeared;
}

function scroll({ frames, pixels }) {
  const scroller = document.querySelector(".chart-scroller");
  const result = { gaps: [], rows: 0, incomplete: 0 };
  return new Promise((done) => {
    let last;
    requestAnimationFrame(function frame(now) {
      if (last) result.gaps.push(now - last);
      last = now;
      const { top, bottom } = scroller.getBoundingClientRect();
      const isInView = (row) => row.getBoundingClientRect().top < bottom && row.getBoundingClientRect().bottom > top;
      result.incomplete += [...scroller.querySelectorAll(".waiting")].some(isInView);
      result.rows = Math.max(result.rows, scroller.querySelectorAll(".row").length);
      scroller.scrollTop += pixels;
      if (result.gaps.length < frames) requestAnimationFrame(frame);
      else done(result);
    });
  });
}

const service = await startService("--decision-budget-ms", "60000");
const browser = await chromium.launch(launchOptions);
try {
  const times = new Map([
    [40, []],
    [5000, []],
  ]);
  for (const cars of times.keys()) await addFleet(service, cars);
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(`${service.url}/#key=${service.key}`);
  await page.locator(".chart").waitFor();
  for (let round = 0; round < ROUNDS; round++) {
    for (const [cars, taken] of times)
      taken.push(await firstAppearance(page, `${service.url}/#/fleets/cars-${cars}/plan`));
  }
  for (const [cars, taken] of times)
    console.log(`${cars} cars: first appears after ${quantile(taken, 0.5)} ms (median of ${ROUNDS})`);
  console.log(`ratio: ${(quantile(times.get(5000), 0.5) / quantile(times.get(40), 0.5)).toFixed(2)}`);

  const { gaps, rows, incomplete } = await page.evaluate(scroll, SCROLL);
  console.log(`scrolling 5000 cars by ${SCROLL.pixels} px a frame, for ${SCROLL.frames} frames:`);
  console.log(
    `  frame time: median ${quantile(gaps, 0.5)} ms, 95th percentile ${quantile(gaps, 0.95)} ms, longest ${quantile(gaps, 1)} ms`,
  );
  console.log(`  at most ${rows} rows in the page; ${incomplete} frames showed a row that had not yet come`);
} finally {
  await browser.close();
  await service.stop();
}
