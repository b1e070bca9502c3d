//! The fleet of `serve --demo`. Each start adds what has happened at the firm since the last, and removes nothing.

mod schedule;

use std::collections::HashMap;
use std::sync::Arc;

use fleetfit_service::{Call, Caller, Error, Result, Service};
use fleetfit_wire::{
    Booking, BookingQuery, Day, Document, DocumentBooking, DocumentMaintenance, Handover, NewBooking, NewBranch,
    NewFleet, NewVehicle, Return, Route, Status, Time, VehicleQuery, limits,
};
use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use jiff::{Timestamp, ToSpan};

use self::schedule::{BRANCHES, DAYS_AHEAD, Entry, Kind, ROUTES};

pub const FLEET: &str = "demo";
const ZONE: &str = "Europe/Lisbon";

/// Some get a hold, and groups want more cars than are free: (reference, model, cars, days from today, days).
const ENQUIRIES: [(&str, &str, u32, i32, u32); 6] = [
    ("QUOTE-Long weekend", "Renault Clio", 1, 8, 3),
    ("QUOTE-Wedding", "Volkswagen Golf", 2, 30, 3),
    ("QUOTE-Surf school", "Mercedes Vito", 3, 2, 5),
    ("QUOTE-Film crew", "Mercedes Vito", 3, 4, 4),
    ("QUOTE-Conference", "Tesla Model 3", 3, 3, 4),
    ("QUOTE-Golf tour", "Nissan Qashqai", 4, 6, 5),
];

/// A request that the demo fleet has room for, as it lies beyond the diary.
pub fn sample_request(now: Timestamp) -> String {
    let start = TimeZone::UTC.to_datetime(now).date() + (DAYS_AHEAD + 10).days();
    format!(r#"{{"start_date": "{start}", "days": 3, "models": ["Renault Clio", "Peugeot 208"]}}"#)
}

pub async fn bring_up_to_date(service: &Service, now: Timestamp) -> Result<()> {
    let zone = TimeZone::get(ZONE).map_err(|error| Error::Internal(error.to_string()))?;
    let call = Call::new(Arc::new(Caller::admin()), FLEET);
    let mut demo = Demo { service, call, now: zone.to_datetime(now), homes: HashMap::new() };
    demo.open_firm().await?;
    demo.homes = demo.stored_homes().await?;

    let stored = demo.stored_bookings().await?;
    demo.work_the_desk(stored.values()).await?;

    let mut entries = schedule::entries(demo.now.date());
    let last_visit = entries.iter().filter(|entry| stored.contains_key(&entry.id)).map(|entry| entry.known_from).max();
    entries.retain(|entry| Some(entry.known_from) > last_visit);
    if demo.add(&entries).await? {
        demo.take_enquiries().await?;
    }
    Ok(())
}

struct Demo<'a> {
    service: &'a Service,
    call: Call,
    /// Local time.
    now: DateTime,
    /// By plate. A demo that an earlier release made has all its cars in Lisbon, and visitors may change a home.
    homes: HashMap<String, Option<String>>,
}

