use std::ops::ControlFlow::{self, Break, Continue};

use rand::rngs::SmallRng;

use super::{for_each_request, judge};
use crate::chains::Links;
use crate::decide::bidding::Bidding;
use crate::decide::decision::{Progress, Settled, accept_if_seated};
use crate::decide::refusal::{self, Prover};
use crate::decide::search::Search;
use crate::decide::{free_gap, reach};
use crate::objective::FewestMoves;
use crate::paper::{EqualFlow, Pooling, equation_10, equation_11, equation_12};
use crate::plan::{Edges, Proposal, Stretch, TypicalLength};
use crate::program::{Outcome, Program};
use crate::repair::Repair;
use crate::testing::{fleets, is_feasible};
use crate::{Budget, ModelId, Period, Step};

/// How many requests a step settled, of how many.
#[derive(Debug, Default)]
struct Score {
    accepted: u32,
    feasible: u32,
    refused: u32,
    infeasible: u32,
}

/// Puts every request to one step, with no free gap tried first, and checks all that it says. Plain shortages are
/// left out: counting always comes first, and only it words them. The scores are those at one branch and with several.
fn score(step: impl Fn(&mut Proposal<'_>, &Budget, &mut SmallRng) -> Progress) -> [Score; 2] {
    let (mut scores, budget) = (<[Score; 2]>::default(), Budget::unlimited(0));
    for_each_request(fleets(200), |fleet, wanted, rng| {
        let (plan, score) = (fleet.plan(), &mut scores[usize::from(fleet.map.has_branches())]);
        let Ok(mut proposal) = Proposal::new(&plan, wanted) else { return };
        if proposal.waiting.is_empty() || equation_10::shortage(&everything(&proposal), &budget).is_break() {
            return;
        }
        *if is_feasible(&fleet.with(wanted)) { &mut score.feasible } else { &mut score.infeasible } += 1;
        if let Break(decision) = step(&mut proposal, &budget, rng) {
            let is_accepted = judge(fleet, wanted, &decision).expect("a step that settles has a verdict");
            *if is_accepted { &mut score.accepted } else { &mut score.refused } += 1;
        }
    });
    assert!(scores.iter().all(|it| it.feasible > 400 && it.infeasible > 100), "too few cases: {scores:?}");
    scores
}

fn everything<'a>(proposal: &'a Proposal<'_>) -> Stretch<'a> {
    Stretch::around_waiting(proposal, Period::ALWAYS, Edges::Clipped)
}

fn relaxation(pooling: Pooling) -> [Score; 2] {
    score(|proposal, budget, _| {
        Prover { proposal, typical: TypicalLength::near_waiting(proposal), budget }.by_fractions(
            &everything(proposal).trimmed(),
            pooling,
            &mut Default::default(),
        )
    })
}

/// For a step that searches around the demand that waits.
fn search(step: impl Fn(Prover<'_>, Period, &mut SmallRng) -> ControlFlow<Settled>) -> [Score; 2] {
    score(|proposal, budget, rng| {
        let prover = Prover { proposal, typical: TypicalLength::near_waiting(proposal), budget };
        match step(prover, proposal.waiting_span(), rng) {
            Break(Settled::Moves(moves, _)) => proposal.apply(moves),
            Break(Settled::Decided(decision)) => return Break(decision),
            Continue(()) => return Continue(()),
        }
        assert!(proposal.is_complete());
        accept_if_seated(proposal, Step::Relaxation)
    })
}

#[test]
fn a_free_gap_is_free() {
    for score in score(|proposal, _, _| free_gap::seat(proposal)) {
        assert!(score.accepted * 2 > score.feasible && score.accepted < score.feasible, "{score:?}");
    }
}

#[test]
fn counting_refuses_only_the_impossible() {
    for score in score(|proposal, budget, _| refusal::by_counting(proposal, budget)) {
        assert!(score.refused > 0 && score.refused < score.infeasible, "{score:?}");
    }
}

#[test]
fn fronts_refuse_most_of_what_is_out_of_reach() {
    let [_, score] = score(|proposal, budget, _| match proposal.has_branches {
        true => reach::by_fronts(proposal, budget),
        false => Continue(()),
    });
    assert!(score.refused * 2 > score.infeasible, "{score:?}");
}

#[test]
fn the_repair_finds_nearly_every_plan() {
    let score = score(|proposal, budget, rng| {
        let mut repair = Repair::of(proposal, &proposal.waiting, TypicalLength::near_waiting(proposal), budget);
        repair.run(500, rng, budget);
        // What an unfinished repair leaves must be a valid proposal too.
        proposal.apply(repair.finish());
        accept_if_seated(proposal, Step::Repair)
    });
    assert!(score.iter().all(|it| it.accepted * 100 >= it.feasible * 99), "{score:?}");
}

#[test]
fn each_finer_pooling_refuses_more_and_only_the_impossible() {
    let [by_model, throughout, by_end] = [equation_11::POOLS, equation_12::POOLS, Pooling::EXACT].map(relaxation);
    for kind in 0..2 {
        let refused = [&by_model, &throughout, &by_end].map(|scores| scores[kind].refused);
        assert!(0 < refused[0] && refused[0] <= refused[1] && refused[1] < refused[2], "{refused:?}");
    }
}

#[test]
fn pools_that_are_exact_for_one_model_refuse_more_than_equation_11_and_less_than_the_exact_model() {
    let for_one = equation_11::POOLS.exact_for([ModelId(0)].into_iter());
    let refused = [equation_11::POOLS, for_one, Pooling::EXACT].map(|pooling| relaxation(pooling)[0].refused);
    assert!(refused[0] < refused[1] && refused[1] < refused[2], "{refused:?}");
}

#[test]
fn models_and_the_repair_find_nearly_every_plan() {
    let score = search(|prover, focus, rng| {
        let mut bottlenecks = Default::default();
        let mut search = Search::new(prover, focus, &mut bottlenecks, rng);
        (0..20).try_for_each(|_| search.by_models())
    });
    assert!(score.iter().all(|it| it.accepted * 100 >= it.feasible * 97 && it.refused > 0), "{score:?}");
}

#[test]
fn auctions_settle_everything() {
    let score = search(|prover, focus, rng| {
        Bidding::begin(prover, focus, None, u64::MAX).expect("there is no limit").go_on(u64::MAX, 5_000, rng)
    });
    assert!(score.iter().all(|it| (it.accepted, it.refused) == (it.feasible, it.infeasible)), "{score:?}");
}

#[test]
fn cases_refute_everything_impossible() {
    let score = score(|proposal, budget, rng| {
        Prover { proposal, typical: TypicalLength::near_waiting(proposal), budget }.by_cases(
            &everything(proposal),
            u64::MAX,
            rng,
        )
    });
    assert!(score.iter().all(|it| it.refused == it.infeasible), "{score:?}");
}

#[test]
fn the_integer_program_settles_everything() {
    let score = score(|proposal, budget, _| {
        let (stretch, typical) = (everything(proposal), TypicalLength::near_waiting(proposal));
        Prover { proposal, typical, budget }.by_whole_numbers(&stretch)?;
        let flow = EqualFlow::within(&stretch, Pooling::EXACT, budget).expect("there is no limit");
        let (program, Outcome::Solved(solution)) = Program::solve_whole(&flow, budget) else {
            panic!("neither solved nor refused")
        };
        let mut repair = Repair::new(proposal, stretch.period, typical, &FewestMoves);
        repair.make(&flow.changes(&program.cars(&solution), Links::Cheap { seed: 1 }, budget), &stretch, budget);
        let moves = repair.finish();
        drop(program);
        proposal.apply(moves);
        accept_if_seated(proposal, Step::Exact)
    });
    assert!(score.iter().all(|it| (it.accepted, it.refused) == (it.feasible, it.infeasible)), "{score:?}");
}
