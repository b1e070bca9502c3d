//! `fleetfit import`.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use fleetfit_wire::limits;
use serde::de::DeserializeOwned;
use serde_json::json;

use super::content::Content;
use super::exit::{EXIT_CODES, exit_code};
use super::remote::{Refused, Remote};
use super::report;
use crate::check::source::Source;
use crate::output;

#[derive(clap::Args)]
#[command(after_help = EXIT_CODES)]
pub struct Import {
    /// What the file holds
    content: Content,

    /// CSV, TSV, xlsx, xls or ods for a table, JSON for a fleet; or - for standard input
    file: PathBuf,

    #[command(flatten)]
    remote: Remote,

    /// Store nothing, and show what would be stored
    #[arg(long)]
    dry_run: bool,

    /// Create the fleet first, if there is none
    #[arg(long, conflicts_with = "dry_run")]
    create: bool,

    /// The zone of the fleet to create, such as Europe/Lisbon; otherwise a document's own, or UTC
    #[arg(long, requires = "create", value_name = "ZONE")]
    time_zone: Option<String>,

    /// Print the service's answer as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    table: TableOptions,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Options for tables")]
struct TableOptions {
    /// Take the rows that are valid and fit, and list the rest
    #[arg(long)]
    skip_invalid: bool,

    /// Let a row change the record that has its id, or the booking that has its reference
    #[arg(long)]
    update: bool,

    /// Read a field from the column with this header, or from none if it is empty. Repeat it for each field
    #[arg(long, value_name = "FIELD=HEADER", value_parser = pair)]
    column: Vec<(String, String)>,

    /// The file's own word for a status, as in confirmed=Open. Repeat it for each word
    #[arg(long, value_name = "STATUS=WORD", value_parser = pair)]
    status: Vec<(String, String)>,

    /// Read only the rows that have this value. Repeat it for more values or columns
    #[arg(long = "where", value_name = "HEADER=VALUE", value_parser = pair)]
    filter: Vec<(String, String)>,

    /// Day first or month first, for dates that can be read both ways
    #[arg(long, value_parser = ["dmy", "mdy"])]
    date_order: Option<String>,

    /// For text in neither Unicode nor Windows-1252, such as windows-1251
    #[arg(long)]
    encoding: Option<String>,

    /// The worksheet to read, if several could be the one
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

impl Import {
    pub fn run(self) -> ExitCode {
        exit_code(if self.content == Content::Fleet { self.import_document() } else { self.import_table() })
    }

    fn import_table(&self) -> Result<()> {
        let answer = self.send(self.table.query(), &self.read_table()?)?;
        self.print(&answer, |answer| report::table_import(answer, self.dry_run))
    }

    fn import_document(&self) -> Result<()> {
        ensure!(self.table.query().is_empty(), "a fleet document takes none of the options for tables");
        let source = Source::read(&self.file)?;
        let document = source.parse()?;
        let answer = self.send(Vec::new(), &serde_json::to_vec(&document)?);
        if let Some(Refused(problem)) = answer.as_ref().err().and_then(|error| error.downcast_ref())
            && !problem.errors.is_empty()
        {
            bail!(source.describe(&problem.errors));
        }
        self.print(&answer?, |answer| report::document_import(&document, answer, self.dry_run))
    }

    fn read_table(&self) -> Result<Vec<u8>> {
        let reader: io::Result<Box<dyn Read>> = if self.file == *"-" {
            Ok(Box::new(io::stdin()))
        } else {
            File::open(&self.file).map(|file| Box::new(file) as _)
        };
        let mut bytes = Vec::new();
        let read = reader.and_then(|reader| reader.take(limits::DOCUMENT_BYTES as u64 + 1).read_to_end(&mut bytes));
        read.with_context(|| format!("cannot read {}", self.file.display()))?;
        Ok(bytes)
    }

    fn send(&self, mut query: Vec<(String, String)>, body: &[u8]) -> Result<Vec<u8>> {
        let limit = limits::DOCUMENT_BYTES;
        ensure!(body.len() <= limit, "{} is past the limit of {} MiB", self.file.display(), limit >> 20);
        if self.create {
            self.create_fleet()?;
        }
        query.extend(self.dry_run.then(|| ("dry_run".into(), "true".into())));
        let answer = self.remote.post(&self.remote.in_fleet(&self.content.path("import")), &query, body);
        if let Some(Refused(problem)) = answer.as_ref().err().and_then(|error| error.downcast_ref())
            && self.json
        {
            output::print_json(problem)?;
        }
        answer
    }

    fn create_fleet(&self) -> Result<()> {
        let fleet = json!({"id": self.remote.fleet, "time_zone": self.time_zone});
        match self.remote.post("/v1/fleets", &[], fleet.to_string().as_bytes()) {
            Err(error) if error.downcast_ref().is_some_and(|Refused(problem)| problem.code == "already_exists") => {
                Ok(())
            }
            // Flattened, so that its pointers are not looked for in the file.
            Err(error) => bail!("cannot create the fleet: {error:#}"),
            Ok(_) => Ok(()),
        }
    }

    fn print<T: DeserializeOwned>(&self, answer: &[u8], describe: impl FnOnce(&T) -> String) -> Result<()> {
        let parsed = serde_json::from_slice(answer).context("the answer is not fleetfit's. Check --url")?;
        output::print(&if self.json { String::from_utf8_lossy(answer).into_owned() } else { describe(&parsed) })
    }
}

impl TableOptions {
    fn query(&self) -> Vec<(String, String)> {
        let options = [
            ("skip_invalid", self.skip_invalid.then(|| "true".into())),
            ("update", self.update.then(|| "true".into())),
            ("date_order", self.date_order.clone()),
            ("encoding", self.encoding.clone()),
            ("sheet", self.sheet.clone()),
        ];
        let given = options.into_iter().filter_map(|(name, value)| Some((name.into(), value?)));
        let chosen = [("column", &self.column), ("status", &self.status), ("where", &self.filter)].into_iter();
        let chosen = chosen.flat_map(|(option, pairs)| {
            pairs.iter().map(move |(name, value)| (format!("{option}.{name}"), value.clone()))
        });
        given.chain(chosen).collect()
    }
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("give a name and a value, with = between them")?;
    Ok((name.trim().into(), value.into()))
}
