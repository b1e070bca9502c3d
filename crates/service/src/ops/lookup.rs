//! Finding bookings: live ones are in memory, finished ones in the database.

use std::sync::Arc;

use fleetfit_store::{Booking, BookingFilter};
use fleetfit_units::BookingId;
use fleetfit_wire::{self as wire, BookingQuery, Page, Role};

use crate::catalog::Catalog;
use crate::draft::{Draft, Unfinished};
use crate::input::paging::Paging;
use crate::input::period;
use crate::service::Keepable;
use crate::text::{free_text, name, quoted};
use crate::{Call, Error, Result, Service};

impl Service {
    pub async fn get_booking(&self, call: Call, id: String) -> Result<wire::Booking> {
        let call = Call { idempotency: None, if_match: None, ..call };
        self.with_booking(call, id, |draft, booking| Ok(draft.catalog.show_booking(booking))).await
    }

    pub async fn list_bookings(&self, call: Call, query: BookingQuery) -> Result<Page<wire::Booking>> {
        let (fleet, catalog, now) =
            self.read(&call, |fleet| Ok((fleet.key, fleet.catalog.clone(), fleet.now()))).await?;
        let paging = Paging::read(query.limit, query.cursor.as_deref())?;
        let mut filter = match query.period() {
            given if given.is_absent() => BookingFilter::default(),
            given => BookingFilter::overlapping(period::read(&catalog.zone, given)?),
        };
        if !query.status.is_empty() && query.status.iter().all(|status| status.is_live()) {
            // It finds the same bookings, without reading the years of history.
            filter.ends_after = filter.ends_after.max(Some(now));
        }
        filter.reference = free_text("/reference", query.reference.as_deref())?.map(Into::into);
        filter.car = query.vehicle.map(|id| catalog.known_car("/vehicle", &id)).transpose()?;
        filter.branch = catalog.branches.known_if_given("/branch", query.branch.as_deref())?;
        if call.caller.role == Role::Booking {
            filter.channel = Some(call.caller.channel.as_deref().unwrap_or_default().to_owned());
        }
        (filter.statuses, filter.after, filter.limit) =
            (query.status, paging.after.map(BookingId), Some(paging.wanted()));

        let bookings = self.context.store.bookings(fleet, &filter).await?;
        // They may name a vehicle that was added meanwhile, or one that a failover has just lost.
        let is_enough = bookings.iter().all(|booking| catalog.covers(booking));
        let catalog = if is_enough { catalog } else { self.catalog(&call).await? };
        let bookings = bookings.iter().filter(|booking| catalog.covers(booking));
        Ok(paging.page(bookings.map(|booking| (booking.number.0, catalog.show_booking(booking)))))
    }

    pub(crate) async fn catalog(&self, call: &Call) -> Result<Arc<Catalog>> {
        self.read(call, |fleet| Ok(fleet.catalog.clone())).await
    }

    /// Those of the ids that exist. One that could not be an id does not.
    pub(crate) async fn stored_bookings_with_ids(
        &self,
        call: &Call,
        mut ids: Vec<String>,
    ) -> Result<Vec<Arc<Booking>>> {
        let fleet = self.read(call, |fleet| Ok(fleet.key)).await?;
        ids.retain(|id| name("", id).is_ok());
        if ids.is_empty() { Ok(Vec::new()) } else { Ok(self.context.store.bookings_with_ids(fleet, &ids).await?) }
    }

    /// Runs an operation on a booking that the caller may see, if it is at the revision that the caller expects.
    pub(super) async fn with_booking<T, F>(&self, call: Call, id: String, operation: F) -> Result<T>
    where
        T: Keepable,
        F: Fn(&mut Draft, &Arc<Booking>) -> Result<T, Unfinished> + Send + Sync + 'static,
    {
        let shared = Arc::new((call, id, operation));
        let (call, id, _) = &*shared;
        let attempt = |stored: Option<Arc<Booking>>| {
            let shared = shared.clone();
            self.write(call, move |draft| {
                let (call, id, operation) = &*shared;
                // A stored one that is live and not in memory has finished since it was read.
                let finished = stored.as_ref().filter(|booking| !booking.status.is_live());
                let booking = draft.booking_with_id(id).or(finished).cloned();
                let booking = booking.filter(|booking| call.caller.sees_channel(booking.channel.as_deref()));
                let booking = booking.ok_or_else(|| Error::NotFound(format!("There is no booking {}.", quoted(id))))?;
                call.expect_revision(booking.revision)?;
                operation(draft, &booking)
            })
        };
        match attempt(None).await {
            Err(missing @ Error::NotFound(_)) => {
                match self.stored_bookings_with_ids(call, vec![id.clone()]).await?.pop() {
                    None => Err(missing),
                    finished => attempt(finished).await,
                }
            }
            found => found,
        }
    }
}
