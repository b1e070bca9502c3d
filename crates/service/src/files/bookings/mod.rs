//! A file of bookings: which of its rows are new, and what the others change.

mod matching;
mod row;
mod steps;
mod stored;
mod wanted;

use std::collections::HashMap;
use std::sync::Arc;

use fleetfit_sheets::{Field, Kind, Row, option};
use fleetfit_store::Booking;
use fleetfit_units::BookingId;
use fleetfit_wire::{DocumentBooking, FileRow, Status};
use rustc_hash::FxHashMap;

use self::matching::{By, Match};
use self::row::{BookingRow, Values, is_void};
pub use self::stored::Stored;
use super::findings::{Warnings, already_in};
use super::names::{Names, lost_its_zeros};
use super::record::{self, Update};
use super::table::{Applied, File, Numbered, Standing, Table};
use crate::draft::Draft;
use crate::fleet::Fleet;
use crate::text::quoted;
use crate::{Error, Result};

const REFERENCE_IN_USE: &str =
    "A new booking has the reference of one that is stored. If it is the same booking, set `update`.";
const ANOTHER_RENTAL: &str = "A new booking has the reference of a stored one, which is another row's or is over";
const NO_KEY: &str = "A row has no id or reference, so it could not change a stored booking, and was added";
const DIFFERS: &str = "A row differs from its booking, which stays as it is. Set `update` to change it.";
const LIVE_TWIN: &str = "A cancelled row has no reference, so a live booking with the same values stays as it is. \
                         To cancel that, give its `id` and set `update`.";
const CALLED_OFF: &str = "A booking is stored as cancelled or expired, and stays so";
const FINISHED: &str = "A row differs from a finished booking, which stays as it is";
const NOT_PINNED: &str =
    "A row names other cars than its booking has, but does not pin it, so the service still chooses";
const TAKEN_BACK: &str = "A row's status takes back a pickup, a return or a cancellation";
const LOST_ZEROS: &str =
    "An id or a reference is a booking's without its leading zeros, and was read as that booking's";
const OVERDUE: &str = "A booking is picked up and past its end, so any that wait for its cars are moved or displaced";
const REPEATED: &str = "A row equals an earlier one, reference and all, and was not booked again";

pub struct Bookings {
    matches: Vec<Match>,
    /// The first row that was about each stored booking, by its index.
    first_about: FxHashMap<BookingId, usize>,
    /// The rows that were added, by their indexes.
    added_by_id: HashMap<Arc<str>, usize>,
    added_by_values: HashMap<Values, Vec<usize>>,
    may_lack_finished: bool,
}

pub enum Change {
    Add { index: usize, booking: Box<DocumentBooking>, values: Values, former_models: Vec<String> },
    Edit { index: usize, before: Arc<Booking>, wanted: Box<Booking> },
}

impl Table for Bookings {
    const KIND: Kind = Kind::Bookings;
    type Item = BookingRow;
    type Change = Change;
    type Stored = Stored;

    fn read(row: &mut Row, names: &Names) -> Option<BookingRow> {
        BookingRow::read(row, names)
    }

    fn frees_cars(row: &BookingRow) -> bool {
        row.status.is_some_and(|status| !status.is_live())
    }

    fn begin(fleet: &Fleet, stored: &Stored, file: &File<BookingRow>) -> Self {
        let (bookings, may_lack_finished) = stored.brought_up_to(fleet);
        let matches = matching::all(fleet, &bookings.collect::<Vec<_>>(), file);
        let (first_about, added_by_id, added_by_values) = Default::default();
        Self { matches, first_about, added_by_id, added_by_values, may_lack_finished }
    }

    fn compare(
        &mut self,
        fleet: &Fleet,
        file: &File<BookingRow>,
        index: usize,
        warnings: &mut Warnings,
    ) -> Result<Standing<Change>> {
        match self.matches[index].clone() {
            Match::One(before, by) => self.compare_with(before, by, fleet, file, index, warnings),
            Match::Ambiguous => {
                let reference = quoted(file.rows[index].item.reference.as_deref().unwrap_or_default());
                let detail = format!(
                    "Several bookings or rows have the reference {reference}, so it is unclear which this changes. Give its `id`."
                );
                Ok(Standing::Conflict(Field::Reference, detail))
            }
            _ => self.compare_new(fleet, file, index, warnings),
        }
    }

