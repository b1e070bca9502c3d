// Addresses: `#/fleets/FLEET/VIEW?PARAMS`.

/** @typedef {Record<string, string | number | boolean | string[] | null | undefined>} Query */

/** @type {(query: Query) => string} With its `?`. A list repeats its name, and what is empty is left out. */
export function queryString(query) {
  const params = new URLSearchParams();
  for (const [name, value] of Object.entries(query)) {
    for (const item of [value].flat()) if (item || item === 0) params.append(name, String(item));
  }
  return params.size ? `?${params}` : "";
}

/** @type {(fleet: string, view: string, query?: Query) => string} */
export const addressOf = (fleet, view, query = {}) =>
  `#/fleets/${encodeURIComponent(fleet)}/${view}${queryString(query)}`;

export const NEW_FLEET = "#/new-fleet";

/** @returns {{path: string, fleet?: string, view?: string, params: URLSearchParams}} */
export function currentAddress() {
  const [path, ...query] = location.hash.split("?");
  const params = new URLSearchParams(query.join("?"));
  const [, fleet, view] = /^#\/fleets\/([^/]+)\/?(.*)$/.exec(path) ?? [];
  try {
    return { path, fleet: fleet && decodeURIComponent(fleet), view, params };
  } catch {
    return { path, fleet, view, params };
  }
}

/** @type {(changes: Query) => string} The current address, with some of its state changed. */
export function addressWith(changes) {
  const { path, params } = currentAddress();
  const kept = Object.fromEntries([...params.keys()].map((name) => [name, params.getAll(name)]));
  return path + queryString({ ...kept, ...changes });
}

/**
 * Writes some of a view's state into the address, for a reload or a link, without drawing the view again.
 * @param {Query} changes
 */
export function noteInAddress(changes) {
  history.replaceState(null, "", addressWith(changes));
}
