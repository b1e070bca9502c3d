//! What a desk's steps have left on a booking. It is one column, which is null until the first of them.

use fleetfit_units::{BranchId, CarId, Cars, Minute, Period};
use fleetfit_wire::{Status, Step};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::time::as_two_times;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Trail {
    /// In the order in which they were given back.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub former: Vec<FormerCar>,
    /// Those that can be undone, the latest last.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<TakenStep>,
    /// The step that was undone, until another is taken.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub undone: Option<Step>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cancel_reason: Option<Box<str>>,
    /// When it became confirmed, if it had started by then. The wait for a no-show counts from there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected_from: Option<Timestamp>,
}

pub(crate) static NO_TRAIL: Trail =
    Trail { former: Vec::new(), steps: Vec::new(), undone: None, cancel_reason: None, expected_from: None };

/// A car that a booking gave back while it went on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FormerCar {
    pub car: CarId,
    #[serde(flatten, with = "as_two_times")]
    pub period: Period,
    /// Where it came back.
    pub branch: BranchId,
    pub replaced_by: Option<CarId>,
}

/// A step, and the booking as it was before it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TakenStep {
    pub step: Step,
    pub recorded_at: Timestamp,
    pub status: Status,
    #[serde(flatten, with = "as_two_times")]
    pub period: Period,
    /// Empty if the step left them as they were.
    pub cars: Cars,
    pub return_branch: BranchId,
    pub expires_at: Option<Timestamp>,
}

/// A time in which one booking has one car, and the branches between which it takes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Spell {
    pub period: Period,
    pub from: BranchId,
    pub to: BranchId,
}

/// When and where a swap brought the car in, if one of these did.
pub(crate) fn swapped_in(former: &[FormerCar], car: CarId) -> Option<(Minute, BranchId)> {
    former.iter().rev().find(|other| other.replaced_by == Some(car)).map(|other| (other.period.end, other.branch))
}
