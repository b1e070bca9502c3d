//! A plan with changes pencilled in, and the demand that still waits for cars.

use std::collections::BTreeMap;

use fleetfit_units::{BookingId, CarId, Cars, Period};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::plan::{Claim, Holder, Lane};
use crate::{Assignment, Booking, Plan, Reason, ReasonKind};

/// Cars that one booking still needs.
#[derive(Clone, Debug)]
pub(crate) struct Waiting {
    pub claim: Claim,
    pub period: Period,
    pub count: u32,
}

/// One booking changes one car. `None` is the waiting list.
#[derive(Clone, Debug)]
pub(crate) struct Move {
    pub claim: Claim,
    pub period: Period,
    pub from: Option<CarId>,
    pub to: Option<CarId>,
}

/// Every step of a decision works on a draft, which copies a car's lane when it first changes it.
#[derive(Clone, Debug)]
pub(crate) struct Draft<'a> {
    pub plan: &'a Plan,
    pub wanted: &'a [(BookingId, Booking)],
    /// By car; as short as the changes allow.
    changed: Vec<Option<Box<Lane>>>,
    pub waiting: Vec<Waiting>,
}

impl<'a> Draft<'a> {
    /// Gives the wanted bookings their fixed cars, and then those that they would rather have, if free.
    pub fn new(plan: &'a Plan, wanted: &'a [(BookingId, Booking)]) -> Result<Self, Reason> {
        let mut draft = Self { plan, wanted, changed: Vec::new(), waiting: Vec::new() };
        let mut evicted = Vec::new();
        for (id, booking) in wanted {
            draft.fix(*id, booking, &mut evicted)?;
        }
        for (id, booking) in wanted {
            let fixed = fixed_cars(booking).len();
            let count = booking.quantity.saturating_sub(fixed as u32);
            let waiting = Waiting { claim: Claim::of(*id, booking), period: booking.period, count };
            draft.offer(waiting, &booking.cars[fixed..]);
        }
        draft.waiting.append(&mut evicted);
        Ok(draft)
    }

    fn fix(&mut self, id: BookingId, booking: &Booking, evicted: &mut Vec<Waiting>) -> Result<(), Reason> {
        let Booking { period, ref models, .. } = *booking;
        let (mut cars, mut bookings) = (Vec::new(), vec![id]);
        for &car in fixed_cars(booking) {
            if !self.plan.car(car).is_some_and(|known| models.contains(&known.model)) {
                cars.push(car);
                continue;
            }
            let mut in_the_way = Vec::new();
            for (held, holder) in self.lane(car).during(period) {
                match holder {
                    Holder::Movable(claim) => in_the_way.push(Waiting { claim: claim.clone(), period: held, count: 1 }),
                    Holder::Fixed(_) | Holder::Outage => {
                        cars.push(car);
                        bookings.extend(holder.booking());
                    }
                }
            }
            if cars.last() != Some(&car) {
                let lane = self.lane_mut(car);
                for waiting in &in_the_way {
                    lane.remove(waiting.period);
                }
                lane.insert(period, Holder::Fixed(id));
                evicted.append(&mut in_the_way);
            }
        }
        if cars.is_empty() {
            return Ok(());
        }
        cars.dedup();
        Err(Reason::new(ReasonKind::VehicleUnavailable { cars }, period, models.iter().copied(), bookings))
    }

    /// Seats the demand on those of `cars` that suit it and are free. The rest of it waits.
    pub fn offer(&mut self, mut waiting: Waiting, cars: &[CarId]) {
        for &car in cars.iter().filter(|car| car.index() < self.plan.car_count()) {
            let lane = self.lane(car);
            if waiting.count > 0 && waiting.claim.models.contains(lane.model) && lane.is_free(waiting.period) {
                self.seat(&mut waiting, car);
            }
        }
        if waiting.count > 0 {
            self.waiting.push(waiting);
        }
    }

    /// The car must be free.
    pub fn seat(&mut self, waiting: &mut Waiting, car: CarId) {
        self.lane_mut(car).insert(waiting.period, Holder::Movable(waiting.claim.clone()));
        waiting.count -= 1;
    }

