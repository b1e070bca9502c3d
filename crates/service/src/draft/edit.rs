//! One step of a change: what a record was, and what it became.

use std::sync::Arc;

use fleetfit_store::{Block, BlockId, Booking, Settings, Subject, Vehicle};
use fleetfit_units::{CarId, ModelId};
use fleetfit_wire::Status;
use rustc_hash::FxHashMap;

use crate::fleet::Fleet;
use crate::zone::Zone;
use crate::{Error, Result};

/// Why a booking changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Created,
    Amended,
    Confirmed,
    PickedUp,
    Overdue,
    Returned,
    Completed,
    Cancelled,
    Expired,
    Moved,
    Displaced,
    Restored,
}

impl Cause {
    pub fn event(self) -> &'static str {
        match self {
            Self::Created => "booking.created",
            Self::Amended => "booking.amended",
            Self::Confirmed => "booking.confirmed",
            Self::PickedUp => "booking.picked_up",
            Self::Overdue => "booking.overdue",
            Self::Returned => "booking.returned",
            Self::Completed => "booking.completed",
            Self::Cancelled => "booking.cancelled",
            Self::Expired => "booking.expired",
            Self::Moved => "booking.moved",
            Self::Displaced => "booking.displaced",
            Self::Restored => "booking.restored",
        }
    }

    /// Whether it raises the revision, and so fails an `If-Match`.
    pub(super) fn is_an_edit(self) -> bool {
        !matches!(self, Self::Created | Self::Moved | Self::Overdue)
    }
}

#[derive(Clone, Debug)]
pub(super) enum Edit {
    Settings { before: Settings, zone: Zone },
    Model(ModelId),
    Vehicle { car: CarId, before: Option<Vehicle> },
    Block { number: BlockId, before: Option<Arc<Block>>, after: Option<Arc<Block>> },
    Booking { before: Option<Arc<Booking>>, after: Arc<Booking>, cause: Cause },
}

impl Edit {
    pub fn undo(self, fleet: &mut Fleet) {
        match self {
            Self::Settings { before, zone } => drop(fleet.set_settings(before, zone)),
            Self::Model(_) => fleet.pop_model(),
            Self::Vehicle { before: Some(before), .. } => drop(fleet.set_vehicle(before)),
            Self::Vehicle { before: None, .. } => fleet.pop_vehicle(),
            Self::Block { number, before, .. } => drop(fleet.set_block(number, before)),
            Self::Booking { before, after, .. } => drop(fleet.set_booking(after.number, before)),
        }
    }

    pub fn subject(&self) -> Subject {
        match self {
            Self::Settings { .. } => Subject::Fleet(0),
            Self::Model(model) => Subject::Model(*model),
            Self::Vehicle { car, .. } => Subject::Vehicle(*car),
            Self::Block { number, .. } => Subject::Block(*number),
            Self::Booking { after, .. } => Subject::Booking(after.number),
        }
    }

    pub fn may_free_cars(&self) -> bool {
        match self {
            Self::Settings { .. } | Self::Vehicle { .. } => true,
            Self::Model(_) => false,
            Self::Block { before, .. } => before.is_some(),
            Self::Booking { cause: Cause::Created, after, .. } => after.status == Status::Displaced,
            Self::Booking { before, cause, .. } => {
                use Cause::{Amended, Cancelled, Displaced, Expired, Returned};
                matches!(cause, Amended | Returned | Cancelled | Expired | Displaced)
                    && before.as_ref().is_some_and(|before| before.status.holds_cars())
            }
        }
    }

    /// Makes this edit stand also for a later one of the same record.
    fn absorb(&mut self, later: &Self) {
        match (self, later) {
            (Self::Block { after, .. }, Self::Block { after: latest, .. }) => after.clone_from(latest),
            (Self::Booking { after, cause, .. }, Self::Booking { after: latest, cause: later_cause, .. }) => {
                after.clone_from(latest);
                if *cause == Cause::Moved {
                    *cause = *later_cause;
                }
            }
            // The others keep only what was before; what came after is in the fleet.
            _ => {}
        }
    }
}

/// One edit for each record, from what it first was to what it last became, in the order of their first edits.
pub(super) fn net(edits: &[Edit]) -> Vec<Edit> {
    let (mut net, mut places) = (Vec::<Edit>::new(), FxHashMap::default());
    for edit in edits {
        let place = *places.entry(edit.subject()).or_insert(net.len());
        match net.get_mut(place) {
            Some(first) => first.absorb(edit),
            None => net.push(edit.clone()),
        }
    }
    net
}

pub(super) fn expect_room(pointer: &str, count: usize, limit: usize, what: &str) -> Result<()> {
    if count < limit {
        Ok(())
    } else {
        Err(Error::invalid(pointer, format!("a fleet may have at most {limit} {what}")))
    }
}
