//! Small random fleets and an oracle for them, which share no code with the engine.

mod fleets;
mod map;
mod oracle;

pub(crate) use self::fleets::{Fleet, fleets, fleets_with_branches, period, seeds};
pub(crate) use self::map::Map;
pub(crate) use self::oracle::{assert_proves, is_feasible, least, least_transfer_cost};
