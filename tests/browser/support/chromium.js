// The installed Chromium: $CHROMIUM, or the first that is found.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const onPath = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
  (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)),
);
const onMac = ["Chromium", "Google Chrome"].map((name) => `/Applications/${name}.app/Contents/MacOS/${name}`);
const executablePath = process.env.CHROMIUM || [...onPath, ...onMac].find(existsSync);
if (!executablePath) throw new Error("Chromium is not on the PATH. Install it, or name it in CHROMIUM.");

export const launchOptions = { executablePath, args: ["--disable-gpu", "--disable-quic"] };
