//! One edit of one record: what it was, and what it became.

use std::sync::Arc;

use fleetfit_store::{Block, BlockId, Booking, Branch, Model, Subject, Transfer, TransferId, Vehicle};
use fleetfit_units::{BranchId, CarId, Cars, ModelId};
use rustc_hash::FxHashMap;

use crate::fleet::Fleet;
use crate::life::Action;

#[derive(Clone, Debug)]
pub(super) enum Edit {
    Rules { subject: Subject, before: Arc<Fleet> },
    Branch { number: BranchId, before: Option<Branch> },
    Model { number: ModelId, before: Option<Model> },
    Vehicle { car: CarId, before: Option<Vehicle> },
    Block { number: BlockId, before: Option<Arc<Block>>, after: Option<Arc<Block>> },
    Transfer { number: TransferId, before: Option<Arc<Transfer>>, after: Option<Arc<Transfer>> },
    Booking { before: Option<Arc<Booking>>, after: Arc<Booking>, action: Action },
}

impl Edit {
    pub fn undo(self, fleet: &mut Fleet) {
        match self {
            Self::Rules { before, .. } => {
                let head = std::mem::replace(fleet, Arc::unwrap_or_clone(before)).head;
                fleet.set_head(head);
            }
            Self::Branch { number, before } => drop(fleet.set_branch(number, before)),
            Self::Model { number, before } => drop(fleet.set_model(number, before)),
            Self::Vehicle { before: Some(before), .. } => drop(fleet.set_vehicle(before)),
            Self::Vehicle { before: None, .. } => fleet.pop_vehicle(),
            Self::Block { number, before, .. } => drop(fleet.set_block(number, before)),
            Self::Transfer { number, before, .. } => drop(fleet.set_transfer(number, before)),
            Self::Booking { before, after, .. } => drop(fleet.set_booking(after.number, before)),
        }
    }

    pub fn subject(&self) -> Subject {
        match self {
            Self::Rules { subject, .. } => *subject,
            Self::Branch { number, .. } => Subject::Branch(*number),
            Self::Model { number, .. } => Subject::Model(*number),
            Self::Vehicle { car, .. } => Subject::Vehicle(*car),
            Self::Block { number, .. } => Subject::Block(*number),
            Self::Transfer { number, .. } => Subject::Transfer(*number),
            Self::Booking { after, .. } => Subject::Booking(after.number),
        }
    }

    /// The cars in whose history it belongs.
    pub fn cars(&self) -> Cars {
        let mut cars: Cars = match self {
            Self::Rules { .. } | Self::Branch { .. } | Self::Model { .. } => Cars::new(),
            Self::Vehicle { car, .. } => Cars::from_slice(&[*car]),
            Self::Block { before, after, .. } => before.iter().chain(after).map(|block| block.car).collect(),
            Self::Transfer { before, after, .. } => before.iter().chain(after).map(|transfer| transfer.car).collect(),
            Self::Booking { after, action: Action::Book | Action::Correct | Action::RenameCar, .. } => {
                after.cars_ever().collect()
            }
            Self::Booking { before, after, .. } => {
                before.iter().chain([after]).flat_map(|booking| booking.own_cars()).copied().collect()
            }
        };
        cars.sort_unstable();
        cars.dedup();
        cars
    }

    /// Makes this edit stand also for a later one of the same record.
    fn absorb(&mut self, later: &Self) {
        match (self, later) {
            (Self::Block { after, .. }, Self::Block { after: latest, .. }) => after.clone_from(latest),
            (Self::Transfer { after, .. }, Self::Transfer { after: latest, .. }) => after.clone_from(latest),
            (Self::Booking { after, action, .. }, Self::Booking { after: latest, action: later_action, .. }) => {
                after.clone_from(latest);
                if *action == Action::Move {
                    *action = *later_action;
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
