//! A copy of a plan that a query changes step by step, and can take back.

use std::collections::{BTreeMap, BTreeSet};

use fleetfit_units::BookingId;

use crate::booking::{Booking, Wanted, count_lost};
use crate::plan::{Clash, Plan};
use crate::verdict::{Assignment, Verdict};

pub(super) struct WorkingCopy<'a> {
    pub original: &'a Plan,
    /// To be changed only through the methods here.
    pub plan: Plan,
    /// Each booking that was lifted or put, as it was before.
    edits: Vec<(BookingId, Option<Booking>)>,
    /// No other booking differs between the two plans.
    touched: BTreeSet<BookingId>,
}

/// A state that a copy can go back to.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize);

impl<'a> WorkingCopy<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self { original: plan, plan: plan.clone(), edits: Vec::new(), touched: BTreeSet::new() }
    }

    pub fn lift(&mut self, id: BookingId) -> Option<Booking> {
        let booking = self.plan.remove(id)?;
        self.touched.insert(id);
        self.edits.push((id, Some(booking.clone())));
        Some(booking)
    }

    pub fn put(&mut self, id: BookingId, booking: Booking) -> Result<(), Clash> {
        self.plan.insert(id, booking)?;
        self.touched.insert(id);
        self.edits.push((id, None));
        Ok(())
    }

    /// See [`Plan::restore`].
    pub fn restore(&mut self, id: BookingId, booking: Booking) {
        self.plan.restore(id, booking);
        self.edits.push((id, None));
    }

    /// Carries out a verdict if it is feasible, and says whether it was. The plan checks every booking again, and if one
    /// does not fit, nothing changes.
    pub fn accept(&mut self, wanted: &Wanted, verdict: &Verdict) -> bool {
        let Verdict::Feasible(assignment) = verdict else { return false };
        let wanted: BTreeMap<_, _> = wanted.iter().map(|(id, booking)| (id, booking)).collect();
        let mark = self.mark();
        let lift = |(id, _): &(BookingId, _)| self.lift(*id).unwrap_or_else(|| wanted[id].clone());
        let lifted: Vec<_> = assignment.iter().map(lift).collect();
        let mut moves = assignment.iter().zip(lifted);
        let fits = moves.all(|((id, cars), it)| self.put(*id, Booking { cars: cars.clone(), ..it }).is_ok());
        if !fits {
            self.back_to(mark);
        }
        fits
    }

    pub fn mark(&self) -> Mark {
        Mark(self.edits.len())
    }

    /// The bookings that have been edited since a mark, as they were then.
    pub fn edited_since(&self, mark: Mark) -> BTreeMap<BookingId, Option<&Booking>> {
        self.edits[mark.0..].iter().rev().map(|(id, before)| (*id, before.as_ref())).collect()
    }

    pub fn back_to(&mut self, mark: Mark) {
        for (id, before) in self.edits.drain(mark.0..).rev() {
            match before {
                Some(booking) => self.plan.restore(id, booking),
                None => drop(self.plan.remove(id)),
            }
        }
    }

    /// The bookings of the original that may have changed, as they were.
    pub fn originals(&self) -> impl Iterator<Item = (BookingId, &'a Booking)> {
        self.touched.iter().filter_map(|&id| Some((id, self.original.booking(id)?)))
    }

    /// The cars of each booking that is new, or has other cars than it had.
    pub fn changes(&self) -> Assignment {
        let changed = |&id: &BookingId| {
            let cars = &self.plan.booking(id)?.cars;
            self.original.booking(id).is_none_or(|was| count_lost(&was.cars, cars) > 0).then(|| (id, cars.clone()))
        };
        self.touched.iter().filter_map(changed).collect()
    }
}
