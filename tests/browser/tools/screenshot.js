// Takes the README's picture, of the demo fleet just after a booking that moved others: node tests/browser/tools/screenshot.js

import { fileURLToPath } from "node:url";

import { chromium } from "@playwright/test";

import { launchOptions } from "../support/chromium.js";
import { startService } from "../support/service.js";

const PICTURE = fileURLToPath(new URL("../../../docs/images/plan.png", import.meta.url));

const day = (days) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);

/** A request for one of the models at the top of the chart, for which a few others must move. */
async function requestThatMoves(service) {
  const { models } = await service.call("GET", `/fleets/demo/plan?start_date=${day(0)}&days=1&limit=1`);
  for (const days of [5, 4, 3]) {
    for (const { model } of models.slice(0, 3)) {
      for (let start = 2; start < 8; start++) {
        const request = { start_date: day(start), days, models: [model] };
        const { decision } = await service.call("POST", "/fleets/demo/checks", { requests: [request] });
        if (decision.moved >= 2 && decision.moved <= 3) return request;
      }
    }
  }
  throw new Error("No request that was tried moves two or three bookings.");
}

const service = await startService("--demo");
const browser = await chromium.launch(launchOptions);
try {
  const page = await browser.newPage({
    viewport: { width: 1400, height: 860 },
    deviceScaleFactor: 1.5,
    reducedMotion: "reduce",
  });
  await page.goto(`${service.url}/#key=${service.key}`);
  await page.locator(".free-counts span").first().waitFor();
  await service.call("POST", "/fleets/demo/bookings", { ...(await requestThatMoves(service)), reference: "WEB-20417" });
  await page.locator(".lane .changed").waitFor();
  await page.waitForResponse(/calendar/, { timeout: 2000 }).catch(() => {});
  await page.screenshot({ path: PICTURE });
} finally {
  await browser.close();
  await service.stop();
}