impl Demo<'_> {
    async fn open_firm(&self) -> Result<()> {
        let fleet = NewFleet {
            id: FLEET.into(),
            name: Some("Portugal (demo)".into()),
            time_zone: Some(ZONE.into()),
            turnaround_minutes: Some(60),
            freeze_minutes: Some(120),
            ..Default::default()
        };
        taken(self.service.create_fleet(self.call.caller.clone(), None, fleet).await)?;
        let homes = self.stored_homes().await?;
        if homes.values().all(Option::is_none) {
            let branches = BRANCHES.map(|(id, name)| NewBranch { id: id.into(), name: Some(name.into()) });
            let routes =
                ROUTES.map(|(from, to, minutes, cost)| Route { from: from.into(), to: to.into(), minutes, cost });
            self.import(Document { branches: branches.into(), routes: routes.into(), ..Default::default() }).await?;
        }
        if homes.is_empty() {
            let vehicles = schedule::cars().into_iter().map(|car| NewVehicle {
                id: car.plate,
                model: car.model.into(),
                home_branch: Some(car.home.into()),
                ..Default::default()
            });
            self.import(Document { vehicles: vehicles.collect(), ..Default::default() }).await?;
        }
        Ok(())
    }

    /// The demo's own cars were made first, so one page has them.
    async fn stored_homes(&self) -> Result<HashMap<String, Option<String>>> {
        let page = self.service.list_vehicles(self.call.clone(), VehicleQuery::default()).await?;
        Ok(page.items.into_iter().map(|vehicle| (vehicle.id, vehicle.home_branch)).collect())
    }

    /// The demo's own bookings, by id.
    async fn stored_bookings(&self) -> Result<HashMap<String, Booking>> {
        let (mut stored, mut cursor) = (HashMap::new(), None);
        loop {
            let query = BookingQuery { limit: Some(limits::PAGE_ITEMS), cursor, ..Default::default() };
            let page = self.service.list_bookings(self.call.clone(), query).await?;
            let own = page.items.into_iter().filter(|booking| booking.id.starts_with("demo-"));
            stored.extend(own.map(|booking| (booking.id.clone(), booking)));
            cursor = page.next_cursor;
            if cursor.is_none() {
                return Ok(stored);
            }
        }
    }

    /// Records the returns and pickups that fell due while the service was stopped.
    async fn work_the_desk(&self, bookings: impl Iterator<Item = &Booking> + Clone) -> Result<()> {
        let overdue: Vec<_> = bookings.clone().filter(|booking| booking.overdue).collect();
        for booking in &overdue {
            let back = Return { at: Some(booking.period.ends_at.clone()), ..Default::default() };
            taken(self.service.return_booking(self.call.clone(), booking.id.clone(), back).await)?;
        }
        if !overdue.is_empty() {
            self.cancel_displaced().await?;
        }
        let has_started = |booking: &Booking| booking.period.starts_at.0 < local(self.now).0;
        for booking in bookings.filter(|booking| booking.status == Status::Confirmed && has_started(booking)) {
            let handover = Handover { at: Some(booking.period.starts_at.clone()), ..Default::default() };
            taken(self.service.pick_up_booking(self.call.clone(), booking.id.clone(), handover).await)?;
        }
        Ok(())
    }

    /// Cars that counted as late were not driven on, so it may be too late to bring them to those who waited.
    async fn cancel_displaced(&self) -> Result<()> {
        let stored = self.stored_bookings().await?;
        for booking in stored.into_values().filter(|booking| booking.status == Status::Displaced) {
            taken(self.service.cancel_booking(self.call.clone(), booking.id, Default::default()).await)?;
        }
        Ok(())
    }

    /// Adds all the entries, or else those for which visitors have left room. Tells whether any was added.
    async fn add(&self, entries: &[Entry]) -> Result<bool> {
        if !entries.is_empty() && self.import(self.document(entries)).await? {
            return Ok(true);
        }
        let mut added = false;
        for entry in entries.chunks(1) {
            added |= self.import(self.document(entry)).await?;
        }
        Ok(added)
    }

    async fn take_enquiries(&self) -> Result<()> {
        for (reference, model, quantity, days_ahead, days) in ENQUIRIES {
            let enquiry = NewBooking {
                start_date: Some(Day(self.today() + days_ahead.days())),
                days: Some(days),
                models: Some(vec![model.into()]),
                quantity: Some(quantity),
                reference: Some(reference.into()),
                hold_seconds: Some(24 * 60 * 60),
                ..Default::default()
            };
            taken(self.service.create_booking(self.call.clone(), enquiry).await)?;
        }
        Ok(())
    }

    fn document(&self, entries: &[Entry]) -> Document {
        let mut document = Document::default();
        for entry in entries {
            let (id, starts_at, ends_at) = (Some(entry.id.clone()), Some(local(entry.start)), Some(local(entry.end)));
            let is_out = (entry.start..entry.end).contains(&self.now);
            match &entry.kind {
                Kind::Workshop { job } => document.maintenance.push(DocumentMaintenance {
                    id,
                    starts_at,
                    ends_at,
                    vehicle: entry.car.plate.clone(),
                    note: Some((*job).into()),
                    ..Default::default()
                }),
                Kind::Rental { reference, models, pinned, one_way_to } => document.bookings.push(DocumentBooking {
                    id,
                    starts_at,
                    ends_at,
                    models: Some(models.clone()),
                    vehicles: Some(vec![entry.car.plate.clone()]),
                    pinned: Some(*pinned),
                    pickup_branch: self.homes.get(&entry.car.plate).cloned().flatten(),
                    return_branch: one_way_to.map(String::from),
                    reference: Some(reference.clone()),
                    status: is_out.then_some(Status::Active),
                    picked_up_at: is_out.then(|| local(entry.start)),
                    ..Default::default()
                }),
            }
        }
        document
    }

    async fn import(&self, document: Document) -> Result<bool> {
        taken(self.service.import_document(self.call.clone(), document).await)
    }

    fn today(&self) -> Date {
        self.now.date()
    }
}

fn local(time: DateTime) -> Time {
    Time(time.to_string())
}

/// Visitors may have booked, edited or retired anything, so a refusal is no reason to stop.
fn taken<T>(outcome: Result<T>) -> Result<bool> {
    match outcome {
        Ok(_) => Ok(true),
        Err(error @ (Error::Unavailable(_) | Error::Internal(_))) => Err(error),
        Err(refusal) => {
            tracing::debug!(%refusal, "the demo left something out");
            Ok(false)
        }
    }
}
