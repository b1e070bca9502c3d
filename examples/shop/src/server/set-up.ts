// Makes the shop's two keys and its webhook, in place of any that it made before, and prints the three secrets.
// Its argument is the webhook's URL. Only this needs the admin key.

import { connect, succeeded } from "../api.js";
import { path, setting } from "./settings.js";

const CHANNEL = "shop";
const admin = connect(setting("FLEETFIT_URL"), setting("FLEETFIT_ADMIN_KEY"));

const keys = await succeeded(admin.GET("/v1/keys", { params: { query: { limit: 1000 } } }));
for (const { id } of keys.items.filter((key) => key.channel === CHANNEL && !key.revoked_at))
  await succeeded(admin.DELETE("/v1/keys/{id}", { params: { path: { id } } }));

const webhooks = await succeeded(admin.GET("/v1/fleets/{fleet}/webhooks", { params: { path } }));
for (const { id } of webhooks.items.filter((webhook) => webhook.channel === CHANNEL))
  await succeeded(admin.DELETE("/v1/fleets/{fleet}/webhooks/{id}", { params: { path: { ...path, id } } }));

const makeKey = (role: "search" | "booking", name: string) =>
  succeeded(admin.POST("/v1/keys", { body: { role, name, channel: CHANNEL, fleets: [path.fleet] } }));
const search = await makeKey("search", "Shop, in the page");
const booking = await makeKey("booking", "Shop");
const webhook = await succeeded(
  admin.POST("/v1/fleets/{fleet}/webhooks", { params: { path }, body: { url: process.argv[2], channel: CHANNEL } }),
);
console.log(search.key, booking.key, webhook.secret);
