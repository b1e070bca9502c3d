//! A few hundred bookings of a directory, laid out so that one pass over a block of text rules most pages out.

use std::hash::BuildHasher;
use std::sync::Arc;

use fleetfit_store::{Booking, BookingFilter};
use fleetfit_units::{BookingId, BranchId, CarId, Minute, Period};
use fleetfit_wire::{BookingOrder, Status};
use rustc_hash::FxBuildHasher;
use uuid::Uuid;

use super::Place;
use super::needle::Needle;
use crate::text::add_plain;

/// Between two texts, so that no search runs from one into the next. No search has it.
const BETWEEN: char = '\0';

#[derive(Default)]
pub(super) struct Page {
    /// By number.
    entries: Vec<Entry>,
    /// These three have the parts of all entries, one after another. The ids are those that the service made.
    words: String,
    ids: String,
    cars: Vec<CarId>,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub number: BookingId,
    created_ms: i64,
    period: Period,
    out_until: Minute,
    status: Status,
    channel: u32,
    branches: [BranchId; 2],
    /// Where its words, its id and its cars end in the page's.
    ends: [u32; 3],
}

/// An entry's words, id and cars.
type Parts<'a> = (&'a str, &'a str, &'a [CarId]);

/// What a list asks for, as far as entries can tell.
pub(super) struct Sieve<'a> {
    needle: Option<&'a Needle>,
    filter: &'a BookingFilter,
    channel: Option<u32>,
}

impl<'a> Sieve<'a> {
    pub fn new(needle: Option<&'a Needle>, filter: &'a BookingFilter) -> Self {
        Self { needle, filter, channel: filter.channel.as_deref().map(|channel| hash(Some(channel))) }
    }

    fn lets_through(&self, entry: &Entry, cars: &[CarId]) -> bool {
        let filter = self.filter;
        let is_overdue = entry.status == Status::Active && entry.out_until > entry.period.end;
        filter.ends_after.is_none_or(|after| entry.out_until > after)
            && filter.starts_before.is_none_or(|before| entry.period.start < before)
            && (filter.statuses.is_empty() || filter.statuses.contains(&entry.status))
            && filter.overdue.is_none_or(|overdue| overdue == is_overdue)
            && filter.branch.is_none_or(|branch| entry.branches.contains(&branch))
            && filter.car.is_none_or(|car| cars.contains(&car))
            && self.channel.is_none_or(|channel| channel == entry.channel)
    }
}

impl Entry {
    pub fn place(&self, order: Option<BookingOrder>) -> Place {
        let (number, start, end) = (self.number.0 as i64, self.period.start.0.into(), i64::from(self.period.end.0));
        match order {
            None => (0, number),
            Some(BookingOrder::FirstToStart) => (start, number),
            Some(BookingOrder::LastToStart) => (-start, -number),
            Some(BookingOrder::FirstToEnd) => (end, number),
            Some(BookingOrder::LastToEnd) => (-end, -number),
            Some(BookingOrder::Oldest) => (self.created_ms, number),
            Some(BookingOrder::Newest) => (-self.created_ms, -number),
        }
    }
}

impl Page {
    /// Those that are wanted, and that the sieve lets through.
    pub fn sift<'a>(
        &'a self,
        sieve: &'a Sieve<'a>,
        is_wanted: impl Fn(&Entry) -> bool,
    ) -> impl Iterator<Item = &'a Entry> {
        let in_words = sieve.needle.filter(|needle| needle.is_in(self.words.as_bytes()));
        let in_ids = sieve.needle.filter(|needle| needle.may_be_in_ids() && needle.is_in(self.ids.as_bytes()));
        let in_cars = sieve.needle.filter(|it| it.names_any_car() && self.cars.iter().any(|&car| it.names_car(car)));
        let is_worth_reading = sieve.needle.is_none() || in_words.or(in_ids).or(in_cars).is_some();
        let has_needle = move |(words, id, cars): Parts| {
            sieve.needle.is_none()
                || in_cars.is_some_and(|needle| cars.iter().any(|&car| needle.names_car(car)))
                || in_words.is_some_and(|needle| needle.is_in(words.as_bytes()))
                || in_ids.is_some_and(|needle| needle.is_in(id.as_bytes()))
        };
        let entries = self.iter().take(if is_worth_reading { self.entries.len() } else { 0 });
        entries
            .filter(move |&(entry, parts)| is_wanted(entry) && sieve.lets_through(entry, parts.2) && has_needle(parts))
            .map(|(entry, _)| entry)
    }

    /// The same page with these bookings, which are in the order of their numbers, added or replaced.
    pub fn with(&self, changed: &[Arc<Booking>]) -> Self {
        let (mut page, mut old) = (Self::default(), self.iter().peekable());
        for booking in changed {
            while let Some((entry, parts)) = old.next_if(|(entry, _)| entry.number <= booking.number) {
                if entry.number < booking.number {
                    page.copy(entry, parts);
                }
            }
            page.add(booking);
        }
        old.for_each(|(entry, parts)| page.copy(entry, parts));
        page.entries.shrink_to_fit();
        page.words.shrink_to_fit();
        page.ids.shrink_to_fit();
        page
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + self.words.len() + self.ids.len() + size_of_val(&self.cars[..])
    }

    fn iter(&self) -> impl Iterator<Item = (&Entry, Parts<'_>)> {
        self.entries.iter().scan([0; 3], |starts, entry| {
            let ends = entry.ends.map(|end| end as usize);
            let [words, ids, cars] = std::mem::replace(starts, ends);
            Some((entry, (&self.words[words..ends[0]], &self.ids[ids..ends[1]], &self.cars[cars..ends[2]])))
        })
    }

    fn copy(&mut self, entry: &Entry, (words, id, cars): Parts) {
        self.words.push_str(words);
        self.ids.push_str(id);
        self.cars.extend(cars);
        self.entries.push(Entry { ends: self.ends(), ..*entry });
    }

    fn add(&mut self, booking: &Booking) {
        let put = |texts: &mut String, text: &str| {
            add_plain(texts, text);
            texts.push(BETWEEN);
        };
        put(if Uuid::try_parse(&booking.id).is_ok() { &mut self.ids } else { &mut self.words }, &booking.id);
        let metadata = booking.metadata.iter().flat_map(|metadata| metadata.values()).map(String::as_str);
        booking.reference.as_deref().into_iter().chain(metadata).for_each(|text| put(&mut self.words, text));
        self.cars.extend(booking.cars_ever());
        self.entries.push(Entry {
            number: booking.number,
            created_ms: booking.created_at.as_millisecond(),
            period: booking.period,
            out_until: booking.extent().end,
            status: booking.status,
            channel: hash(booking.channel.as_deref()),
            branches: [booking.pickup_branch, booking.return_branch],
            ends: self.ends(),
        });
    }

    fn ends(&self) -> [u32; 3] {
        [self.words.len(), self.ids.len(), self.cars.len()].map(|end| end as u32)
    }
}

/// Two channels may share one. The database tells them apart afterwards.
fn hash(channel: Option<&str>) -> u32 {
    FxBuildHasher.hash_one(channel) as u32
}
