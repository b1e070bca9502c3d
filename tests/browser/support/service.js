// The real binary, with a database of its own.

import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { chmod, mkdtemp, rm } from "node:fs/promises";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export const BINARY = process.env.FLEETFIT || fileURLToPath(new URL("../../../target/debug/fleetfit", import.meta.url));
const START_MS = 80_000;

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

export const startService = (...flags) => startCommand(BINARY, ["serve", ...flags]);

/** Runs a command that starts the service, which takes its address, its folder and its key from the environment. */
export async function startCommand(command, args, settings = {}, patience = START_MS) {
  const folder = await mkdtemp(join(tmpdir(), "fleetfit-"));
  // Under root, PostgreSQL runs as another user, who must be able to pass through.
  await chmod(folder, 0o711);
  const [address, key] = [`127.0.0.1:${await freePort()}`, `test-${randomUUID()}`];
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(DATABASE_URL|FLEETFIT_(?!POSTGRES_BIN))/.test(name),
  );
  const own = { FLEETFIT_DATA_DIR: join(folder, "data"), FLEETFIT_LISTEN: address, FLEETFIT_ADMIN_KEY: key };
  const child = spawn(command, args, {
    env: { ...Object.fromEntries(inherited), ...own, ...settings },
    stdio: ["ignore", "ignore", "pipe"],
  });
  let [log, running] = ["", true];
  child.stderr.on("data", (text) => (log = (log + text).slice(-10_000)));
  const ended = once(child, "exit")
    .catch((error) => (log += error))
    .finally(() => (running = false));

  const url = `http://${address}`;
  const service = {
    url,
    key,
    /** Calls the API, and throws unless the answer has the status expected: by default, any success. */
    async call(method, path, body, expected) {
      const headers = { Authorization: `Bearer ${key}`, "Content-Type": "application/json" };
      const response = await fetch(`${url}/v1${path}`, { method, headers, body: JSON.stringify(body) });
      const text = await response.text();
      if (expected ? response.status !== expected : !response.ok)
        throw new Error(`${method} ${path}: ${response.status} ${text}`);
      return text && JSON.parse(text);
    },
    async stop() {
      child.kill("SIGTERM");
      await ended;
      await rm(folder, { recursive: true, force: true });
    },
  };

  const isReady = () =>
    fetch(`${url}/readyz`).then(
      ({ ok }) => ok,
      () => false,
    );
  for (const deadline = Date.now() + patience; !(await isReady()); await pause(100)) {
    if (running && Date.now() < deadline) continue;
    await service.stop();
    throw new Error(`${command} did not start:\n${log}`);
  }
  return service;
}
