//! A plan with changes pencilled in, and the demand that still waits for cars.

use std::collections::BTreeMap;

use fleetfit_units::{BookingId, CarId, Cars, Period};
use rustc_hash::FxHashMap;

use super::{Claim, Holder, Plan, Schedule};
use crate::booking::{Booking, Wanted, among};
use crate::rule::{Fit, Stop};
use crate::verdict::{Assignment, Reason, ReasonKind};

/// Cars that one booking still needs.
#[derive(Clone, Debug)]
pub(crate) struct Waiting {
    pub claim: Claim,
    pub stop: Stop,
    pub count: u32,
}

/// One booking changes one car. `None` is the waiting list.
#[derive(Clone, Debug)]
pub(crate) struct Move {
    pub claim: Claim,
    pub stop: Stop,
    pub from: Option<CarId>,
    pub to: Option<CarId>,
}

/// Every step of a decision works on a proposal, which copies a car's schedule when it first changes it.
#[derive(Clone, Debug)]
pub(crate) struct Proposal<'a> {
    pub plan: &'a Plan,
    pub wanted: &'a Wanted,
    /// Whether the plan has branches, or a wanted booking names one.
    pub has_branches: bool,
    /// By car; as short as the changes allow.
    changed: Vec<Option<Box<Schedule>>>,
    pub waiting: Vec<Waiting>,
}

impl<'a> Proposal<'a> {
    pub fn unchanged(plan: &'a Plan) -> Self {
        Self { plan, wanted: &[], has_branches: plan.has_branches(), changed: Vec::new(), waiting: Vec::new() }
    }

    /// Gives the wanted bookings their fixed cars, and then those that they would rather have, if free.
    pub fn new(plan: &'a Plan, wanted: &'a Wanted) -> Result<Self, Reason> {
        let has_branches = plan.has_branches() || wanted.iter().any(|(_, booking)| booking.names_a_branch());
        let mut proposal = Self { wanted, has_branches, ..Self::unchanged(plan) };
        let mut evicted = Vec::new();
        for (id, booking) in wanted {
            proposal.fix(*id, booking, &mut evicted)?;
        }
        for (id, booking) in wanted {
            let fixed = booking.fixed_cars().len();
            let count = booking.quantity.saturating_sub(fixed as u32);
            let waiting = Waiting { claim: Claim::of(*id, booking), stop: booking.stop(), count };
            proposal.offer(waiting, &mut booking.cars[fixed..].iter());
        }
        proposal.waiting.append(&mut evicted);
        Ok(proposal)
    }

    fn fix(&mut self, id: BookingId, booking: &Booking, evicted: &mut Vec<Waiting>) -> Result<(), Reason> {
        let (mut cars, mut bookings, mut period) = (Vec::new(), vec![id], booking.period);
        for &car in booking.fixed_cars() {
            if !self.plan.suits(car, booking) {
                cars.push(car);
                continue;
            }
            let mut in_the_way = Vec::new();
            for (stop, holder) in self.schedule(car).rivals(booking.stop(), &self.plan.rule) {
                match holder {
                    Holder::Movable(claim) => in_the_way.push(Waiting { claim: claim.clone(), stop, count: 1 }),
                    Holder::Outage => cars.push(car),
                    Holder::Fixed(rival) => {
                        cars.push(car);
                        bookings.push(*rival);
                        // The period must touch the rival, which may be a drive away.
                        period = period.hull(Period::new(stop.end.at - 1, stop.start.at + 1));
                    }
                }
            }
            if cars.last() != Some(&car) {
                let schedule = self.schedule_mut(car);
                in_the_way.iter().for_each(|waiting| schedule.remove(waiting.stop));
                schedule.insert(booking.stop(), Holder::Fixed(id));
                evicted.append(&mut in_the_way);
            }
        }
        if cars.is_empty() {
            return Ok(());
        }
        cars.dedup();
        Err(Reason::new(ReasonKind::VehicleUnavailable { cars }, period, booking.models.clone(), bookings))
    }

