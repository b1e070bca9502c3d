//! The steps that take a budget.

use std::ops::ControlFlow::{Break, Continue};

use fleetfit_units::Period;
use rand::SeedableRng;
use rand::rngs::SmallRng;

use super::pace::Pace;
use super::repair::Repair;
use super::search::{Search, Settled, is_small};
use super::{Progress, accept_if_seated, quick};
use crate::draft::{Draft, Waiting};
use crate::{Budget, Step};

/// With more waiting than this, the repair gets a first pass over all of them.
const MANY: usize = 8;
/// How many of them one repair takes on, and its steps for each.
const BATCH: usize = 256;
const STEPS_EACH: u64 = 40;
/// Its steps for one whose models are all small, since no program will come to its aid.
const STEPS_UNAIDED: u64 = 400;

pub(super) fn decide(draft: &mut Draft<'_>, budget: &Budget) -> Progress {
    if budget.is_spent() {
        return Continue(());
    }
    let pace = Pace::of(draft);
    quick::count(draft, draft.waiting_span(), budget)?;
    let mut rng = SmallRng::seed_from_u64(!budget.seed);
    if draft.waiting.len() > MANY {
        repair_in_batches(draft, pace, &mut rng, budget);
    }
    // A request waits alone. Of a document, those that wait are taken a few neighbours at a time.
    let mut step = Step::Repair;
    while let Some(first) = draft.waiting.iter().map(|waiting| waiting.period).min() {
        let neighbours = draft.waiting.iter().map(|waiting| waiting.period).filter(|period| period.overlaps(first));
        let focus = neighbours.take(BATCH).fold(first, Period::hull);
        match Search::new(draft, focus, pace, budget, &mut rng).settle() {
            Break(Settled::Moves(moves, by)) => {
                draft.apply(moves);
                step = step.max(by);
            }
            Break(Settled::Refused(decision)) => return Break(decision),
            Continue(()) => return Continue(()),
        }
    }
    accept_if_seated(draft, step)
}

/// Keeps each repair that leaves fewer waiting than it found, whether or not it seats them all.
fn repair_in_batches(draft: &mut Draft<'_>, pace: Pace, rng: &mut SmallRng, budget: &Budget) {
    for batch in draft.waiting.clone().chunks(BATCH).take_while(|_| !budget.is_spent()) {
        let mut repair = Repair::of(draft, batch, pace, budget);
        let is_unaided = |waiting: &Waiting| waiting.claim.models.iter().all(|model| is_small(draft.plan, model));
        let steps = batch.iter().map(|waiting| if is_unaided(waiting) { STEPS_UNAIDED } else { STEPS_EACH });
        repair.run(steps.sum(), rng, budget);
        let moves = repair.finish();
        if moves.iter().filter(|step| step.to.is_none()).count()
            < moves.iter().filter(|step| step.from.is_none()).count()
        {
            draft.apply(moves);
        }
    }
}
