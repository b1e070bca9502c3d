//! Comparing a fleet that has been edited in memory with one that was read whole.

use std::fmt::Debug;

use fleetfit_engine as engine;
use fleetfit_units::{Minute, Period};

use super::Fleet;

impl Fleet {
    /// The first way in which two fleets with the same clock differ, leaving out what is past or only saves time.
    pub fn difference_from(&self, other: &Self) -> Option<String> {
        let mut parts = self.parts().into_iter().zip(other.parts());
        parts
            .find(|(own, others)| own != others)
            .map(|((name, own), (_, others))| format!("{name}: {own} and {others}"))
    }

    fn parts(&self) -> [(&'static str, String); 13] {
        let (catalog, ahead) = (&self.catalog, Period::new(self.now(), Minute::NEVER));
        let models: Vec<_> = catalog.models().collect();
        let schedules = self.schedules.iter().map(|schedule| {
            let mut blocks = schedule.blocks.clone();
            blocks.sort_unstable_by_key(|block| block.number);
            (&schedule.bookings, &schedule.former, blocks, &schedule.transfers, &schedule.summary)
        });
        let cars = self.plan.cars().map(|(_, car)| {
            let outages = car.outages.iter().filter(|outage| outage.period.end > ahead.start);
            let from_now_on =
                |it: &engine::Outage| (it.period.clip(ahead), it.from.filter(|_| it.period.start > ahead.start), it.to);
            // An outage that is under way says where the car will be.
            let is_busy = outages.clone().next().is_some_and(|first| first.period.start <= ahead.start);
            (car.model, (!is_busy).then_some(car.branch), list(outages.map(from_now_on)))
        });
        let planned = (self.plan.bookings())
            .map(|(id, booking)| (id, engine::Booking { period: booking.period.clip(ahead), ..booking.clone() }));
        [
            ("head", format!("{:?}", (self.key, self.head, &catalog.settings))),
            ("models", list(catalog.show_models(&models).iter().map(|name| (name, catalog.model_named(name))))),
            (
                "vehicles",
                list(catalog.vehicles().all().iter().map(|vehicle| (vehicle, catalog.car_named(&vehicle.id)))),
            ),
            ("branches", list(catalog.branches.iter()) + &list(catalog.branches.routes().iter()) + &list(&self.trips)),
            ("transfers", format!("{:?}", self.transfers)),
            ("blocks", list(&self.blocks) + &list(&self.blocks_by_id)),
            ("bookings", list(&self.bookings) + &list(&self.bookings_by_id)),
            ("schedules", list(schedules)),
            ("agenda", format!("{:?}", self.agenda)),
            ("displaced", list(self.displaced.all())),
            ("supply", list(self.horizon().map(|horizon| self.split_supply(&models, horizon)))),
            ("the plan's cars", list(cars)),
            ("the plan's bookings", list(planned) + &list(self.unplanned())),
        ]
    }
}

fn list(items: impl IntoIterator<Item = impl Debug>) -> String {
    format!("{:?}", Vec::from_iter(items))
}
