//! Seats waiting demand where a car is free already, moving nobody.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use fleetfit_units::{BookingId, CarId, Minute, ModelId, Period};
use rustc_hash::FxHashMap;

use super::decision::{Progress, accept_if_seated};
use crate::plan::{Proposal, Waiting};
use crate::verdict::Step;

/// With more waiting than this, one pass through time is quicker than a look at every car for each.
const FEW: usize = 32;

/// Each demand takes the first of its models that has a free car, and there the gap that it fits best.
pub(super) fn seat(proposal: &mut Proposal<'_>) -> Progress {
    let mut queue = std::mem::take(&mut proposal.waiting);
    queue.sort_by_key(|waiting| (waiting.stop.start.at, waiting.claim.models.len(), Reverse(waiting.stop.end.at)));
    let (plan, wanted) = (proposal.plan, proposal.wanted);
    let wanted: FxHashMap<BookingId, _> = wanted.iter().map(|(id, booking)| (*id, booking)).collect();
    let mut sweeps = (queue.len() > FEW).then(FxHashMap::<ModelId, Sweep>::default);
    queue.retain_mut(|waiting| {
        let id = waiting.claim.booking;
        let booking = wanted.get(&id).copied().or_else(|| plan.booking(id));
        for &model in booking.into_iter().flat_map(|booking| &booking.models) {
            match &mut sweeps {
                _ if waiting.count == 0 => break,
                Some(sweeps) => {
                    sweeps.entry(model).or_insert_with(|| Sweep::new(proposal, model)).seat(proposal, waiting)
                }
                None => seat_best(proposal, waiting, model),
            }
        }
        waiting.count > 0
    });
    proposal.waiting = queue;
    accept_if_seated(proposal, Step::FreeGap)
}

fn seat_best(proposal: &mut Proposal<'_>, waiting: &mut Waiting, model: ModelId) {
    let cars = proposal.plan.cars_of(model).iter();
    let mut fits: Vec<_> = cars.filter_map(|&car| Some((proposal.fit(car, waiting.stop)?, car))).collect();
    let count = waiting.count as usize;
    if count < fits.len() {
        fits.select_nth_unstable(count);
        fits.truncate(count);
    }
    for (_, car) in fits {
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
            && let Some(&(end, car)) =
                self.idle.range((period.end, CarId(0))..).find(|it| proposal.fit(it.1, stop).is_some())
        {
            self.idle.remove(&(end, car));
            self.busy.push(Reverse((period.end, car)));
            proposal.seat(waiting, car);
        }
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
