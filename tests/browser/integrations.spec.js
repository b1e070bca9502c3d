import { once } from "node:events";
import { createServer } from "node:http";

import { expect, expectAccessible, press, test } from "./support/fixtures.js";

test("a webhook is added, shows its last error, and is mended and removed", async ({ page, fleet, expectedErrors }) => {
  expectedErrors.push(/status of 422/);
  const receiver = createServer(({ url }, response) => response.writeHead(url === "/right" ? 204 : 404).end());
  await once(receiver.unref().listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${receiver.address().port}`;
  const [dialog, row] = [page.getByRole("dialog"), page.getByRole("row").filter({ hasText: url })];
  await fleet.open("fleet");
  await page.getByRole("link", { name: "Keys and webhooks" }).click();
  await expect(page.getByRole("link", { name: "API reference" })).toHaveJSProperty("href", `${fleet.service.url}/docs`);

  await press(page, "Add a webhook");
  await dialog.getByLabel("URL").fill(`${url}/wrong`);
  await dialog.getByLabel("Events").fill("vehicle.created, car.added");
  await press(dialog, "Add webhook");
  await expect(dialog).toContainText('Events: "car.added" is not a type of event');
  await dialog.getByLabel("Events").fill("vehicle.created");
  await press(dialog, "Add webhook");
  await expect(dialog.getByLabel("Signing secret")).toHaveValue(/^whsec_/);
  const secret = await dialog.getByLabel("Signing secret").inputValue();
  await press(dialog, "Done");

  await fleet.addCars({ Compact: ["A"] });
  await expect(row).toContainText(/Failing.*1[23]:\d\d: The receiver answered 404 Not Found/);
  await expectAccessible(page);
  await press(row, `${url}/wrong`);
  await dialog.getByLabel("URL").fill(`${url}/right`);
  await press(dialog, "Save");
  await expect(row).toContainText("Enabled2");

  await press(row, `${url}/right`);
  await press(dialog, "New secret");
  await press(dialog, "Make secret");
  await expect(dialog.getByLabel("Signing secret")).not.toHaveValue(secret);
  await press(dialog, "Done");
  await page.reload();
  await press(row, `${url}/right`);
  await press(dialog, "Remove");
  await press(dialog, "Remove webhook");
  await expect(page.getByText("No webhooks.")).toBeVisible();
});

test("an admin makes and revokes a key, and a manager cannot", async ({ page, browser, fleet, expectedErrors }) => {
  expectedErrors.push(/status of 403/);
  const dialog = page.getByRole("dialog");
  await fleet.open("integrations");
  await press(page, "Make a key");
  await dialog.getByLabel("Name").fill("Front desk");
  await dialog.getByLabel("Role").selectOption("manager");
  await press(dialog, "Make key");
  const key = await dialog.getByLabel("API key").inputValue();
  await expectAccessible(page);
  await press(dialog, "Done");
  await expect(page.getByRole("row").filter({ hasText: "Front desk" })).toContainText(`manager${fleet.id}`);

  const desk = await browser.newPage();
  await fleet.open("integrations", desk);
  await desk.getByLabel("API key").fill(key);
  await press(desk, "Sign in");
  await expect(desk.getByText("Only an admin key can see and make keys.")).toBeVisible();
  await expect(desk.getByRole("button", { name: "Make a key" })).toBeHidden();

  await press(page, "Revoke Front desk");
  await press(dialog, "Revoke key");
  await expect(page.getByText("No key has been made for this fleet.")).toBeVisible();
  await desk.reload();
  await expect(desk.getByText("it has been revoked")).toBeVisible();
  await desk.close();
});
