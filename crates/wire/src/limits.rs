//! The limits that callers meet. Each may rise in a later release; none may fall.

pub const VEHICLES_PER_FLEET: usize = 50_000;
pub const MODELS_PER_FLEET: usize = 5_000;
pub const LIVE_BOOKINGS_PER_FLEET: usize = 2_000_000;
pub const MAINTENANCE_PER_FLEET: usize = 2_000_000;
pub const BRANCHES_PER_FLEET: usize = 1_000;
/// With those that have been deleted, which past bookings still name.
pub const BRANCHES_EVER_PER_FLEET: usize = 2_000;
/// One each way between every two branches.
pub const ROUTES_PER_FLEET: usize = BRANCHES_PER_FLEET * (BRANCHES_PER_FLEET - 1);
/// Fixed ones, and those done in the last week.
pub const TRANSFERS_PER_FLEET: usize = 2_000_000;

/// A hundred days.
pub const ROUTE_MINUTES: u32 = 144_000;
pub const ROUTE_COST: u64 = 1_000_000_000;
/// Of a whole chain of routes, and so of `max_transfer_cost`.
pub const TRANSFER_COST: u64 = ROUTE_COST * BRANCHES_PER_FLEET as u64;
pub const UPGRADE_COST_PER_DAY: u32 = 1_000_000;

pub const MODELS_PER_REQUEST: usize = 1_000;
pub const CARS_PER_REQUEST: u32 = 1_000;
pub const REQUESTS_PER_BATCH: usize = 1_000;

/// Three years, one of them a leap year.
pub const PERIOD_DAYS: u32 = 1_096;
/// How far ahead a period may end.
pub const HORIZON_YEARS: i16 = 10;

pub const TURNAROUND_MINUTES: u32 = 7 * 24 * 60;
pub const FREEZE_MINUTES: u32 = 366 * 24 * 60;
pub const HOLD_SECONDS: u32 = 30 * 24 * 60 * 60;
pub const NO_SHOW_MINUTES: u32 = 30 * 24 * 60;
/// For how long a step can be undone or corrected.
pub const UNDO_DAYS: i32 = 7;
pub const FORMER_VEHICLES_PER_BOOKING: usize = 1_000;
pub const BLOCKS_PER_SERIES: u32 = 1_000;

/// Of an id, a model, a channel or a fleet's name.
pub const NAME_CHARS: usize = 200;
/// Of a reference or a note.
pub const TEXT_CHARS: usize = 2_000;
pub const METADATA_VALUES: usize = 50;
pub const METADATA_CHARS: usize = 500;

pub const BODY_BYTES: usize = 1 << 20;
pub const DOCUMENT_BYTES: usize = 64 << 20;

/// How many of a file's errors are listed.
pub const ERRORS_PER_FILE: usize = 10_000;
/// A file with more is refused, even if invalid rows may be skipped.
pub const INVALID_ROWS_PER_FILE: usize = 100_000;

/// Of `/openings`: its dates, its longest rental, and its dates times its models.
pub const OPENING_DATES: u32 = 366;
pub const OPENING_DAYS: u32 = 90;
pub const OPENINGS: usize = 366_000;

pub const UTILISATION_PAGE_ROWS: u32 = 10_000;
pub const UTILISATION_FILE_ROWS: usize = 500_000;
/// A scenario with more tries only the oldest, and is not complete.
pub const TURNDOWNS_PER_SCENARIO: usize = 10_000;

pub const WEBHOOKS_PER_FLEET: usize = 100;

pub const PAGE_ITEMS: u32 = 1_000;
pub const DEFAULT_PAGE_ITEMS: u32 = 100;
pub const BOOKINGS_IN_REASON: usize = 100;
pub const BUDGET_MS: u32 = 60_000;
pub const WAIT_SECONDS: u32 = 60;

pub const TURNDOWN_DAYS: i64 = 400;
pub const TURNDOWNS_PER_FLEET: i64 = 100_000;
pub const IDEMPOTENCY_HOURS: i64 = 48;
