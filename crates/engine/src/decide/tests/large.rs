//! Fleets too large for the oracle. A "yes" is checked as it stands, and a "no" by the integer program.

use rand::RngExt;
use rand::rngs::SmallRng;

use crate::paper::{EqualFlow, Pooling};
use crate::plan::{Edges, Proposal, Stretch};
use crate::program::{Outcome, Program};
use crate::testing::{Fleet, period, seeds};
use crate::{
    Booking, BookingId, Budget, Car, CarId, Lessons, ModelId, Models, Reason, ReasonKind, Step, Verdict, decide,
    decide_quickly,
};

const DAY: i32 = 1440;

fn busy_branch(rng: &mut SmallRng) -> Fleet {
    let mut outages =
        || (0..30).filter(|_| rng.random_bool(0.06)).map(|day| period(day * DAY, (day + 1) * DAY)).collect();
    Fleet { cars: (0..24).map(|car| Car::new(ModelId(car % 4), outages())).collect(), ..Fleet::default() }
}

fn request(rng: &mut SmallRng, grain: i32) -> Booking {
    let start = rng.random_range(0..28 * DAY / grain) * grain;
    let first = rng.random_range(0..4);
    let models = (first..first + rng.random_range(1..=2)).map(ModelId).collect();
    Booking::new(period(start, start + rng.random_range(DAY / grain..=8 * DAY / grain) * grain), models, 1)
}

fn assert_cited_are_infeasible(reason: &Reason, fleet: &Fleet) {
    let clipped =
        |id| Booking::new(fleet.bookings[id].period.clip(reason.period), fleet.bookings[id].models.clone(), 1);
    let cited: Vec<_> = reason.bookings.iter().map(|id| (*id, clipped(id))).collect();
    let plan = Fleet { cars: fleet.cars.clone(), ..Fleet::default() }.plan();
    let proposal = Proposal::new(&plan, &cited).expect("nothing is pinned");
    let stretch = Stretch::around_waiting(&proposal, reason.period, Edges::Clipped);
    let flow = EqualFlow::new(&stretch, Pooling::EXACT, usize::MAX, |_| ()).expect("there is no limit");
    assert!(matches!(Program::solve_whole(&flow, &Budget::unlimited(0)).1, Outcome::Impossible), "{reason:?}");
}

#[test]
fn a_branch_is_sold_out_by_the_day_and_by_the_minute() {
    for (mut rng, grain) in seeds(6).zip([DAY, 1].into_iter().cycle()) {
        let (mut fleet, mut refusals) = (busy_branch(&mut rng), 0);
        for id in (0..220).map(BookingId) {
            let wanted = [(id, request(&mut rng, grain))];
            match decide(&fleet.plan(), &Lessons::default(), &wanted, None, &Budget::unlimited(id.0)).verdict {
                Verdict::Feasible(assignment) => fleet = fleet.after(&wanted, &assignment),
                Verdict::Infeasible(reason) => {
                    assert_cited_are_infeasible(&reason, &fleet.with(&wanted));
                    refusals += 1;
                }
                Verdict::Undecided => panic!("{id:?} is undecided"),
            }
        }
        assert!(refusals > 30, "the fleet never filled");
        // The same bookings with no cars named are a document known to be feasible.
        let unseated = |(id, booking): (_, Booking)| (id, Booking::new(booking.period, booking.models, 1));
        let document: Vec<_> = std::mem::take(&mut fleet.bookings).into_iter().map(unseated).collect();
        let Verdict::Feasible(assignment) =
            decide(&fleet.plan(), &Lessons::default(), &document, None, &Budget::unlimited(0)).verdict
        else {
            panic!("the document was not planned");
        };
        fleet.after(&document, &assignment);
    }
}

