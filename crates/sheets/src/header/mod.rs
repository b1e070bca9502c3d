//! Finds the header among a file's first rows, which column holds which field, and what kind of file it is.

mod advice;
mod ideas;
mod layout;
mod square;
mod title;

use std::cmp::Reverse;

pub(crate) use self::ideas::Ideas;
pub(crate) use self::layout::{Basis, Layout};
use self::layout::{Candidate, SAMPLE_LINES};
pub(crate) use self::square::Square;
pub(crate) use self::title::Title;
use crate::error::{listed, quoted};
use crate::line::Line;
use crate::{Field, Kind, Options, Unreadable, words};

/// The line that is the header, or that came closest.
#[derive(Debug)]
pub(crate) struct Header {
    pub row: u32,
    pub width: Option<usize>,
    pub titles: Vec<Title>,
    pub layout: Layout,
    pub square: Option<Square>,
    /// Whether it has the columns that are needed.
    pub is_usable: bool,
    /// Another kind that the header suits better; or as well, if the kind was to be found.
    pub rival: Option<Kind>,
    /// The first lines below it.
    below: Vec<Line>,
}

pub(crate) struct Search<'a> {
    /// Those that the file may be, each with the columns that the options name.
    kinds: Vec<(Kind, Vec<(Field, &'a str)>)>,
    is_open: bool,
    update: bool,
}

impl<'a> Search<'a> {
    /// With no `kind`, for any that has the fields which the options name.
    pub fn new(kind: Option<Kind>, options: &'a Options) -> Result<Self, Unreadable> {
        let kinds = Kind::ALL.into_iter().filter(|it| kind.is_none_or(|kind| kind == *it));
        let kinds: Vec<_> = kinds.map(|kind| Ok((kind, named_columns(kind, options)?))).collect();
        if let (Some(Err(first)), true) = (kinds.first(), kinds.iter().all(Result::is_err)) {
            return Err(Unreadable::clone(first));
        }
        Ok(Self { kinds: kinds.into_iter().flatten().collect(), is_open: kind.is_none(), update: options.update })
    }

    /// Whether the kind is to be found.
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// `None` if there are no lines. A sheet's name speaks for a kind.
    pub fn among(&self, head: &[Line], sheet: &str) -> Option<Header> {
        let titles: Vec<_> = head.iter().map(Title::all_in).collect();
        let mut headers: Vec<_> =
            self.kinds.iter().filter_map(|(kind, named)| self.best(*kind, named, head, &titles)).collect();
        for header in headers.iter_mut().filter(|header| is_name_of(header.layout.kind, sheet)) {
            header.layout.score += 3;
        }
        headers.sort_by_key(|header| Reverse((header.layout.score, header.is_usable)));
        let mut headers = headers.into_iter();
        let mut best = headers.next()?;
        if self.is_open {
            best.is_usable &= best.layout.score >= 0;
            let equal = headers.next().filter(|next| next.is_usable && next.layout.score == best.layout.score);
            best.rival = equal.map(|equal| equal.layout.kind);
        } else if best.square.is_none() {
            let others = Kind::ALL.map(|kind| Layout::of(kind, best.candidate(), &[]));
            let better = others.iter().filter(|it| it.kind != best.layout.kind && it.score > best.layout.score.max(0));
            best.rival = better.filter(|it| it.is_complete()).max_by_key(|it| it.score).map(|it| it.kind);
        }
        Some(best)
    }

    /// How a header compares with those that other delimiters or sheets give. The greatest is best.
    pub fn merit(&self, header: &Header) -> impl Ord + use<> {
        let fitness = (!self.is_open).then_some((header.is_usable, header.layout.is_established));
        let evidence = if self.is_open { header.layout.score } else { header.layout.columns.len() as i32 };
        (fitness, evidence, header.titles.len())
    }

    /// The first row that has every field which is needed, or else the one that has most.
    fn best(&self, kind: Kind, named: &[(Field, &str)], head: &[Line], titles: &[Vec<Title>]) -> Option<Header> {
        let layout =
            |at: usize, titles: &[Title]| Layout::of(kind, Candidate { titles, below: &head[at + 1..] }, named);
        let header = |at: usize, titles: Vec<Title>, layout: Layout| {
            let is_partial = self.update && layout.can_update() && !layout.is_complete();
            let is_usable = is_partial || layout.is_complete();
            // What it lacks then counts for less.
            let layout = Layout { score: layout.score + 2 * i32::from(is_partial), ..layout };
            let (row, width, below) =
                (head[at].number, head[at].width, head[at + 1..].iter().take(SAMPLE_LINES).cloned().collect());
            Header { row, width, titles, layout, square: None, is_usable, rival: None, below }
        };
        let mut layouts: Vec<_> = titles.iter().enumerate().map(|(at, titles)| layout(at, titles)).collect();
        let established = layouts.iter().position(|layout| layout.is_established && layout.is_complete());
        let complete = established.or_else(|| layouts.iter().position(Layout::is_complete));
        if let Some(at) =
            complete.filter(|&at| layouts.get(at + 1).is_some_and(|below| layouts[at].is_outdone_by(below)))
        {
            return Some(header(at + 1, titles[at + 1].clone(), layouts.swap_remove(at + 1)));
        }
        if let Some((at, square)) = (kind == Kind::Routes && complete.is_none()).then(|| Square::among(head)).flatten()
        {
            let found = header(at, titles[at].clone(), Layout { score: 10, ..square.layout() });
            return Some(Header { square: Some(square), ..found });
        }
        let closeness = |&at: &usize| {
            (self.update && layouts[at].can_update(), layouts[at].columns.len(), titles[at].len(), Reverse(at))
        };
        let at = complete.or_else(|| (0..head.len()).max_by_key(closeness))?;
        for upper in [Some(at), at.checked_sub(1)].into_iter().flatten().filter(|upper| upper + 1 < head.len()) {
            let Some(joined) = joined(&titles[upper], &titles[upper + 1]) else { continue };
            let both = layout(upper + 1, &joined);
            if both.is_complete()
                && both.columns.len() > layouts[at].columns.len()
                && !(upper < at && established.is_some())
            {
                return Some(header(upper + 1, joined, both));
            }
        }
        Some(header(at, titles[at].clone(), layouts.swap_remove(at)))
    }
}

impl Header {
    fn candidate(&self) -> Candidate<'_> {
        Candidate { titles: &self.titles, below: &self.below }
    }

    /// Only a refusal needs the lines below, and a workbook may have hundreds of headers.
    pub fn without_sample(self) -> Self {
        Self { below: Vec::new(), ..self }
    }

    /// The titles of the columns that are not read.
    pub fn unread(&self) -> impl Iterator<Item = &Title> {
        self.titles.iter().filter(|title| self.square.is_none() && self.layout.is_free(title))
    }
}

