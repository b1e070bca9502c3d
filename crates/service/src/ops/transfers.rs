//! Transfers: listing them, ordering one, recording its arrival and calling it off.

use std::sync::Arc;

use fleetfit_store::{Transfer, minute_of};
use fleetfit_units::{CarId, Minute, Period, Way};
use fleetfit_wire::{self as wire, Arrival, Arrived, Changed, NewTransfer, Page, TransferQuery, limits};

use super::lifecycle::time_of;
use crate::catalog::Catalog;
use crate::draft::{Draft, Force, Unfinished};
use crate::fleet::{Fleet, KEEP_COMPLETED_MINUTES, PlannedTransfer};
use crate::input::paging::Paging;
use crate::input::{expect_room, period};
use crate::service::Keepable;
use crate::text::{name, quoted};
use crate::{Call, Error, Result, Service};

/// A transfer of any status.
#[derive(Clone)]
pub(super) struct Drive {
    /// A fixed one leaves at its earliest, which is its latest too.
    pub planned: PlannedTransfer,
    pub record: Option<Arc<Transfer>>,
}

impl Drive {
    /// Those of a car that are in memory.
    pub fn all_of(fleet: &Fleet, car: CarId) -> impl Iterator<Item = Self> {
        let planned = fleet.planned_transfers(car).into_iter().map(|planned| Self { planned, record: None });
        fleet.schedule(car).transfers.iter().cloned().map(Self::of).chain(planned)
    }

    pub fn of(record: Arc<Transfer>) -> Self {
        let Transfer { car, from, to, period, minutes, cost, .. } = *record;
        let (way, earliest, latest) = (Way { minutes, cost }, period.start, period.start);
        Self { planned: PlannedTransfer { car, from, to, way, earliest, latest }, record: Some(record) }
    }

    /// From its earliest departure to its latest arrival.
    pub fn extent(&self) -> Period {
        let PlannedTransfer { earliest, latest, way, .. } = self.planned;
        Period::new(earliest, self.record.as_ref().map_or(latest + way.minutes, |it| it.period.end.max(latest + 1)))
    }

    pub fn show(&self, catalog: &Catalog) -> wire::Transfer {
        let PlannedTransfer { car, from, to, way, earliest, latest } = self.planned;
        match &self.record {
            Some(record) => catalog.show_transfer(record),
            None => wire::Transfer {
                id: None,
                status: wire::TransferStatus::Planned,
                vehicle: catalog.vehicle(car).id.clone(),
                from: catalog.branches.id(from),
                to: catalog.branches.id(to),
                minutes: way.minutes as u32,
                cost: way.cost,
                earliest: catalog.zone.show_minute(earliest),
                latest: catalog.zone.show_minute(latest),
                arrived_at: None,
            },
        }
    }
}

impl Service {
    /// By latest departure.
    pub async fn list_transfers(&self, call: Call, query: TransferQuery) -> Result<Page<wire::Transfer>> {
        let paging = Paging::read(query.limit, query.cursor.as_deref())?;
        let listed = self.with_snapshot(&call, |fleet| {
            let (catalog, period) = (&fleet.catalog, period::read_or_always(&fleet.catalog.zone, query.period())?);
            let branch = catalog.branches.known_if_given("/branch", query.branch.as_deref())?;
            let car = query.vehicle.as_deref().map(|id| catalog.known_car("/vehicle", id)).transpose()?;
            let cars = catalog.vehicles().iter().map(|it| it.number).filter(|&it| car.is_none_or(|car| it == car));
            let drives = cars.flat_map(|car| Drive::all_of(&fleet, car)).filter(|it| it.extent().overlaps(period));
            Ok((drives.collect::<Vec<_>>(), period, branch, car, fleet))
        });
        let (mut drives, period, branch, car, fleet) = listed.await?;
        let is_asked_for = |status| query.status.is_empty() || query.status.contains(&status);
        if is_asked_for(wire::TransferStatus::Done) {
            drives.extend(self.forgotten_transfers(&fleet, period).await?);
        }
        drives.retain(|Drive { planned, record }| {
            is_asked_for(record.as_deref().map_or(wire::TransferStatus::Planned, Transfer::status))
                && branch.is_none_or(|branch| planned.from == branch || planned.to == branch)
                && car.is_none_or(|car| planned.car == car)
        });
        let page = paging.page(in_order(drives).filter(|(place, _)| *place >= paging.first()));
        let items = page.items.iter().map(|drive| drive.show(&fleet.catalog)).collect();
        Ok(Page { items, next_cursor: page.next_cursor })
    }

    pub async fn get_transfer(&self, call: Call, id: String) -> Result<wire::Transfer> {
        let call = Call { idempotency: None, ..call };
        self.with_transfer(call, id, |draft, transfer| Ok(draft.catalog.show_transfer(transfer))).await
    }

    pub async fn create_transfer(&self, call: Call, new: NewTransfer) -> Result<Changed<wire::Transfer>> {
        self.write(&call, move |draft| {
            let transfer = ordered(draft, &new)?;
            let (number, shown) = (transfer.number, draft.catalog.show_transfer(&transfer));
            draft.put_transfer(number, Some(transfer));
            // Force moves bookings. It cannot bring the car to the start in time.
            if let Some(refusal) = draft.refuse_stranded(|stranded| stranded.number == number.0 || !new.force) {
                return Err(refusal.into_error(draft).into());
            }
            Ok(draft.decide(Force::from(new.force))?.changed(draft, shown)?)
        })
        .await
    }

