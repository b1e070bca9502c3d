//! Which stored booking each row is about. Surer matches are made first, for all rows, so that no row takes another's.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use fleetfit_sheets::is_nothing;
use fleetfit_store::Booking;
use fleetfit_units::{BookingId, Period};
use rustc_hash::FxHashMap;

use super::row::{BookingRow, Values};
use crate::files::names::{Unique, without_zeros};
use crate::files::table::{File, Numbered};
use crate::fleet::Fleet;

#[derive(Clone)]
pub enum Match {
    None,
    /// It is new, though a stored booking has its reference.
    Namesakes,
    /// An update cannot tell which booking it is about.
    Ambiguous,
    /// It is cancelled and has no reference, and a live booking has its values.
    LiveTwin,
    One(Arc<Booking>, By),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum By {
    Id,
    Values,
    /// But that one is void and the other is not.
    OtherStatus,
    /// By the file's established columns alone.
    BareValues,
    Reference,
}

/// One for each row.
pub fn all(fleet: &Fleet, stored: &[&Arc<Booking>], file: &File<BookingRow>) -> Vec<Match> {
    let padded = |name: &str| without_zeros(name).map(|bare| (bare.to_owned(), Arc::<str>::from(name)));
    let mut matcher = Matcher {
        fleet,
        file,
        matches: vec![Match::None; file.rows.len()],
        taken: FxHashMap::default(),
        by_reference: HashMap::new(),
        padded_references: stored.iter().filter_map(|booking| padded(booking.reference.as_deref()?)).collect(),
    };
    matcher.match_ids(stored);
    if matcher.open().next().is_some() {
        for booking in stored {
            booking
                .reference
                .iter()
                .for_each(|reference| matcher.by_reference.entry(reference).or_default().push(booking));
        }
        matcher.match_values(stored);
        matcher.match_references();
    }
    matcher.matches
}

struct Matcher<'a> {
    fleet: &'a Fleet,
    file: &'a File<BookingRow>,
    matches: Vec<Match>,
    taken: FxHashMap<BookingId, By>,
    by_reference: HashMap<&'a str, Vec<&'a Arc<Booking>>>,
    /// By what a spreadsheet makes of them.
    padded_references: Unique<Arc<str>>,
}

