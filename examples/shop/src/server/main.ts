// The shop's server: its page, its orders and its webhook.

import { readFile } from "node:fs/promises";
import { type IncomingMessage, createServer } from "node:http";
import { extname } from "node:path";

import type { PageSettings } from "../messages.js";
import { confirm, find, hold } from "./orders.js";
import { path, setting } from "./settings.js";
import { receive } from "./webhook.js";

const BODY_BYTES = 1 << 20;
const TYPES: Record<string, string> = { ".html": "text/html", ".css": "text/css", ".json": "application/json" };
const FILES: Record<string, string> = {
  "/": "public/index.html",
  "/style.css": "public/style.css",
  "/api.js": "dist/api.js",
  "/page/main.js": "dist/page/main.js",
  "/page/calendar.js": "dist/page/calendar.js",
  "/page/order.js": "dist/page/order.js",
  "/page/dom.js": "dist/page/dom.js",
  "/openapi-fetch.js": "node_modules/openapi-fetch/dist/index.mjs",
};
const settings: PageSettings = { url: setting("FLEETFIT_URL"), ...path, searchKey: setting("FLEETFIT_SEARCH_KEY") };

type Answer = [status: number, body?: string | Buffer, type?: string];
const json = (value: unknown): Answer => (value ? [200, JSON.stringify(value), TYPES[".json"]] : [404]);

async function bodyOf(request: IncomingMessage): Promise<string> {
  let body = "";
  for await (const text of request.setEncoding("utf8"))
    if ((body += text).length > BODY_BYTES) throw new Error("The request is too large.");
  return body;
}

async function answer(request: IncomingMessage): Promise<Answer> {
  const { method, url = "" } = request;
  const [, order, step] = /^\/orders\/([0-9a-f-]{36})(\/confirm)?$/.exec(url) ?? [];
  if (order && method === "GET") return json(find(order));
  if (order && method === "PUT") return json(await hold(order, JSON.parse(await bodyOf(request))));
  if (step && method === "POST") return json(await confirm(order));
  if (url === "/webhook" && method === "POST") return [receive(await bodyOf(request), request.headers)];
  if (url === "/settings.json") return json(settings);

  const file = FILES[url.split("?")[0]];
  if (!file) return [404];
  const type = `${TYPES[extname(file)] ?? "text/javascript"}; charset=utf-8`;
  return [200, await readFile(new URL(`../../${file}`, import.meta.url)), type];
}

const port = Number(setting("SHOP_PORT"));
createServer(async (request, response) => {
  const [status, body, type = "text/plain"] = await answer(request).catch((error): Answer => {
    console.error(error);
    return [500, "That did not work. Please try again."];
  });
  response.writeHead(status, { "Content-Type": type, "Cache-Control": "no-store" }).end(body);
}).listen(port, "127.0.0.1", () => console.log(`\nThe shop is at http://127.0.0.1:${port}`));
