//! Everything that one commit stores, and its form as the argument of the database's `commit_change`.

use std::sync::Arc;

use fleetfit_units::{BookingId, BranchId, CarId, Cars, Minute, ModelId, Period, Route};
use jiff::Timestamp;
use jiff::civil::Date;
use serde::{Serialize, Serializer};

use crate::records::{
    Block, BlockId, Booking, Branch, CommitId, Head, Model, Settings, Transfer, TransferId, Vehicle, starts_and_ends,
};
use crate::time::timestamp_of;

/// Rows of one table in one call, so that neither side holds a large import as one JSON value.
const ROWS_PER_CALL: usize = 2_000;

#[derive(Clone, Debug, Default)]
pub struct Change {
    pub id: CommitId,
    /// Idempotency keys that the change took to be unused. If one is in use, nothing is stored.
    pub unused_keys: Vec<String>,
    pub settings: Option<Settings>,
    pub branches: Vec<Branch>,
    /// The whole table.
    pub routes: Option<Arc<[Route]>>,
    pub models: Vec<Model>,
    pub vehicles: Vec<Vehicle>,
    pub blocks: Vec<Arc<Block>>,
    pub deleted_blocks: Vec<BlockId>,
    pub transfers: Vec<Arc<Transfer>>,
    pub deleted_transfers: Vec<TransferId>,
    pub bookings: Vec<Arc<Booking>>,
    /// Removes the rows of the same car and booking that each of these overlaps.
    pub vacated: Vec<Occupancy>,
    pub occupied: Vec<Occupancy>,
    pub events: Vec<EventRow>,
    pub turndowns: Vec<TurndownRow>,
    pub answers: Vec<Answer>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Occupancy {
    pub car: CarId,
    #[serde(serialize_with = "range")]
    pub during: Period,
    /// `None` for maintenance and transfers.
    pub booking: Option<BookingId>,
}

fn range<S: Serializer>(period: &Period, to: S) -> Result<S::Ok, S::Error> {
    match period.start {
        Minute::DAWN => to.collect_str(&format_args!("(,{})", timestamp_of(period.end))),
        start => to.collect_str(&format_args!("[{},{})", timestamp_of(start), timestamp_of(period.end))),
    }
}

/// The row that an event is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(tag = "subject", content = "number")]
pub enum Subject {
    #[serde(rename = "fleets")]
    Fleet(i32),
    #[serde(rename = "branches")]
    Branch(BranchId),
    #[serde(rename = "routes")]
    Routes(i32),
    #[serde(rename = "models")]
    Model(ModelId),
    #[serde(rename = "vehicles")]
    Vehicle(CarId),
    #[serde(rename = "maintenance")]
    Block(BlockId),
    #[serde(rename = "transfers")]
    Transfer(TransferId),
    #[serde(rename = "bookings")]
    Booking(BookingId),
}

#[derive(Clone, Debug, Serialize)]
pub struct EventRow {
    pub seq: u64,
    #[serde(flatten)]
    pub subject: Subject,
    /// Those that it concerns.
    pub cars: Cars,
    pub body: String,
}

#[derive(Clone, Debug, Serialize)]
pub struct TurndownRow {
    pub at: Timestamp,
    #[serde(flatten, serialize_with = "starts_and_ends")]
    pub period: Period,
    pub start_date: Date,
    pub days: u32,
    pub model: ModelId,
    /// The pickup branch.
    pub branch: BranchId,
    pub quantity: u32,
    pub body: String,
}

/// What was answered under an idempotency key.
#[derive(Clone, Debug, Serialize)]
pub struct Answer {
    pub key: String,
    pub fingerprint: String,
    pub body: String,
    pub at: Timestamp,
    /// Whether it was made for a key that may see the bookings of every channel.
    pub sees_all_channels: bool,
}

#[derive(Serialize)]
struct RoutesRow {
    origins: Vec<BranchId>,
    destinations: Vec<BranchId>,
    minutes: Vec<i32>,
    costs: Vec<u64>,
}

impl RoutesRow {
    fn of(routes: &[Route]) -> Self {
        let (origins, destinations, minutes, costs) =
            routes.iter().map(|Route { from, to, way }| (*from, *to, way.minutes, way.cost)).collect();
        Self { origins, destinations, minutes, costs }
    }
}

#[derive(Serialize)]
struct Call<'a> {
    id: CommitId,
    #[serde(skip_serializing_if = "Option::is_none")]
    head: Option<&'a Head>,
    #[serde(skip_serializing_if = "Option::is_none")]
    settings: Option<&'a Settings>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unused_keys: Option<&'a [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    vacated: Option<&'a [Occupancy]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    branches: Option<&'a [Branch]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    routes: Option<RoutesRow>,
    #[serde(skip_serializing_if = "Option::is_none")]
    models: Option<&'a [Model]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    vehicles: Option<&'a [Vehicle]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    maintenance: Option<&'a [Arc<Block>]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    deleted_maintenance: Option<&'a [BlockId]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    transfers: Option<&'a [Arc<Transfer>]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    deleted_transfers: Option<&'a [TransferId]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bookings: Option<&'a [Arc<Booking>]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    occupied: Option<&'a [Occupancy]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    events: Option<&'a [EventRow]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    turndowns: Option<&'a [TurndownRow]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    answers: Option<&'a [Answer]>,
}

impl Change {
    /// Every changed record has an event, so these three tell.
    pub fn is_empty(&self) -> bool {
        self.events.is_empty() && self.turndowns.is_empty() && self.answers.is_empty()
    }

