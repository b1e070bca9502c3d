//! The paper's case study, equation by equation, and the exact model that carries it on.
//!
//! The paper is Sinha and Goteti, *A novel approach for solving a variant of Transportation Problem*, section 8.

mod cars;
pub(crate) mod equation_10;
pub(crate) mod equation_11;
pub(crate) mod equation_12;
mod max_flow;
mod pools;
mod split;

pub(crate) use self::cars::{Change, Target};
pub(crate) use self::equation_11::{Choice, EqualFlow, Group, groups};
pub(crate) use self::pools::{PoolKey, Pooling};
pub use self::split::{Split, Supply};
