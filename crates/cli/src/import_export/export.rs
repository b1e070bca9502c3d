//! `fleetfit export`.

use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use fleetfit_wire::{Day, FileFormat, Status};

use super::content::Content;
use super::exit::exit_code;
use super::remote::Remote;

#[derive(clap::Args)]
pub struct Export {
    /// What to fetch
    content: Content,

    /// The file to write; standard output if absent, or -
    file: Option<PathBuf>,

    #[command(flatten)]
    remote: Remote,

    /// For a table; otherwise the file's extension, or csv
    #[arg(long, value_parser = FileFormat::ALL.map(FileFormat::name))]
    format: Option<String>,

    /// Only bookings or maintenance in the period from this day, finished bookings too
    #[arg(long, value_name = "DATE", requires = "days")]
    start_date: Option<Day>,

    /// The length of that period
    #[arg(long, requires = "start_date")]
    days: Option<u32>,

    /// Only bookings of this status, finished ones too. Repeat it for several
    #[arg(long, value_parser = Status::ALL.map(Status::name))]
    status: Vec<String>,

    /// Only the header, for a file to fill in
    #[arg(long)]
    template: bool,
}

impl Export {
    pub fn run(self) -> ExitCode {
        exit_code(self.export())
    }

    fn export(&self) -> Result<()> {
        let file = self.file.as_ref().filter(|file| file.as_os_str() != "-");
        let extension = file.and_then(|file| file.extension()).map(|extension| extension.to_ascii_lowercase());
        let implied = FileFormat::ALL.map(FileFormat::name).into_iter().find(|name| extension == Some(name.into()));
        let format = self.format.as_deref().or(implied);
        let options = [
            ("format", format.map(String::from)),
            ("start_date", self.start_date.map(|day| day.to_string())),
            ("days", self.days.map(|days| days.to_string())),
            ("template", self.template.then(|| "true".into())),
        ];
        let statuses = self.status.iter().map(|status| ("status", Some(status.clone())));
        let query: Vec<_> =
            options.into_iter().chain(statuses).filter_map(|(name, value)| Some((name.into(), value?))).collect();
        ensure!(self.content != Content::Auto, "auto is for an import. Say what to export, such as bookings");
        ensure!(
            query.is_empty() || self.content != Content::Fleet,
            "a whole fleet is JSON. For a table, export vehicles, maintenance, bookings, branches or routes"
        );
        ensure!(
            file.is_some() || format != Some("xlsx") || !io::stdout().is_terminal(),
            "a workbook cannot be shown on a terminal: name a file"
        );

        // Fetched whole first, so that a failure leaves an earlier export as it was.
        let bytes = self.remote.get(&self.remote.in_fleet(&self.content.path("export")), &query)?;
        match file {
            Some(file) => fs::write(file, bytes).with_context(|| format!("cannot write {}", file.display())),
            None => match io::stdout().write_all(&bytes).and_then(|()| io::stdout().flush()) {
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
                outcome => outcome.context("cannot write to standard output"),
            },
        }
    }
}
