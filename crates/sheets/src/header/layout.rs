//! Which column holds which field, if a line is taken for the header of some kind of file.

use std::sync::LazyLock;

use super::ideas::Ideas;
use super::title::{Title, clues};
use crate::clock::Clock;
use crate::dates::{self, Day};
use crate::line::Line;
use crate::{Field, Kind, words};

/// How many of the lines below a header are asked what a column holds.
pub(super) const SAMPLE_LINES: usize = 20;

/// A score below any that columns give. One below 0 does not show the kind.
const NO_EVIDENCE: i32 = -10;

static DATE: LazyLock<Ideas> = LazyLock::new(|| Ideas::named("date"));
static TIME: LazyLock<Ideas> = LazyLock::new(|| Ideas::named("time"));
static BRANCH: LazyLock<Ideas> = LazyLock::new(|| Ideas::named("branch"));

/// Why a column is read as its field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    /// An option names it.
    Named,
    Established,
    /// Its header is made of words that suit the field.
    Words,
}

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub kind: Kind,
    pub columns: Vec<(Field, Title, Basis)>,
    /// It has all that its kind needs under established or named headers.
    pub is_established: bool,
    /// The first option that names a header which the line lacks.
    pub(super) absent: Option<(Field, String)>,
    /// How much speaks for its kind.
    pub(super) score: i32,
}

/// A line's titles, and the lines below it.
#[derive(Clone, Copy)]
pub(super) struct Candidate<'a> {
    pub titles: &'a [Title],
    pub below: &'a [Line],
}

impl<'a> Candidate<'a> {
    /// The first values in a column, but for marks such as N/A.
    pub fn sample(self, title: &Title) -> impl Iterator<Item = &'a str> + use<'a> {
        let index = title.index;
        self.below
            .iter()
            .take(SAMPLE_LINES)
            .filter_map(move |line| line.text(index))
            .filter(|text| !words::is_nothing(text))
    }

    pub fn mostly(self, title: &Title, is: impl Fn(&str) -> bool) -> bool {
        2 * self.sample(title).filter(|text| is(text)).count() > self.sample(title).count()
    }

    fn holds_times(self, title: &Title) -> bool {
        self.mostly(title, |text| !dates::is_date(text) && Clock::alone(text).is_some())
    }

    /// Whether the column's values could be the field's. "Assigned To" is no end, and "Purchase" may be a price.
    fn suits(self, field: Field, title: &Title, basis: Basis) -> bool {
        let any_or_none = |is: &dyn Fn(&str) -> bool| self.sample(title).next().is_none() || self.sample(title).any(is);
        let is_date = |text: &str| match dates::parse(text, 2099) {
            Some((Day::Serial(_), _)) => title.ideas.meets(*DATE) || field.time_field().is_some(),
            date => date.is_some(),
        };
        match field {
            _ if field.time_field().is_some() && self.holds_times(title) => false,
            _ if basis == Basis::Established => true,
            Field::InService => self.mostly(title, |text| words::flag(text).is_some()),
            _ => !field.holds_dates() || any_or_none(&is_date),
        }
    }
}

impl Layout {
    /// `named` are the fields that options give a header. An empty one says that the field is not to be read.
    pub(super) fn of(kind: Kind, line: Candidate, named: &[(Field, &str)]) -> Self {
        let mut layout = Self { kind, columns: Vec::new(), is_established: false, absent: None, score: NO_EVIDENCE };
        for &(field, name) in named.iter().filter(|(_, name)| !name.is_empty()) {
            let is_blank = |&index: &usize| line.titles.iter().all(|title| title.index != index);
            match Title::named(line.titles, name)
                .cloned()
                .or_else(|| Title::index_of_blank(name).filter(is_blank).map(Title::blank))
            {
                Some(title) => layout.columns.push((field, title, Basis::Named)),
                None => layout.absent = layout.absent.or(Some((field, name.into()))),
            }
        }
        // Any line has blank cells, so these alone do not make it the header.
        if layout.columns.iter().all(|(_, title, _)| title.simple.is_empty())
            && !line.titles.iter().any(Title::means_anything)
        {
            layout.absent = layout.absent.or(layout.columns.pop().map(|(field, title, _)| (field, title.name)));
            return layout;
        }
        let open: Vec<_> =
            kind.fields().iter().copied().filter(|field| named.iter().all(|(it, _)| it != field)).collect();
        let by_name = |field| move |title: &Title| title.established_as(kind, field).map(|place| (0, place));
        let by_rank = |field| move |title: &Title| title.rank(kind, field);

        let mut established = layout.clone();
        open.iter().for_each(|&field| established.choose(field, line, by_name(field), true));
        if kind.established().is_some_and(|groups| established.has_one_of_each(groups)) {
            layout = Self { is_established: true, ..established };
        }
        open.iter().for_each(|&field| layout.choose(field, line, by_rank(field), true));
        layout.add_times(line, &open);
        // If these cannot be read, each cell's error says more than that there is no column.
        for field in layout.missing().map(|group| group[0]).filter(|field| open.contains(field)).collect::<Vec<_>>() {
            layout.choose(field, line, by_rank(field), false);
        }
        layout.score = layout.score(line);
        layout
    }

