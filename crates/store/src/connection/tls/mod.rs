//! TLS as psql does it.
//!
//! sqlx's own falls short, and takes no other: it trusts the system's authorities even when given a root, checks no root
//! under `require`, and refuses the certificates that PostgreSQL's manual has one make. So fleetfit shakes hands itself,
//! and sqlx speaks through a [`Tunnel`]. A connection without TLS needs none.

mod handshake;
mod settings;
mod tunnel;
mod verifier;

pub use self::handshake::{Handshake, handshake};
pub use self::settings::{Encryption, Tls};
pub use self::tunnel::Tunnel;