pub(crate) fn is_name_of(kind: Kind, sheet: &str) -> bool {
    words::meanings("sheet", &words::plain(sheet)).contains(&kind.name())
}

/// A header of two rows, as when "Pickup" stands over "Date" and "Time". `None` if the lower looks like data.
fn joined(upper: &[Title], lower: &[Title]) -> Option<Vec<Title>> {
    if lower.iter().filter(|title| title.is_known).count() < (lower.len() / 2 + 1).max(2) {
        return None;
    }
    let under = |title: &Title| {
        let group = upper.iter().rfind(|group| group.index <= title.index);
        let both = group.map(|group| Title::new(title.index, &format!("{} {}", group.name, title.name)));
        both.filter(Title::means_anything).unwrap_or_else(|| title.clone())
    };
    let alone = upper.iter().filter(|title| lower.binary_search_by_key(&title.index, |it| it.index).is_err());
    let mut titles: Vec<_> = lower.iter().map(under).chain(alone.cloned()).collect();
    titles.sort_by_key(|title| title.index);
    Some(titles)
}

fn named_columns(kind: Kind, options: &Options) -> Result<Vec<(Field, &str)>, Unreadable> {
    let mut named = Vec::new();
    for (name, header) in &options.columns {
        let refuse = |detail| Unreadable::option(format!("column.{name}"), detail);
        let Some(field) = kind.field_named(name) else {
            let (kind, fields) = (kind.name(), listed(kind.fields().iter().map(|field| field.name())));
            return Err(refuse(format!("A file of {kind} has no field {}. It has {fields}.", quoted(name))));
        };
        if named.iter().any(|(it, _)| *it == field) {
            return Err(refuse(format!("`column.{name}` is given twice.")));
        }
        named.push((field, header.trim()));
    }
    Ok(named)
}
