// The fleet that is open: its calls, its clock, and the following of its events.

import { addressOf, currentAddress } from "./address.js";
import { call, listAll, problemOf } from "./api.js";
import { Branches } from "./branches.js";
import { dateOf, wall } from "./time.js";

/** @import { Query } from "./address.js" */
/** @import { Call } from "./api.js" */
/** @import { Booking, Consent, FleetEvent, ModelCount, Outcome, Page, Plan, Settings } from "./types.js" */

/** Shorter than the idle timeouts of common proxies. */
const WAIT_SECONDS = 25;
const EVENTS_PER_POLL = 1000;
/** Lets a busy fleet's changes gather, so that the page is not redrawn for each. */
const PAUSE_MS = 400;
const RETRY_MS = 2000;
export const DISPLACED_COUNTED = 100;
/** Each takes a request, to learn its reference. */
const DISPLACED_NAMED = 12;

/** @type {(...parts: string[]) => string} */
export const pathOf = (...parts) => parts.map((part) => `/${encodeURIComponent(part)}`).join("");

/** Thrown in place of the answer to a dry run, so that whatever was to follow the change does not. */
export class Rehearsal extends Error {
  /**
   * @param {number} total How many bookings the change would displace.
   * @param {Booking[]} displaced The first of them.
   * @param {Branches} branches
   */
  constructor(total, displaced, branches) {
    super("Nothing was changed.");
    this.total = total;
    this.displaced = displaced;
    this.branches = branches;
  }
}

export class Fleet {
  /** @type {ModelCount[]} */
  models = [];
  branches = new Branches([]);
  /** Rises whenever the routes may have changed. They can be a million, so they are not kept here. */
  routesEdition = 0;
  /** @type {Booking[]} The bookings that are displaced, up to `DISPLACED_COUNTED`. */
  displaced = [];
  connected = true;
  /** The last event that the page has taken in. */
  #last = { seq: 0, id: "" };
  #clock = { wall: 0, readAt: 0 };
  #listeners = new EventTarget();

  /** @param {Settings} settings */
  constructor(settings) {
    this.settings = settings;
    this.path = pathOf("fleets", settings.id);
  }

  /**
   * @param {Settings} settings
   * @param {AbortSignal} signal Ends the following.
   */
  static async open(settings, signal) {
    const fleet = new Fleet(settings);
    fleet.#last = await fleet.#refresh(true);
    void fleet.#follow(signal);
    return fleet;
  }

  /** @type {(path: string, query?: Query) => Promise<any>} */
  get = (path, query) => call("GET", this.path + path, { query });

  /** @type {(path: string, query?: Query) => Promise<any[]>} */
  list = (path, query) => listAll(this.path + path, query);

  /** @type {(path: string, body: object) => Promise<any>} A question, which stores nothing. */
  ask = (path, body) => call("POST", this.path + path, { body });

  /** @type {(path: string, body: object, method?: string) => Promise<any>} The answer that a change would get. */
  rehearse = (path, body, method = "POST") => call(method, this.path + path, { body, query: { dry_run: true } });

  /** @type {(path: string, body?: object) => Promise<any>} */
  post = (path, body = {}) => this.#write("POST", path, body, { once: true });

  /** @type {(path: string, body: object, revision: number) => Promise<any>} */
  patch = (path, body, revision) => this.#write("PATCH", path, body, { revision, once: true });

  /** @type {(path: string, body: object) => Promise<any>} */
  put = (path, body) => this.#write("PUT", path, body, {});

  /** @type {(path: string, revision?: number, body?: object, query?: Query) => Promise<any>} */
  delete = (path, revision, body = {}, query = {}) =>
    this.#write("DELETE", path, body, { revision, query, once: true });