impl<'a> Matcher<'a> {
    fn match_ids(&mut self, stored: &[&'a Arc<Booking>]) {
        if self.file.rows.iter().all(|row| row.item.id.is_none()) {
            return;
        }
        let by_id: HashMap<_, _> = stored.iter().map(|&booking| (&*booking.id, booking)).collect();
        let padded: Unique<_> = stored.iter().filter_map(|&it| Some((without_zeros(&it.id)?.into(), it))).collect();
        for (index, row) in self.file.rows.iter().enumerate() {
            if let Some(booking) =
                row.item.id.as_deref().and_then(|id| by_id.get(id).copied().or_else(|| padded.get(id)))
            {
                self.take(index, booking, By::Id);
            }
        }
    }

    fn match_values(&mut self, stored: &[&'a Arc<Booking>]) {
        let (file, mut alike) = (self.file, HashMap::<_, VecDeque<_>>::with_capacity(stored.len()));
        // One that a row names by its id is not also the match of another row, unless that row repeats it.
        for &booking in stored.iter().filter(|it| it.reference.is_some() || !self.taken.contains_key(&it.number)) {
            alike.entry(Values::of(booking, file)).or_insert_with(|| VecDeque::with_capacity(1)).push_back(booking);
        }
        for by in [By::Values, By::OtherStatus, By::BareValues] {
            for (index, row) in self.open().filter(|(_, row)| row.item.id.is_none()).collect::<Vec<_>>() {
                let Some(values) = self.values_to_find(row, by) else { continue };
                let Some(bookings) = alike.get_mut(&values) else { continue };
                let is_free =
                    |it: &Booking| by == By::Values || self.taken.get(&it.number).is_none_or(|taken| *taken == by);
                let Some(place) = bookings.iter().position(|it| row.item.has_pins_of(it) && is_free(it)) else {
                    continue;
                };
                if by == By::OtherStatus && row.item.is_void() && values.reference.is_none() {
                    // With no reference, a booking for the same days is as likely to be somebody else's.
                    self.matches[index] = if bookings[place].status.is_live() { Match::LiveTwin } else { Match::None };
                } else if let Some(booking) = bookings.remove(place) {
                    // With a reference, it also answers for a row that repeats this one.
                    bookings.extend(values.reference.is_some().then_some(booking));
                    self.take(index, booking, by);
                }
            }
        }
    }

    fn values_to_find(&self, Numbered { item, bare, .. }: &Numbered<BookingRow>, by: By) -> Option<Values> {
        let may_have_lapsed =
            item.can_lapse() || (item.reference.is_some() && (item.status.is_none() || self.file.update));
        let read = match by {
            By::OtherStatus if !item.is_void() && !may_have_lapsed => return None,
            By::BareValues => bare.as_deref()?,
            _ => item,
        };
        let mut values = read.values(&self.fleet.catalog, self.file)?;
        values.reference = self.reference_of(read);
        values.is_void ^= by == By::OtherStatus;
        Some(values)
    }

    fn match_references(&mut self) {
        let mut rows = HashMap::<_, Vec<_>>::new();
        for (index, row) in self.open() {
            let reference =
                self.reference_of(&row.item).filter(|it| self.by_reference.contains_key(&**it) && !is_nothing(it));
            reference.into_iter().for_each(|reference| rows.entry(reference).or_default().push(index));
        }
        for (reference, indexes) in rows {
            let namesakes = self.by_reference.remove(&*reference).unwrap_or_default();
            let free: Vec<_> = namesakes.iter().filter(|it| !self.taken.contains_key(&it.number)).collect();
            let first = &self.file.rows[indexes[0]].item;
            let is_repeat = |&index: &usize| {
                let values = |row: &BookingRow| (row.values(&self.fleet.catalog, self.file), row.status);
                values(&self.file.rows[index].item) == values(first)
            };
            let is_one_row = indexes.iter().all(is_repeat);
            for index in indexes {
                let row = &self.file.rows[index].item;
                match (self.file.update && free.iter().any(|booking| self.may_be_about(row, booking)), &namesakes[..]) {
                    (false, _) => self.matches[index] = Match::Namesakes,
                    (true, [only]) if is_one_row => self.take(index, only, By::Reference),
                    (true, _) => self.matches[index] = Match::Ambiguous,
                }
            }
        }
    }

    /// Not if the firm gave the two different ids, nor if the row is a regular customer's next rental.
    fn may_be_about(&self, row: &BookingRow, booking: &Booking) -> bool {
        let is_ahead = |period: Period| !row.is_finished(self.fleet.now()) && !period.overlaps(booking.period);
        let is_next_rental = !booking.status.is_live() && row.when.whole().is_some_and(is_ahead);
        !is_next_rental && (row.id.is_none() || uuid::Uuid::try_parse(&booking.id).is_ok())
    }

    /// With its zeros, if a spreadsheet has dropped them.
    fn reference_of(&self, row: &BookingRow) -> Option<Arc<str>> {
        let given = row.reference.clone()?;
        Some(self.padded_references.get(&given).filter(|_| !self.by_reference.contains_key(&*given)).unwrap_or(given))
    }

    fn open(&self) -> impl Iterator<Item = (usize, &'a Numbered<BookingRow>)> {
        self.file.rows.iter().enumerate().filter(|(index, _)| matches!(self.matches[*index], Match::None))
    }

    fn take(&mut self, index: usize, booking: &Arc<Booking>, by: By) {
        self.taken.entry(booking.number).or_insert(by);
        self.matches[index] = Match::One(booking.clone(), by);
    }
}
