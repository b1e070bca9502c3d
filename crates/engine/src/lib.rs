//! Decides whether bookings fit a fleet, each keeping the same cars throughout.
//!
//! This crate is internal to the `fleetfit` binary: its interface may change in any release.
//!
//! It is pure and synchronous. It knows no calendars, names or storage: time is a [`Minute`], cars, models and bookings
//! are numbers, and a search gets its seed and its deadline from a [`Budget`]. `docs/method.md` explains the method.
//!
//! # A fleet, a yes and a no
//!
//! A [`Plan`] holds cars, and bookings that all have their cars. [`decide()`] says whether more bookings can be added.
//! It may move others to make room, but it only proposes: the plan is the caller's to change.
//!
//! ```
//! use fleetfit_engine::*;
//!
//! let days = |first: i32, end: i32| Period::new(Minute(first * 1440), Minute(end * 1440));
//! let (compact, a, b) = (ModelId(0), CarId(0), CarId(1));
//! let request = |period| Booking::new(period, Models::from_slice(&[compact]), 1);
//! let (lessons, budget) = (Lessons::default(), Budget::unlimited(1));
//!
//! // Car B is in the workshop from day 3. Booking 1 has car A on days 1 and 2.
//! let mut plan = Plan::default();
//! plan.set_car(a, Car::new(compact, vec![]));
//! plan.set_car(b, Car::new(compact, vec![days(3, 6)]));
//! plan.insert(BookingId(1), Booking { cars: Cars::from_slice(&[a]), ..request(days(1, 3)) })?;
//!
//! // No car is free on days 2 to 4, but the answer is yes: booking 1 can take car B.
//! let yes = decide(&plan, &lessons, &[(BookingId(2), request(days(2, 5)))], None, &budget);
//! let cars = vec![(BookingId(2), Cars::from_slice(&[a])), (BookingId(1), Cars::from_slice(&[b]))];
//! assert_eq!((yes.verdict, yes.step), (Verdict::Feasible(cars), Step::Repair));
//!
//! // Two cars for those days are too many, and the reason says when and why.
//! let two = Booking { quantity: 2, ..request(days(2, 5)) };
//! let Verdict::Infeasible(no) = decide(&plan, &lessons, &[(BookingId(2), two)], None, &budget).verdict else { panic!() };
//! assert_eq!(no.kind, ReasonKind::Shortage { needed: 3, available: 2 });
//! assert_eq!((no.period.start, no.bookings), (days(2, 5).start, vec![BookingId(1), BookingId(2)]));
//! # Ok::<(), Clash>(())
//! ```
//!
//! The problem is NP-hard, so with a deadline there is a third answer, [`Verdict::Undecided`]. A caller that others wait
//! for runs [`decide_quickly`], and hands what that leaves open to another thread with a clone of the plan.
//!
//! # The paper's booking query
//!
//! The paper's query first splits each model's [`Supply`] into m_bT and m_bd′, and then checks the equal flow: that each request
//! can draw the same cars from them on all of its days. Here every day has a car, and yet the answer is no.
//!
//! ```
//! use fleetfit_engine::*;
//!
//! let day = |day: i32| Minute(day * 1440);
//! let (van, mut supply, mut plan) = (ModelId(0), Supply::default(), Plan::default());
//! for (car, in_service) in [(CarId(0), 0..2), (CarId(1), 2..4)] {
//!     supply.add(van, &in_service);
//!     let (before, after) = (day(in_service.start), day(in_service.end));
//!     let outages = vec![Period::new(Minute::DAWN, before), Period::new(after, Minute::NEVER)];
//!     plan.set_car(car, Car::new(van, outages));
//! }
//!
//! let split = supply.split(van, &(0..4), &(1..3));
//! assert_eq!(split, Split { throughout: 0, partial_by_day: vec![1, 1], spanning: 0 });
//!
//! let wanted = [(BookingId(1), Booking::new(Period::new(day(1), day(3)), Models::from_slice(&[van]), 1))];
//! let decision = decide(&plan, &Lessons::default(), &wanted, None, &Budget::unlimited(1));
//! assert!(matches!(decision.verdict, Verdict::Infeasible(Reason { kind: ReasonKind::NoSameCar, .. })));
//! ```
//!
//! # The other questions
//!
//! [`bookable()`] counts the cars that one more booking can get, and [`alternatives()`] finds what could be booked in
//! place of a request. [`Openings`] finds the longest rental from each of many dates. [`force()`] chooses who gives way,
//! and [`replan()`] finds the plan with the fewest upgrades. A [`Scenario`] tries the plan with other cars.
//!
//! # The source
//!
//! Each module uses only those below it.
//!
//! | Module | Its job |
//! | --- | --- |
//! | `queries` | The other questions. |
//! | `decide` | The steps of a decision, the cheapest first. Start reading here. |
//! | `auction` | The exact model, for fleets of long hires: bids that lead to a plan, or prove that there is none. |
//! | `repair`, `program` | The one local search and the one builder of programs. Each is given an objective. |
//! | `paper` | `equation_10`, `equation_11` and `equation_12`, the split of supply, and the exact model's pools. |
//! | `chains` | With branches, a pool's bookings matched end to start, or the front that forbids it. |
//! | `plan` | The plan, a proposal to change it, and a stretch of time cut out of one. |
//! | `rule` | Whether one stop can follow another on a car, and at what cost. |

mod auction;
mod booking;
mod budget;
mod chains;
mod decide;
mod model_set;
mod objective;
mod paper;
mod plan;
mod program;
mod queries;
mod repair;
mod rule;
#[cfg(test)]
mod testing;
mod verdict;

pub use booking::{Booking, Car, Outage, Precedence, Wanted};
pub use budget::{Budget, StopSignal};
pub use decide::{Decision, Lessons, decide, decide_quickly};
pub use fleetfit_units::{BookingId, BranchId, CarId, Cars, Minute, ModelId, Models, Period, Route, Way, Ways};
pub use paper::{Split, Supply};
pub use plan::{Clash, Plan};
pub use queries::{Alternatives, Bookable, Candidates, Forced, Opening, Openings, Replanned, Scenario, Trip};
pub use queries::{alternatives, bookable, decide_by_equation_12, force, replan};
pub use verdict::{Assignment, Count, Reason, ReasonKind, Step, Verdict};
