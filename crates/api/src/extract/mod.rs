//! What handlers take as arguments. Each refuses a bad request with a problem of its own.

mod body;
mod change;
mod file;
mod permission;
mod url;

pub use body::{Body, Unread, Upload};
pub use change::{Change, IDEMPOTENCY_KEY, IDEMPOTENCY_KEY_BYTES, Triable, make_repeatable};
pub use file::{FileQuery, Kind, KindOrAuto};
pub use permission::{Admin, Manager, Searcher, Seller};
pub use url::{Id, Nothing, Query};
