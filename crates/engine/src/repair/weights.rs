//! What a repair minimises: overlaps, moves, and the cost of its objective.

use fleetfit_units::Period;

use super::loose::{LooseSchedule, Rental};
use crate::objective::Objective;
use crate::plan::TypicalLength;
use crate::rule::Rule;

/// In hundredths of an overlap as long as a typical booking: what any overlap weighs besides its length, a booking away
/// from home, one unit of cost, and what each step adds to the place of an overlap.
const PER_OVERLAP: i64 = 10;
const PER_MOVE: i64 = 2;
const PER_COST: i64 = 5;
const TOLL: i64 = 40;

/// In hundredths of a minute of overlap.
pub(super) struct Weights<'a> {
    pub rule: &'a Rule,
    pub typical: TypicalLength,
    /// Without one, every booking keeps its model.
    pub objective: Option<&'a dyn Objective>,
    per_overlap: i64,
    per_move: i64,
    pub per_cost: i64,
    pub toll: i64,
}

impl<'a> Weights<'a> {
    pub fn new(rule: &'a Rule, typical: TypicalLength) -> Self {
        let [per_overlap, per_move, per_cost, toll] = [PER_OVERLAP, PER_MOVE, PER_COST, TOLL].map(|it| it * typical.0);
        Self { rule, typical, objective: None, per_overlap, per_move, per_cost, toll }
    }

    /// From now on no saving is worth an overlap, and no number of moves in one swap is worth any cost.
    pub fn forbid_overlaps(&mut self) {
        (self.per_overlap, self.per_cost, self.per_move) = (1 << 56, 1 << 7, 1);
    }

    pub fn of_overlap(&self, overlap: Period) -> i64 {
        self.per_overlap + 100 * i64::from(overlap.minutes())
    }

    /// What it adds for a booking to go from one car to another. `None` if it may not have that car's model.
    pub fn of_move(&self, rental: &Rental<'_>, from: &LooseSchedule<'_>, to: &LooseSchedule<'_>) -> Option<i64> {
        let moves = i64::from(rental.home == Some(from.car)) - i64::from(rental.home == Some(to.car));
        let Some(objective) = self.objective else { return (from.model == to.model).then_some(moves * self.per_move) };
        let cost = |car| objective.cost(rental.claim.booking, car);
        let is_accepted = rental.claim.models.contains(to.model);
        is_accepted.then(|| moves * self.per_move + (cost(to.car) - cost(from.car)) * self.per_cost)
    }
}
