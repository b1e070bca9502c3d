// The generated Python client. The shop, which has its own test, is built on the TypeScript one.

import { execFile } from "node:child_process";
import { mkdir, writeFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

import { expect, test } from "./support/fixtures.js";

const run = promisify(execFile);
const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

test("a generated Python client books a car, hands it over and exports a workbook", async ({ service, fleet }) => {
  test.slow();
  const cwd = test.info().outputPath();
  await mkdir(cwd, { recursive: true });
  // Its hooks only format the code, and it does not know that the metrics are text.
  const config = { post_hooks: [], content_type_overrides: { "application/openmetrics-text": "text/plain" } };
  await writeFile(`${cwd}/config.json`, JSON.stringify(config));
  const options = ["--meta", "none", "--config", "config.json", "--fail-on-warning"];
  await run("openapi-python-client", ["generate", "--path", inRepository("openapi/fleetfit.json"), ...options], {
    cwd,
  });

  await fleet.addCars({ Compact: ["A"] });
  const env = { ...process.env, PYTHONPATH: cwd, FLEETFIT_KEY: service.key, no_proxy: "*" };
  await run("python3", [inRepository("tests/clients/book.py"), service.url, fleet.id, fleet.day(0)], { env });
  const { items } = await fleet.call("GET", "/bookings");
  expect(items).toMatchObject([{ reference: "PYTHON", status: "completed" }]);
});
