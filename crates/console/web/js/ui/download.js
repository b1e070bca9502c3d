// Saving a file that the API gives.

import { send } from "../api.js";
import { h } from "../dom.js";

/** @import { Query } from "../address.js" */
/** @import { Fleet } from "../fleet.js" */

/** Time for the browser to begin saving. */
const DOWNLOAD_MS = 60_000;

/** @type {(fleet: Fleet, path: string, query: Query, ending: string) => Promise<void>} A link could not carry the key. */
export async function download(fleet, path, query, ending) {
  const href = URL.createObjectURL(await (await send("GET", fleet.path + path, { query })).blob());
  h("a", { href, download: `${fleet.settings.id}-${fleet.today()}${ending}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}