  /**
   * @param {string} method
   * @param {string} path
   * @param {Consent} given The body, with a consent among its fields.
   * @param {Call} options
   */
  async #write(method, path, { dry_run, ...body }, options) {
    if (!dry_run) return call(method, this.path + path, { ...options, body });
    const rehearsed = { ...options, body, once: false, query: { ...options.query, dry_run } };
    /** @type {Outcome} */
    const { displaced = [] } = await call(method, this.path + path, rehearsed);
    const named = displaced.slice(0, DISPLACED_NAMED).map((id) => this.get(pathOf("bookings", id)));
    throw new Rehearsal(displaced.length, await Promise.all(named), this.branches);
  }

  /** @type {(view: string, query?: Query) => string} It keeps the chosen branch, unless the query has another. */
  address = (view, query) => addressOf(this.settings.id, view, { branch: this.branch, ...query });

  /** The branch that the address chooses. Without one, views show all. */
  get branch() {
    return this.branches.known(currentAddress().params.get("branch"));
  }

  /** The service's time on the fleet's wall clock; the browser only measures how long ago it was read. */
  now() {
    return this.#clock.wall + (Date.now() - this.#clock.readAt) / 60_000;
  }

  today() {
    return dateOf(this.now());
  }

  cars() {
    return this.models.reduce((sum, { vehicles }) => sum + vehicles, 0);
  }

  /**
   * Calls back after changes to the fleet, and with no events when a new day begins or all was read afresh.
   * @param {(events: FleetEvent[]) => void} listener
   * @param {AbortSignal} signal
   */
  onChange(listener, signal) {
    this.#listeners.addEventListener("change", (event) => listener(/** @type {CustomEvent} */ (event).detail), {
      signal,
    });
  }

  /**
   * Calls back whenever the service has been heard from or missed: about twice a minute at least.
   * @param {() => void} listener
   * @param {AbortSignal} signal
   */
  onTick(listener, signal) {
    this.#listeners.addEventListener("tick", listener, { signal });
  }

  /**
   * @param {boolean} withBranches
   * @returns {Promise<{seq: number, id: string}>} The last event that what was read includes.
   */
  async #refresh(withBranches) {
    // Any day will do: only the plan's heading is wanted. It is read first, so that nothing falls before `seq` unseen.
    /** @type {Plan} */
    const plan = await this.get("/plan", { start_date: new Date().toISOString().slice(0, 10), days: 1, limit: 1 });
    this.#clock = { wall: wall(plan.now) + Number(plan.now.slice(17, 19)) / 60, readAt: Date.now() };
    this.models = plan.models;
    const [displaced, branches] = await Promise.all([
      this.get("/bookings", { status: "displaced", limit: DISPLACED_COUNTED }),
      withBranches && this.list("/branches"),
    ]);
    this.displaced = displaced.items;
    if (branches) this.branches = new Branches(branches);
    return { seq: plan.seq, id: plan.event_id };
  }

  /** @param {AbortSignal} signal */
  async #follow(signal) {
    let day = this.today();
    while (!signal.aborted) {
      try {
        const { events, afresh } = await this.#poll(signal);
        if (events.length || afresh || day !== this.today() || !this.connected) {
          this.#listeners.dispatchEvent(new CustomEvent("change", { detail: events }));
        }
        day = this.today();
        this.connected = true;
      } catch {
        this.connected = false;
      }
      this.#listeners.dispatchEvent(new Event("tick"));
      await new Promise((resume) => setTimeout(resume, this.connected ? PAUSE_MS : RETRY_MS));
      // A browser has few connections to one host, and hidden tabs would hold them all.
      if (document.hidden)
        await new Promise((resume) => document.addEventListener("visibilitychange", resume, { once: true }));
    }
  }

  /** @param {AbortSignal} signal */
  async #poll(signal) {
    const events = await this.#nextEvents(signal);
    // Views read afresh after a change, so the rest of a large import need not be read event by event.
    const afresh = !events || events.length === EVENTS_PER_POLL;
    const latest = await this.#refresh(afresh || events.some((event) => event.branch));
    if (afresh || events.some(({ type }) => type === "routes.updated")) this.routesEdition += 1;
    if (afresh || events.some((event) => event.fleet)) this.settings = await this.get("");
    this.#last = afresh ? latest : (events.at(-1) ?? this.#last);
    return { events: events ?? [], afresh };
  }

  /**
   * @param {AbortSignal} signal
   * @returns {Promise<FleetEvent[] | null>} Null if the database has lost events that the page took in, or needs next.
   */
  async #nextEvents(signal) {
    const wait = this.connected ? WAIT_SECONDS : 0;
    const query = { after: this.#last.seq, after_id: this.#last.id, wait_seconds: wait, limit: EVENTS_PER_POLL };
    // A connection that has died in silence would otherwise be waited on for ever.
    const patience = AbortSignal.any([signal, AbortSignal.timeout(2 * WAIT_SECONDS * 1000)]);
    try {
      /** @type {Page<FleetEvent>} */
      const { items } = await call("GET", `${this.path}/events`, { query, signal: patience });
      return items;
    } catch (error) {
      if (["history_changed", "events_expired"].includes(problemOf(error).code)) return null;
      throw error;
    }
  }
}