    /// Saying it twice is harmless.
    pub async fn record_arrival(&self, call: Call, id: String, arrival: Arrival) -> Result<Arrived> {
        self.with_transfer(call, id, move |draft, transfer| {
            let (at, left) = (minute_of(time_of(draft, arrival.at.as_ref())?), transfer.period.start);
            if transfer.arrival_recorded {
                return Ok(Arrived { transfer: draft.catalog.show_transfer(transfer), displaced: Vec::new() });
            }
            let departure = draft.catalog.zone.show_minute(left).0;
            if left > draft.now() {
                let detail =
                    format!("The transfer does not leave until {departure}. Call it off, and order one for now.");
                return Err(Error::WrongStatus(detail).into());
            }
            if at < left {
                return Err(Error::invalid("/at", format!("is before the departure, at {departure}")).into());
            }
            let arrived =
                Transfer { period: Period::new(left, at), done: true, arrival_recorded: true, ..transfer.clone() };
            let shown = draft.catalog.show_transfer(&arrived);
            // If its time had passed, the car has been counted there since, and may have gone on.
            if transfer.done {
                draft.put_transfer(arrived.number, Some(arrived))
            } else {
                draft.finish_transfer(arrived)
            }
            Ok(Arrived { transfer: shown, displaced: draft.force_if_needed()? })
        })
        .await
    }

    /// Gives the bookings that this displaces.
    pub async fn delete_transfer(&self, call: Call, id: String) -> Result<Vec<String>> {
        let displaced = self.with_transfer(call, id, |draft, transfer| {
            if transfer.period.start <= draft.now() {
                let detail = "The transfer has left, so it cannot be called off. Record its arrival, or if the car \
                              never went, correct the vehicle's branch.";
                return Err(Error::WrongStatus(detail.into()).into());
            }
            draft.put_transfer(transfer.number, None);
            draft.force_if_needed().map(Some)
        });
        // An answer that an earlier release kept for a retry is null.
        Ok(displaced.await?.unwrap_or_default())
    }

    /// Those done in the period that have left memory.
    pub(super) async fn forgotten_transfers(&self, fleet: &Fleet, period: Period) -> Result<Vec<Drive>> {
        let forgotten_by = fleet.now() - KEEP_COMPLETED_MINUTES;
        if period.start > forgotten_by || fleet.catalog.branches.is_empty() {
            return Ok(Vec::new());
        }
        let stored = self.context.store.transfers_done_by(fleet.key, forgotten_by, period).await?.into_iter();
        let is_new = |it: &Arc<Transfer>| {
            fleet.transfer(it.number).is_none() && it.car.index() < fleet.catalog.vehicles().all().len()
        };
        Ok(stored.filter(is_new).map(Drive::of).collect())
    }

    async fn with_transfer<T, F>(&self, call: Call, id: String, operation: F) -> Result<T>
    where
        T: Keepable,
        F: Fn(&mut Draft, &Transfer) -> Result<T, Unfinished> + Send + Sync + 'static,
    {
        let fleet = self.read(&call, |fleet| Ok(fleet.key)).await?;
        let stored = match name("", &id) {
            Ok(_) => self.context.store.transfer_with_id(fleet, &id).await?.filter(|transfer| transfer.done),
            Err(_) => None,
        };
        self.write(&call, move |draft| {
            let transfer = draft.transfer_with_id(&id).or(stored.as_ref()).cloned();
            operation(
                draft,
                &*transfer.ok_or_else(|| Error::NotFound(format!("There is no transfer {}.", quoted(&id))))?,
            )
        })
        .await
    }
}

/// Each with a number that rises down the list, and that stays the same while others come and go.
fn in_order(mut drives: Vec<Drive>) -> impl Iterator<Item = (u64, Drive)> {
    let place = |drive: &Drive| {
        (((drive.planned.latest.0 - Minute::DAWN.0) as u64) << 32) | (u64::from(drive.planned.car.0) << 12)
    };
    drives.sort_by_key(place);
    let mut last = 0;
    drives.into_iter().map(move |drive| {
        last = place(&drive).max(last + 1);
        (last, drive)
    })
}

/// The transfer that was asked for, from wherever the plan has the car by then.
fn ordered(draft: &mut Draft, new: &NewTransfer) -> Result<Transfer> {
    let (catalog, now) = (&draft.catalog, draft.now());
    let (car, to) = (catalog.known_car("/vehicle", &new.vehicle)?, catalog.branches.known("/to", &new.to)?);
    let departs = new.departs_at.as_ref().map(|time| period::departure(&catalog.zone, time, now)).transpose()?;
    let departs = departs.unwrap_or(now);
    let before = draft.stop_before(car, departs);
    if before.to == to {
        return Err(Error::invalid("/to", format!("is where {} is by then already", quoted(&catalog.vehicle(car).id))));
    }
    let way = catalog.branches.joined("/to", before.to, to)?;
    expect_room("", draft.transfers().len(), limits::TRANSFERS_PER_FLEET, "transfers")?;

    draft.expect_free_to_leave(car, Period::new(departs, departs + way.minutes))?;
    Ok(draft.new_transfer(car, [before.to, to], way, departs))
}
