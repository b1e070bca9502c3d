//! The steps that are cheap enough to run while others wait: each is bounded by work, not by the clock.

use std::ops::ControlFlow::{Break, Continue};

use fleetfit_units::Period;
use rand::SeedableRng;
use rand::rngs::SmallRng;

use super::narrowing::narrow;
use super::pace::Pace;
use super::repair::Repair;
use super::{Progress, accept_if_seated, counting, free_gap, refuse_if};
use crate::draft::Draft;
use crate::excerpt::{Edges, Excerpt};
use crate::{Budget, Decision, Step, Verdict};

/// The most bookings that a quick step reads.
const MOST_READ: i64 = 12_000;
/// The most cars that may wait for a quick repair.
const MOST_WAITING: u64 = 32;
const QUICK_STEPS: u64 = 60;

pub(super) fn decide(draft: &mut Draft<'_>, seed: u64) -> Progress {
    free_gap::fill(draft);
    accept_if_seated(draft, Step::FreeGap)?;
    let (span, pace, budget) = (draft.waiting_span(), Pace::of(draft), Budget::unlimited(seed));
    let is_small =
        |period: Period| draft.plan.car_count() as i64 * (1 + i64::from(period.minutes()) / pace.0) <= MOST_READ;
    if draft.waiting.len() as u64 > MOST_WAITING {
        return Continue(());
    }
    if is_small(span) {
        count(draft, span, &budget)?;
    }
    if draft.waiting_cars() <= MOST_WAITING {
        let moves = {
            let mut repair = Repair::of_waiting(draft, span, pace);
            repair.run(QUICK_STEPS, &mut SmallRng::seed_from_u64(seed), &budget).then(|| repair.finish())
        };
        if let Some(moves) = moves {
            draft.apply(moves);
            accept_if_seated(draft, Step::Repair)?;
        }
    }
    Continue(())
}

/// Every moment of `span`, and then the period of each of the first few that wait.
pub(super) fn count(draft: &Draft<'_>, span: Period, budget: &Budget) -> Progress {
    let excerpt = Excerpt::around_waiting(draft, span, Edges::Clipped);
    match counting::shortage(&excerpt, budget) {
        Ok(reason) => refuse_if(reason, Step::Counting)?,
        Err(counting::Unfinished) => return Break(Decision::undecided()),
    }
    let reason = counting::too_few_spanning(&excerpt);
    refuse_if(reason.map(|reason| narrow(draft, reason, counting::too_few_spanning)), Step::Counting)
}

/// Tries the latest inequalities that bear on the period.
pub(super) fn recall(draft: &Draft<'_>, focus: Period, most: usize, budget: &Budget) -> Progress {
    for lesson in draft.plan.lessons.about(focus).take(most).take_while(|_| !budget.is_spent()) {
        if let Some(reason) = lesson.refute(&Excerpt::around_waiting(draft, lesson.period, Edges::Clipped)) {
            let (verdict, lesson) = (Verdict::Infeasible(reason), Some(lesson.clone()));
            return Break(Decision { verdict, step: Step::Learned, lesson });
        }
    }
    Continue(())
}
