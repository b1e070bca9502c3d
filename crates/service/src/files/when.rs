//! A row's period, in the fleet's time zone. A row of an update may give only a part of it.

use fleetfit_sheets::{Field, Row, Until};
use fleetfit_units::{Minute, Period};
use fleetfit_wire::{GivenPeriod, limits};

use super::cells::{check, in_range, minute};
use crate::fleet::Fleet;
use crate::input::{period, within};
use crate::zone::{Zone, days_after};
use crate::{Error, Result};

#[derive(Clone, Copy)]
pub struct When {
    start: Option<Minute>,
    end: Option<End>,
}

#[derive(Clone, Copy)]
enum End {
    At(Minute),
    AfterDays(u32),
}

impl When {
    pub fn read(row: &mut Row, zone: &Zone) -> Option<Self> {
        let span = row.span()?;
        let start = check(row, Field::Start, span.start.map(|start| minute(zone, start)).transpose());
        let (field, end) = match span.until {
            None => (Field::End, Ok(None)),
            Some(Until::End(end)) if end.time.is_some() => (Field::End, minute(zone, end).map(End::At).map(Some)),
            Some(Until::End(last)) => {
                (Field::End, in_range(last.date).map(|_| Some(End::At(zone.start_of(days_after(last.date, 1))))))
            }
            Some(Until::Days(days)) => {
                (Field::Days, within("", days, 1..=limits::PERIOD_DAYS).map(End::AfterDays).map(Some))
            }
        };
        let when = Self { end: check(row, field, end)?, start: start? };
        let Some((start, end)) = when.start.zip(when.end) else { return Some(when) };
        check(row, field, end.after(start, zone)).map(|period| Self { end: Some(End::At(period.end)), ..when })
    }

    /// `None` if a part is missing.
    pub fn whole(self) -> Option<Period> {
        match self {
            Self { start: Some(start), end: Some(End::At(end)) } => Some(Period::new(start, end)),
            _ => None,
        }
    }

    /// With no end, the rest of the day on which it starts.
    pub fn or_its_day(self, zone: &Zone) -> Option<Period> {
        self.whole().or_else(|| self.start.map(|start| Period::new(start, zone.whole_days(zone.date_of(start), 1).end)))
    }

    /// With no end, as many days as a stored period, up to the same time of day.
    pub fn lasting_as(self, stored: Period, zone: &Zone) -> Result<Self> {
        let Self { start: Some(start), end: None } = self else { return Ok(self) };
        let by = zone.days(Period::new(start, start + 1)).start - zone.days(stored).start;
        let end = zone.shift(stored.end, by.into()).map_err(|fault| Error::invalid("/ends_at", fault))?;
        Ok(Self { end: Some(End::At(end)), ..self })
    }

    /// A stored period, with the parts that the row gives.
    pub fn over(self, stored: Period, zone: &Zone) -> Result<Period> {
        match (self.whole(), self.start, self.end) {
            (Some(period), ..) => Ok(period),
            (_, None, None) => Ok(stored),
            (_, start, end) => end.unwrap_or(End::At(stored.end)).after(start.unwrap_or(stored.start), zone),
        }
    }
}

impl End {
    fn after(self, start: Minute, zone: &Zone) -> Result<Period> {
        let end = match self {
            Self::At(end) => end,
            Self::AfterDays(days) => zone.shift(start, days.into()).map_err(|fault| Error::invalid("/days", fault))?,
        };
        let (starts_at, ends_at) = (zone.show_minute(start), zone.show_minute(end));
        period::read(
            zone,
            GivenPeriod { starts_at: Some(&starts_at), ends_at: Some(&ends_at), ..GivenPeriod::default() },
        )
    }
}

/// The limits that a new record's period is held to, for an edited one.
pub fn expect_storable(fleet: &Fleet, period: Period) -> Result<()> {
    period::starts_within_calendar(GivenPeriod::default(), period)?;
    period::ends_within_horizon(&fleet.catalog.zone, GivenPeriod::default(), period, fleet.now())
}
