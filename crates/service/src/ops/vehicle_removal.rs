//! Deleting a car that was entered by mistake.

use fleetfit_store::{Model, Vehicle};
use fleetfit_units::{CarId, ModelId};
use jiff::civil::{Date, date};

use super::vehicles::find;
use crate::draft::Draft;
use crate::fleet::Fleet;
use crate::text::quoted;
use crate::writer::Size;
use crate::{Call, Error, Result, Service};

/// A deleted car is retired from this day, so that nothing else need know of deleting.
const LONG_AGO: Date = date(1900, 1, 1);

impl Service {
    /// Gives the bookings that this displaces.
    pub async fn delete_vehicle(&self, call: Call, id: String, force: bool) -> Result<Vec<String>> {
        // Memory has the last week, which covers whatever happens between this and the write.
        let named = id.clone();
        let (fleet, known) = self.read(&call, move |fleet| Ok((fleet.key, fleet.catalog.car_named(&named)))).await?;
        let was_out = match known {
            Some(car) => self.context.store.car_has_been_out(fleet, car).await?,
            None => false,
        };
        let conditions = call.clone();
        self.write_sized(&call, Size::Large, self.context.decision_budget, move |draft| {
            let car = find(&draft.catalog, &id)?;
            let (vehicle, schedule) = (draft.catalog.vehicle(car).clone(), draft.schedule(car).clone());
            conditions.expect_revision(vehicle.revision)?;
            if known != Some(car) {
                return Err(Error::Busy("Another car has just been given this id.".into()).into());
            }
            if was_out || was_out_lately(draft, car) {
                let id = quoted(&vehicle.id);
                let detail =
                    format!("{id} has been out, so it cannot be deleted. Retire it instead, with retired_from.");
                return Err(Error::InUse(detail).into());
            }
            schedule.blocks.iter().for_each(|block| draft.put_block(block.number, None));
            schedule.transfers.iter().for_each(|transfer| draft.put_transfer(transfer.number, None));
            let model = vehicle.model;
            draft.put_vehicle(Vehicle {
                deleted: true,
                in_service_from: None,
                retired_from: Some(LONG_AGO),
                ..vehicle
            });
            delete_if_unused(draft, model);
            Ok(draft.decide(force.into())?.changed(draft, ())?.displaced)
        })
        .await
    }
}

fn was_out_lately(fleet: &Fleet, car: CarId) -> bool {
    let schedule = fleet.schedule(car);
    schedule.out_with().is_some()
        || schedule.comebacks(car).next().is_some()
        || schedule.transfers.iter().any(|transfer| transfer.period.start <= fleet.now())
}

fn delete_if_unused(draft: &mut Draft, model: ModelId) {
    let is_used = draft.catalog.vehicles().iter().any(|vehicle| vehicle.model == model)
        || draft.bookings().any(|booking| booking.models.contains(&model));
    if !is_used {
        draft.put_model(Model { deleted: true, ..draft.catalog.all_models()[model.index()].clone() });
    }
}
