//! Turning what callers send into values that the rest of the service can trust.

pub mod metadata;
pub mod paging;
pub mod period;
pub mod request;
pub mod routes;

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::time::Duration;

use fleetfit_wire::{FieldError, limits};

use crate::{Error, Result};

const MOST_ERRORS: usize = 100;

/// Gathers what is wrong with an input, so that the caller hears of it all at once.
#[derive(Debug, Default)]
pub struct Faults(Vec<FieldError>);

impl Faults {
    /// Notes an invalid value and goes on; any other error ends the reading.
    pub fn note<T>(&mut self, result: Result<T>) -> Result<Option<T>> {
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Error::Invalid(errors)) => {
                self.0.extend(errors);
                if self.0.len() >= MOST_ERRORS { Err(self.take()) } else { Ok(None) }
            }
            Err(other) => Err(other),
        }
    }

    pub fn take(&mut self) -> Error {
        Error::Invalid(std::mem::take(&mut self.0))
    }

    pub fn finish(mut self) -> Result<()> {
        if self.0.is_empty() { Ok(()) } else { Err(self.take()) }
    }
}

/// Reads every item of the list at `pointer`.
pub fn each<I, T>(pointer: &str, items: &[I], mut read: impl FnMut(&I) -> Result<T>) -> Result<Vec<T>> {
    let (mut faults, mut values) = (Faults::default(), Vec::with_capacity(items.len()));
    for (index, item) in items.iter().enumerate() {
        values.extend(faults.note(read(item).map_err(|error| error.under(format_args!("{pointer}/{index}"))))?);
    }
    faults.finish().map(|()| values)
}

pub fn within<T: PartialOrd + Display>(pointer: &str, value: T, range: RangeInclusive<T>) -> Result<T> {
    if range.contains(&value) {
        return Ok(value);
    }
    Err(Error::invalid(pointer, format!("must be from {} to {}, not {value}", range.start(), range.end())))
}

pub fn budget(budget_ms: Option<u32>, default: Duration) -> Result<Duration> {
    let Some(budget_ms) = budget_ms else { return Ok(default) };
    Ok(Duration::from_millis(within("/budget_ms", budget_ms, 0..=limits::BUDGET_MS)?.into()))
}

/// Refuses one more of what a fleet already has `count` of, if that is its limit.
pub fn expect_room(pointer: &str, count: usize, limit: usize, what: &str) -> Result<()> {
    if count < limit {
        return Ok(());
    }
    Err(Error::invalid(pointer, format!("a fleet may have at most {limit} {what}")))
}