    /// Seats the demand on the first of `cars` that suit it and are free. The rest of it waits.
    fn offer<'c>(&mut self, mut waiting: Waiting, cars: &mut impl Iterator<Item = &'c CarId>) {
        while waiting.count > 0
            && let Some(&car) = cars.find(|car| car.index() < self.plan.car_count())
        {
            if waiting.claim.models.contains(self.schedule(car).model) && self.fit(car, waiting.stop).is_some() {
                self.seat(&mut waiting, car);
            }
        }
        if waiting.count > 0 {
            self.waiting.push(waiting);
        }
    }

    /// The car must be free.
    pub fn seat(&mut self, waiting: &mut Waiting, car: CarId) {
        self.schedule_mut(car).insert(waiting.stop, Holder::Movable(waiting.claim.clone()));
        waiting.count -= 1;
    }

    /// Follows an assignment made for another state of the plan, as far as it still fits.
    pub fn follow(&mut self, earlier: &Assignment) {
        let wanted: FxHashMap<_, _> = self.wanted.iter().map(|(id, booking)| (*id, booking)).collect();
        let moved: FxHashMap<_, _> = self.assignment().into_iter().collect();
        let mut offers: FxHashMap<_, _> = earlier.iter().map(|(id, cars)| (*id, cars.iter())).collect();
        for (id, offered) in &offers {
            let Some(booking) = wanted.get(id).copied().or(self.plan.booking(*id)) else { continue };
            let (stop, is_offered) = (booking.stop(), among(offered.as_slice()));
            for &car in moved.get(id).unwrap_or(&booking.cars).iter().filter(|car| !is_offered(car)) {
                if let Some((_, Holder::Movable(claim))) = { self.schedule(car).during(stop.period()).next() } {
                    self.waiting.push(Waiting { claim: claim.clone(), stop, count: 1 });
                    self.schedule_mut(car).remove(stop);
                }
            }
        }
        for waiting in std::mem::take(&mut self.waiting) {
            let offered = offers.entry(waiting.claim.booking).or_default();
            self.offer(waiting, offered);
        }
    }

    /// Makes all the moves at once.
    pub fn apply(&mut self, moves: Vec<Move>) {
        let mut seated = FxHashMap::<BookingId, u32>::default();
        for step in &moves {
            match step.from {
                Some(car) => self.schedule_mut(car).remove(step.stop),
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
        for Move { claim, stop, to, .. } in moves {
            match to {
                Some(car) => self.schedule_mut(car).insert(stop, Holder::Movable(claim)),
                None => self.waiting.push(Waiting { claim, stop, count: 1 }),
            }
        }
    }

    /// The cars of the wanted bookings, in their order, and then of the others whose cars differ from the plan's.
    pub fn assignment(&self) -> Assignment {
        let (mut gained, mut lost) = (FxHashMap::<_, Cars>::default(), BTreeMap::<_, Cars>::new());
        for (car, after) in self.changed() {
            let before = self.plan.schedule(car);
            only_in(after, before).for_each(|id| gained.entry(id).or_default().push(car));
            only_in(before, after).for_each(|id| lost.entry(id).or_default().push(car));
        }
        let mut assignment = Assignment::with_capacity(self.wanted.len() + lost.len());
        for (id, booking) in self.wanted {
            assignment.push((*id, booking.in_own_order(&gained.remove(id).unwrap_or_default())));
        }
        for (id, left) in lost {
            let (mut new, has_left) = (gained.remove(&id).unwrap_or_default().into_iter(), among(&left));
            let old = self.plan.booking(id).into_iter().flat_map(|booking| &booking.cars);
            assignment.push((id, old.filter_map(|car| if has_left(car) { new.next() } else { Some(*car) }).collect()));
        }
        assignment
    }

    /// How much more its transfers cost than the plan's.
    pub fn transfer_cost(&self) -> i64 {
        let (rule, changed) = (&self.plan.rule, self.changed().take_while(|_| self.has_branches));
        changed.map(|(car, after)| after.transfer_cost(rule) - self.plan.schedule(car).transfer_cost(rule)).sum()
    }

    /// Whether nothing waits, and there is time for each transfer that the plan does not have already.
    pub fn is_complete(&self) -> bool {
        let rule = &self.plan.rule;
        let is_sound = |(car, after): (CarId, &Schedule)| {
            after.missed_links(rule).all(|gap| self.plan.schedule(car).missed_links(rule).any(|known| known == gap))
        };
        self.waiting.is_empty() && (!self.has_branches || self.changed().all(is_sound))
    }

    /// The schedules that may differ from the plan's.
    pub fn changed(&self) -> impl Iterator<Item = (CarId, &Schedule)> {
        (0..).map(CarId).zip(&self.changed).filter_map(|(car, schedule)| Some((car, schedule.as_deref()?)))
    }

    /// From the first start to the last end of the demand that waits.
    pub fn waiting_span(&self) -> Period {
        self.waiting.iter().map(|waiting| waiting.stop.period()).reduce(Period::hull).unwrap_or(Period::ALWAYS)
    }

    /// `None` unless the car is free for the stop.
    #[inline]
    pub fn fit(&self, car: CarId, stop: Stop) -> Option<Fit> {
        self.schedule(car).fit(stop, &self.plan.rule)
    }

    pub fn schedule(&self, car: CarId) -> &Schedule {
        match self.changed.get(car.index()) {
            Some(Some(schedule)) => schedule,
            _ => self.plan.schedule(car),
        }
    }

    fn schedule_mut(&mut self, car: CarId) -> &mut Schedule {
        self.changed.resize_with(self.changed.len().max(car.index() + 1), || None);
        self.changed[car.index()].get_or_insert_with(|| Box::new(self.plan.schedule(car).clone()))
    }
}

/// The bookings that are on one version of a schedule and not on the other.
fn only_in(schedule: &Schedule, other: &Schedule) -> impl Iterator<Item = BookingId> {
    let mut others = other.during(Period::ALWAYS).peekable();
    schedule.during(Period::ALWAYS).filter_map(move |(stop, holder)| {
        while others.next_if(|&(earlier, _)| earlier < stop).is_some() {}
        holder.booking().filter(|&id| others.peek().is_none_or(|(_, other)| other.booking() != Some(id)))
    })
}
