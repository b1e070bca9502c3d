//! All that happens to one car.

use std::ops::Range;
use std::sync::Arc;

use fleetfit_store::{Block, BlockId, Booking, Transfer, TransferId};
use fleetfit_units::{CarId, Minute, ModelId, Period};
use fleetfit_wire::Status;

use super::transfers::Summary;

#[derive(Clone, Debug, Default)]
pub struct Schedule {
    /// In the order in which they need the car. Live ones and lately completed ones.
    pub bookings: Vec<Arc<Booking>>,
    /// Those in memory that gave the car back and went on, oldest first.
    pub former: Vec<Arc<Booking>>,
    /// In no order.
    pub blocks: Vec<Arc<Block>>,
    /// The fixed ones and those done lately, by departure.
    pub transfers: Vec<Arc<Transfer>>,
    pub(super) summary: Summary,
    /// The days on which the pool split counts this car, as it was last told.
    pub(super) runs_in_service: Vec<(ModelId, Range<i32>)>,
}

impl Schedule {
    /// The booking whose driver has the car.
    pub fn out_with(&self) -> Option<&Arc<Booking>> {
        self.bookings.iter().find(|booking| booking.status == Status::Active)
    }

    /// The held and confirmed bookings, in order.
    pub fn waiting(&self) -> impl Iterator<Item = &Arc<Booking>> {
        self.bookings.iter().filter(|booking| matches!(booking.status, Status::Held | Status::Confirmed))
    }

    /// Each time that this car came back from a booking in memory, with the period for which that had it. In no order.
    pub fn comebacks(&self, car: CarId) -> impl Iterator<Item = (&Arc<Booking>, Period)> {
        let completed = self.bookings.iter().filter(|booking| booking.status == Status::Completed);
        let given_back = self.former.iter().flat_map(move |booking| {
            booking.trail().former.iter().filter(move |it| it.car == car).map(move |it| (booking, it.period))
        });
        completed.map(|booking| (booking, booking.needs)).chain(given_back)
    }

    pub fn transfer_under_way(&self, now: Minute) -> Option<&Arc<Transfer>> {
        self.transfers.iter().find(|transfer| !transfer.done && transfer.period.start <= now)
    }

    pub(super) fn add_transfer(&mut self, transfer: &Arc<Transfer>) {
        let place = self
            .transfers
            .partition_point(|it| (it.period.start, it.number) < (transfer.period.start, transfer.number));
        self.transfers.insert(place, transfer.clone());
    }

    pub(super) fn remove_transfer(&mut self, number: TransferId) {
        if let Some(place) = self.transfers.iter().rposition(|transfer| transfer.number == number) {
            self.transfers.remove(place);
        }
    }

    pub(super) fn add_booking(&mut self, booking: &Arc<Booking>) {
        self.bookings.insert(self.place_of(booking), booking.clone());
    }

    pub(super) fn remove_booking(&mut self, booking: &Booking) {
        self.bookings.remove(self.place_of(booking));
    }

    pub(super) fn add_former(&mut self, booking: &Arc<Booking>) {
        if let Err(place) = self.former.binary_search_by_key(&booking.number, |other| other.number) {
            self.former.insert(place, booking.clone());
        }
    }

    pub(super) fn remove_former(&mut self, booking: &Booking) {
        self.former.retain(|other| other.number != booking.number);
    }

    /// It looks from the end, where undoing an import finds each at once.
    pub(super) fn remove_block(&mut self, number: BlockId) {
        if let Some(place) = self.blocks.iter().rposition(|block| block.number == number) {
            self.blocks.swap_remove(place);
        }
    }

    fn place_of(&self, booking: &Booking) -> usize {
        self.bookings.partition_point(|other| (other.needs.start, other.number) < (booking.needs.start, booking.number))
    }
}