    fn apply(draft: &mut Draft, change: &Change) -> Result<Applied> {
        match change {
            Change::Add { booking, former_models, .. } => {
                former_models.iter().try_for_each(|name| draft.model(name).map(drop))?;
                Ok(Applied { booking: Some(draft.import_booking(booking)?.number), ..Applied::default() })
            }
            Change::Edit { before, wanted, .. } => {
                let after = steps::take(draft, before, wanted)?;
                let name = before.reference.as_deref().unwrap_or(&before.id).into();
                let [was, is] = [before, &after].map(|booking| record::booking(&draft.catalog, booking));
                Ok(Applied {
                    update: Some(Update { name, before: was, after: Some(is) }),
                    booking: Some(before.number),
                    takes: None,
                })
            }
        }
    }

    fn keep(
        &mut self,
        fleet: &Fleet,
        Numbered { row, item, .. }: &Numbered<BookingRow>,
        change: Change,
        warnings: &mut Warnings,
    ) {
        let reference = item.reference.as_deref();
        match change {
            Change::Add { index, values, .. } => {
                if item.status == Some(Status::Active) && values.period.end <= fleet.now() {
                    warnings.add(OVERDUE, *row, reference);
                }
                self.added_by_id.extend(item.id.clone().map(|id| (id, index)));
                if reference.is_some() {
                    self.added_by_values.entry(values.with_models_of(item, &fleet.catalog)).or_default().push(index);
                }
            }
            Change::Edit { index, before, wanted } => {
                let was_returned = before.status == Status::Completed && !wanted::has_no_handover(&before);
                if was_returned
                    || matches!(
                        (before.status, wanted.status),
                        (Status::Cancelled, _) | (Status::Active, Status::Confirmed)
                    )
                {
                    warnings.add(TAKEN_BACK, *row, reference);
                }
                self.first_about.insert(before.number, index);
            }
        }
    }

    fn show(&self, row: &BookingRow, fleet: &Fleet) -> FileRow {
        FileRow::Booking(Box::new(row.in_document(&fleet.catalog)))
    }
}

impl Bookings {
    fn compare_new(
        &self,
        fleet: &Fleet,
        file: &File<BookingRow>,
        index: usize,
        warnings: &mut Warnings,
    ) -> Result<Standing<Change>> {
        let (Numbered { row, item, .. }, catalog) = (&file.rows[index], &fleet.catalog);
        let (reference, has_same_pins) = (item.reference.as_deref(), |at: usize| {
            !item.pinned || item.cars.iter().all(|car| file.rows[at].item.cars.contains(car))
        });
        let Some(values) = item.values(catalog, file) else {
            let field = if item.id.is_some() || !file.has(Field::Reference) { Field::Id } else { Field::Reference };
            return Ok(Standing::Conflict(
                field,
                "No booking has this, and a new one needs `start`, `end` and `models`.".into(),
            ));
        };
        if let Some((id, &earlier)) = item.id.as_ref().and_then(|id| self.added_by_id.get_key_value(id)) {
            let is_same =
                file.rows[earlier].item.values(catalog, file).is_some_and(|it| it == values) && has_same_pins(earlier);
            let detail =
                format!("Booking {} is already in row {}, with other values.", quoted(id), file.rows[earlier].row);
            return Ok(if is_same { Standing::Unchanged } else { Standing::Conflict(Field::Id, detail) });
        }
        if item.id.is_none()
            && self.added_by_values.get(&values).is_some_and(|rows| rows.iter().copied().any(has_same_pins))
        {
            warnings.add(REPEATED, *row, reference);
            return Ok(Standing::Unchanged);
        }
        if self.may_lack_finished && (item.is_finished(fleet.now()) || file.update) {
            return Err(Error::Busy(Stored::OUT_OF_DATE.into()));
        }
        if item.status == Some(Status::Active) && !file.has(Field::Vehicles) {
            let advice = option("status.confirmed", "Word");
            let detail = format!(
                "A booking that is picked up must name its cars. Add a column for them, or read its status as confirmed with {advice}."
            );
            return Ok(Standing::Conflict(Field::Status, detail));
        }
        match self.matches[index] {
            Match::Namesakes => {
                warnings.add(if file.update { ANOTHER_RENTAL } else { REFERENCE_IN_USE }, *row, reference)
            }
            Match::LiveTwin => warnings.add(LIVE_TWIN, *row, None),
            _ if file.update && item.id.is_none() && reference.is_none() => warnings.add(NO_KEY, *row, None),
            _ => {}
        }
        let (booking, former_models) = (Box::new(item.in_document(catalog)), item.former_models.clone());
        Ok(Standing::Changes(Change::Add { index, booking, values, former_models }))
    }

