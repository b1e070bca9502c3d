// The API's shapes, as far as the console reads them. /openapi.json has them in full.

/** @typedef {{start_date: string, days: number, starts_at: string, ends_at: string}} Period */
/** @typedef {Partial<Period>} GivenPeriod */
/** @typedef {{pickup_branch?: string, return_branch?: string}} Trip Empty in a fleet with no branches. */
/**
 * @typedef {{force?: boolean, max_transfer_cost?: number, dry_run?: boolean, warned?: boolean}} Consent What a manager
 * allows, to get a change through. With `dry_run`, the change is only rehearsed.
 */
/** @typedef {Record<string, string>} Metadata */
/** @typedef {"pickup" | "return" | "cancel"} Step */
/** @typedef {{vehicle: string, starts_at: string, ends_at: string, branch?: string, replaced_by?: string}} FormerVehicle */
/** @typedef {{latest_return: string | null, exact: boolean, next: Booking | null}} Leeway */
/**
 * @typedef {GivenPeriod & Trip & {
 *   models?: string[], quantity?: number, vehicles?: string[], pinned?: boolean, reference?: string | null,
 *   metadata?: Metadata,
 * }} BookingRequest
 */
/** @typedef {"held" | "confirmed" | "active" | "completed" | "cancelled" | "expired" | "displaced"} Status */
/**
 * @typedef {Period & Trip & {
 *   id: string, status: Status, models: string[], quantity: number, vehicles: string[], pinned: boolean,
 *   reference: string | null, channel: string | null, expires_at: string | null, overdue: boolean,
 *   out_until: string | null, created_at: string, picked_up_at: string | null, returned_at: string | null,
 *   revision: number, former_vehicles: FormerVehicle[], metadata: Metadata, cancel_reason: string | null,
 *   last_step?: {step: Step, recorded_at: string},
 * }} Booking
 */
/**
 * @typedef {Period & {
 *   id: string, vehicle: string, branch?: string, note: string | null, revision: number, series_id?: string,
 * }} Maintenance
 */
/**
 * @typedef {{
 *   id: string, model: string, in_service_from: string | null, retired_from: string | null, revision: number,
 *   home_branch?: string, branch?: string, plate: string | null, metadata: Metadata, ready_at?: string,
 * }} Vehicle
 */
/**
 * @typedef {{
 *   id: string, name: string, time_zone: string, turnaround_minutes: number, freeze_minutes: number, revision: number,
 *   upgrade_cost_per_day: number, max_transfer_cost: number | null, no_show_minutes: number | null,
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
 *   file?: FileOutline,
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
 *   previous_vehicles?: string[], at: string, by: string | null, maintenance?: Maintenance, previous_id?: string,
 * }} FleetEvent
 */
/** @typedef {{row: number, column: string | null, detail: string}} SkippedRow */
/**
 * @typedef {Partial<Vehicle> & BookingRequest & {
 *   vehicle?: string, note?: string, status?: Status, plate?: string | null, name?: string,
 *   from?: string, to?: string, minutes?: number, cost?: number,
 * }} FileRow
 */
/** @typedef {{kind?: string, headers: string[], columns: Record<string, string>, sheets?: string[]}} FileOutline */
/** @typedef {{word: string, rows: number, status: string | null}} StatusWord */
/** @typedef {{row: number, name: string, fields: {field: string, old: string | null, new: string | null}[]}} RowChange */
/**
 * @typedef {FileOutline & {
 *   kind: string, created: number, updated: number, unchanged: number, skipped: SkippedRow[],
 *   ignored_columns: string[], statuses?: StatusWord[], warnings: string[], rows?: FileRow[], changes?: RowChange[],
 * }} FileReport
 */
/**
 * @template T
 * @typedef {{items: T[], next_cursor: string | null}} Page
 */

export {};
