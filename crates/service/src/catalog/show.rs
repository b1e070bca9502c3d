//! Records as the API shows them.

use fleetfit_store::{Block, Booking, FormerCar, Settings, Transfer, Vehicle};
use fleetfit_units::{BranchId, CarId, ModelId};
use fleetfit_wire::{self as wire, Day};

use super::Catalog;

impl Catalog {
    pub fn show_models(&self, models: &[ModelId]) -> Vec<String> {
        models.iter().map(|&model| self.model_name(model).to_owned()).collect()
    }

    pub fn show_cars(&self, cars: &[CarId]) -> Vec<String> {
        cars.iter().map(|&car| self.vehicle(car).id.clone()).collect()
    }

    pub fn show_fleet(&self) -> wire::Fleet {
        show_fleet(self.id.clone(), self.settings.clone())
    }

    /// `branch` is where it is, or will be next.
    pub fn show_vehicle(&self, vehicle: &Vehicle, branch: BranchId) -> wire::Vehicle {
        wire::Vehicle {
            id: vehicle.id.clone(),
            model: self.model_name(vehicle.model).to_owned(),
            plate: vehicle.plate.clone(),
            in_service_from: vehicle.in_service_from.map(Day),
            retired_from: vehicle.retired_from.filter(|_| !vehicle.deleted).map(Day),
            home_branch: self.branches.show(vehicle.home),
            branch: self.branches.show(branch),
            ready_at: vehicle.ready_at.map(|time| self.zone.show_time(time)),
            metadata: vehicle.metadata.as_deref().cloned().unwrap_or_default(),
            revision: vehicle.revision,
        }
    }

    pub fn show_block(&self, block: &Block) -> wire::Maintenance {
        wire::Maintenance {
            id: block.id.to_string(),
            vehicle: self.vehicle(block.car).id.clone(),
            period: self.zone.show(block.period),
            branch: self.branches.show(block.branch),
            note: block.note.as_deref().map(Into::into),
            series_id: block.series.as_deref().map(Into::into),
            series: Vec::new(),
            revision: block.revision,
        }
    }

    pub fn show_booking(&self, booking: &Booking) -> wire::Booking {
        let (show_time, trail) = (|time| self.zone.show_time(time), booking.trail());
        wire::Booking {
            id: booking.id.to_string(),
            status: booking.status,
            period: self.zone.show(booking.period),
            models: self.show_models(&booking.models),
            quantity: booking.quantity,
            vehicles: self.show_cars(booking.own_cars()),
            former_vehicles: trail.former.iter().map(|former| self.show_former(former)).collect(),
            pickup_branch: self.branches.show(booking.pickup_branch),
            return_branch: self.branches.show(booking.return_branch),
            pinned: booking.pinned,
            reference: booking.reference.as_deref().map(Into::into),
            metadata: booking.metadata.as_deref().cloned().unwrap_or_default(),
            channel: booking.channel.as_deref().map(Into::into),
            expires_at: booking.expires_at.map(show_time),
            overdue: booking.is_overdue(),
            out_until: booking.is_overdue().then(|| self.zone.show_minute(booking.needs.end)),
            created_at: show_time(booking.created_at),
            picked_up_at: booking.picked_up_at.map(show_time),
            returned_at: booking.returned_at.map(show_time),
            cancel_reason: trail.cancel_reason.as_deref().map(Into::into),
            last_step: (trail.steps.last())
                .map(|last| wire::LastStep { step: last.step, recorded_at: show_time(last.recorded_at) }),
            revision: booking.revision,
        }
    }

    fn show_former(&self, former: &FormerCar) -> wire::FormerVehicle {
        wire::FormerVehicle {
            vehicle: self.vehicle(former.car).id.clone(),
            starts_at: self.zone.show_minute(former.period.start),
            ends_at: self.zone.show_minute(former.period.end),
            branch: self.branches.show(former.branch),
            replaced_by: former.replaced_by.map(|car| self.vehicle(car).id.clone()),
        }
    }

    pub fn show_transfer(&self, transfer: &Transfer) -> wire::Transfer {
        let departure = self.zone.show_minute(transfer.period.start);
        wire::Transfer {
            id: Some(transfer.id.to_string()),
            status: transfer.status(),
            vehicle: self.vehicle(transfer.car).id.clone(),
            from: self.branches.id(transfer.from),
            to: self.branches.id(transfer.to),
            minutes: transfer.minutes as u32,
            cost: transfer.cost,
            earliest: departure.clone(),
            latest: departure,
            arrived_at: transfer.arrival_recorded.then(|| self.zone.show_minute(transfer.period.end)),
        }
    }
}

pub fn show_fleet(id: String, settings: Settings) -> wire::Fleet {
    wire::Fleet {
        id,
        name: settings.name,
        time_zone: settings.time_zone,
        turnaround_minutes: settings.turnaround_minutes as u32,
        freeze_minutes: settings.freeze_minutes as u32,
        upgrade_cost_per_day: settings.upgrade_cost_per_day,
        max_transfer_cost: settings.max_transfer_cost,
        no_show_minutes: settings.no_show_minutes.map(|minutes| minutes as u32),
        revision: settings.revision,
    }
}
