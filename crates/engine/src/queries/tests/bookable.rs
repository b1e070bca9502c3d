use super::{booked, fits, unlimited};
use crate::testing::seeds;
use crate::{Bookable, Booking, Models};

#[test]
fn the_count_is_exact_with_a_budget_and_enclosed_without() {
    let mut needed_a_budget = 0;
    for mut rng in seeds(300) {
        let fleet = booked(&mut rng, 14);
        let (plan, period) = (fleet.plan(), fleet.request(&mut rng).period);
        let exact = plan.bookable(&fleet.models, period, &unlimited());
        let quick = plan.bookable(&fleet.models, period, &unlimited().spent());
        for ((&model, exact), quick) in fleet.models.iter().zip(exact).zip(quick) {
            let request = |cars| Booking::new(period, Models::from_slice(&[model]), cars);
            let most = (1..).take_while(|&cars| fits(&fleet, &[request(cars)])).count() as u32;
            assert_eq!(exact, Bookable { shown: most, at_most: most }, "{model:?} in {period:?} of {fleet:?}");
            assert!(quick.shown <= most && most <= quick.at_most, "{quick:?} for {model:?} in {period:?} of {fleet:?}");
            needed_a_budget += u32::from(!quick.is_exact());
        }
    }
    assert!(needed_a_budget > 30, "only {needed_a_budget} cases went beyond counting");
}
