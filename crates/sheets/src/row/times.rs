//! Dates, times and periods.

use jiff::civil::{Date, Time};

use super::Row;
use crate::clock::Clock;
use crate::dates::{self, Day};
use crate::error::{option, quoted};
use crate::line::Cell;
use crate::{DateOrder, Field, Kind, Moment};

const TIME_DROPPED: &str = "A time of day was dropped where only the date counts";
const OVERNIGHT: &str = "An end's time is not after the start's, so it was taken to be on the next day";
const NO_END: &str = "A job has no end, so it takes its one day";
const DAYS_DIFFER: &str =
    "The number of days does not count both the first day and the last, and the dates were followed";

/// When something starts, and how long it lasts. In an update, either may have no column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub start: Option<Moment>,
    pub until: Option<Until>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Until {
    /// With no time of day, the last day taken.
    End(Moment),
    Days(u32),
}

/// How the dates of one file are read.
#[derive(Debug)]
pub(crate) struct DateRules {
    pub order: Option<DateOrder>,
    pub order_was_given: bool,
    pub counts_from_1904: bool,
    pub this_year: i16,
}

impl Row<'_> {
    /// A date. A time may come with it, as in the exports of many databases.
    pub fn date(&mut self, field: Field) -> Option<Date> {
        let moment = self.moment(field)?;
        if moment.time.is_some_and(|time| time != Time::midnight()) {
            self.remark(TIME_DROPPED);
        }
        Some(moment.date)
    }

    /// A date, with the time of day from its own cell or from the column for that.
    pub fn moment(&mut self, field: Field) -> Option<Moment> {
        let rules = &self.rules.dates;
        let moment = self.parse(field, |cell| read_moment(cell, field, rules))?;
        let Some(time_field) = field.time_field().filter(|&time_field| self.cell(time_field).is_some()) else {
            return Some(moment);
        };
        let timed = self.time_on(moment.date, time_field)?;
        if moment.time.is_some_and(|time| Some(time) != timed.time && time != Time::midnight()) {
            let time = quoted(self.peek(time_field)?);
            self.reject(time_field, format!("{time} is not the time in `{}`, {moment}.", field.name()));
            return None;
        }
        Some(Moment { offset: timed.offset.or(moment.offset), ..timed })
    }

    /// `start`, with `end`, `days` or a second time of day. A row with both `end` and `days` must agree with itself.
    pub fn span(&mut self) -> Option<Span> {
        let errors = self.errors.len();
        let start = self.require(Field::Start).moment(Field::Start);
        let (end, days) = (self.moment(Field::End), self.count(Field::Days));
        let has_length = self.has_column(Field::End) || self.has_column(Field::Days);
        if !self.has_column(Field::Start) && self.cell(Field::StartTime).is_some() {
            self.reject(Field::StartTime, "A time of day for the start needs a date in `start`.");
        }
        let until = if self.cell(Field::End).is_some() {
            start.zip(end).into_iter().for_each(|(start, end)| self.expect_agreement(start, end, days));
            end.map(Until::End)
        } else if self.cell(Field::EndTime).is_some() {
            match start.filter(|start| start.time.is_some()) {
                Some(start) if !has_length || (self.rules.kind == Kind::Maintenance && days.is_none()) => {
                    self.same_day(start).map(Until::End)
                }
                _ if self.errors.len() > errors => None,
                _ => self.accept(
                    Field::EndTime,
                    Err("A time of day for the end needs a date in `end`, or a time for the start."),
                ),
            }
        } else if self.cell(Field::Days).is_some() {
            days.map(Until::Days)
        } else if self.rules.kind == Kind::Maintenance && has_length && start.is_some() {
            self.remark(NO_END);
            start.map(|start| Until::End(start.date.into()))
        } else {
            let at_fault = [Field::End, Field::Days, Field::EndTime].into_iter().find(|&field| self.has_column(field));
            if let Some(field) =
                at_fault.filter(|_| self.rules.kind == Kind::Bookings || !self.has_column(Field::Start))
            {
                self.reject(field, "The cell is empty, and `end` or `days` is needed.");
            }
            None
        };
        (self.errors.len() == errors).then_some(Span { start, until })
    }

    /// The end of a row that has one date and two times.
    fn same_day(&mut self, start: Moment) -> Option<Moment> {
        let mut end = self.time_on(start.date, Field::EndTime)?;
        if (end.date, end.time) <= (start.date, start.time) {
            self.remark(OVERNIGHT);
            end.date = end.date.tomorrow().unwrap_or(end.date);
        }
        Some(Moment { offset: end.offset.or(start.offset), ..end })
    }

    fn expect_agreement(&mut self, start: Moment, end: Moment, days: Option<u32>) {
        let nights = start.date.duration_until(end.date).as_hours() / 24;
        if let Some((first, last)) = self.column(Field::Start).zip(self.column(Field::End)).filter(|_| nights < 0) {
            let (start_at, end_at) = (option("column.start", &last.header), option("column.end", &first.header));
            let advice = format!("If the columns are the other way round, set {start_at} and {end_at}.");
            return self.reject(
                Field::End,
                format!("The period must end after it starts, and {end} is before {start}. {advice}"),
            );
        }
        // With times of day, firms count a part of a day in different ways.
        let fewest = if start.time.is_some() || end.time.is_some() { nights } else { nights + 1 };
        let Some(days) = days.filter(|&days| !(fewest..=nights + 1).contains(&i64::from(days))) else { return };
        if !self.column(Field::Days).is_some_and(|column| column.is_certain) {
            return self.remark(DAYS_DIFFER);
        }
        let detail = format!(
            "{start} to {end} takes {} days, counting both, but `days` is {days}. Leave one column unread with \
             `column.end=` or `column.days=`.",
            nights + 1
        );
        self.reject(Field::Days, detail);
    }

    fn time_on(&mut self, date: Date, field: Field) -> Option<Moment> {
        self.parse(field, |cell| {
            // A database may give a time as one on its first day.
            let with_a_date = || match dates::parse(&cell.text, 2099)? {
                (Day::Certain(day), clock) if day == date || day.year() <= 1900 => clock,
                _ => None,
            };
            let timed = Clock::alone(&cell.text).or_else(with_a_date).and_then(|clock| Moment::at(date, clock));
            timed.ok_or_else(|| format!("{} is not a time of day, such as 14:30.", quoted(&cell.text)))
        })
    }
}