    fn compare_with(
        &mut self,
        before: Arc<Booking>,
        by: By,
        fleet: &Fleet,
        file: &File<BookingRow>,
        index: usize,
        warnings: &mut Warnings,
    ) -> Result<Standing<Change>> {
        let Numbered { row, item, .. } = &file.rows[index];
        let (wanted, reference) = (wanted::laid_over(item, &before, fleet, file)?, before.reference.as_deref());
        let (differences, name) = (wanted::differences(&before, &wanted), || format!("Booking {}", quoted(&before.id)));
        let pairs = [(item.id.as_deref(), Some(&*before.id)), (item.reference.as_deref(), reference)];
        if pairs
            .into_iter()
            .any(|(given, stored)| given.zip(stored).is_some_and(|(given, stored)| lost_its_zeros(given, stored)))
        {
            warnings.add(LOST_ZEROS, *row, reference);
        }
        if let Some(&earlier) = self.first_about.get(&before.number).filter(|_| file.update) {
            let first = wanted::laid_over(&file.rows[earlier].item, &before, fleet, file)?;
            return Ok(match wanted::differences(&first, &wanted).first() {
                Some(&field) => {
                    Standing::Conflict(field, already_in(&name(), Some(file.rows[earlier].row), field, "differs"))
                }
                None => Standing::Unchanged,
            });
        }

        let stays_finished = !before.status.is_live() && wanted.status == before.status;
        let is_plain = |field: &&Field| match field {
            Field::Vehicles => file.has(Field::Pinned) && wanted.pinned,
            Field::Status => is_void(wanted.status) != is_void(before.status) && !item.can_lapse(),
            field => !matches!(field, Field::Channel | Field::ExpiresAt | Field::PickedUpAt),
        };
        let conflict =
            differences.iter().filter(is_plain).find(|field| by == By::Id && !file.update && file.is_firm(**field));
        if let Some(&field) = conflict {
            return Ok(Standing::Conflict(Field::Id, already_in(&name(), None, field, "differs")));
        }
        if file.update
            && before.status.is_live()
            && wanted.status.holds_cars()
            && !item.cars.iter().all(|car| wanted.cars.contains(car))
        {
            warnings.add(NOT_PINNED, *row, reference);
        }
        if stays_finished && is_void(before.status) && !item.is_void() {
            warnings.add(CALLED_OFF, *row, reference);
        } else if !differences.is_empty() && (stays_finished || !file.update) {
            warnings.add(if stays_finished { FINISHED } else { DIFFERS }, *row, reference);
        } else if !differences.is_empty() {
            if before.status.is_live() && fleet.booking(before.number).is_none() {
                return Err(Error::Busy(Stored::OUT_OF_DATE.into()));
            }
            return Ok(Standing::Changes(Change::Edit { index, before, wanted: Box::new(wanted) }));
        }
        self.first_about.insert(before.number, index);
        Ok(Standing::Unchanged)
    }
}
