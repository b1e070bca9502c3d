// The API's shapes, as far as the console reads them. /openapi.json has them in full.

/** @typedef {{start_date: string, days: number, starts_at: string, ends_at: string}} Period */
/** @typedef {Partial<Period>} GivenPeriod */
/** @typedef {{pickup_branch?: string, return_branch?: string}} Trip Empty in a fleet with no branches. */
/** @typedef {{force?: boolean, max_transfer_cost?: number}} Consent What a manager allows, to get a change through. */
/**
 * @typedef {GivenPeriod & Trip & {
 *   models?: string[], quantity?: number, vehicles?: string[], pinned?: boolean, reference?: string | null,
 * }} BookingRequest
 */
/** @typedef {"held" | "confirmed" | "active" | "completed" | "cancelled" | "expired" | "displaced"} Status */
/**
 * @typedef {Period & Trip & {
 *   id: string, status: Status, models: string[], quantity: number, vehicles: string[], pinned: boolean,
 *   reference: string | null, channel: string | null, expires_at: string | null, overdue: boolean,
 *   out_until: string | null, created_at: string, picked_up_at: string | null, returned_at: string | null,
 *   revision: number,
 * }} Booking
 */
/** @typedef {Period & {id: string, vehicle: string, branch?: string, note: string | null, revision: number}} Maintenance */
/**
 * @typedef {{
 *   id: string, model: string, in_service_from: string | null, retired_from: string | null, revision: number,
 *   home_branch?: string, branch?: string,
 * }} Vehicle
 */
/**
 * @typedef {{
 *   id: string, name: string, time_zone: string, turnaround_minutes: number, freeze_minutes: number, revision: number,
 *   upgrade_cost_per_day: number, max_transfer_cost: number | null,
 * }} Settings
 */
/** @typedef {{id: string, name: string, revision: number}} Branch */
/** @typedef {{from: string, to: string, minutes: number, cost: number}} Route */
/**
 * @typedef {Route & {
 *   id?: string, status: "planned" | "fixed" | "done", vehicle: string, earliest: string, latest: string,
 *   arrived_at?: string,
 * }} Transfer
 */

/** @typedef {{model: string, throughout: number, partial_by_day: number[], spanning: number}} ModelSupply */
/** @typedef {{start_date: string, days: number, models: ModelSupply[]}} Supply */
/** @typedef {"feasible" | "infeasible" | "undecided"} Verdict */
/** @typedef {{verdict: Verdict, decided_by: string, moved: number, transfer_cost?: number, supply?: Supply}} Decision */
/**
 * @typedef {Period & {
 *   kind: string, detail: string, models: string[], vehicles?: string[], bookings: string[], bookings_total: number,
 *   branches?: string[],
 * }} Reason
 */
/** @typedef {{verdict: Verdict, decision: Decision, reason?: Reason, too_costly?: boolean}} Checked */
/** @typedef {{decision?: Decision, displaced?: string[]}} Outcome What a change did to other bookings. */
/** @typedef {{requests: BookingRequest[]}} Offer */
/** @typedef {"other_dates" | "other_models" | "other_branches" | "fewer_cars" | "with_swap"} OfferKind */
/** @typedef {Record<OfferKind, Offer[]>} Alternatives */
/** @typedef {{pointer: string, detail: string, row?: number, column?: string}} FieldError */
/**
 * @typedef {{
 *   status: number, code: string, detail: string, errors?: FieldError[], reason?: Reason, transfer_cost?: number,
 * }} Problem
 */

/** @typedef {{model: string, vehicles: number}} ModelCount */
/**
 * @typedef {Vehicle & {
 *   first_branch?: string, bookings: Booking[], maintenance: Maintenance[], transfers?: Transfer[],
 * }} VehiclePlan
 */
/** @typedef {{now: string, seq: number, event_id: string, models: ModelCount[], vehicles: VehiclePlan[]}} Plan */
/** @typedef {{date: string, in_service: number, in_maintenance: number, booked: number, free: number}} CalendarDay */
/** @typedef {{models: {model: string, days: CalendarDay[]}[]}} Calendar */
/** @typedef {{models: {model: string, bookable: number, at_most: number}[]}} Availability */
/**
 * @typedef {Period & Trip & {
 *   at: string, models: string[], quantity: number, reference: string | null, channel: string | null, reason: Reason,
 * }} Turndown
 */
/** @typedef {Page<Turndown> & {totals: {model: string, date: string, requests: number, cars: number}[]}} Turndowns */
/**
 * @typedef {{
 *   cost_before: number, cost_after: number, lower_bound: number, moves: number,
 *   reassignments: {booking: string, from: string[], to: string[]}[],
 * }} Replanned
 */
/**
 * @typedef {{
 *   seq: number, id: string, type: string, fleet?: Settings, branch?: Branch, booking?: Booking,
 *   previous_vehicles?: string[],
 * }} FleetEvent
 */
/** @typedef {{row: number, column: string | null, detail: string}} SkippedRow */
/** @typedef {Partial<Vehicle> & BookingRequest & {vehicle?: string, note?: string, status?: Status}} FileRow */
/**
 * @typedef {{
 *   created: number, unchanged: number, skipped: SkippedRow[], columns: Record<string, string>,
 *   ignored_columns: string[], warnings: string[], rows?: FileRow[],
 * }} FileReport
 */
/**
 * @template T
 * @typedef {{items: T[], next_cursor: string | null}} Page
 */

export {};
