//! Writing to the terminal.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::util::SubscriberInitExt;

/// Prints a line. Unlike `println!`, it takes calmly a reader that has seen enough, such as `head`.
pub fn print(text: &str) -> Result<()> {
    match writeln!(io::stdout().lock(), "{text}") {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.context("cannot write to standard output"),
    }
}

pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(&serde_json::to_string_pretty(value)?)
}

pub fn warn(text: &str) {
    let _ = writeln!(io::stderr(), "warning: {}", printable(text));
}

/// For a command that has no log, and still must not keep to itself what is amiss in a database URL.
pub fn show_database_warnings() {
    let lines = tracing_subscriber::fmt::layer().with_writer(io::stderr).with_ansi(false);
    let only = Targets::new().with_target("fleetfit_store", Level::WARN);
    tracing_subscriber::registry().with(only).with(lines.without_time().with_target(false)).init();
}

pub fn fail(error: &anyhow::Error, code: u8) -> ExitCode {
    let lines: Vec<_> = format!("{error:#}").lines().map(printable).collect();
    let _ = writeln!(io::stderr(), "error: {}", lines.join("\n"));
    ExitCode::from(code)
}

/// Text from a file or a user, with nothing left in it that a terminal would obey.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// A table whose last column is for branches, and is left out if no row names any.
pub fn table_with_branches<const N: usize>(mut headings: [&str; N], rows: Vec<[String; N]>) -> String {
    if rows.iter().all(|row| row[N - 1].is_empty()) {
        headings[N - 1] = "";
    }
    table(headings, rows)
}

/// Such as "LIS", or "LIS to FAO" for a one-way rental.
pub fn trip(pickup: Option<&str>, back: Option<&str>) -> String {
    match (pickup, back.filter(|&back| Some(back) != pickup)) {
        (Some(pickup), Some(back)) => format!("{pickup} to {back}"),
        (None, Some(back)) => format!("to {back}"),
        (pickup, None) => pickup.unwrap_or_default().to_owned(),
    }
}

/// Lines up rows under their headings.
pub fn table<const N: usize>(headings: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> String {
    let rows = rows.into_iter().map(|row| row.map(|cell| printable(&cell)));
    let rows: Vec<_> = std::iter::once(headings.map(str::to_owned)).chain(rows).collect();
    // One very long cell should not push every other row aside.
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter().map(|row| row[column].chars().count()).filter(|&width| width <= 40).max().unwrap_or(0)
    });
    let line = |row: &[String; N]| {
        let padded: String = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
        padded.trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}
