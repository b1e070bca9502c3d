//! The fleet's utilisation as a file.

use fleetfit_sheets::{Heading, Moment, Value, write_table};
use fleetfit_wire::{FileFormat, Utilisation, UtilisationQuery, limits};

use super::export::{sheet_format, unwritten};
use crate::solvers::blocking;
use crate::{Call, Error, Result, Service};

const COLUMNS: [&str; 8] = ["key", "start_date", "days", "owned", "maintenance", "rented", "idle", "turned_down"];

impl Service {
    pub async fn utilisation_file(&self, call: Call, query: UtilisationQuery, format: FileFormat) -> Result<Vec<u8>> {
        if query.limit.is_some() || query.cursor.is_some() {
            return Err(Error::invalid("/format", "a file has all the rows, so it takes no limit or cursor"));
        }
        let report = self.utilisation_report(&call, &query).await?;
        let (rows, most) = (report.row_count(), limits::UTILISATION_FILE_ROWS);
        if rows > most {
            let detail =
                format!("gives {rows} rows, and a file holds {most}: choose a longer one, or a shorter period");
            return Err(Error::invalid("/interval", detail));
        }
        let headings = COLUMNS.map(|name| Heading { name, holds_ids: false });
        let rows = report.rows_from(0).map(|(_, row)| cells(row));
        blocking(|| write_table("utilisation", sheet_format(format), &headings, rows)).map_err(unwritten)
    }
}

fn cells(row: Utilisation) -> impl Iterator<Item = Value> {
    let Utilisation { key, start_date, days, owned, maintenance, rented, idle, turned_down } = row;
    let date = Moment { date: start_date.0, time: None, offset: None };
    let figures = [owned, maintenance, rented, idle, turned_down].map(Value::Number);
    [Value::Text(key), Value::Moment(date), Value::Count(days)].into_iter().chain(figures)
}
