//! The steps of a decision, the cheapest first.

mod counting;
mod free_gap;
mod hard;
mod lessons;
mod narrowing;
mod pace;
mod quick;
mod refusal;
mod repair;
mod search;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

use fleetfit_units::BookingId;

pub(crate) use self::lessons::Lessons;
use crate::draft::Draft;
use crate::{Booking, Budget, Decision, Plan, Reason, Step, Verdict};

/// A step either settles the decision or passes it on.
type Progress = ControlFlow<Decision>;

impl Plan {
    /// The cheap steps alone, bounded by work to a millisecond or two beyond one free-gap search for each wanted
    /// booking; `Undecided` means that [`Self::decide`] is needed. The plan is left as it was.
    ///
    /// `earlier` is what `decide` said of a snapshot. The plan, and even `wanted`, may have changed since, so its
    /// assignment is only advice: taken where it still fits, and repaired where it does not.
    pub fn decide_quickly(&self, wanted: &[(BookingId, Booking)], earlier: Option<&Decision>, seed: u64) -> Decision {
        self.with_draft(wanted, |draft| {
            if let Some(Decision { verdict: Verdict::Feasible(advice), step, .. }) = earlier {
                let mut advised = draft.clone();
                advised.follow(advice);
                accept_if_seated(&advised, *step)?;
                quick::decide(&mut advised, seed).map_break(|decision| match decision.verdict {
                    Verdict::Feasible(_) => Decision { step: decision.step.max(*step), ..decision },
                    _ => decision,
                })?;
            }
            quick::decide(draft, seed)
        })
    }

    /// Can the wanted bookings, none of which is in the plan, all be added to it? The plan is left as it was.
    pub fn decide(&self, wanted: &[(BookingId, Booking)], budget: &Budget) -> Decision {
        self.with_draft(wanted, |draft| {
            quick::decide(draft, budget.seed)?;
            hard::decide(draft, budget)
        })
    }

    /// Keeps what a decision on a snapshot proved, so that the next refusal like it is quick.
    pub fn learn(&mut self, decision: &Decision) {
        if let Some(lesson) = &decision.lesson {
            self.lessons.keep(lesson);
        }
    }

    fn with_draft(&self, wanted: &[(BookingId, Booking)], steps: impl FnOnce(&mut Draft<'_>) -> Progress) -> Decision {
        let mut draft = match Draft::new(self, wanted) {
            Ok(draft) => draft,
            Err(reason) => return Decision::new(Verdict::Infeasible(reason), Step::Counting),
        };
        let mut decision = steps(&mut draft).break_value().unwrap_or_else(Decision::undecided);
        if let Verdict::Infeasible(reason) = &mut decision.verdict {
            narrowing::trim(&draft, reason);
        }
        decision
    }
}

fn accept_if_seated(draft: &Draft<'_>, step: Step) -> Progress {
    match draft.waiting.is_empty() {
        true => ControlFlow::Break(Decision::new(Verdict::Feasible(draft.assignment()), step)),
        false => ControlFlow::Continue(()),
    }
}

fn refuse_if(reason: Option<Reason>, step: Step) -> Progress {
    match reason {
        Some(reason) => ControlFlow::Break(Decision::new(Verdict::Infeasible(reason), step)),
        None => ControlFlow::Continue(()),
    }
}
