//! Small random fleets and an oracle for them, which share no code with the engine.

mod fleets;
mod oracle;

pub(crate) use self::fleets::{Fleet, period, seeds};
pub(crate) use self::oracle::{assert_proves, is_feasible};