fn read_moment(cell: &Cell, field: Field, rules: &DateRules) -> Result<Moment, String> {
    let refuse = |cause: &str| format!("{} {cause}", quoted(&cell.text));
    let unknown = || refuse("is not a date. Write it as 2031-06-13, or as 2031-06-13 14:30.");
    let (day, clock) = dates::parse(&cell.text, field.latest_year(rules.this_year)).ok_or_else(unknown)?;
    let date = match (day, rules.order) {
        (Day::Serial(_), _) if rules.counts_from_1904 => {
            Err(refuse("could count days from 1900 or from 1904. Format the cell as a date."))
        }
        (Day::Certain(date) | Day::Serial(date), _) => Ok(date),
        (Day::Either { could_be_year_first: true, .. }, _) if !rules.order_was_given => {
            Err(refuse("could begin with the year. Write the year in full, or set `date_order`."))
        }
        (Day::Either { day_first, month_first, .. }, None) => day_first
            .filter(|_| day_first == month_first)
            .ok_or_else(|| refuse("can be read in more than one way. Set `date_order` to dmy or mdy.")),
        (Day::Either { day_first, .. }, Some(DateOrder::DayFirst)) => {
            day_first.ok_or_else(|| refuse("is not a date with the day first. See `date_order`."))
        }
        (Day::Either { month_first, .. }, Some(DateOrder::MonthFirst)) => {
            month_first.ok_or_else(|| refuse("is not a date with the month first. See `date_order`."))
        }
    }?;
    clock.map_or(Some(date.into()), |clock| Moment::at(date, clock)).ok_or_else(unknown)
}
