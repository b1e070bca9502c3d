// Calls to the public API.

import { queryString } from "./address.js";
import { storedKey } from "./key.js";

/** @import { Query } from "./address.js" */
/** @import { Page, Problem } from "./types.js" */
/**
 * @typedef {object} Call
 * @property {Query} [query]
 * @property {object} [body] An object or a blob of JSON, or a file whose format the service finds.
 * @property {number} [revision] Refuse the edit if someone else has made one since this revision.
 * @property {boolean} [once] Take effect once, even if sent again after an answer that was lost.
 * @property {AbortSignal} [signal]
 */

export class ApiError extends Error {
  /** @param {Problem} problem */
  constructor(problem) {
    super(problem.detail);
    this.problem = problem;
  }
}

/** Dispatched on `window` when the service does not know the key. */
export const KEY_REFUSED = "fleetfit:key-refused";

/** @type {Map<string, string>} The idempotency keys of writes whose outcome is not known. */
const unanswered = new Map();

/** @type {(error: unknown) => Problem} */
export const problemOf = (error) =>
  error instanceof ApiError ? error.problem : { status: 0, code: "console", detail: String(error) };

/**
 * @param {string} method
 * @param {string} path Under `/v1`.
 * @param {Call} [options]
 * @returns {Promise<Response>} A success; anything else is thrown.
 */
export async function send(method, path, { query = {}, body, revision, once, signal } = {}) {
  // Relative, so that the console also works under a proxy's path prefix.
  const url = `v1${path}${queryString(query)}`;
  const payload = body instanceof Blob ? body : JSON.stringify(body);
  const write = `${method} ${url} ${payload}`;
  /** @type {Record<string, string>} */
  const headers = { Authorization: `Bearer ${storedKey()?.replace(/[^ -~]/g, "?")}` };
  if (body) headers["Content-Type"] = body instanceof File ? "application/octet-stream" : "application/json";
  if (revision !== undefined) headers["If-Match"] = `"${revision}"`;
  if (once) {
    headers["Idempotency-Key"] = unanswered.get(write) ?? crypto.getRandomValues(new Uint32Array(4)).join("-");
    unanswered.set(write, headers["Idempotency-Key"]);
  }

  const response = await fetch(url, { method, headers, body: payload, signal, cache: "no-store" }).catch(() => {
    throw new ApiError({ status: 0, code: "unreachable", detail: "The service did not answer. Check the connection." });
  });
  /** @type {Problem | undefined} */
  const problem = response.ok ? undefined : await readProblem(response);
  if (response.status < 500 && problem?.code !== "request_in_progress") unanswered.delete(write);
  if (response.status === 401) dispatchEvent(new Event(KEY_REFUSED));
  if (problem) throw new ApiError(problem);
  return response;
}

/** @type {(response: Response) => Promise<Problem>} A proxy's error page is not problem+json. */
async function readProblem(response) {
  const { status, headers } = response;
  const problem = {
    status,
    code: "http",
    detail: `The service answered ${status}.`,
    ...(await response.json().catch(() => ({}))),
  };
  const id = status === 500 && headers.get("X-Request-Id");
  return id ? { ...problem, detail: `This is a fault in fleetfit. Its log has the cause, under ${id}.` } : problem;
}

/** @type {(method: string, path: string, options?: Call) => Promise<any>} */
export async function call(method, path, options) {
  const text = await (await send(method, path, options)).text();
  return text ? JSON.parse(text) : {};
}

/** @type {(path: string, query?: Query) => Promise<any[]>} Every page of a list. */
export async function listAll(path, query = {}) {
  const items = [];
  /** @type {string | null} */
  let cursor = null;
  do {
    /** @type {Page<unknown>} */
    const page = await call("GET", path, { query: { limit: 1000, ...query, cursor } });
    items.push(...page.items);
    cursor = page.next_cursor;
  } while (cursor);
  return items;
}
