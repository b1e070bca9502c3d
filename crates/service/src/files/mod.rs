//! Importing and exporting vehicles, maintenance and bookings as CSV, TSV and xlsx.
//!
//! An import has three stages. Away from the fleet's writer, each row is read into an item of a fleet document. On the
//! writer, the items that are new are added as a document's would be, and decided together. Only if that fails, and
//! rows may be skipped, are they tried one by one on a snapshot, in `fitting`; the second stage then runs again.

mod booking_row;
mod bookings;
mod branches;
mod cells;
mod export;
mod findings;
mod fitting;
mod import;
mod maintenance;
mod stored;
mod table;
mod vehicles;

use std::sync::Arc;

use fleetfit_sheets::{self as sheets, Kind, Options, Sheet, Unreadable};
use fleetfit_wire::{DateOrder, FileImportQuery, FileKind, FileReport};

use self::bookings::Bookings;
use self::fitting::FittingRows;
use self::import::Import;
use self::maintenance::Blocks;
use self::stored::Stored;
use self::table::Table;
use self::vehicles::Vehicles;
use crate::solvers::blocking;
use crate::{Call, Error, Result, Service};

/// How often a stage is tried afresh because the fleet changed under it.
const ATTEMPTS: usize = 3;

impl Service {
    /// `columns` are fields by name, each with the header of its column.
    pub async fn import_file(
        &self,
        call: Call,
        kind: FileKind,
        query: FileImportQuery,
        columns: Vec<(String, String)>,
        bytes: Vec<u8>,
    ) -> Result<FileReport> {
        let catalog = self.catalog(&call).await?;
        let options = Options {
            columns,
            date_order: query.date_order.map(|order| match order {
                DateOrder::Dmy => sheets::DateOrder::DayFirst,
                DateOrder::Mdy => sheets::DateOrder::MonthFirst,
            }),
            encoding: query.encoding.clone(),
            sheet: query.sheet.clone(),
            this_year: catalog.zone.date_of(fleetfit_store::minute_of(self.context.clock.now())).year(),
        };
        let sheet = blocking(move || Sheet::read(&bytes, sheet_kind(kind), &options))?;
        match kind {
            FileKind::Vehicles => {
                let import = blocking(|| Import::<Vehicles>::read(sheet, &catalog, &query))?;
                self.import_rows(&call, Arc::new(import), ()).await
            }
            FileKind::Maintenance => {
                let import = blocking(|| Import::<Blocks>::read(sheet, &catalog, &query))?;
                self.import_rows(&call, Arc::new(import), ()).await
            }
            FileKind::Bookings => {
                let import = blocking(|| Import::<Bookings>::read(sheet, &catalog, &query))?;
                self.import_bookings(&call, Arc::new(import)).await
            }
        }
    }

    async fn import_bookings(&self, call: &Call, import: Arc<Import<Bookings>>) -> Result<FileReport> {
        let mut attempts = 1..ATTEMPTS;
        loop {
            let stored = Stored::look_up(self, call, &import.rows).await?;
            match self.import_rows(call, import.clone(), stored).await {
                Err(Error::Busy(cause)) if cause == Stored::OUT_OF_DATE && attempts.next().is_some() => {}
                outcome => return outcome,
            }
        }
    }

    async fn import_rows<T: Table>(
        &self,
        call: &Call,
        import: Arc<Import<T>>,
        stored: T::Stored,
    ) -> Result<FileReport> {
        let (budget, stored) = (self.import_budget(import.rows.len()), Arc::new(stored));
        let (mut fitting, mut attempts) = (FittingRows::default(), 0..ATTEMPTS);
        loop {
            let (rows, known) = (import.clone(), stored.clone());
            let store =
                self.write_or_try(call, budget, import.dry_run, move |draft| rows.store(draft, &known, &fitting));
            match store.await {
                Err(undecided @ Error::Undecided(_)) if import.skip_invalid && attempts.next().is_some() => {
                    fitting =
                        self.fitting_rows(call, budget, import.clone(), stored.clone()).await?.ok_or(undecided)?;
                }
                outcome => return outcome,
            }
        }
    }
}

fn sheet_kind(kind: FileKind) -> Kind {
    match kind {
        FileKind::Vehicles => Kind::Vehicles,
        FileKind::Maintenance => Kind::Maintenance,
        FileKind::Bookings => Kind::Bookings,
    }
}

impl From<Unreadable> for Error {
    fn from(error: Unreadable) -> Self {
        let detail = error.to_string();
        match error {
            Unreadable::Empty | Unreadable::OtherFormat(_) | Unreadable::Damaged(_) | Unreadable::OpenQuote { .. } => {
                Self::Malformed(detail)
            }
            Unreadable::TooLarge(_) => Self::TooLarge(detail),
            Unreadable::NoHeader(_) => Self::invalid("", detail),
            Unreadable::Encoding { .. } => Self::invalid("/encoding", detail),
            Unreadable::Option { name, .. } => {
                Self::invalid(format!("/{}", name.replace('~', "~0").replace('/', "~1")), detail)
            }
        }
    }
}
