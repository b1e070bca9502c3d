//! Finding bookings: live ones are in memory, finished ones in the database.

use std::sync::Arc;

use fleetfit_store::{Booking, BookingFilter, FleetKey, Head, minute_of};
use fleetfit_units::BookingId;
use fleetfit_wire::{self as wire, BookingOrder, BookingQuery, Page, Role};

use crate::catalog::Catalog;
use crate::directory::{Needle, Place};
use crate::draft::{Draft, Unfinished};
use crate::fleet::FinishedEdits;
use crate::input::paging::{Paging, bad_cursor};
use crate::input::period;
use crate::service::Keepable;
use crate::solvers::blocking;
use crate::text::{free_text, name, quoted};
use crate::{Call, Error, Result, Service};

/// A finished booking is read again if it may have changed before the writer came to it.
const TRIES: usize = 12;
const MOST_TRIED_AT_ONCE: usize = 50_000;

impl Service {
    pub async fn get_booking(&self, call: Call, id: String) -> Result<wire::Booking> {
        let call = Call { idempotency: None, if_match: None, ..call };
        self.with_booking(call, id, |draft, booking| Ok(draft.catalog.show_booking(booking))).await
    }

    pub async fn list_bookings(&self, call: Call, query: BookingQuery) -> Result<Page<wire::Booking>> {
        let (fleet, head, catalog) =
            self.read(&call, |fleet| Ok((fleet.key, fleet.head, fleet.catalog.clone()))).await?;
        let needle = Needle::read(&catalog, query.search.as_deref())?;
        let is_plain = needle.is_none() && query.sort.is_none();
        let paging = Paging::read(query.limit, query.cursor.as_deref().filter(|_| is_plain))?;
        let mut filter = match query.period() {
            given if given.is_absent() => BookingFilter::default(),
            given => BookingFilter::overlapping(period::read(&catalog.zone, given)?),
        };
        if query.overdue == Some(true)
            || (!query.status.is_empty() && query.status.iter().all(|status| status.is_live()))
        {
            // It finds the same bookings, without reading the years of history.
            filter.ends_after = filter.ends_after.max(Some(minute_of(head.clock)));
        }
        filter.reference = free_text("/reference", query.reference.as_deref())?.map(Into::into);
        filter.car = query.vehicle.map(|id| catalog.known_car("/vehicle", &id)).transpose()?;
        filter.branch = catalog.branches.known_if_given("/branch", query.branch.as_deref())?;
        if call.caller.role == Role::Booking {
            filter.channel = Some(call.caller.channel.as_deref().unwrap_or_default().to_owned());
        }
        (filter.statuses, filter.overdue) = (query.status, query.overdue);

        let bookings = if is_plain {
            (filter.after, filter.limit) = (paging.after.map(BookingId), Some(paging.wanted()));
            let bookings = self.context.store.bookings(fleet, &filter).await?;
            bookings.into_iter().map(|booking| (booking.number.0.to_string(), booking)).collect()
        } else {
            let after = query.cursor.as_deref().map(read_place).transpose()?;
            self.search(fleet, head, Search { needle, filter, order: query.sort, after, count: paging.wanted() })
                .await?
        };
        // They may name a vehicle that was added meanwhile, or one that a failover has just lost.
        let is_enough = bookings.iter().all(|(_, booking)| catalog.covers(booking));
        let catalog = if is_enough { catalog } else { self.catalog(&call).await? };
        let bookings = bookings.into_iter().filter(|(_, booking)| catalog.covers(booking));
        Ok(paging.page(bookings.map(|(cursor, booking)| (cursor, catalog.show_booking(&booking)))))
    }

    /// The bookings, each with the cursor that follows it. The directory names them, and the database has the last word
    /// on the filter.
    async fn search(&self, fleet: FleetKey, head: Head, search: Search) -> Result<Vec<(String, Arc<Booking>)>> {
        let Search { needle, mut filter, order, mut after, count } = search;
        let (store, mut found, mut tried) = (&self.context.store, Vec::new(), count);
        loop {
            let directory = self.directories.open(store, fleet, head).await?;
            let named = blocking(|| directory.find(needle.as_ref(), &filter, order, after, tried));
            drop(directory);
            filter.numbers = Some(named.iter().map(|&(_, number)| number).collect());
            let stored = store.bookings(fleet, &filter).await?;
            found.extend(named.iter().filter_map(|((first, second), number)| {
                let place = stored.binary_search_by_key(number, |booking| booking.number).ok()?;
                Some((format!("{first}_{second}"), stored[place].clone()))
            }));
            if found.len() >= count || named.len() < tried {
                return Ok(found);
            }
            (after, tried) = (named.last().map(|&(place, _)| place), (tried * 8).min(MOST_TRIED_AT_ONCE));
        }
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
        let attempt = |stored: Option<(Arc<Booking>, FinishedEdits)>| {
            let shared = shared.clone();
            self.write(call, move |draft| {
                let (call, id, operation) = &*shared;
                let finished = stored.as_ref().filter(|(booking, edits)| {
                    !booking.status.is_live() && edits.of(booking.number) == draft.finished_edits.of(booking.number)
                });
                let booking = draft.booking_with_id(id).or(finished.map(|(booking, _)| booking)).cloned();
                let booking = booking.filter(|booking| call.caller.sees_channel(booking.channel.as_deref()));
                let booking = booking.ok_or_else(|| no_such_booking(id))?;
                call.expect_revision(booking.revision)?;
                draft.subject = Some(booking.number);
                operation(draft, &booking)
            })
        };
        let mut stored = None;
        for _ in 0..TRIES {
            match attempt(stored).await {
                Err(Error::NotFound(_)) => {}
                found => return found,
            }
            let edits = self.read(call, |fleet| Ok(fleet.finished_edits)).await?;
            let found = self.stored_bookings_with_ids(call, vec![id.clone()]).await?.pop();
            let found = found.filter(|booking| call.caller.sees_channel(booking.channel.as_deref()));
            stored = Some((found.ok_or_else(|| no_such_booking(id))?, edits));
        }
        Err(Error::Busy("The booking keeps changing while it is read.".into()))
    }
}

struct Search {
    needle: Option<Needle>,
    filter: BookingFilter,
    order: Option<BookingOrder>,
    after: Option<Place>,
    count: usize,
}

fn read_place(cursor: &str) -> Result<Place> {
    let place = cursor.split_once('_').and_then(|(first, second)| first.parse().ok().zip(second.parse().ok()));
    place.ok_or_else(bad_cursor)
}

fn no_such_booking(id: &str) -> Error {
    Error::NotFound(format!("There is no booking {}.", quoted(id)))
}
