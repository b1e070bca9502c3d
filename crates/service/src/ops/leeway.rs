//! How much longer a booking that is picked up could keep its cars.

use std::sync::Arc;
use std::time::{Duration, Instant};

use fleetfit_engine::Budget;
use fleetfit_store::Booking;
use fleetfit_units::{Minute, Period};
use fleetfit_wire::{Leeway, Status, Verdict};

use crate::draft::{Attempt, Draft, Force};
use crate::fleet::Fleet;
use crate::life::Action;
use crate::solvers::Queue;
use crate::{Call, Caller, Error, Result, Service};

const BUDGET: Duration = Duration::from_millis(500);
const MINUTES_SEARCHED: i32 = 30 * 24 * 60;

impl Service {
    pub async fn leeway(&self, call: Call, id: String) -> Result<Leeway> {
        let deadline = Instant::now() + BUDGET;
        let status = self.get_booking(call.clone(), id.clone()).await?.status;
        let found = self.with_snapshot(&call, |fleet| {
            let out = fleet.booking_with_id(&id).filter(|booking| booking.status == Status::Active).cloned();
            let detail = || format!("The booking is {}, and only one that is picked up has leeway.", status.name());
            let booking = out.ok_or_else(|| Error::WrongStatus(detail()))?;
            Ok((next_after(&fleet, &booking).map(|next| fleet.catalog.show_booking(next)), booking, fleet))
        });
        let (next, booking, fleet) = found.await?;
        let zone = fleet.catalog.zone.clone();
        let search = move |budget: &Budget| latest_return(&fleet, &booking, &budget.with_time_to_answer());
        let latest = self.solve(Queue::Questions(call.fleet), deadline, search).await?;
        let (latest, exact) = latest.transpose()?.unwrap_or_default();
        Ok(Leeway { latest_return: latest.map(|latest| zone.show_minute(latest)), exact, next })
    }
}

fn next_after<'a>(fleet: &'a Fleet, booking: &Booking) -> Option<&'a Arc<Booking>> {
    let waiting = booking.cars.iter().filter_map(|&car| fleet.schedule(car).waiting().next());
    let displaced = fleet.displaced.all().into_iter().filter_map(|number| fleet.booking(number));
    let displaced = displaced.filter(|other| other.cars.iter().any(|car| booking.cars.contains(car)));
    waiting.chain(displaced).min_by_key(|next| next.period.start)
}

/// The latest end that is shown to fit, and whether the next minute is proved not to. What fits also fits cut short.
fn latest_return(fleet: &Fleet, booking: &Booking, budget: &Budget) -> Result<(Option<Minute>, bool)> {
    let from = booking.period.end.max(fleet.now());
    let (mut fits, mut too_late, mut exact) = (from, from + MINUTES_SEARCHED + 1, false);
    let mut end = too_late - 1;
    while fits < end {
        match decide(fleet, booking, Period::new(from, end), &budget.share(3))? {
            Verdict::Feasible => fits = end,
            verdict => (too_late, exact) = (end, verdict == Verdict::Infeasible),
        }
        end = fits + (too_late.0 - fits.0) / 2;
    }
    Ok(((fits > fleet.now()).then_some(fits), exact))
}

/// As an amendment would be decided that adds this time.
fn decide(fleet: &Fleet, booking: &Booking, added: Period, budget: &Budget) -> Result<Verdict> {
    if booking.cars.iter().any(|&car| fleet.is_off_the_road(car, added)) {
        return Ok(Verdict::Infeasible);
    }
    let mut longer = booking.clone();
    (longer.period.end, longer.needs.end) = (added.end, added.end);
    Draft::alone(fleet.clone(), &Attempt::first(Arc::new(Caller::admin()), Duration::ZERO), |draft| {
        draft.act(Action::Amend, longer)?;
        Ok(draft.decide_within(Force::No, budget)?.decision.verdict)
    })
}
