//! Two auctions that take turns: a hasty one for a plan, and a patient one for a proof or else a plan.

use std::ops::ControlFlow::{self, Break, Continue};

use fleetfit_units::Period;
use rand::rngs::SmallRng;

use super::decision::Settled;
use super::refusal::Prover;
use crate::auction::{Auction, Bids, Outcome, Pace};
use crate::objective::FewestMoves;
use crate::plan::{Edges, Stretch};
use crate::repair::Repair;
use crate::verdict::Step;

/// How far the first stretch may reach beyond the focus, in typical bookings. It takes the least of these that gives it
/// enough demands. It starts wide, since a round is cheap and to widen is to start again.
const MARGINS: [f64; 4] = [2.0, 4.0, 8.0, 16.0];
const ENOUGH_DEMANDS: usize = 2_000;
/// After so many hasty rounds the stretch is widened or, if it is whole, the patient auction gets twice the time.
const MANY_ROUNDS: u64 = 300;
/// Fewer rounds than this seldom settle anything.
const FEW_ROUNDS: u64 = 10;

pub(super) struct Bidding<'a> {
    prover: Prover<'a>,
    focus: Period,
    margin: f64,
    /// On the frozen stretch.
    hasty: Auction<'a>,
    /// On the clipped one, until it is clear that no bids refute that.
    patient: Auction<'a>,
    is_patient_clipped: bool,
}

impl<'a> Bidding<'a> {
    /// `None` if so much work would not get far. `earlier` are the bids of a recent decision about the same time.
    pub fn begin(prover: Prover<'a>, focus: Period, earlier: Option<&Bids>, work: u64) -> Option<Self> {
        let mut stretches = MARGINS.iter().map(|&margin| (margin, prover.stretch(focus, margin, Edges::Clipped)));
        let is_enough = |(margin, stretch): &(f64, Stretch<'_>)| {
            stretch.is_whole || stretch.demands.len() >= ENOUGH_DEMANDS || MARGINS.last() == Some(margin)
        };
        Self::within(prover, focus, stretches.find(is_enough)?.0, earlier, work)
    }

    fn within(prover: Prover<'a>, focus: Period, margin: f64, earlier: Option<&Bids>, work: u64) -> Option<Self> {
        let clipped = prover.stretch(focus, margin, Edges::Clipped);
        if FEW_ROUNDS * Auction::work_per_round(&clipped) > work || prover.budget.is_spent() {
            return None;
        }
        // At one branch, a stretch that cuts no booking is the same clipped or frozen.
        let is_patient_clipped = !clipped.is_whole || clipped.has_branches;
        let hasty = Auction::new(prover.stretch(focus, margin, Edges::Frozen), Pace::Hasty, None);
        let patient = Auction::new(clipped, Pace::Patient, earlier);
        Some(Self { prover, focus, margin, hasty, patient, is_patient_clipped })
    }

    /// Goes on for so much work, or so many rounds.
    pub fn go_on(&mut self, work: u64, rounds: u64, rng: &mut SmallRng) -> ControlFlow<Settled> {
        let (mut done, budget) = (0, self.prover.budget);
        for _ in 0..rounds {
            if done >= work || budget.is_spent() {
                break;
            }
            let has_dragged_on = self.hasty.rounds > MANY_ROUNDS;
            let is_patient = self.patient.work <= self.hasty.work * (1 + u64::from(has_dragged_on));
            let auction = if is_patient { &mut self.patient } else { &mut self.hasty };
            let before = auction.work;
            let outcome = auction.round(rng);
            done += auction.work - before;
            let is_clipped = is_patient && self.is_patient_clipped;
            let is_too_narrow = match outcome {
                Outcome::Refuted(bids) => {
                    self.prover.by_bids(&self.stretch(Edges::Clipped), bids).map_break(Settled::Decided)?;
                    true
                }
                Outcome::Served if !is_clipped => return seat_winners(self.prover, auction, rng),
                _ if is_clipped && (matches!(outcome, Outcome::Served) || auction.pace != Pace::Patient) => {
                    self.freeze_patient();
                    false
                }
                _ => has_dragged_on && !self.hasty.stretch.is_whole,
            };
            if is_too_narrow {
                let Some(wider) = Self::within(self.prover, self.focus, 2.0 * self.margin, None, work) else { break };
                *self = wider;
            }
        }
        Continue(())
    }

    pub fn stretch(&self, edges: Edges) -> Stretch<'a> {
        self.prover.stretch(self.focus, self.margin, edges)
    }

    /// Whether fractions of cars serve everyone, or seem to.
    pub fn is_past_refuting(&self) -> bool {
        self.patient.pace != Pace::Patient || self.patient.rounds > 4 * MANY_ROUNDS
    }

    /// The bids that are nearest to a proof, if it has run long enough to have any.
    pub fn lesson(&self) -> Option<Bids> {
        (self.patient.rounds >= FEW_ROUNDS).then(|| self.patient.as_bids())
    }

    fn freeze_patient(&mut self) {
        let work = self.patient.work;
        self.patient = Auction::new(self.stretch(Edges::Frozen), Pace::Patient, Some(&self.patient.as_bids()));
        (self.patient.work, self.is_patient_clipped) = (work, false);
    }
}

/// The repair has no overlap to mend here. It only gives their own cars back to bookings that need not have moved.
fn seat_winners(prover: Prover<'_>, auction: &Auction<'_>, rng: &mut SmallRng) -> ControlFlow<Settled> {
    let mut repair = Repair::new(prover.proposal, auction.stretch.period, prover.typical, &FewestMoves);
    repair.make(&auction.changes(), &auction.stretch, prover.budget);
    match repair.run(0, rng, prover.budget) {
        true => Break(Settled::Moves(repair.finish(), Step::Relaxation)),
        false => Continue(()),
    }
}
