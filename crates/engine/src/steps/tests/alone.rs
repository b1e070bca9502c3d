use std::ops::ControlFlow::{Break, Continue};

use rand::rngs::SmallRng;

use super::{for_each_request, judge};
use crate::draft::Draft;
use crate::excerpt::{Edges, Excerpt};
use crate::network::{Network, Outcome, Split};
use crate::steps::pace::Pace;
use crate::steps::refusal::Prover;
use crate::steps::repair::Repair;
use crate::steps::search::{Search, Settled};
use crate::steps::{Progress, accept_if_seated, counting, free_gap, quick};
use crate::testing::is_feasible;
use crate::{Budget, Period, Step};

/// How many requests a step settled, of how many.
#[derive(Debug, Default)]
struct Tally {
    accepted: u32,
    feasible: u32,
    refused: u32,
    infeasible: u32,
}

/// Puts every request to one step, with no free gap tried first, and checks all that it says. Plain shortages are
/// left out: counting always comes first, and only it words them.
fn tally(fleets: u64, step: impl Fn(&mut Draft<'_>, &Budget, &mut SmallRng) -> Progress) -> Tally {
    let (mut tally, budget) = (Tally::default(), Budget::unlimited(0));
    for_each_request(fleets, |fleet, wanted, rng| {
        let plan = fleet.plan();
        let Ok(mut draft) = Draft::new(&plan, wanted) else { return };
        if draft.waiting.is_empty() || !matches!(counting::shortage(&everything(&draft), &budget), Ok(None)) {
            return;
        }
        *if is_feasible(&fleet.with(wanted)) { &mut tally.feasible } else { &mut tally.infeasible } += 1;
        if let Break(decision) = step(&mut draft, &budget, rng) {
            let is_accepted = judge(fleet, wanted, &decision).expect("a step that settles has a verdict");
            *if is_accepted { &mut tally.accepted } else { &mut tally.refused } += 1;
        }
    });
    assert!(tally.feasible > 1000 && tally.infeasible > 100, "too few cases: {tally:?}");
    tally
}

fn everything<'a>(draft: &'a Draft<'_>) -> Excerpt<'a> {
    Excerpt::around_waiting(draft, Period::ALWAYS, Edges::Clipped)
}

fn relaxation(split: Split) -> Tally {
    tally(200, |draft, budget, _| {
        Prover { draft, pace: Pace::of(draft), budget }.by_relaxation(&everything(draft).trimmed(), split)
    })
}

fn search(split: Split) -> Tally {
    tally(200, |draft, budget, rng| {
        let mut search = Search::new(draft, draft.waiting_span(), Pace::of(draft), budget, rng);
        search.split = split;
        // Rounds alone, without the plain repair that takes turns with them.
        match (0..20).try_for_each(|_| search.round()) {
            Break(Settled::Moves(moves, _)) => draft.apply(moves),
            Break(Settled::Refused(decision)) => return Break(decision),
            Continue(()) => {}
        }
        accept_if_seated(draft, Step::Relaxation)
    })
}

#[test]
fn a_free_gap_is_free() {
    let tally = tally(200, |draft, _, _| {
        free_gap::fill(draft);
        accept_if_seated(draft, Step::FreeGap)
    });
    assert!(tally.accepted * 2 > tally.feasible && tally.accepted < tally.feasible, "{tally:?}");
}

#[test]
fn counting_refuses_only_the_impossible() {
    let tally = tally(200, |draft, budget, _| quick::count(draft, draft.waiting_span(), budget));
    assert!(tally.refused > 0 && tally.refused < tally.infeasible, "{tally:?}");
}

#[test]
fn the_repair_finds_nearly_every_plan() {
    let tally = tally(200, |draft, budget, rng| {
        let mut repair = Repair::of(draft, &draft.waiting, Pace::of(draft), budget);
        repair.run(500, rng, budget);
        // What an unfinished repair leaves must be a valid draft too.
        draft.apply(repair.finish());
        accept_if_seated(draft, Step::Repair)
    });
    assert!(tally.accepted * 100 >= tally.feasible * 99, "{tally:?}");
}

#[test]
fn each_finer_split_refuses_more_and_only_the_impossible() {
    let [by_model, throughout, by_end] = [Split::ByModel, Split::Throughout, Split::ByEnd].map(relaxation);
    assert!(0 < by_model.refused && by_model.refused <= throughout.refused, "{by_model:?} {throughout:?}");
    assert!(throughout.refused < by_end.refused, "{throughout:?} {by_end:?}");
}

#[test]
fn the_search_settles_everything_from_any_split() {
    for tally in [Split::ByModel, Split::ByEnd].map(search) {
        assert_eq!((tally.accepted, tally.refused), (tally.feasible, tally.infeasible));
    }
}

#[test]
fn the_integer_program_settles_everything() {
    let tally = tally(200, |draft, budget, _| {
        let (excerpt, pace) = (everything(draft), Pace::of(draft));
        Prover { draft, pace, budget }.by_integers(&excerpt, Split::ByEnd)?;
        let network = Network::within(&excerpt, Split::ByEnd, budget).expect("there is no limit");
        let Outcome::Solved(flows) = network.solve(budget) else { panic!("neither solved nor refused") };
        let changes = network.changes(&flows).expect("counts turn into cars");
        draft.apply(Repair::after(draft, &excerpt, &changes, pace, budget).finish());
        accept_if_seated(draft, Step::Exact)
    });
    assert_eq!((tally.accepted, tally.refused), (tally.feasible, tally.infeasible));
}
