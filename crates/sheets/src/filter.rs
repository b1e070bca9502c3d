//! The option `where`, which chooses rows by their values.

use std::collections::BTreeMap;

use crate::error::{listed, quoted};
use crate::header::Title;
use crate::line::Line;
use crate::{Options, Unreadable, words};

/// By column: its header, and the values that will do.
pub(crate) struct Filter(BTreeMap<usize, (String, Vec<String>)>);

impl Filter {
    pub fn new(titles: &[Title], options: &Options) -> Result<Self, Unreadable> {
        let mut columns = BTreeMap::<_, (_, Vec<_>)>::new();
        for (name, value) in &options.filters {
            let index =
                Title::named(titles, name.trim()).map(|title| title.index).or_else(|| Title::index_of_blank(name));
            let Some(index) = index else {
                let headers = listed(titles.iter().map(|title| title.name.as_str()));
                let detail = format!("The header {} was not found. The file has {headers}.", quoted(name));
                return Err(Unreadable::option(format!("where.{name}"), detail));
            };
            columns.entry(index).or_insert_with(|| (name.clone(), Vec::new())).1.push(comparable(value));
        }
        Ok(Self(columns))
    }

    pub fn admits(&self, line: &Line) -> bool {
        self.0.iter().all(|(&index, (_, values))| values.contains(&comparable(line.text(index).unwrap_or_default())))
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.0.keys().copied()
    }

    /// For a file of which no row is left.
    pub fn why_empty(&self) -> String {
        match listed(self.0.values().map(|(header, _)| header.as_str())) {
            headers if headers.is_empty() => "The file has a header and no rows.".into(),
            headers => format!("No row has the values that were asked for under {headers}."),
        }
    }
}

fn comparable(value: &str) -> String {
    words::folded(value).split_whitespace().collect::<Vec<_>>().join(" ")
}