    /// What storing the change makes of the head that was sent with it.
    pub fn advance(&self, head: &mut Head) {
        head.version += i64::from(!self.is_empty());
        if !self.events.is_empty() {
            head.commit = self.id;
        }
    }

    /// Whether it is for the database's `commit_booking`, which is the quicker only while the rows are few.
    pub(crate) fn is_one_booking(&self) -> bool {
        self.bookings.len() == 1 && self.events.len() == 1 && self.occupied.len() <= 8 && self.calls() == 1
    }

    /// Calls that only vacate come first, or they would remove what earlier ones had just occupied.
    fn calls_that_only_vacate(&self) -> usize {
        self.vacated.len().saturating_sub(1) / ROWS_PER_CALL
    }

    pub(crate) fn calls(&self) -> usize {
        let lists =
            [self.models.len(), self.occupied.len(), self.events.len(), self.turndowns.len(), self.answers.len()];
        self.calls_that_only_vacate() + lists.into_iter().fold(1, usize::max).div_ceil(ROWS_PER_CALL)
    }

    /// The argument of call number `index`. `head` has the version and the commit that the change was decided against.
    pub(crate) fn call(&self, index: usize, head: &Head) -> serde_json::Result<String> {
        fn rows<T>(rows: &[T], part: Option<usize>) -> Option<&[T]> {
            rows.chunks(ROWS_PER_CALL).nth(part?)
        }
        let first = index == 0;
        let part = index.checked_sub(self.calls_that_only_vacate());
        serde_json::to_string(&Call {
            id: self.id,
            head: first.then_some(head),
            settings: self.settings.as_ref().filter(|_| first),
            unused_keys: (first && !self.unused_keys.is_empty()).then_some(&self.unused_keys),
            vacated: rows(&self.vacated, Some(index)),
            branches: rows(&self.branches, part),
            routes: self.routes.as_deref().filter(|_| first).map(RoutesRow::of),
            models: rows(&self.models, part),
            vehicles: rows(&self.vehicles, part),
            maintenance: rows(&self.blocks, part),
            deleted_maintenance: rows(&self.deleted_blocks, part),
            transfers: rows(&self.transfers, part),
            deleted_transfers: rows(&self.deleted_transfers, part),
            bookings: rows(&self.bookings, part),
            occupied: rows(&self.occupied, part),
            events: rows(&self.events, part),
            turndowns: rows(&self.turndowns, part),
            answers: rows(&self.answers, part),
        })
    }
}
