import { defineConfig } from "@playwright/test";

import { launchOptions } from "./support/chromium.js";

export default defineConfig({
  outputDir: "../../target/browser-tests",
  forbidOnly: true,
  // One service serves all tests, each with a fleet of its own.
  workers: 1,
  timeout: 90_000,
  expect: { timeout: 20_000 },
  reporter: "list",
  use: {
    launchOptions,
    viewport: { width: 1360, height: 860 },
    // Its offset is no fleet's, so a time taken from the browser would show.
    timezoneId: "Asia/Kathmandu",
    locale: "en-GB",
    screenshot: "only-on-failure",
  },
});
