//! Seats waiting demand where a car is free already, moving nobody.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use fleetfit_units::{BookingId, CarId, Minute, ModelId, Period};
use rustc_hash::FxHashMap;

use super::decision::{Progress, accept_if_seated};
use crate::plan::{Proposal, Waiting};
use crate::rule::Stop;
use crate::verdict::Step;

/// With more waiting than this, one pass through time is quicker than a look at every car for each.
const FEW: usize = 32;
/// At one branch, the best of so many more free cars than are wanted fits about as well as the best of all.
const SPARE_FITS: usize = 48;

/// Each demand takes the free car whose transfers cost least; of those, one of its first model that has any; and of
/// those, the gap that it fits best.
pub(super) fn seat(proposal: &mut Proposal<'_>) -> Progress {
    let mut queue = std::mem::take(&mut proposal.waiting);
    queue.sort_by_key(|waiting| (waiting.stop.start.at, waiting.claim.models.len(), Reverse(waiting.stop.end.at)));
    let (plan, wanted) = (proposal.plan, proposal.wanted);
    let wanted: FxHashMap<BookingId, _> = wanted.iter().map(|(id, booking)| (*id, booking)).collect();
    let mut sweeps = (queue.len() > FEW).then(FxHashMap::<ModelId, Sweep>::default);
    queue.retain_mut(|waiting| {
        let id = waiting.claim.booking;
        let booking = wanted.get(&id).copied().or_else(|| plan.booking(id));
        let models = booking.map_or(&[][..], |booking| &booking.models);
        // With branches, a later model may have the car that is cheapest to bring.
        for models in models.chunks(if proposal.has_branches && sweeps.is_none() { usize::MAX } else { 1 }) {
            match &mut sweeps {
                _ if waiting.count == 0 => break,
                Some(sweeps) => {
                    sweeps.entry(models[0]).or_insert_with(|| Sweep::new(proposal, models[0])).seat(proposal, waiting)
                }
                None => seat_best(proposal, waiting, models),
            }
        }
        waiting.count > 0
    });
    proposal.waiting = queue;
    accept_if_seated(proposal, Step::FreeGap)
}

fn seat_best(proposal: &mut Proposal<'_>, waiting: &mut Waiting, models: &[ModelId]) {
    let (mut fits, count) = (Vec::new(), waiting.count as usize);
    let enough = if proposal.has_branches { usize::MAX } else { count.saturating_add(SPARE_FITS) };
    for (&model, rank) in models.iter().zip(0u32..) {
        let fit = |&car: &CarId| proposal.fit(car, waiting.stop).map(|fit| (fit.cost, rank, fit, car));
        // Each booking starts somewhere else, or the cars that come first would fill up and be looked at in vain.
        let cars = proposal.plan.cars_of(model);
        let (earlier, later) = cars.split_at(proposal.plan.fingerprint() as usize % cars.len().max(1));
        fits.extend(later.iter().chain(earlier).filter_map(fit).take(enough));
    }
    if count < fits.len() {
        fits.select_nth_unstable(count);
        fits.truncate(count);
    }
    for (.., car) in fits {
        proposal.seat(waiting, car);
    }
}

/// One model's cars, for demands that come in order of start.
struct Sweep {
    /// The cars that are idle now, by the end of their gap.
    idle: BTreeSet<(Minute, CarId)>,
    /// The other cars, by when to look at them again.
    busy: BinaryHeap<Reverse<(Minute, CarId)>>,
}

impl Sweep {
    fn new(proposal: &Proposal<'_>, model: ModelId) -> Self {
        let busy = proposal.plan.cars_of(model).iter().map(|&car| Reverse((Minute::DAWN, car))).collect();
        Self { idle: BTreeSet::new(), busy }
    }

    fn seat(&mut self, proposal: &mut Proposal<'_>, waiting: &mut Waiting) {
        let (stop, period) = (waiting.stop, waiting.stop.period());
        self.advance(proposal, period.start);
        while waiting.count > 0
            && let Some((end, car)) = self.cheapest(proposal, stop)
        {
            self.idle.remove(&(end, car));
            self.busy.push(Reverse((period.end, car)));
            proposal.seat(waiting, car);
        }
    }

    /// Of the idle cars that add no cost, the one whose gap ends first; or else the cheapest.
    fn cheapest(&self, proposal: &Proposal<'_>, stop: Stop) -> Option<(Minute, CarId)> {
        let mut best = None;
        for &(end, car) in self.idle.range((stop.end.at, CarId(0))..) {
            best = best.into_iter().chain(proposal.fit(car, stop).map(|fit| (fit.cost, end, car))).min();
            if best.is_some_and(|(cost, ..)| cost <= 0) {
                break;
            }
        }
        best.map(|(_, end, car)| (end, car))
    }

    fn advance(&mut self, proposal: &Proposal<'_>, now: Minute) {
        while let Some(&(end, car)) = self.idle.first().filter(|(end, _)| *end <= now) {
            self.idle.pop_first();
            self.busy.push(Reverse((end, car)));
        }
        while let Some(&Reverse((_, car))) = self.busy.peek().filter(|Reverse((due, _))| *due <= now) {
            self.busy.pop();
            match proposal.schedule(car).during(Period::new(now, now + 1)).next() {
                Some((stop, _)) => self.busy.push(Reverse((stop.end.at, car))),
                None => drop(self.idle.insert((proposal.schedule(car).gap_at(now).closes.at, car))),
            }
        }
    }
}
