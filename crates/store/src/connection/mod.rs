//! The way to PostgreSQL. Each file uses only those above it.
//!
//! | File | Its job |
//! | --- | --- |
//! | `url` | Reads a database URL, and the `PG*` variables, as psql does. |
//! | `unsupported` | Refuses, or warns of, the parameters that fleetfit does not follow. |
//! | `tls` | Encrypts a connection and checks the server's certificate. |
//! | `hosts` | Lists the servers that the URL names. |
//! | `pooling` | Tells whether a pooler shares the server's sessions among connections. |
//! | `dialer` | Connects to the one of them that takes writes. |
//! | `lookout` | Tells a connection that has fallen silent from a statement that is slow. |
//! | `watched` | A connection whose every statement is under the lookout's eye. |
//! | `pool` | Lends such connections. |

mod dialer;
mod hosts;
mod lookout;
mod pool;
mod pooling;
mod tls;
mod unsupported;
mod url;
mod watched;

pub use self::dialer::Dialer;
pub use self::pool::{Lease, Pool};
pub use self::watched::{Connection, FUNCTION_SETTINGS, Transaction};
