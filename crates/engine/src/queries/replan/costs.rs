//! What a booking costs on each model.

use fleetfit_units::{BookingId, CarId, ModelId};
use rustc_hash::FxHashMap;

use crate::{Booking, Plan};

pub(super) struct Costs {
    /// Of the bookings that have a choice of models. The others always cost nothing.
    days: FxHashMap<BookingId, u64>,
}

impl Costs {
    pub fn new(plan: &Plan, days: impl Fn(BookingId, &Booking) -> u32) -> Self {
        let flexible = plan.bookings().filter(|(_, booking)| booking.models.len() > 1);
        Self { days: flexible.map(|(id, booking)| (id, u64::from(days(id, booking)))).collect() }
    }

    pub fn days(&self, id: BookingId) -> u64 {
        self.days.get(&id).copied().unwrap_or(0)
    }

    pub fn of_model(&self, id: BookingId, booking: &Booking, model: ModelId) -> u64 {
        booking.models.iter().take_while(|&&listed| listed != model).count() as u64 * self.days(id)
    }

    pub fn of_car(&self, plan: &Plan, id: BookingId, booking: &Booking, car: CarId) -> u64 {
        self.of_model(id, booking, plan.lane(car).model)
    }

    pub fn of_plan(&self, plan: &Plan) -> u64 {
        self.sum(plan, |booking| &booking.cars)
    }

    pub fn of_fixed(&self, plan: &Plan) -> u64 {
        self.sum(plan, Booking::fixed_cars)
    }

    fn sum(&self, plan: &Plan, cars: impl Fn(&Booking) -> &[CarId]) -> u64 {
        let flexible = plan.bookings().filter(|(_, booking)| booking.models.len() > 1);
        flexible
            .flat_map(|(id, booking)| cars(booking).iter().map(move |&car| self.of_car(plan, id, booking, car)))
            .sum()
    }
}
