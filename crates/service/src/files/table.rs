//! What differs between the three kinds of file.

use fleetfit_engine::Reason;
use fleetfit_sheets::{Column, Field, Kind, Row};
use fleetfit_units::BookingId;
use fleetfit_wire::FileRow;

use super::findings::Warnings;
use crate::Result;
use crate::catalog::Catalog;
use crate::draft::Draft;
use crate::fleet::Fleet;

pub struct Numbered<T> {
    /// As a spreadsheet numbers it.
    pub row: u32,
    pub item: T,
}

/// How a row stands to what is stored, and to the rows above it.
pub enum Standing {
    New,
    Unchanged,
    /// It has the id of something that differs in this field.
    Conflict(Field, String),
}

/// A value of it lasts for one pass over the rows, and knows what has been stored or added so far.
pub trait Table: Sized + 'static {
    const KIND: Kind;
    /// A valid row.
    type Item: Send + Sync;
    /// What must be fetched before a pass, since the fleet in memory does not have it.
    type Stored: Send + Sync;

    /// Reads every cell, so that the row has all of its faults. The item counts only if it has none.
    fn read(row: &mut Row, catalog: &Catalog) -> Option<Self::Item>;

    /// A field that has no column is not compared.
    fn begin(fleet: &Fleet, stored: &Self::Stored, columns: &[Column]) -> Self;

    fn compare(&mut self, fleet: &Fleet, row: &Numbered<Self::Item>, warnings: &mut Warnings) -> Result<Standing>;

    /// Gives the number of the booking, if the item is one.
    fn add(draft: &mut Draft, item: &Self::Item) -> Result<Option<BookingId>>;

    /// Notes a row that was added and stays.
    fn keep(&mut self, fleet: &Fleet, row: &Numbered<Self::Item>, warnings: &mut Warnings);

    /// Whether an added item takes part in a refusal, other than as one of its bookings.
    fn takes_part(_item: &Self::Item, _fleet: &Fleet, _proof: &Reason) -> bool {
        false
    }

    fn show(item: &Self::Item, catalog: &Catalog) -> FileRow;
}

pub fn has_column(columns: &[Column], field: Field) -> bool {
    columns.iter().any(|column| column.field == field)
}
