//! What is stored of a fleet. Each record serialises as its table's row.

use std::collections::BTreeMap;
use std::sync::Arc;

use fleetfit_units::{BookingId, BranchId, CarId, Cars, Minute, ModelId, Models, Period};
use fleetfit_wire::{Status, TransferStatus};
use jiff::Timestamp;
use jiff::civil::Date;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::time::{minute_of, timestamp_of};
use crate::trail::{NO_TRAIL, Spell, Trail, swapped_in};

/// The caller's own strings, by name. Never an empty map.
pub type Metadata = Option<Arc<BTreeMap<String, String>>>;

/// A fleet's number in the database.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FleetKey(pub i32);

/// Drawn at random, so it tells apart two histories that a failover has left with the same counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct CommitId(pub i64);

impl CommitId {
    /// The id of one of its events.
    pub fn event_id(self, seq: u64) -> String {
        format!("{:016x}-{seq}", self.0)
    }
}

/// How far a fleet has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Head {
    /// Counts the commits, also those that store only a turndown or an answer.
    pub version: i64,
    /// The commit that stored `last_event`. Every changed record has an event, so this names the state of them all.
    pub commit: CommitId,
    pub last_event: u64,
    /// The last number given to a booking, a block or a transfer.
    pub last_number: u64,
    pub clock: Timestamp,
}

