//! All of a fleet's bookings in brief, finished ones too, so that they can be searched and sorted.
//!
//! An index in the database would cost every booking a write for each three letters of its text. This costs a booking
//! nothing: a process reads a fleet's directory at its first search, and before each later one reads the bookings that
//! the events since then name. A search then looks through all of it, which takes about 100 bytes for each booking.

mod needle;
mod page;

use std::collections::{BTreeMap, HashMap};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use fleetfit_store::{Booking, BookingFilter, FleetKey, Head, Store};
use fleetfit_units::BookingId;
use fleetfit_wire::BookingOrder;
use tokio::sync::OwnedMutexGuard;

pub use self::needle::Needle;
use self::page::{Page, Sieve};
use crate::Result;
use crate::solvers::blocking;

/// A page has the bookings of so many numbers. It is written again when one of them changes.
const NUMBERS_PER_PAGE: u64 = 512;
const ROWS_PER_QUERY: usize = 20_000;

/// Where a booking comes in a list: what it is sorted by, and its number, both negated for the latest first.
pub type Place = (i64, i64);

#[derive(Default)]
pub struct Directory {
    pages: BTreeMap<u64, Page>,
    /// Every change up to this head has been read. `None` before anything has.
    seen: Option<Head>,
    /// How far the first reading has come, so that it goes on from there if its caller hangs up.
    read_up_to: Option<BookingId>,
    is_whole: bool,
    bytes: Arc<AtomicUsize>,
}

impl Directory {
    /// The first `count` bookings after a place that have the needle. It applies only the gist of `filter`.
    pub fn find(
        &self,
        needle: Option<&Needle>,
        filter: &BookingFilter,
        order: Option<BookingOrder>,
        after: Option<Place>,
        count: usize,
    ) -> Vec<(Place, BookingId)> {
        use BookingOrder::{LastToEnd, LastToStart, Newest};
        let (sieve, mut found) = (Sieve::new(needle, filter), Vec::new());
        // Once enough are found, most bookings come too late in the order for their text to be worth reading.
        let mut before = None;
        let mut pages: Vec<_> = self.pages.values().collect();
        if matches!(order, Some(LastToStart | LastToEnd | Newest)) {
            pages.reverse();
        }
        for page in pages {
            let is_in_range = |place| Some(place) > after && before.is_none_or(|before| place < before);
            let entries = page.sift(&sieve, |entry| is_in_range(entry.place(order)));
            found.extend(entries.map(|entry| (entry.place(order), entry.number)));
            if found.len() > count && order.is_none() {
                break;
            } else if found.len() > 2 * count {
                before = Some(found.select_nth_unstable(count).1.0);
                found.truncate(count);
            }
        }
        found.sort_unstable();
        found.truncate(count);
        found
    }

    async fn catch_up(&mut self, store: &Store, fleet: FleetKey, head: Head) -> Result<()> {
        if let Some(seen) = self.seen.filter(|seen| seen.commit != head.commit) {
            // A failover may have lost that event, and so may the log's age.
            let last = store.events_from(fleet, seen.last_event, 1).await?.pop();
            if last.is_none_or(|event| (event.seq, event.commit) != (seen.last_event, seen.commit)) {
                *self = Self { bytes: self.bytes.clone(), ..Self::default() };
            }
        }
        let seen = *self.seen.get_or_insert(head);
        while !self.is_whole {
            let next =
                BookingFilter { after: self.read_up_to, limit: Some(ROWS_PER_QUERY), ..BookingFilter::default() };
            let bookings = store.bookings(fleet, &next).await?;
            (self.read_up_to, self.is_whole) =
                (bookings.last().map(|last| last.number), bookings.len() < ROWS_PER_QUERY);
            self.put(bookings);
        }
        // Another search may have brought it further than this one's head.
        if head.last_event > seen.last_event {
            let mut changed = store.bookings_changed(fleet, seen.last_event, head.last_event).await?;
            changed.sort_unstable();
            for numbers in changed.chunks(ROWS_PER_QUERY) {
                let those = BookingFilter { numbers: Some(numbers.to_vec()), ..BookingFilter::default() };
                self.put(store.bookings(fleet, &those).await?);
            }
            self.seen = Some(head);
        }
        Ok(())
    }

    /// `bookings` are in the order of their numbers.
    fn put(&mut self, bookings: Vec<Arc<Booking>>) {
        let page_of = |booking: &Arc<Booking>| booking.number.0 / NUMBERS_PER_PAGE;
        blocking(move || {
            for changed in bookings.chunk_by(|one, next| page_of(one) == page_of(next)) {
                let page = self.pages.entry(page_of(&changed[0])).or_default();
                *page = page.with(changed);
            }
            self.bytes.store(self.pages.values().map(Page::bytes).sum(), Ordering::Relaxed);
        });
    }
}

struct Kept {
    directory: Arc<tokio::sync::Mutex<Directory>>,
    bytes: Arc<AtomicUsize>,
    last_used: Instant,
}

/// The directories of the fleets that were searched last.
pub struct Directories {
    most_bytes: usize,
    kept: Mutex<HashMap<FleetKey, Kept>>,
}

impl Directories {
    /// The one used last always stays, whatever its size.
    pub fn new(most_bytes: usize) -> Self {
        Self { most_bytes, kept: Mutex::default() }
    }

    /// The fleet's directory, with every change up to `head`. Other searches of the fleet wait until it is dropped.
    pub async fn open(&self, store: &Store, fleet: FleetKey, head: Head) -> Result<OwnedMutexGuard<Directory>> {
        let mut directory = self.find(fleet).lock_owned().await;
        directory.catch_up(store, fleet, head).await?;
        Ok(directory)
    }

    pub fn forget(&self, fleet: FleetKey) {
        self.kept().remove(&fleet);
    }

    fn find(&self, fleet: FleetKey) -> Arc<tokio::sync::Mutex<Directory>> {
        let mut kept = self.kept();
        while kept.values().map(|it| it.bytes.load(Ordering::Relaxed)).sum::<usize>() > self.most_bytes
            && let Some((&oldest, _)) = kept.iter().filter(|(key, _)| **key != fleet).min_by_key(|(_, it)| it.last_used)
        {
            kept.remove(&oldest);
        }
        let found = kept.entry(fleet).or_insert_with(|| {
            let directory = Directory::default();
            Kept { bytes: directory.bytes.clone(), directory: Arc::new(directory.into()), last_used: Instant::now() }
        });
        found.last_used = Instant::now();
        found.directory.clone()
    }

    fn kept(&self) -> MutexGuard<'_, HashMap<FleetKey, Kept>> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
