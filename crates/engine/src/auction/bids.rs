//! A proof that demand cannot be served, checked in integers.
//!
//! Let each booking bid any amount at all for a car. A plan would collect every bid, and no window can collect more
//! than its best chain offers. So if the bids add up to more than the best chains do, there is no plan.
//!
//! With branches, a booking that is clipped at its start could take a car from anywhere to its end at once. The best
//! chains may overlook such a leap. No plan makes one, since the booking that was clipped takes the time to drive.

use fleetfit_units::{BookingId, Period};

use super::best::BestChains;
use crate::plan::{Demand, Stretch};
use crate::verdict::Reason;

/// Amounts are scaled so that those of all the cars wanted add up to about this.
pub(super) const SUM_OF_BIDS: i32 = 1 << 29;
/// A chain with one such bid beats any without, and still adds up to an `i32`.
const OVERBID: i32 = 1 << 30;

#[derive(Clone, Debug)]
pub(crate) struct Bids {
    pub period: Period,
    /// Roughly what it takes to find the best chains once.
    pub work: u64,
    /// The amount that stands for a bid of one in the auction.
    pub(super) scale: f32,
    /// For one car, in order of booking. None is zero.
    amounts: Vec<(BookingId, i32)>,
}

impl Bids {
    pub(super) fn new(period: Period, work: u64, scale: f32, amounts: impl Iterator<Item = (BookingId, i32)>) -> Self {
        let mut amounts: Vec<_> = amounts.filter(|&(_, amount)| amount > 0).collect();
        amounts.sort_unstable();
        amounts.dedup();
        Self { period, work, scale, amounts }
    }

    pub(super) fn highest(&self) -> i32 {
        self.amounts.iter().map(|it| it.1).max().unwrap_or(0)
    }

    pub fn of(&self, booking: BookingId) -> i32 {
        self.amounts.binary_search_by_key(&booking, |it| it.0).map_or(0, |index| self.amounts[index].1)
    }

    /// Whether the bids refute a clipped stretch. It need not be the one that they came from: the sums are made afresh,
    /// and the first demand that waits bids whatever makes the proof strongest.
    pub fn refute(&self, stretch: &Stretch<'_>) -> Option<Reason> {
        let request = stretch.demands.iter().find(|demand| demand.window.is_none())?;
        let is_request = |demand: &Demand<'_>| demand.claim.booking == request.claim.booking;
        let bidding = stretch.demands.iter().filter(|it| is_request(it) || self.of(it.claim.booking) > 0);
        let mut bidding: Vec<_> = bidding.collect();
        bidding.sort_unstable_by_key(|demand| (demand.stop, demand.claim.booking));
        let bookings: Vec<_> = bidding.chunk_by(|a, b| a.claim.booking == b.claim.booking).collect();
        let cars = |booking: usize| bookings[booking].iter().map(|demand| i64::from(demand.count)).sum::<i64>();
        let stops: Vec<_> = bookings.iter().map(|demands| (demands[0].stop, &demands[0].claim.models)).collect();
        let mut bids: Vec<_> = bookings.iter().map(|demands| self.of(demands[0].claim.booking)).collect();
        let request = bookings.iter().position(|demands| is_request(demands[0]))?;

        let (mut best, mut without, mut losses) = (BestChains::new(stretch, &stops), Vec::new(), Vec::new());
        bids[request] = 0;
        best.for_each(&bids, |best| without.push(i64::from(best.earns)));
        let offered: i64 = bids.iter().enumerate().map(|(booking, &bid)| i64::from(bid) * cars(booking)).sum();
        // How much more the best chains could collect than the other bookings bid.
        let spare = without.iter().sum::<i64>() - offered;
        // What each window that can take the request gives up for it.
        bids[request] = OVERBID;
        let mut without = without.into_iter();
        best.for_each(&bids, |best| {
            losses.extend(
                without.next().filter(|_| best.earns >= OVERBID).map(|it| it - i64::from(best.earns - OVERBID)),
            );
        });
        losses.sort_unstable();
        let is_served = losses.get(..cars(request) as usize).is_some_and(|least| least.iter().sum::<i64>() <= spare);
        (!is_served).then(|| stretch.reason(bidding.iter().copied()))
    }
}
