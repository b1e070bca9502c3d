//! What makes one plan better than another. The repair and the programs are both given an objective.

use fleetfit_units::{BookingId, CarId, Period};

/// Costs come first. Of plans that cost the same, the one that moves the fewest bookings is best.
pub(crate) trait Objective {
    /// What it costs for the booking to have this car.
    fn cost(&self, _: BookingId, _: CarId) -> i64 {
        0
    }

    /// Whether the cost of transfers is added to the rest.
    fn counts_transfers(&self) -> bool {
        true
    }

    /// The least by which costs differ, which the repair weighs against overlaps.
    fn unit_of_cost(&self) -> i64 {
        1
    }

    /// What it costs for the booking to get no cars, if a program may choose that.
    fn cost_of_displacing(&self, _: BookingId) -> Option<i64> {
        None
    }

    /// How many moves a program counts for moving the booking. `None` if it is to stay.
    fn moves(&self, _: BookingId, _: Period) -> Option<f64> {
        Some(1.0)
    }
}

/// The objective of a decision: any plan will do, and transfers are all that costs.
pub(crate) struct FewestMoves;

impl Objective for FewestMoves {}
