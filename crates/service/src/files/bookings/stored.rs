//! The stored bookings that a file's rows could be about. The finished ones are in the database alone.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use fleetfit_store::{BlockId, Booking, BookingFilter, TransferId};
use fleetfit_units::{BookingId, Period};
use fleetfit_wire::Status;

use super::row::BookingRow;
use crate::files::table::Numbered;
use crate::fleet::Fleet;
use crate::solvers::blocking;
use crate::{Call, Result, Service};

pub struct Stored {
    bookings: BTreeMap<BookingId, Arc<Booking>>,
    /// The fleet's, before they were fetched.
    last_number: u64,
}

impl Stored {
    pub const OUT_OF_DATE: &str = "Bookings keep being finished, or added as finished, perhaps by another import.";

    pub async fn look_up(service: &Service, call: &Call, rows: &[Numbered<BookingRow>]) -> Result<Self> {
        // The live ones first: one that finishes meanwhile is then found twice, rather than not at all.
        let live = service.with_snapshot(call, |fleet| {
            Ok((fleet.key, fleet.live_bookings().cloned().collect::<Vec<_>>(), fleet.head.last_number))
        });
        let ((fleet, mut bookings, last_number), store) = (live.await?, &service.context.store);
        let items = || rows.iter().flat_map(|row| row.bare.as_deref().into_iter().chain([&row.item]));

        let anonymous = items().filter(|item| item.id.is_none() && item.reference.is_none());
        if let Some(span) = anonymous.filter_map(|item| item.when.whole()).reduce(Period::hull) {
            let statuses = Status::ALL.into_iter().filter(|status| !status.is_live()).collect();
            let finished = BookingFilter { statuses, ..BookingFilter::overlapping(span) };
            bookings.extend(store.bookings(fleet, &finished).await?);
        }
        // A row that has a live booking's id is about no other.
        let (ids, references) = blocking(|| {
            let live: HashSet<_> = bookings.iter().map(|booking| &*booking.id).collect();
            let open = items().filter(|item| item.id.as_deref().is_none_or(|id| !live.contains(id)));
            let owned = |name: &Option<Arc<str>>| name.as_deref().map(String::from);
            let (ids, references): (Vec<_>, Vec<_>) =
                open.map(|item| (owned(&item.id), owned(&item.reference))).unzip();
            (ids.into_iter().flatten().collect::<Vec<_>>(), references.into_iter().flatten().collect::<Vec<_>>())
        });
        if !references.is_empty() {
            bookings.extend(store.finished_bookings_with_references(fleet, &references).await?);
        }
        bookings.extend(service.stored_bookings_with_ids(call, ids).await?);

        let bookings = blocking(|| bookings.into_iter().map(|booking| (booking.number, booking)).collect());
        Ok(Self { bookings, last_number })
    }

    /// The bookings as they are now, with those made since; and whether any made since may be finished, and so missing.
    pub fn brought_up_to<'a>(&'a self, fleet: &'a Fleet) -> (impl Iterator<Item = &'a Arc<Booking>>, bool) {
        let since = self.last_number + 1..=fleet.head.last_number;
        let latest = move |number| fleet.booking(number).or_else(|| self.bookings.get(&number));
        let is_missing = |number| {
            let is_no_booking = fleet.block(BlockId(number)).is_some() || fleet.transfer(TransferId(number)).is_some();
            !is_no_booking && latest(BookingId(number)).is_none()
        };
        let may_lack_finished = since.clone().any(is_missing);
        let earlier = self.bookings.range(..=BookingId(self.last_number)).map(|(&number, _)| number);
        (earlier.chain(since.map(BookingId)).filter_map(latest), may_lack_finished)
    }
}