    /// Follows an assignment made for another state of the plan, as far as it still fits.
    pub fn follow(&mut self, advice: &Assignment) {
        let wanted: FxHashMap<_, _> = self.wanted.iter().map(|(id, booking)| (*id, booking.period)).collect();
        let advice: FxHashMap<_, _> = advice.iter().map(|(id, cars)| (*id, cars)).collect();
        let now = self.assignment();
        let moved: FxHashMap<_, _> = now.iter().map(|(id, cars)| (*id, cars)).collect();
        for (&id, advised) in &advice {
            let planned = self.plan.booking(id);
            let period = wanted.get(&id).copied().or(planned.map(|booking| booking.period));
            let cars = moved.get(&id).copied().or(planned.map(|booking| &booking.cars));
            let (Some(period), Some(cars)) = (period, cars) else { continue };
            for &car in cars.iter().filter(|car| !advised.contains(car)) {
                if let Some((_, Holder::Movable(claim))) = { self.lane(car).during(period).next() } {
                    self.waiting.push(Waiting { claim: claim.clone(), period, count: 1 });
                    self.lane_mut(car).remove(period);
                }
            }
        }
        for waiting in std::mem::take(&mut self.waiting) {
            let cars = advice.get(&waiting.claim.booking).map_or(&[][..], |cars| cars);
            self.offer(waiting, cars);
        }
    }

    /// Makes all the moves at once.
    pub fn apply(&mut self, moves: Vec<Move>) {
        let mut seated = FxHashMap::<BookingId, u32>::default();
        for step in &moves {
            match step.from {
                Some(car) => drop(self.lane_mut(car).remove(step.period)),
                None => *seated.entry(step.claim.booking).or_default() += 1,
            }
        }
        self.waiting.retain_mut(|waiting| {
            if let Some(count) = seated.get_mut(&waiting.claim.booking) {
                let served = waiting.count.min(*count);
                (waiting.count, *count) = (waiting.count - served, *count - served);
            }
            waiting.count > 0
        });
        for Move { claim, period, to, .. } in moves {
            match to {
                Some(car) => self.lane_mut(car).insert(period, Holder::Movable(claim)),
                None => self.waiting.push(Waiting { claim, period, count: 1 }),
            }
        }
    }

    /// The cars of the wanted bookings, in their order, and then of the others whose cars differ from the plan's.
    pub fn assignment(&self) -> Assignment {
        let (mut gained, mut lost) = (FxHashMap::<_, Cars>::default(), BTreeMap::<_, Cars>::new());
        for (car, lane) in (0..).map(CarId).zip(&self.changed) {
            let Some(after) = lane else { continue };
            let before = self.plan.lane(car);
            only_in(after, before).for_each(|id| gained.entry(id).or_default().push(car));
            only_in(before, after).for_each(|id| lost.entry(id).or_default().push(car));
        }
        let mut assignment = Assignment::with_capacity(self.wanted.len() + lost.len());
        for (id, booking) in self.wanted {
            let mut cars = gained.remove(id).unwrap_or_default();
            keep_order(&mut cars, &booking.cars);
            assignment.push((*id, cars));
        }
        for (id, left) in lost {
            let mut new = gained.remove(&id).unwrap_or_default().into_iter();
            let old = self.plan.booking(id).into_iter().flat_map(|booking| &booking.cars);
            let cars = old.filter_map(|&car| if left.contains(&car) { new.next() } else { Some(car) });
            assignment.push((id, cars.collect()));
        }
        assignment
    }

    /// From the first start to the last end of the demand that waits.
    pub fn waiting_span(&self) -> Period {
        self.waiting.iter().map(|waiting| waiting.period).reduce(Period::hull).unwrap_or(Period::ALWAYS)
    }

    pub fn waiting_cars(&self) -> u64 {
        self.waiting.iter().map(|waiting| u64::from(waiting.count)).sum()
    }

    pub fn lane(&self, car: CarId) -> &Lane {
        match self.changed.get(car.index()) {
            Some(Some(lane)) => lane,
            _ => self.plan.lane(car),
        }
    }

    fn lane_mut(&mut self, car: CarId) -> &mut Lane {
        self.changed.resize_with(self.changed.len().max(car.index() + 1), || None);
        self.changed[car.index()].get_or_insert_with(|| Box::new(self.plan.lane(car).clone()))
    }
}

fn fixed_cars(booking: &Booking) -> &[CarId] {
    &booking.cars[..booking.cars.len().min(booking.fixed as usize)]
}

/// The bookings that are on one version of a lane and not on the other.
fn only_in(lane: &Lane, other: &Lane) -> impl Iterator<Item = BookingId> {
    let mut others = other.during(Period::ALWAYS).peekable();
    lane.during(Period::ALWAYS).filter_map(move |(period, holder)| {
        while others.next_if(|&(earlier, _)| earlier < period).is_some() {}
        holder.booking().filter(|&id| others.peek().is_none_or(|(_, other)| other.booking() != Some(id)))
    })
}

/// Puts first, and in their order, the cars that the booking came with: its fixed ones must lead.
fn keep_order(cars: &mut Cars, before: &[CarId]) {
    if cars.len() > 1 && !before.is_empty() {
        let mut unlisted: FxHashSet<_> = cars.iter().copied().collect();
        *cars = before.iter().chain(cars.iter()).copied().filter(|car| unlisted.remove(car)).collect();
    }
}
