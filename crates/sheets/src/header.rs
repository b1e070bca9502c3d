//! Finds the header among a file's first rows, and which column holds which field.

use crate::error::{listed, quoted};
use crate::line::Line;
use crate::{Field, Kind, Unreadable, limits};

/// No header is longer. This spares simplifying every long cell above the header.
const HEADER_BYTES: usize = 256;

/// A column that is read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    pub field: Field,
    /// As the file spells it.
    pub header: String,
    /// From 0.
    pub index: usize,
}

#[derive(Debug)]
pub(crate) struct Header {
    pub row: u32,
    pub width: Option<usize>,
    pub columns: Vec<Column>,
    pub ignored: Vec<String>,
    pub warnings: Vec<String>,
}

/// Looks for a header, with each delimiter or in each worksheet, and remembers the row that came closest.
pub(crate) struct Search<'a> {
    kind: Kind,
    /// An empty header says that the field is not to be read.
    named: Vec<(Field, &'a str)>,
    closest: Option<Header>,
}

impl<'a> Search<'a> {
    pub fn new(kind: Kind, named: &'a [(String, String)]) -> Result<Self, Unreadable> {
        let mut search = Self { kind, named: Vec::new(), closest: None };
        for (name, header) in named {
            let refuse = |detail| Unreadable::option(format!("column.{name}"), detail);
            let Some(&field) = kind.fields().iter().find(|field| field.name() == name) else {
                let fields = listed(kind.fields().iter().map(|field| field.name()));
                let kind = kind.name();
                return Err(refuse(format!("A file of {kind} has no field {}. It has {fields}.", quoted(name))));
            };
            if search.name_of(field).is_some() {
                return Err(refuse(format!("`column.{name}` is given twice.")));
            }
            search.named.push((field, header.trim()));
        }
        Ok(search)
    }

    /// The first row with every field that is needed.
    pub fn among(
        &mut self,
        lines: impl Iterator<Item = Result<Line, Unreadable>>,
    ) -> Result<Option<Header>, Unreadable> {
        let mut lines = lines.take(limits::HEADER_ROWS);
        while let Some(line) = lines.next() {
            let header = self.read(&line?);
            if self.is_usable(&header) {
                // Group names above the column names can pass for a header themselves.
                let below = lines.next().transpose()?.map(|line| self.read(&line));
                let below = below.filter(|below| self.is_usable(below) && below.evidence() >= header.evidence());
                return Ok(Some(below.unwrap_or(header)));
            }
            let closeness = |header: &Header| (header.columns.len(), header.ignored.len());
            if self.closest.as_ref().is_none_or(|closest| closeness(&header) > closeness(closest)) {
                self.closest = Some(header);
            }
        }
        Ok(None)
    }

    pub fn saw_rows(&self) -> bool {
        self.closest.is_some()
    }

    /// Why no header was found.
    pub fn failure(&self) -> Unreadable {
        let Some(closest) = &self.closest else { return Unreadable::Empty };
        let headers = closest.columns.iter().map(|column| &column.header).chain(&closest.ignored);
        let found = format!("Row {} has {}.", closest.row, listed(headers.map(String::as_str)));
        if let Some((field, header)) = self.absent_name(closest) {
            let option = format!("column.{}", field.name());
            let detail = format!("`{option}` names the header {}, which was not found. {found}", quoted(header));
            return Unreadable::option(option, detail);
        }
        let missing: Vec<_> = self.missing(closest).collect();
        let either = |group: &&[Field]| group.iter().map(|field| field.name()).collect::<Vec<_>>().join("` or `");
        Unreadable::NoHeader(format!(
            "No header for {} was found: there is no column for `{}`. {found} Add a header, or name the column with \
             `column.{}=Header`.",
            self.kind.name(),
            missing.iter().map(either).collect::<Vec<_>>().join("`, nor for `"),
            missing.first().map_or("FIELD", |group| group[0].name()),
        ))
    }

