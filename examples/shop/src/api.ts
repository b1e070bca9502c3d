// fleetfit's client, for the page and the server alike. `npm run build` generates its types from the OpenAPI document.

import createClient from "openapi-fetch";

import type { components, paths } from "./fleetfit.js";

export type Schemas = components["schemas"];

export const connect = (baseUrl: string, key: string) =>
  createClient<paths>({ baseUrl, headers: { Authorization: `Bearer ${key}` } });

/** The body of a success. A problem is thrown. */
export async function succeeded<T>(call: Promise<{ data?: T; error?: Schemas["Problem"] }>): Promise<T> {
  const { data, error } = await call;
  if (error) throw new Error(error.detail, { cause: error });
  return data as T;
}
