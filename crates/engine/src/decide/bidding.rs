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

/// In typical bookings. Within these, the first stretch is the narrowest that has this many demands: a round is cheap,
/// and to widen is to start again.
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
    patients_edges: Edges,
}

impl<'a> Bidding<'a> {
    /// `None` if so much work would not get far. `earlier` are the bids of a recent decision about the same time.
    pub fn begin(prover: Prover<'a>, focus: Period, earlier: Option<&Bids>, work: u64) -> Option<Self> {
        let mut stretches = MARGINS.iter().map(|&margin| (margin, prover.stretch(focus, margin, Edges::Clipped)));
        let is_enough = |(margin, stretch): &(f64, Stretch<'_>)| {
            stretch.is_whole || stretch.demands.len() >= ENOUGH_DEMANDS || MARGINS.last() == Some(margin)
        };
        let (margin, stretch) = stretches.find(is_enough)?;
        (FEW_ROUNDS * Auction::work_per_round(&stretch) <= work).then(|| Self::within(prover, focus, margin, earlier))
    }

    fn within(prover: Prover<'a>, focus: Period, margin: f64, earlier: Option<&Bids>) -> Self {
        let hasty = Auction::new(prover.stretch(focus, margin, Edges::Frozen), Pace::Hasty, None);
        let patient = Auction::new(prover.stretch(focus, margin, Edges::Clipped), Pace::Patient, earlier);
        // At one branch, a stretch that cuts no booking is the same either way.
        let is_frozen_too = patient.stretch.is_whole && !prover.proposal.has_branches;
        let patients_edges = if is_frozen_too { Edges::Frozen } else { Edges::Clipped };
        Self { prover, focus, margin, hasty, patient, patients_edges }
    }

    /// Goes on for so much work, or so many rounds.
    pub fn go_on(&mut self, work: u64, rounds: u64, rng: &mut SmallRng) -> ControlFlow<Settled> {
        let (mut done, budget) = (0, self.prover.budget);
        for _ in 0..rounds {
            if done >= work || budget.is_spent() {
                break;
            }
            let is_late = self.hasty.rounds > MANY_ROUNDS;
            let is_patient = self.patient.work <= self.hasty.work * (1 + u64::from(is_late));
            let auction = if is_patient { &mut self.patient } else { &mut self.hasty };
            let before = auction.work;
            let outcome = auction.round(rng);
            done += auction.work - before;
            let is_clipped = is_patient && self.patients_edges == Edges::Clipped;
            match outcome {
                Outcome::Refuted(bids) => {
                    self.prover.by_bids(&self.stretch(Edges::Clipped), bids).map_break(Settled::Decided)?;
                    self.widen();
                }
                Outcome::Served if !is_clipped => return Break(carry_out(self.prover, auction)),
                Outcome::Served => self.freeze_patient(),
                Outcome::Open if is_clipped && auction.pace != Pace::Patient => self.freeze_patient(),
                Outcome::Open if is_late && !self.hasty.stretch.is_whole => self.widen(),
                Outcome::Open => {}
            }
        }
        Continue(())
    }

    pub fn stretch(&self, edges: Edges) -> Stretch<'a> {
        self.prover.stretch(self.focus, self.margin, edges)
    }

    /// Whether fractions of cars serve everyone, or seem to.
    pub fn has_fractions(&self) -> bool {
        self.patient.pace != Pace::Patient || self.patient.rounds > 4 * MANY_ROUNDS
    }

    /// The bids that are nearest to a proof.
    pub fn bids(&self) -> Bids {
        self.patient.bids()
    }

    fn widen(&mut self) {
        *self = Self::within(self.prover, self.focus, 2.0 * self.margin, None);
    }

    fn freeze_patient(&mut self) {
        let work = self.patient.work;
        self.patient = Auction::new(self.stretch(Edges::Frozen), Pace::Patient, Some(&self.bids()));
        (self.patient.work, self.patients_edges) = (work, Edges::Frozen);
    }
}

/// The repair has no overlap to mend. It sends home whoever need not have moved.
fn carry_out(Prover { proposal, typical, budget }: Prover<'_>, auction: &Auction<'_>) -> Settled {
    let mut repair = Repair::new(proposal, auction.stretch.period, typical, &FewestMoves);
    repair.make(&auction.changes(), &auction.stretch, budget);
    Settled::Moves(repair.finish(), Step::Relaxation)
}
