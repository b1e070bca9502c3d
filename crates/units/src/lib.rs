//! The units that every part of fleetfit counts in, each a type of its own so that none can stand in for another.
//!
//! This crate is internal to the `fleetfit` binary: its interface may change in any release.
//!
//! Time is a [`Minute`] or a [`Period`], with no calendar and no time zone. Cars, models and bookings are numbers:
//! [`CarId`], [`ModelId`] and [`BookingId`]. Only the service turns dates and names into these.
//!
//! A period excludes its end, so a car that comes back at 10:00 can leave again at 10:00:
//!
//! ```
//! use fleetfit_units::{Minute, Period};
//!
//! let ten = Minute(10 * 60);
//! let (before, after) = (Period::new(ten - 120, ten), Period::new(ten, ten + 60));
//! assert!(!before.overlaps(after));
//! assert_eq!(before.hull(after).minutes(), 180);
//! ```

mod ways;

use std::ops::{Add, Sub};

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

pub use self::ways::{BranchId, Route, Way, Ways};

/// A moment, as minutes since 1970 in UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Minute(pub i32);

impl Minute {
    /// Before any date that fleetfit accepts. Half the range, so that no sum or difference overflows.
    pub const DAWN: Self = Self(i32::MIN / 2 + 1);
    /// After any date that fleetfit accepts.
    pub const NEVER: Self = Self(i32::MAX / 2);
}

impl Add<i32> for Minute {
    type Output = Self;

    fn add(self, minutes: i32) -> Self {
        Self(self.0 + minutes)
    }
}

impl Sub<i32> for Minute {
    type Output = Self;

    fn sub(self, minutes: i32) -> Self {
        Self(self.0 - minutes)
    }
}

/// A stretch of time that includes its start and excludes its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Period {
    pub start: Minute,
    pub end: Minute,
}

impl Period {
    pub const ALWAYS: Self = Self::new(Minute::DAWN, Minute::NEVER);

    pub const fn new(start: Minute, end: Minute) -> Self {
        Self { start, end }
    }

    pub fn minutes(self) -> i32 {
        self.end.0 - self.start.0
    }

    pub fn is_empty(self) -> bool {
        self.end <= self.start
    }

    /// Periods that only touch do not overlap. One of no length overlaps those that run across it.
    pub fn overlaps(self, other: Self) -> bool {
        self.start < other.end && other.start < self.end
    }

    pub fn contains(self, moment: Minute) -> bool {
        self.start <= moment && moment < self.end
    }

    pub fn encloses(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// The part that lies in `window`; empty if there is none.
    pub fn clip(self, window: Self) -> Self {
        Self::new(self.start.max(window.start), self.end.min(window.end))
    }

    /// The shortest period that encloses both.
    pub fn hull(self, other: Self) -> Self {
        Self::new(self.start.min(other.start), self.end.max(other.end))
    }
}

/// A car's number within its fleet. Cars are numbered from 0, without gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct CarId(pub u32);

impl CarId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A model's number within its fleet. Models are numbered from 0, without gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ModelId(pub u32);

impl ModelId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A booking's number within its fleet. A later booking has a higher one; there may be gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct BookingId(pub u64);

/// The cars of one booking: seldom more than a few.
pub type Cars = SmallVec<[CarId; 4]>;

/// The models that one booking accepts, the preferred one first.
pub type Models = SmallVec<[ModelId; 4]>;
