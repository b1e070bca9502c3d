//! Seats waiting demand where a car is free already, moving nobody.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use fleetfit_units::{BookingId, CarId, Minute, ModelId, Period};
use rustc_hash::FxHashMap;

use crate::draft::{Draft, Waiting};

/// With more waiting than this, one pass through time is quicker than a look at every car for each.
const FEW: usize = 32;

/// Each demand takes the first of its models that has a free car, and there the gap that it fits most tightly.
pub(super) fn fill(draft: &mut Draft<'_>) {
    let mut queue = std::mem::take(&mut draft.waiting);
    queue.sort_by_key(|waiting| (waiting.period.start, waiting.claim.models.len(), Reverse(waiting.period.end)));
    let (plan, wanted) = (draft.plan, draft.wanted);
    let wanted: FxHashMap<BookingId, _> = wanted.iter().map(|(id, booking)| (*id, booking)).collect();
    let mut sweeps = (queue.len() > FEW).then(FxHashMap::<ModelId, Sweep>::default);
    queue.retain_mut(|waiting| {
        let id = waiting.claim.booking;
        let booking = wanted.get(&id).copied().or_else(|| plan.booking(id));
        for &model in booking.into_iter().flat_map(|booking| &booking.models) {
            match &mut sweeps {
                _ if waiting.count == 0 => break,
                Some(sweeps) => sweeps.entry(model).or_insert_with(|| Sweep::new(draft, model)).seat(draft, waiting),
                None => seat_tightest(draft, waiting, model),
            }
        }
        waiting.count > 0
    });
    draft.waiting = queue;
}

fn seat_tightest(draft: &mut Draft<'_>, waiting: &mut Waiting, model: ModelId) {
    let period = waiting.period;
    let gaps = draft.plan.cars_of(model).iter().filter_map(|&car| Some((draft.lane(car).gap_around(period)?, car)));
    let mut fits: Vec<_> = gaps.map(|(gap, car)| (looseness(period, gap), car)).collect();
    let count = waiting.count as usize;
    if count < fits.len() {
        fits.select_nth_unstable(count);
        fits.truncate(count);
    }
    for (_, car) in fits {
        draft.seat(waiting, car);
    }
}

/// A booking that touches a neighbour leaves one gap and not two, so the nearer side counts first.
fn looseness(period: Period, gap: Period) -> (i32, i32) {
    let (before, after) = (period.start.0 - gap.start.0, gap.end.0 - period.end.0);
    (before.min(after), before.max(after))
}

/// One model's cars, for demands that come in order of start.
struct Sweep {
    /// The cars that are idle now, by the end of their gap.
    idle: BTreeSet<(Minute, CarId)>,
    /// The other cars, by when to look at them again.
    busy: BinaryHeap<Reverse<(Minute, CarId)>>,
}

impl Sweep {
    fn new(draft: &Draft<'_>, model: ModelId) -> Self {
        let busy = draft.plan.cars_of(model).iter().map(|&car| Reverse((Minute::DAWN, car))).collect();
        Self { idle: BTreeSet::new(), busy }
    }

    fn seat(&mut self, draft: &mut Draft<'_>, waiting: &mut Waiting) {
        let period = waiting.period;
        self.advance(draft, period.start);
        while waiting.count > 0
            && let Some(&(end, car)) = self.idle.range((period.end, CarId(0))..).next()
        {
            self.idle.remove(&(end, car));
            self.busy.push(Reverse((period.end, car)));
            draft.seat(waiting, car);
        }
    }

    fn advance(&mut self, draft: &Draft<'_>, now: Minute) {
        while let Some(&(end, car)) = self.idle.first().filter(|(end, _)| *end <= now) {
            self.idle.pop_first();
            self.busy.push(Reverse((end, car)));
        }
        let instant = Period::new(now, now + 1);
        while let Some(&Reverse((_, car))) = self.busy.peek().filter(|Reverse((due, _))| *due <= now) {
            self.busy.pop();
            let lane = draft.lane(car);
            self.idle.extend(lane.gap_around(instant).map(|gap| (gap.end, car)));
            self.busy.extend(lane.during(instant).map(|(held, _)| Reverse((held.end, car))));
        }
    }
}
