//! A fleet's records of one kind, as a file that imports again.

use std::sync::Arc;

use fleetfit_sheets::{Field, Format, Unwritable, write};
use fleetfit_store::{BlockId, Booking, BookingFilter};
use fleetfit_wire::{FileExportQuery, FileFormat, FileKind};

use super::record::{self, Cells};
use super::sheet_kind;
use crate::fleet::Fleet;
use crate::input::period;
use crate::{Call, Error, Result, Service};

/// The service fills these in, so a template has no use for them.
const NOT_IN_TEMPLATES: [Field; 3] = [Field::Channel, Field::ExpiresAt, Field::PickedUpAt];

impl Service {
    pub async fn export_file(&self, call: Call, kind: FileKind, query: FileExportQuery) -> Result<Vec<u8>> {
        let has_period = !query.period().is_absent();
        if kind != FileKind::Bookings && !query.status.is_empty() {
            return Err(Error::invalid("/status", "is only for bookings"));
        }
        if !matches!(kind, FileKind::Bookings | FileKind::Maintenance) && has_period {
            return Err(Error::invalid("/start_date", "a period is only for bookings and maintenance"));
        }
        let is_history = kind == FileKind::Bookings && (has_period || !query.status.is_empty());
        let history = if is_history { Some(self.history(&call, &query).await?) } else { None };
        let file = self.with_snapshot(&call, |fleet| {
            let (catalog, during) = (&*fleet.catalog, period::read_or_always(&fleet.catalog.zone, query.period())?);
            let rows: Box<dyn Iterator<Item = Cells>> = match (kind, &history) {
                _ if query.template => Box::new(std::iter::empty()),
                (FileKind::Vehicles, _) => Box::new(catalog.vehicles().iter().map(|it| record::vehicle(&fleet, it))),
                (FileKind::Maintenance, _) => {
                    let blocks = fleet.blocks_from(BlockId(0)).filter(move |block| block.period.overlaps(during));
                    Box::new(blocks.map(|it| record::block(catalog, it)))
                }
                (FileKind::Bookings, Some(history)) => {
                    // A failover may have lost a car that one of them names.
                    Box::new(history.iter().filter(|it| catalog.covers(it)).map(|it| record::booking(catalog, it)))
                }
                (FileKind::Bookings, None) => {
                    let bookings = fleet.bookings().filter(|it| it.status.is_live() || fleet.is_in_turnaround(it));
                    Box::new(bookings.map(|it| record::booking(catalog, it)))
                }
                (FileKind::Branches, _) => Box::new(catalog.branches.iter().map(record::branch)),
                (FileKind::Routes, _) => {
                    Box::new(catalog.branches.routes().iter().map(|it| record::route(catalog, it)))
                }
            };
            Ok(table(&fleet, kind, &query, rows))
        });
        file.await?.map_err(unwritten)
    }

    /// No more than could be imported again.
    async fn history(&self, call: &Call, query: &FileExportQuery) -> Result<Vec<Arc<Booking>>> {
        const MOST: usize = fleetfit_sheets::limits::ROWS as usize - 1;
        let (fleet, catalog) = self.read(call, |fleet| Ok((fleet.key, fleet.catalog.clone()))).await?;
        let during = match query.period() {
            given if given.is_absent() => BookingFilter::default(),
            given => BookingFilter::overlapping(period::read(&catalog.zone, given)?),
        };
        let filter = BookingFilter { statuses: query.status.clone(), limit: Some(MOST + 1), ..during };
        let bookings = self.context.store.bookings(fleet, &filter).await?;
        if bookings.len() > MOST {
            return Err(Error::invalid("/start_date", format!("a file holds {MOST} bookings: give a shorter period")));
        }
        Ok(bookings)
    }
}

/// A fleet with no branches has no columns for them.
fn table(
    fleet: &Fleet,
    kind: FileKind,
    query: &FileExportQuery,
    rows: impl Iterator<Item = Cells>,
) -> Result<Vec<u8>, Unwritable> {
    let is_own = |field| {
        NOT_IN_TEMPLATES.contains(&field)
            || (field == Field::Id && matches!(kind, FileKind::Bookings | FileKind::Maintenance))
    };
    let is_left_out = |field: Field| {
        (field.holds_branches() && fleet.catalog.branches.is_empty()) || (query.template && is_own(field))
    };
    let all = record::fields(sheet_kind(kind));
    let shown: Vec<_> = all.iter().copied().filter(|&field| !is_left_out(field)).collect();
    let row =
        |cells: Cells| cells.into_iter().zip(&all).filter(|(_, field)| !is_left_out(**field)).map(|(value, _)| value);
    write(sheet_kind(kind), sheet_format(query.format), &shown, rows.map(row))
}

pub(super) fn sheet_format(format: FileFormat) -> Format {
    match format {
        FileFormat::Csv => Format::Csv,
        FileFormat::Tsv => Format::Tsv,
        FileFormat::Xlsx => Format::Xlsx,
    }
}

pub(super) fn unwritten(error: Unwritable) -> Error {
    match error {
        Unwritable::TooManyRows | Unwritable::CellTooLong { .. } => Error::invalid("/format", error.to_string()),
        Unwritable::Workbook(_) | Unwritable::Text(_) => Error::Internal(error.to_string()),
    }
}
