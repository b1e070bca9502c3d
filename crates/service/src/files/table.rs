//! What differs between the kinds of file.

use fleetfit_sheets::{Column, Field, Kind, Row};
use fleetfit_units::{BookingId, CarId, ModelId, Period};
use fleetfit_wire::FileRow;

use super::findings::Warnings;
use super::names::Names;
use super::record::Update;
use crate::Result;
use crate::draft::Draft;
use crate::fleet::Fleet;

/// A file's valid rows.
pub struct File<T> {
    pub rows: Vec<Numbered<T>>,
    pub columns: Vec<Column>,
    /// Whether rows may change what is stored.
    pub update: bool,
}

pub struct Numbered<T> {
    /// As a spreadsheet numbers it.
    pub row: u32,
    pub item: T,
    /// The same by the file's established columns alone, if it has others. An earlier import may have stored just that.
    pub bare: Option<Box<T>>,
}

impl<T> File<T> {
    /// A field that has no column is neither compared nor changed.
    pub fn has(&self, field: Field) -> bool {
        self.columns.iter().any(|column| column.field == field)
    }

    /// Whether a difference in the field can be an error, which one that a tentative column makes cannot.
    pub fn is_firm(&self, field: Field) -> bool {
        let sources: &[Field] = match field {
            Field::Start => &[Field::StartTime],
            Field::End => &[Field::StartTime, Field::EndTime],
            Field::Status => &[Field::Cancelled, Field::Retired, Field::InService],
            _ => &[],
        };
        !self.columns.iter().any(|it| it.is_tentative && (it.field == field || sources.contains(&it.field)))
    }
}

/// How a row stands to what is stored, and to the rows above it.
pub enum Standing<Change> {
    /// It adds a record, or edits one.
    Changes(Change),
    Unchanged,
    /// It is not meant to be stored. A warning says so.
    LeftOut,
    /// It contradicts something, in this field.
    Conflict(Field, String),
}

/// What a row did to a draft.
#[derive(Default)]
pub struct Applied {
    /// `None` for a new record.
    pub update: Option<Update>,
    pub booking: Option<BookingId>,
    /// The car whose time it takes, if it is no booking; with the model that loses that time.
    pub takes: Option<(CarId, ModelId, Period)>,
}

/// A value of it lasts for one pass over the rows, and knows what has been stored or changed so far.
pub trait Table: Sized + 'static {
    const KIND: Kind;
    /// Whether each row can be decided alone, to find those that fit.
    const FITS_ROW_BY_ROW: bool = true;
    /// A valid row.
    type Item: Send + Sync;
    /// What a row asks of a draft.
    type Change;
    /// What must be fetched before a pass, since the fleet in memory does not have it.
    type Stored: Send + Sync;

    /// Reads every cell, so that the row has all of its faults. The item counts only if it has none.
    fn read(row: &mut Row, names: &Names) -> Option<Self::Item>;

    /// Whether a row of an update may make room for others, and so goes before them.
    fn frees_cars(_item: &Self::Item) -> bool {
        false
    }

    fn begin(fleet: &Fleet, stored: &Self::Stored, file: &File<Self::Item>) -> Self;

    /// For the row at `index`. An error that points at a field is the row's.
    fn compare(
        &mut self,
        fleet: &Fleet,
        file: &File<Self::Item>,
        index: usize,
        warnings: &mut Warnings,
    ) -> Result<Standing<Self::Change>>;

    /// Leaves the deciding to its caller, and after an error the undoing too.
    fn apply(draft: &mut Draft, change: &Self::Change) -> Result<Applied>;

    /// Notes a change that was applied and stays.
    fn keep(&mut self, fleet: &Fleet, row: &Numbered<Self::Item>, change: Self::Change, warnings: &mut Warnings);

    /// After the last row.
    fn finish(&mut self, _draft: &mut Draft, _warnings: &mut Warnings) -> Result<()> {
        Ok(())
    }

    /// After the pass.
    fn show(&self, item: &Self::Item, fleet: &Fleet) -> FileRow;
}
