//! Bookings by id, in pages that a snapshot shares with the live plan.

use std::collections::BTreeMap;
use std::sync::Arc;

use fleetfit_units::BookingId;

use crate::booking::Booking;

/// A snapshot copies a pointer per page, and the first write to a page after it copies the page.
const IDS_PER_PAGE: u64 = 256;

/// In order of id.
type Page = Vec<(BookingId, Booking)>;

#[derive(Clone, Debug, Default)]
pub(super) struct Ledger {
    pages: BTreeMap<u64, Arc<Page>>,
}

impl Ledger {
    pub fn get(&self, id: BookingId) -> Option<&Booking> {
        let page = self.pages.get(&(id.0 / IDS_PER_PAGE))?;
        position(page, id).ok().map(|index| &page[index].1)
    }

    /// The id must be new.
    pub fn insert(&mut self, id: BookingId, booking: Booking) {
        let page = Arc::make_mut(self.pages.entry(id.0 / IDS_PER_PAGE).or_default());
        let (Ok(index) | Err(index)) = position(page, id);
        page.insert(index, (id, booking));
    }

    pub fn remove(&mut self, id: BookingId) -> Option<Booking> {
        let number = id.0 / IDS_PER_PAGE;
        let shared = self.pages.get_mut(&number)?;
        let index = position(shared, id).ok()?;
        let page = Arc::make_mut(shared);
        let (_, booking) = page.remove(index);
        if page.is_empty() {
            self.pages.remove(&number);
        } else if page.len() * 4 < page.capacity() {
            // A few long rentals outlive their neighbours by years.
            page.shrink_to_fit();
        }
        Some(booking)
    }

    pub fn last_id(&self) -> Option<BookingId> {
        Some(self.pages.last_key_value()?.1.last()?.0)
    }

    pub fn iter(&self) -> impl Iterator<Item = (BookingId, &Booking)> {
        self.pages.values().flat_map(|page| page.iter().map(|(id, booking)| (*id, booking)))
    }
}

fn position(page: &Page, id: BookingId) -> Result<usize, usize> {
    page.binary_search_by_key(&id, |entry| entry.0)
}
