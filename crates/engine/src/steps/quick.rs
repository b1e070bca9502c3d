//! The steps that are cheap enough to run while others wait: each is bounded by work, not by the clock.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;

use fleetfit_units::Period;
use rand::SeedableRng;
use rand::rngs::SmallRng;

use super::narrowing::narrow;
use super::pace::Pace;
use super::repair::Repair;
use super::{Progress, accept_if_seated, counting, free_gap, refuse_if};
use crate::draft::Draft;
use crate::excerpt::{Edges, Excerpt};
use crate::network::Prices;
use crate::{Budget, Decision, Step, Verdict};

/// The most bookings that a quick step reads.
const MOST_READ: i64 = 12_000;
/// The most cars that may wait for a quick repair.
const MOST_WAITING: u64 = 32;
const QUICKLY_RECALLED: usize = 3;
const QUICK_STEPS: u64 = 60;

pub(super) fn decide(draft: &mut Draft<'_>, seed: u64) -> Progress {
    free_gap::fill(draft);
    accept_if_seated(draft, Step::FreeGap)?;
    if draft.waiting.len() as u64 > MOST_WAITING {
        return Continue(());
    }
    let (span, pace, budget) = (draft.waiting_span(), Pace::of(draft), Budget::unlimited(seed));
    let mut allowance = MOST_READ;
    let mut may_read = |period: Period| {
        allowance -= draft.plan.car_count() as i64 * (1 + i64::from(period.minutes()) / pace.0);
        allowance >= 0
    };
    if may_read(span) {
        count(draft, span, &budget)?;
    }
    recall(draft, QUICKLY_RECALLED, may_read)?;
    if draft.waiting_cars() <= MOST_WAITING {
        let mut repair = Repair::of(draft, &draft.waiting, pace, &budget);
        if repair.run(QUICK_STEPS, &mut SmallRng::seed_from_u64(seed), &budget) {
            draft.apply(repair.finish());
        }
    }
    accept_if_seated(draft, Step::Repair)
}

/// Counts the cars at every moment of `span`, and those that stay free for all of it.
pub(super) fn count(draft: &Draft<'_>, span: Period, budget: &Budget) -> Progress {
    let excerpt = Excerpt::around_waiting(draft, span, Edges::Clipped);
    match counting::shortage(&excerpt, budget) {
        Ok(reason) => refuse_if(reason, Step::Counting)?,
        Err(counting::Unfinished) => return Break(Decision::undecided()),
    }
    let reason = counting::too_few_spanning(&excerpt);
    refuse_if(reason.map(|reason| narrow(draft, reason, budget, counting::too_few_spanning)), Step::Counting)
}

/// Tries the latest lessons that put a price on some demand that waits, whichever car it takes.
pub(super) fn recall(draft: &Draft<'_>, most: usize, mut may_read: impl FnMut(Period) -> bool) -> Progress {
    let bears = |lesson: &&Arc<Prices>| {
        draft.waiting.iter().take(MOST_WAITING as usize).any(|waiting| {
            let mut models = waiting.claim.models.iter();
            models.all(|model| lesson.charges(model, waiting.period) || draft.plan.cars_of(model).is_empty())
        })
    };
    for lesson in draft.plan.lessons.iter().filter(bears).take(most).take_while(|lesson| may_read(lesson.period)) {
        if let Some(reason) = lesson.refute(&Excerpt::around_waiting(draft, lesson.period, Edges::Clipped).trimmed()) {
            let (verdict, lesson) = (Verdict::Infeasible(reason), Some(lesson.clone()));
            return Break(Decision { verdict, step: Step::Learned, lesson });
        }
    }
    Continue(())
}