#[test]
fn a_fleet_of_long_hires_is_sold_out_with_every_refusal_certified() {
    let mut steps = Vec::new();
    for mut rng in seeds(2) {
        let mut services = || {
            let first = rng.random_range(0..30);
            [first, first + rng.random_range(20..45)].map(|day| period(day * DAY, (day + 2) * DAY)).into()
        };
        let cars = (0..40).map(|car| Car::new(ModelId(car % 3), services())).collect();
        let (mut fleet, mut lessons) = (Fleet { cars, ..Fleet::default() }, Lessons::default());
        for id in (0..300).map(BookingId) {
            let (start, first) = (rng.random_range(0..70), rng.random_range(0..3));
            let days = period(start * DAY, (start + 7 * rng.random_range(1..=3)) * DAY);
            let wanted = [(id, Booking::new(days, (first..first + rng.random_range(1..=2)).map(ModelId).collect(), 1))];
            let decision = decide(&fleet.plan(), &lessons, &wanted, None, &Budget::unlimited(id.0));
            lessons.learn(&decision);
            match &decision.verdict {
                Verdict::Feasible(assignment) => fleet = fleet.after(&wanted, assignment),
                Verdict::Infeasible(reason) if decision.step == Step::Relaxation => {
                    assert_cited_are_infeasible(reason, &fleet.with(&wanted));
                }
                verdict => assert!(decision.is_certified && *verdict != Verdict::Undecided, "{decision:?}"),
            }
            steps.push((decision.is_feasible(), decision.step));
        }
    }
    assert!([true, false].iter().all(|&is_feasible| steps.contains(&(is_feasible, Step::Relaxation))));
}

#[test]
fn a_document_of_one_car_models_is_planned() {
    for mut rng in seeds(3) {
        let cars = (0..200).map(|model| Car::new(ModelId(model), Vec::new())).collect();
        let (fleet, mut document) = (Fleet { cars, ..Fleet::default() }, Vec::new());
        // Most cars are given a nearly full day, so there is a plan; then other cars are made eligible, which hides it.
        for own in 0..190 {
            let mut start = rng.random_range(0..30);
            while start < DAY {
                let end = start + rng.random_range(60..300);
                let models = (0..200).filter(|&model| model == own || rng.random_bool(0.2)).map(ModelId).collect();
                document.push((BookingId(document.len() as u64), Booking::new(period(start, end), models, 1)));
                start = end + rng.random_range(0..30);
            }
        }
        let Verdict::Feasible(assignment) =
            decide(&fleet.plan(), &Lessons::default(), &document, None, &Budget::unlimited(0)).verdict
        else {
            panic!("the document was not planned");
        };
        fleet.after(&document, &assignment);
    }
}

#[test]
fn a_shortage_runs_through_a_chain_of_a_thousand_models() {
    let cars = (0..1000).map(|model| Car::new(ModelId(model), Vec::new())).collect();
    let link = |first: u32| (first..(first + 2).min(999)).map(ModelId).collect::<Models>();
    let mut document: Vec<_> = (0..999).map(|first| Booking::new(period(0, 5), link(first), 1)).collect();
    document.push(Booking::new(period(3, 4), [ModelId(0)].into_iter().collect(), 1));
    let document: Vec<_> = (0..).map(BookingId).zip(document).collect();
    let decision =
        decide(&Fleet { cars, ..Fleet::default() }.plan(), &Lessons::default(), &document, None, &Budget::unlimited(0));
    let Verdict::Infeasible(reason) = decision.verdict else { panic!("{decision:?}") };
    assert_eq!(reason.kind, ReasonKind::Shortage { needed: 1000, available: 999 });
    assert_eq!((reason.models.len(), reason.period), (999, period(3, 4)));
}

#[test]
fn a_booking_of_a_thousand_cars_makes_way_as_was_decided_earlier() {
    let mut fleet = Fleet { cars: vec![Car::new(ModelId(0), Vec::new()); 2000], ..Fleet::default() };
    let convoy =
        Booking { cars: (0..1000).map(CarId).collect(), ..Booking::new(period(0, 5), [ModelId(0)][..].into(), 1000) };
    fleet.bookings.insert(BookingId(0), convoy.clone());
    let (plan, wanted) = (fleet.plan(), [(BookingId(1), Booking { fixed: 1000, ..convoy })]);
    let mut earlier = decide_quickly(&plan, &Lessons::default(), &wanted, None, 0);
    earlier.step = Step::Exact;
    let again = decide_quickly(&plan, &Lessons::default(), &wanted, Some(&earlier), 0);
    let Verdict::Feasible(assignment) = &again.verdict else { panic!("{again:?}") };
    fleet.after(&wanted, assignment);
    assert_eq!((again.step, &again.verdict), (Step::Exact, &earlier.verdict));
}