impl Head {
    /// That of a fleet with no history.
    pub fn new(clock: Timestamp) -> Self {
        Self { version: 0, commit: CommitId::default(), last_event: 0, last_number: 0, clock }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Settings {
    pub name: String,
    pub time_zone: String,
    pub turnaround_minutes: i32,
    pub freeze_minutes: i32,
    pub upgrade_cost_per_day: u32,
    pub max_transfer_cost: Option<u64>,
    pub no_show_minutes: Option<i32>,
    /// When that was last changed. A booking that had been made and had started by then is never a no-show.
    pub no_show_since: Option<Timestamp>,
    pub revision: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Branch {
    pub number: BranchId,
    pub id: String,
    pub name: String,
    /// Its record stays, since finished bookings name it.
    pub deleted: bool,
    pub revision: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Model {
    pub number: ModelId,
    pub name: String,
    /// Its record stays, since finished bookings may name it.
    pub deleted: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Vehicle {
    pub number: CarId,
    pub id: String,
    pub model: ModelId,
    pub plate: Option<String>,
    pub metadata: Metadata,
    pub in_service_from: Option<Date>,
    pub retired_from: Option<Date>,
    pub home: BranchId,
    /// Where it last came to rest.
    pub branch: BranchId,
    /// Whatever it had come back from by then needs no more turnaround.
    pub ready_at: Option<Timestamp>,
    /// Its record stays, as that of a car retired long ago, since cars are numbered without gaps.
    pub deleted: bool,
    pub revision: u32,
}

impl Vehicle {
    /// Whether it was said to be ready after it came back at this moment.
    pub fn is_ready_after(&self, back: Minute) -> bool {
        self.ready_at.is_some_and(|ready| back <= minute_of(ready))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct BlockId(pub u64);

/// A block of maintenance.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Block {
    pub number: BlockId,
    pub id: Arc<str>,
    pub car: CarId,
    #[serde(flatten, serialize_with = "starts_and_ends")]
    pub period: Period,
    pub branch: BranchId,
    pub note: Option<Box<str>>,
    /// The id of the first block of its series.
    pub series: Option<Arc<str>>,
    pub revision: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct TransferId(pub u64);

/// An empty drive that is fixed or done.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Transfer {
    pub number: TransferId,
    pub id: Arc<str>,
    pub car: CarId,
    #[serde(rename = "origin")]
    pub from: BranchId,
    #[serde(rename = "destination")]
    pub to: BranchId,
    /// From its departure to when it is expected, or when it arrived.
    #[serde(flatten, serialize_with = "starts_and_ends")]
    pub period: Period,
    /// These two are what the routes said when it was fixed.
    pub minutes: i32,
    pub cost: u64,
    /// The minutes of a turnaround that are still to go when it leaves, and are done after it arrives.
    pub turnaround_left: i32,
    pub done: bool,
    pub arrival_recorded: bool,
}

impl Transfer {
    pub fn status(&self) -> TransferStatus {
        if self.done { TransferStatus::Done } else { TransferStatus::Fixed }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Booking {
    pub number: BookingId,
    pub id: Arc<str>,
    pub status: Status,
    /// What was booked.
    #[serde(flatten, serialize_with = "starts_and_ends")]
    pub period: Period,
    /// When it needs its cars: from later than its start if it got them later, and past its end while it is overdue.
    #[serde(flatten, serialize_with = "needs_from_and_until")]
    pub needs: Period,
    pub models: Models,
    pub quantity: u32,
    /// For a displaced booking, the cars that it had.
    pub cars: Cars,
    pub pinned: bool,
    #[serde(skip_serializing_if = "is_first")]
    pub pickup_branch: BranchId,
    #[serde(skip_serializing_if = "is_first")]
    pub return_branch: BranchId,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reference: Option<Box<str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub channel: Option<Arc<str>>,
    /// Set on a hold, displaced or not, until it is confirmed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expires_at: Option<Timestamp>,
    pub created_at: Timestamp,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub picked_up_at: Option<Timestamp>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub returned_at: Option<Timestamp>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub metadata: Metadata,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trail: Option<Arc<Trail>>,
    pub revision: u32,
}

impl Booking {
    /// The cars that it has, or had until it was completed.
    pub fn own_cars(&self) -> &[CarId] {
        if self.status.holds_cars() || self.status == Status::Completed { &self.cars } else { &[] }
    }

    pub fn is_overdue(&self) -> bool {
        self.status == Status::Active && self.needs.end > self.period.end
    }

    /// From its start to its end, or to when its cars are due back if that is later.
    pub fn extent(&self) -> Period {
        Period::new(self.period.start, self.period.end.max(self.needs.end))
    }

    pub fn trail(&self) -> &Trail {
        self.trail.as_deref().unwrap_or(&NO_TRAIL)
    }

    pub fn edit_trail(&mut self, edit: impl FnOnce(&mut Trail)) {
        let mut trail = self.trail().clone();
        edit(&mut trail);
        self.trail = (trail != NO_TRAIL).then(|| Arc::new(trail));
    }

    /// Its own cars, and then those that it has given back. One may come twice.
    pub fn cars_ever(&self) -> impl Iterator<Item = CarId> {
        self.own_cars().iter().copied().chain(self.trail().former.iter().map(|former| former.car))
    }

    /// When and where a swap last gave it this car.
    pub fn swapped_in(&self, car: CarId) -> Option<(Minute, BranchId)> {
        swapped_in(&self.trail().former, car)
    }

    /// Each time that it has or had the car, in order.
    pub fn spells(&self, car: CarId) -> impl Iterator<Item = Spell> {
        let former = &self.trail().former;
        let past = former.iter().enumerate().filter(move |(_, it)| it.car == car).map(move |(place, it)| {
            let from = swapped_in(&former[..place], car).map_or(self.pickup_branch, |(_, branch)| branch);
            Spell { period: it.period, from, to: it.branch }
        });
        past.chain(self.own_cars().contains(&car).then(|| {
            let (start, from) = self.swapped_in(car).unwrap_or((self.period.start, self.pickup_branch));
            Spell { period: Period::new(start, self.extent().end), from, to: self.return_branch }
        }))
    }
}

/// `commit_change` takes a row that names no branch to be at this one.
fn is_first(branch: &BranchId) -> bool {
    *branch == BranchId(0)
}

pub(crate) fn starts_and_ends<S: Serializer>(period: &Period, to: S) -> Result<S::Ok, S::Error> {
    two_columns(["starts_at", "ends_at"], *period, to)
}

fn needs_from_and_until<S: Serializer>(period: &Period, to: S) -> Result<S::Ok, S::Error> {
    two_columns(["needs_from", "needs_until"], *period, to)
}

fn two_columns<S: Serializer>([start, end]: [&str; 2], period: Period, to: S) -> Result<S::Ok, S::Error> {
    let mut row = to.serialize_map(Some(2))?;
    row.serialize_entry(start, &timestamp_of(period.start))?;
    row.serialize_entry(end, &timestamp_of(period.end))?;
    row.end()
}
