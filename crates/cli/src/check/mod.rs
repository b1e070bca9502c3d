//! `fleetfit check`.

mod report;
pub mod source;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use fleetfit_service::{Error, check_document};
use fleetfit_wire::{Document, Feasibility, Method, Verdict};
use indicatif::ProgressBar;

use self::source::Source;
use crate::output;

const BAD_INPUT: u8 = 2;

#[derive(clap::Args)]
#[command(after_help = "Exit codes: 0 feasible, 1 infeasible, 2 bad input, 3 undecided.")]
pub struct Check {
    /// A fleet document (JSON), or - for standard input
    file: PathBuf,

    /// exact names the cars. pools is equation 12 as printed: whole days only, and its "feasible" may overbook
    #[arg(long, default_value = "exact", value_parser = method_parser())]
    method: Method,

    /// How long to search before giving up as undecided
    #[arg(long, default_value_t = 60_000, value_name = "MS")]
    budget_ms: u32,

    /// Print the answer of POST /v1/feasibility
    #[arg(long)]
    json: bool,
}

impl Check {
    pub fn run(self) -> ExitCode {
        match self.answer() {
            Ok(Verdict::Feasible) => ExitCode::SUCCESS,
            Ok(Verdict::Infeasible) => ExitCode::from(1),
            Ok(Verdict::Undecided) => ExitCode::from(3),
            Err(error) => output::fail(&error, BAD_INPUT),
        }
    }

    fn answer(&self) -> Result<Verdict> {
        let source = Source::read(&self.file)?;
        let document = source.parse()?;
        let answer = match self.decide(document.clone()) {
            Err(Error::Invalid(errors)) => bail!(source.describe(&errors)),
            outcome => outcome?,
        };
        if self.json {
            output::print_json(&answer)?;
        } else {
            output::print(&report::write(&document, &answer))?;
        }
        Ok(answer.verdict)
    }

    /// A solve that takes over a second shows its progress: a spinner on a terminal, and elsewhere a line now and then.
    fn decide(&self, document: Document) -> Result<Feasibility, Error> {
        let task = format!("Deciding {} bookings on {} cars", document.bookings.len(), document.vehicles.len());
        let (method, budget) = (self.method, Duration::from_millis(self.budget_ms.into()));
        let (sender, answer) = mpsc::channel();
        thread::spawn(move || drop(sender.send(check_document(document, method, budget))));

        let spinner = io::stderr().is_terminal().then(ProgressBar::new_spinner);
        let pause = Duration::from_millis(if spinner.is_some() { 100 } else { 10_000 });
        let (started, mut wait) = (Instant::now(), Duration::from_secs(1));
        let outcome = loop {
            match answer.recv_timeout(wait) {
                Ok(outcome) => break outcome,
                Err(RecvTimeoutError::Disconnected) => break Err(Error::Internal("the solver failed".into())),
                Err(RecvTimeoutError::Timeout) => wait = pause,
            }
            let progress = format!("{task}: {} s of at most {} s", started.elapsed().as_secs(), budget.as_secs());
            match &spinner {
                Some(spinner) => {
                    spinner.set_message(progress);
                    spinner.tick();
                }
                None => drop(writeln!(io::stderr(), "{progress}")),
            }
        };
        spinner.inspect(ProgressBar::finish_and_clear);
        outcome
    }
}

fn method_parser() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(["exact", "pools"])
        .map(|name| if name == "pools" { Method::Pools } else { Method::Exact })
}
