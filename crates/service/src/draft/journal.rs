//! All that has been drafted since the last commit.

use std::time::Duration;

use fleetfit_store::{Change, EventRow, Head, Subject, TurndownRow};

use super::edit::{Edit, net};
use super::occupancy;
use crate::fleet::Fleet;

#[derive(Debug)]
pub struct Journal {
    pub(super) edits: Vec<Edit>,
    pub(super) events: Vec<EventRow>,
    /// These outlive the refused change that they tell of.
    pub(super) turndowns: Vec<TurndownRow>,
    /// How long the writer may search for what nobody asked: cars for the displaced, or for those whose car is late.
    pub(super) search_budget: Duration,
    /// The operations that are drafted together share one such budget.
    pub(super) search_time_left: Duration,
}

#[derive(Clone, Copy, Debug)]
pub struct Savepoint {
    pub(super) edits: usize,
    events: usize,
    pub(super) head: Head,
}

impl Journal {
    pub fn new(search_budget: Duration) -> Self {
        let (edits, events, turndowns) = Default::default();
        Self { edits, events, turndowns, search_budget, search_time_left: search_budget }
    }

    pub fn savepoint(&self, fleet: &Fleet) -> Savepoint {
        Savepoint { edits: self.edits.len(), events: self.events.len(), head: fleet.head }
    }

    pub fn undo_to(&mut self, savepoint: Savepoint, fleet: &mut Fleet) {
        fleet.set_head(savepoint.head);
        self.edits.drain(savepoint.edits..).rev().for_each(|edit| edit.undo(fleet));
        self.events.truncate(savepoint.events);
        fleet.update_plan();
        fleet.take_newly_stranded();
    }

    /// The rows to store. The edits stay, in case they must be undone.
    pub fn take_change(&mut self, fleet: &Fleet) -> Change {
        let (events, turndowns) = (std::mem::take(&mut self.events), std::mem::take(&mut self.turndowns));
        let mut change = Change { events, turndowns, ..Change::default() };
        let edits = net(&self.edits);
        occupancy::update(&mut change, &edits, fleet);
        for edit in edits {
            match edit {
                Edit::Rules { subject: Subject::Routes(_), .. } => {
                    change.routes = Some(fleet.catalog.branches.routes().clone())
                }
                Edit::Rules { .. } => change.settings = Some(fleet.catalog.settings.clone()),
                Edit::Branch { number, .. } => change.branches.extend(fleet.catalog.branches.get(number).cloned()),
                Edit::Model { number, .. } => change.models.push(fleet.catalog.all_models()[number.index()].clone()),
                Edit::Vehicle { car, .. } => change.vehicles.push(fleet.catalog.vehicle(car).clone()),
                Edit::Block { after: Some(block), .. } => change.blocks.push(block),
                Edit::Block { number, after: None, .. } => change.deleted_blocks.push(number),
                Edit::Transfer { after: Some(transfer), .. } => change.transfers.push(transfer),
                Edit::Transfer { number, after: None, .. } => change.deleted_transfers.push(number),
                Edit::Booking { after, .. } => change.bookings.push(after),
            }
        }
        change
    }
}