    fn is_usable(&self, header: &Header) -> bool {
        self.missing(header).next().is_none() && self.absent_name(header).is_none()
    }

    fn missing(&self, header: &Header) -> impl Iterator<Item = &'static [Field]> {
        self.kind.required().iter().copied().filter(|group| !group.iter().any(|&field| header.has(field)))
    }

    fn absent_name(&self, header: &Header) -> Option<(Field, &str)> {
        self.named.iter().copied().find(|&(field, name)| !name.is_empty() && !header.has(field))
    }

    fn name_of(&self, field: Field) -> Option<&str> {
        self.named.iter().find(|(named, _)| *named == field).map(|(_, header)| *header)
    }

    fn read(&self, line: &Line) -> Header {
        let short = line.cells.iter().filter(|(_, cell)| cell.text.len() <= HEADER_BYTES);
        let mut free: Vec<_> = short.map(|(index, cell)| Title::new(*index, &cell.text)).collect();
        let mut columns = Vec::new();
        for &(field, name) in self.named.iter().filter(|(_, name)| !name.is_empty()) {
            let simple = simplified(name);
            let exact = free.iter().find(|title| title.text == name);
            let title = exact.or_else(|| free.iter().find(|title| !simple.is_empty() && title.simple == simple));
            columns.extend(title.map(|title| title.column(field)));
        }
        free.retain(|title| columns.iter().all(|column| column.index != title.index));

        let unnamed = || self.kind.fields().iter().copied().filter(|&field| self.name_of(field).is_none());
        for field in unnamed() {
            let mut spellings = self.kind.spellings(field);
            if let Some(at) = spellings.find_map(|spelling| free.iter().position(|title| title.simple == spelling)) {
                columns.push(free.remove(at).column(field));
            }
        }
        let chosen = columns.iter().filter(|column| self.name_of(column.field).is_none());
        let warnings = chosen.filter_map(|column| self.rivals(column, &free)).collect();
        let ignored = free.iter().map(|title| title.text.to_owned()).collect();
        Header { row: line.number, width: line.width, columns, ignored, warnings }
    }

    /// A warning, if ignored columns could have served as well as `column`.
    fn rivals(&self, column: &Column, ignored: &[Title]) -> Option<String> {
        let could_serve = |title: &&Title| self.kind.spellings(column.field).any(|spelling| title.simple == spelling);
        let rivals = listed(ignored.iter().filter(could_serve).map(|title| title.text));
        let (field, header) = (column.field.name(), quoted(&column.header));
        (!rivals.is_empty())
            .then(|| format!("`{field}` was read from {header} rather than {rivals}. `column.{field}` changes that."))
    }
}

impl Header {
    fn has(&self, field: Field) -> bool {
        self.columns.iter().any(|column| column.field == field)
    }

    /// How many columns show that this is the header. "Location" is as likely to name a group of them.
    fn evidence(&self) -> usize {
        self.columns.iter().filter(|column| !column.field.holds_branches()).count()
    }
}

/// A cell that may be a column's header.
struct Title<'a> {
    index: usize,
    text: &'a str,
    simple: String,
}

impl<'a> Title<'a> {
    fn new(index: usize, text: &'a str) -> Self {
        Self { index, text, simple: simplified(text) }
    }

    fn column(&self, field: Field) -> Column {
        Column { field, header: self.text.to_owned(), index: self.index }
    }
}

/// A header without its case, spaces and punctuation, and with one spelling of "number".
pub(crate) fn simplified(header: &str) -> String {
    let mut simple = header.trim_start_matches(['#', ' ']).to_lowercase();
    if header.starts_with('#') && simple.starts_with("of ") {
        simple.insert_str(0, "no");
    }
    simple = simple.replace(['#', '№'], "no").replace('&', "and");
    simple.retain(char::is_alphanumeric);
    simple = simple.replace("number", "no");
    match ["num", "nbr", "nr"].iter().find_map(|short| simple.strip_suffix(short)) {
        Some(stem) => format!("{stem}no"),
        None => simple,
    }
}
