//! A file of bookings: which of its rows are new.

use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::Arc;

use fleetfit_sheets::{Column, Field, Kind, Row};
use fleetfit_units::{BookingId, Cars};
use fleetfit_wire::{FileRow, Status};

use super::booking_row::{NewBooking, Values};
use super::findings::Warnings;
use super::stored::Stored;
use super::table::{Numbered, Standing, Table, has_column};
use crate::catalog::Catalog;
use crate::draft::Draft;
use crate::fleet::Fleet;
use crate::text::quoted;
use crate::{Error, Result};

const REFERENCE_IN_USE: &str = "A new booking has the reference of one that is stored";
const CALLED_OFF: &str = "A booking is stored as cancelled or expired, and stays so";
const OVERDUE: &str = "A booking is picked up and past its end, so any that wait for its cars are moved or displaced";
const REPEATED: &str = "A row equals an earlier one, reference and all, and was not booked again";

pub struct Bookings {
    has_references: bool,
    /// With the row, for one that this file added.
    by_id: HashMap<Arc<str>, (Values, Option<u32>)>,
    /// Less those that a row with no reference has matched.
    stored: Alike,
    stored_references: HashSet<Arc<str>>,
    /// Rows with a reference that this file added.
    added: Alike,
    may_lack_finished: bool,
}

impl Table for Bookings {
    const KIND: Kind = Kind::Bookings;
    type Item = NewBooking;
    type Stored = Stored;

    fn read(row: &mut Row, catalog: &Catalog) -> Option<NewBooking> {
        NewBooking::read(row, catalog)
    }

    fn begin(fleet: &Fleet, stored: &Stored, columns: &[Column]) -> Self {
        let (bookings, may_lack_finished) = stored.brought_up_to(fleet);
        let has_references = has_column(columns, Field::Reference);
        let (by_id, counts, stored_references, added) = Default::default();
        let mut table = Self { has_references, by_id, stored: counts, stored_references, added, may_lack_finished };
        for booking in bookings {
            let values = Values::of(booking, columns);
            let is_named = stored.ids.contains(&booking.id);
            if is_named {
                table.by_id.insert(booking.id.clone(), (values.clone(), None));
            }
            table.stored_references.extend(values.reference.clone());
            // One that a row names by its id is not also the match of another row.
            if !is_named || values.reference.is_some() {
                table.stored.insert(values);
            }
        }
        table
    }

    fn compare(&mut self, fleet: &Fleet, row: &Numbered<NewBooking>, warnings: &mut Warnings) -> Result<Standing> {
        let standing = match &row.item.id {
            Some(id) => self.compare_by_id(id, row, warnings),
            None => self.compare_by_values(row, warnings),
        };
        if matches!(standing, Standing::New) && self.may_lack_finished && row.item.is_finished(fleet.now()) {
            return Err(Error::Busy(Stored::OUT_OF_DATE.into()));
        }
        Ok(standing)
    }

    fn add(draft: &mut Draft, booking: &NewBooking) -> Result<Option<BookingId>> {
        Ok(Some(draft.import_booking(&booking.in_document(&draft.catalog))?.number))
    }

    fn keep(&mut self, fleet: &Fleet, Numbered { row, item }: &Numbered<NewBooking>, warnings: &mut Warnings) {
        if item.status == Some(Status::Active) && item.values.period.end <= fleet.now() {
            warnings.add(OVERDUE, *row, item.values.reference.as_deref());
        }
        self.by_id.extend(item.id.clone().map(|id| (id, (item.values.clone(), Some(*row)))));
        if let Some(reference) = &item.values.reference {
            self.added.insert(item.values.clone());
            if self.stored_references.contains(reference) {
                warnings.add(REFERENCE_IN_USE, *row, Some(reference));
            }
        }
    }

    fn show(booking: &NewBooking, catalog: &Catalog) -> FileRow {
        FileRow::Booking(booking.in_document(catalog))
    }
}

impl Bookings {
    fn compare_by_id(&self, id: &str, row: &Numbered<NewBooking>, warnings: &mut Warnings) -> Standing {
        let Some((known, known_row)) = self.by_id.get(id) else { return Standing::New };
        let (new, may_have_lapsed) = (&row.item.values, row.item.status.is_none() || row.item.can_lapse());
        let differences = [
            (Field::Start, new.period.start != known.period.start),
            (Field::End, new.period.end != known.period.end),
            (Field::Models, new.models != known.models),
            (Field::Quantity, new.quantity != known.quantity),
            (Field::PickupBranch, new.pickup_branch != known.pickup_branch),
            (Field::ReturnBranch, new.return_branch != known.return_branch),
            (Field::Reference, self.has_references && new.reference != known.reference),
            (Field::Pinned, !pins_match(&new.pinned_to, &known.pinned_to)),
            (Field::Status, new.is_void != known.is_void && !may_have_lapsed),
        ];
        if let Some((field, _)) = differences.into_iter().find(|&(_, differs)| differs) {
            let place = known_row.map_or("the fleet".into(), |row| format!("row {row}"));
            let detail = format!("Booking {} is already in {place}, where `{}` differs.", quoted(id), field.name());
            return Standing::Conflict(Field::Id, detail);
        }
        if known.is_void && !new.is_void {
            warnings.add(CALLED_OFF, row.row, new.reference.as_deref());
        }
        Standing::Unchanged
    }

    fn compare_by_values(&mut self, row: &Numbered<NewBooking>, warnings: &mut Warnings) -> Standing {
        let (new, reference) = (&row.item.values, row.item.values.reference.as_deref());
        // With no reference, a cancelled booking for the same days is as likely to be somebody else's.
        let may_have_lapsed = row.item.can_lapse() || (row.item.status.is_none() && reference.is_some());
        if self.stored.claim(new) {
            Standing::Unchanged
        } else if self.added.claim(new) {
            warnings.add(REPEATED, row.row, reference);
            Standing::Unchanged
        } else if may_have_lapsed && self.stored.claim(&Values { is_void: true, ..new.clone() }) {
            warnings.add(CALLED_OFF, row.row, reference);
            Standing::Unchanged
        } else {
            Standing::New
        }
    }
}

/// Bookings by their values, with their pins apart: a row may name only some of the cars that it is pinned to.
#[derive(Default)]
struct Alike(HashMap<Values, VecDeque<Option<Cars>>>);

impl Alike {
    fn insert(&mut self, mut values: Values) {
        let pins = values.pinned_to.take();
        self.0.entry(values).or_insert_with(|| VecDeque::with_capacity(1)).push_back(pins);
    }

    /// Whether one has these values. With no reference, each answers for one row only.
    fn claim(&mut self, values: &Values) -> bool {
        let Some(pins) = self.0.get_mut(&Values { pinned_to: None, ..values.clone() }) else { return false };
        let Some(place) = pins.iter().position(|known| pins_match(&values.pinned_to, known)) else { return false };
        if values.reference.is_none() {
            pins.remove(place);
        }
        true
    }
}

fn pins_match(named: &Option<Cars>, known: &Option<Cars>) -> bool {
    match (named, known) {
        (Some(named), Some(known)) => named.iter().all(|car| known.contains(car)),
        _ => named.is_none() && known.is_none(),
    }
}
