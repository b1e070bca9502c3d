//! Importing and exporting a fleet's records as spreadsheets.
//!
//! An import has three stages. Away from the fleet's writer, each row is read. On the writer, a `pass` compares the rows
//! with what is stored, adds those that are new as a document's would be, and with `update` edits records as their routes
//! would; all of that is decided together. Only if that fails, and rows may be skipped, are they tried one by one on a
//! snapshot, in `fitting`; the second stage then runs again. `table` says what each kind of file must provide.

mod bookings;
mod branches;
mod cells;
mod doubts;
mod export;
mod findings;
mod fitting;
mod import;
mod maintenance;
mod names;
mod pass;
mod record;
mod routes;
mod table;
mod utilisation;
mod vehicles;
mod when;

use std::sync::Arc;

use fleetfit_sheets::{self as sheets, Kind, Options, Sheet, Unreadable};
use fleetfit_wire::{DateOrder, FieldError, FileChoices, FileImportQuery, FileKind, FileReport};

use self::bookings::{Bookings, Stored};
use self::branches::Branches;
use self::fitting::FittingRows;
use self::import::{Import, show_outline};
use self::maintenance::Blocks;
use self::names::Names;
use self::routes::Routes;
use self::table::Table;
use self::vehicles::Vehicles;
use crate::solvers::blocking;
use crate::{Call, Error, Result, Service};

/// How often a stage is tried afresh because the fleet changed under it.
const ATTEMPTS: usize = 3;

impl Service {
    /// With no `kind`, it is found from the headers.
    pub async fn import_file(
        &self,
        call: Call,
        kind: Option<FileKind>,
        query: FileImportQuery,
        FileChoices { columns, statuses, filters }: FileChoices,
        bytes: Vec<u8>,
    ) -> Result<FileReport> {
        let (catalog, now) = self.read(&call, |fleet| Ok((fleet.catalog.clone(), fleet.now()))).await?;
        let options = Options {
            columns,
            statuses,
            filters,
            update: query.update,
            date_order: query.date_order.map(|order| match order {
                DateOrder::Dmy => sheets::DateOrder::DayFirst,
                DateOrder::Mdy => sheets::DateOrder::MonthFirst,
            }),
            encoding: query.encoding.clone(),
            sheet: query.sheet.clone(),
            this_year: catalog.zone.date_of(now).year(),
        };
        let sheet = blocking(move || Sheet::read(&bytes, kind.map(sheet_kind), &options))?;
        let (call, query, names) = (&call, &query, &blocking(|| Names::new(&catalog, now)));
        match sheet.kind {
            Kind::Vehicles => self.import_rows(call, read::<Vehicles>(sheet, names, query)?, ()).await,
            Kind::Maintenance => self.import_rows(call, read::<Blocks>(sheet, names, query)?, ()).await,
            Kind::Bookings => self.import_bookings(call, read(sheet, names, query)?).await,
            Kind::Branches => self.import_rows(call, read::<Branches>(sheet, names, query)?, ()).await,
            Kind::Routes => self.import_rows(call, read::<Routes>(sheet, names, query)?, ()).await,
        }
    }

    async fn import_bookings(&self, call: &Call, import: Arc<Import<Bookings>>) -> Result<FileReport> {
        let mut attempts = 1..ATTEMPTS;
        loop {
            let stored = Stored::look_up(self, call, &import.file.rows).await?;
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
        let (budget, stored) = (self.import_budget(import.file.rows.len()), Arc::new(stored));
        let (mut fitting, mut attempts) = (FittingRows::default(), 0..ATTEMPTS);
        loop {
            let (rows, known) = (import.clone(), stored.clone());
            let store =
                self.write_or_try(call, budget, import.dry_run, move |draft| rows.store(draft, &known, &fitting));
            match store.await {
                Err(undecided @ Error::Undecided(_))
                    if import.skip_invalid && T::FITS_ROW_BY_ROW && attempts.next().is_some() =>
                {
                    fitting =
                        self.fitting_rows(call, budget, import.clone(), stored.clone()).await?.ok_or(undecided)?;
                }
                outcome => return outcome,
            }
        }
    }
}

fn read<T: Table>(sheet: Sheet, names: &Names, query: &FileImportQuery) -> Result<Arc<Import<T>>> {
    blocking(|| Import::read(sheet, names, query)).map(Arc::new)
}

fn sheet_kind(kind: FileKind) -> Kind {
    match kind {
        FileKind::Vehicles => Kind::Vehicles,
        FileKind::Maintenance => Kind::Maintenance,
        FileKind::Bookings => Kind::Bookings,
        FileKind::Branches => Kind::Branches,
        FileKind::Routes => Kind::Routes,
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
            Unreadable::Encoding { .. } => Self::invalid("/encoding", detail),
            Unreadable::Option { name, outline, .. } => {
                let pointer = format!("/{}", name.replace('~', "~0").replace('/', "~1"));
                Self::Unsettled(Box::new((FieldError::new(pointer, detail), show_outline(&outline))))
            }
        }
    }
}
