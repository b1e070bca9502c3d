//! When a car can go to the workshop and lose no booking.
//!
//! The candidates are ranked by counting, and then decided from the best down, each as that maintenance would be.

mod candidates;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use fleetfit_engine::Budget;
use fleetfit_wire::{Decision, DocumentMaintenance, Slot, SlotQuery, Slots, Verdict, limits};

use self::candidates::{Candidate, Length};
use super::maintenance::expect_possible;
use super::vehicles::find;
use crate::draft::{Attempt, Draft, Force};
use crate::fleet::Fleet;
use crate::input::{self, Faults, period, within};
use crate::solvers::Queue;
use crate::{Call, Caller, Error, Result, Service};

const USUAL_LIMIT: u32 = 5;
/// For so long the quick steps are tried first, whatever the budget. They need no solver, and settle most questions.
const QUICK_PASS: Duration = Duration::from_millis(50);

impl Service {
    pub async fn slots(&self, call: Call, id: String, query: SlotQuery) -> Result<Slots> {
        let budget = input::budget(query.budget_ms, self.context.decision_budget)?;
        let deadline = Instant::now() + budget;
        let skimmed = self.with_snapshot(&call, |fleet| {
            let (visit, mut list) = read(fleet, &id, &query)?;
            let (pass, mut from) = (Budget::until(Instant::now() + QUICK_PASS, 0), 0);
            while let Some(place) = list.next_open(from).filter(|_| !pass.is_spent()) {
                list.note(place, visit.decide(list.candidates[place], &pass.spent())?);
                from = place + 1;
            }
            Ok((Arc::new(visit), list))
        });
        let (visit, mut list) = skimmed.await?;

        // One that is left undecided has another turn after the rest.
        let mut from = 0;
        while let Some(left) = deadline.checked_duration_since(Instant::now())
            && let Some(place) = list.next_open(from).or_else(|| list.next_open(0))
        {
            let (visit, candidate) = (visit.clone(), list.candidates[place]);
            let decide = move |budget: &Budget| visit.decide(candidate, budget);
            match self.solve(Queue::Questions(call.fleet.clone()), Instant::now() + left / 2, decide).await {
                Ok(finding) => list.note(place, finding.transpose()?.unwrap_or(Finding::Undecided)),
                // What is known already is a true answer too.
                Err(Error::Busy(_)) => break,
                Err(error) => return Err(error),
            }
            from = place + 1;
        }
        let complete = list.next_open(0).is_none();
        Ok(Slots { slots: list.fitting.into_values().take(list.limit).collect(), complete })
    }
}

fn read(fleet: Fleet, id: &str, query: &SlotQuery) -> Result<(Visit, Shortlist)> {
    let (catalog, mut faults) = (&fleet.catalog, Faults::default());
    let car = find(catalog, id)?;
    let period = faults.note(period::read_bookable(&catalog.zone, query.period(), fleet.now()))?;
    let length = faults.note(Length::read(query))?;
    let limit = faults.note(within("/limit", query.limit.unwrap_or(USUAL_LIMIT), 1..=limits::PAGE_ITEMS))?;
    let branch = faults.note(catalog.branches.known_if_given("/branch", query.branch.as_deref()))?;
    let (Some(period), Some(length), Some(limit), Some(_)) = (period, length, limit, branch) else {
        return Err(faults.take());
    };
    let candidates = candidates::ranked(&fleet, car, period, length);
    let open = (0..candidates.len()).collect();
    let block = DocumentMaintenance { vehicle: id.into(), branch: query.branch.clone(), ..Default::default() };
    Ok((Visit { fleet, block }, Shortlist { candidates, limit: limit as usize, open, fitting: BTreeMap::new() }))
}

/// A visit to the workshop that has no period yet.
struct Visit {
    fleet: Fleet,
    block: DocumentMaintenance,
}

enum Finding {
    Fits(Slot),
    DoesNotFit,
    Undecided,
}

impl Visit {
    fn decide(&self, Candidate { period, free }: Candidate, budget: &Budget) -> Result<Finding> {
        let period = self.fleet.catalog.zone.show(period);
        Draft::alone(self.fleet.clone(), &Attempt::first(Arc::new(Caller::admin()), Duration::ZERO), |draft| {
            let block = draft.add_block(&self.block.clone().during(period.clone()))?;
            match expect_possible(draft, None, &block, false) {
                Err(Error::Infeasible(_)) => return Ok(Finding::DoesNotFit),
                other => other?,
            }
            let Decision { verdict, moved, transfer_cost, .. } = draft.decide_within(Force::No, budget)?.decision;
            Ok(match verdict {
                Verdict::Feasible => Finding::Fits(Slot { period, free, moved, transfer_cost }),
                Verdict::Infeasible => Finding::DoesNotFit,
                Verdict::Undecided => Finding::Undecided,
            })
        })
    }
}

/// The search for the first few candidates that fit. Each is known by its place in the ranking.
struct Shortlist {
    candidates: Vec<Candidate>,
    limit: usize,
    open: BTreeSet<usize>,
    fitting: BTreeMap<usize, Slot>,
}

impl Shortlist {
    /// The next undecided candidate that would be offered if it fitted.
    fn next_open(&self, from: usize) -> Option<usize> {
        let last_offered = self.fitting.keys().nth(self.limit - 1);
        self.open.range(from..).next().filter(|&place| last_offered.is_none_or(|last| place < last)).copied()
    }

    fn note(&mut self, place: usize, finding: Finding) {
        match finding {
            Finding::Undecided => return,
            Finding::Fits(slot) => drop(self.fitting.insert(place, slot)),
            Finding::DoesNotFit => {}
        }
        self.open.remove(&place);
    }
}
