//! What the engine answers.

use fleetfit_units::{BookingId, BranchId, CarId, Cars, Minute, ModelId, Period};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Feasible(Assignment),
    Infeasible(Reason),
    /// The budget ran out.
    Undecided,
}

/// The cars of every wanted booking, in order, and then of each booking in the plan whose cars change to make room.
pub type Assignment = Vec<(BookingId, Cars)>;

/// The step that settled a decision, the cheapest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Step {
    FreeGap,
    Counting,
    Learned,
    Repair,
    /// Equation 11 or 12.
    Pools,
    /// The exact model's linear relaxation.
    Relaxation,
    Exact,
    /// None did.
    Budget,
}

impl Step {
    /// The name that users see. A name, once released, keeps its meaning.
    pub fn name(self) -> &'static str {
        match self {
            Self::FreeGap => "free_gap",
            Self::Counting => "counting",
            Self::Learned => "learned",
            Self::Repair => "repair",
            Self::Pools => "pools",
            Self::Relaxation => "relaxation",
            Self::Exact => "exact",
            Self::Budget => "budget",
        }
    }
}

/// Why not. The bookings cited, clipped to `period`, already cannot be served: each accepts only `models`, or is fixed
/// to a car of one. With branches they are not clipped, but each keeps a car at some time in `period`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reason {
    pub kind: ReasonKind,
    /// Never empty.
    pub period: Period,
    pub models: Vec<ModelId>,
    /// All the bookings that take part, wanted ones too.
    pub bookings: Vec<BookingId>,
}

impl Reason {
    pub(crate) fn new(
        kind: ReasonKind,
        period: Period,
        models: impl IntoIterator<Item = ModelId>,
        mut bookings: Vec<BookingId>,
    ) -> Self {
        bookings.sort_unstable();
        bookings.dedup();
        Self { kind, period, models: models.into_iter().collect(), bookings }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ReasonKind {
    /// At the start of the period more cars are needed than are in service. No smaller set of the models is short then.
    Shortage { needed: u64, available: u64 },
    /// There are enough cars at each moment, but they do not stay free throughout.
    NoSameCar,
    /// Cars that a booking must have are out of service or out of reach, of another model, or fixed to another booking.
    VehicleUnavailable { cars: Vec<CarId> },
    /// The cars cannot get to these branches in time, or from them to where they are needed next. With a count, there
    /// is one branch.
    OutOfReach { branches: Vec<BranchId>, count: Option<Count> },
}

/// How many cars the bookings that start at a branch have out at one moment, and how many can be there for them while
/// all the other bookings are served.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count {
    pub at: Minute,
    pub needed: u64,
    pub available: u64,
}
