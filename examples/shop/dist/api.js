// fleetfit's client, for the page and the server alike. `npm run build` generates its types from the OpenAPI document.
import createClient from "openapi-fetch";
export const connect = (baseUrl, key) => createClient({ baseUrl, headers: { Authorization: `Bearer ${key}` } });
/** The body of a success. A problem is thrown. */
export async function succeeded(call) {
    const { data, error } = await call;
    if (error)
        throw new Error(error.detail, { cause: error });
    return data;
}
