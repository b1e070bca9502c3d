//! Dates, times and the two ways to give a period.

use std::fmt;
use std::str::FromStr;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// A date in the fleet's time zone, from 1900 to 2999.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
#[serde(try_from = "String")]
#[schema(value_type = String, format = Date, example = "2031-06-01")]
pub struct Day(pub Date);

impl Day {
    pub const YEARS: std::ops::RangeInclusive<i16> = 1900..=2999;
}

impl FromStr for Day {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        // jiff alone would also take a date with a time, and drop the time.
        match text.parse::<Date>() {
            Ok(date) if text.len() == 10 && Self::YEARS.contains(&date.year()) => Ok(Self(date)),
            _ => Err("must be a date that exists, written YYYY-MM-DD, from 1900 to 2999".into()),
        }
    }
}

impl TryFrom<String> for Day {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl fmt::Display for Day {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// An RFC 3339 time. With no offset it is the fleet's local time; answers always have the offset.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[schema(example = "2031-06-01T10:00:00+01:00")]
pub struct Time(pub String);

/// Declares a struct that begins with the four fields of a period. serde's `flatten` would let unknown fields pass.
macro_rules! with_period {
    ($(#[$attribute:meta])* pub struct $name:ident { $($fields:tt)* }) => {
        $(#[$attribute])*
        pub struct $name {
            /// The first day. Goes with `days`.
            #[serde(default, skip_serializing_if = "Option::is_none")]
            pub start_date: Option<$crate::Day>,
            /// Whole days: 1 June for 3 days takes 1, 2 and 3 June.
            #[serde(default, skip_serializing_if = "Option::is_none")]
            pub days: Option<u32>,
            /// The first minute. Goes with `ends_at`.
            #[serde(default, skip_serializing_if = "Option::is_none")]
            pub starts_at: Option<$crate::Time>,
            /// The first minute after the period.
            #[serde(default, skip_serializing_if = "Option::is_none")]
            pub ends_at: Option<$crate::Time>,
            $($fields)*
        }

        impl $name {
            pub fn period(&self) -> $crate::GivenPeriod<'_> {
                $crate::GivenPeriod {
                    start_date: self.start_date,
                    days: self.days,
                    starts_at: self.starts_at.as_ref(),
                    ends_at: self.ends_at.as_ref(),
                }
            }

            /// The same, with all four fields of `period`.
            pub fn during(self, period: $crate::Period) -> Self {
                let mut given = self;
                (given.start_date, given.days) = (Some(period.start_date), Some(period.days));
                (given.starts_at, given.ends_at) = (Some(period.starts_at), Some(period.ends_at));
                given
            }
        }
    };
}

/// The period fields of any input, as the caller gave them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GivenPeriod<'a> {
    pub start_date: Option<Day>,
    pub days: Option<u32>,
    pub starts_at: Option<&'a Time>,
    pub ends_at: Option<&'a Time>,
}

impl GivenPeriod<'_> {
    pub fn is_absent(self) -> bool {
        self == Self::default()
    }
}

/// A period, written both ways.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Period {
    /// The first date touched.
    pub start_date: Day,
    /// How many dates are touched.
    pub days: u32,
    pub starts_at: Time,
    /// The first minute after the period.
    pub ends_at: Time,
}