    /// Gives the field the free column of the lowest rank, unless it has one.
    fn choose(
        &mut self,
        field: Field,
        line: Candidate,
        rank: impl Fn(&Title) -> Option<(usize, usize)>,
        must_suit: bool,
    ) {
        let kind = self.kind;
        let basis =
            |title: &Title| if title.established_as(kind, field).is_some() { Basis::Established } else { Basis::Words };
        let ranked = line.titles.iter().filter_map(|title| Some((rank(title)?, title)));
        let free = ranked.filter(|(_, title)| !self.has(field) && self.is_free(title));
        let best = free
            .filter(|(_, title)| !must_suit || line.suits(field, title, basis(title)))
            .min_by_key(|(rank, _)| *rank);
        self.columns.extend(best.map(|(_, title)| (field, title.clone(), basis(title))));
    }

    /// Times may stand under "From" and "To" beside one date, or under a mere "Time" after their dates.
    fn add_times(&mut self, line: Candidate, open: &[Field]) {
        let kind = self.kind;
        for (date, time) in [(Field::Start, Field::StartTime), (Field::End, Field::EndTime)] {
            let next = self.title(date).map(|title| title.index + 1);
            let rank = |title: &Title| {
                let is_beside = Some(title.index) == next && title.is_known && title.ideas == *TIME;
                title.rank(kind, date).filter(|_| line.holds_times(title)).or(is_beside.then_some((usize::MAX, 0)))
            };
            if open.contains(&time) && self.has(Field::Start) {
                self.choose(time, line, rank, false);
            }
        }
    }

    fn score(&self, line: Candidate) -> i32 {
        let ideas: Ideas = line.titles.iter().map(|title| title.ideas).collect();
        // Any list has an id and a name, and any row of data may have a word for a branch.
        let is_data = line.titles.iter().any(|title| title.name.starts_with(|letter: char| letter.is_ascii_digit()));
        let is_any_list = !ideas.meets(*BRANCH) && self.columns.len() < line.titles.len().max(2);
        if self.kind == Kind::Branches && (is_data || is_any_list) {
            return NO_EVIDENCE;
        }
        let has_period =
            self.has(Field::Start) && [Field::End, Field::Days, Field::EndTime].iter().any(|&end| self.has(end));
        let clues = ideas.shared_with(clues(self.kind)).min(2) as i32;
        self.columns.len() as i32 + 2 * clues + 3 * i32::from(has_period)
            - 3 * i32::from(self.missing().next().is_some())
    }

    pub fn has(&self, field: Field) -> bool {
        self.title(field).is_some()
    }

    pub fn title(&self, field: Field) -> Option<&Title> {
        self.columns.iter().find(|(it, ..)| *it == field).map(|(_, title, _)| title)
    }

    pub fn is_free(&self, title: &Title) -> bool {
        self.columns.iter().all(|(_, taken, _)| taken.index != title.index)
    }

    /// The groups of fields of which a new record needs one, and it has none.
    pub fn missing(&self) -> impl Iterator<Item = &'static [Field]> {
        self.kind.required().iter().copied().filter(|group| !group.iter().any(|&field| self.has(field)))
    }

    pub(super) fn is_complete(&self) -> bool {
        self.absent.is_none() && self.missing().next().is_none()
    }

    /// It says which record a row is about, and something of it.
    pub(super) fn can_update(&self) -> bool {
        self.absent.is_none() && self.has_one_of_each(self.kind.keys()) && self.columns.len() > self.kind.keys().len()
    }

    fn has_one_of_each(&self, groups: &[&[Field]]) -> bool {
        groups.iter().all(|group| group.iter().any(|&field| self.has(field)))
    }

    /// Group names above the column names can pass for a header themselves, and a row of data for a small one.
    pub(super) fn is_outdone_by(&self, below: &Self) -> bool {
        // "Location" is as likely to name a group of columns as one.
        let evidence = |layout: &Self| {
            let counts = |basis| !self.is_established || basis != Basis::Words;
            layout.columns.iter().filter(|(field, _, basis)| counts(*basis) && !field.holds_branches()).count()
        };
        below.is_complete() && below.is_established >= self.is_established && evidence(below) >= evidence(self).max(2)
    }
}
