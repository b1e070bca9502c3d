//! Tells totals, and the notes under a table, from its rows.

use crate::error::quoted;
use crate::line::Line;
use crate::record::{Column, Record};
use crate::{Field, Kind, dates, words};

/// So much of a cell shows whether it is a sentence.
const LONGEST_BYTES: usize = 200;

/// Sees the lines in order.
pub(crate) struct Asides<'a> {
    kind: Kind,
    columns: &'a [Column],
    /// An export has neither, so one that looks like a total is kept.
    is_export: bool,
    last_row: u32,
    /// The most words that the first cell of a row has had.
    most_words: usize,
    /// The latest records, which are notes unless a row follows them.
    notes: Vec<(u32, String)>,
    left_out: Vec<(u32, String)>,
    kept_total: Option<(u32, String)>,
}

impl<'a> Asides<'a> {
    pub fn new(kind: Kind, columns: &'a [Column], header_row: u32, is_export: bool) -> Self {
        let (notes, left_out) = Default::default();
        Self { kind, columns, is_export, last_row: header_row, most_words: 0, notes, left_out, kept_total: None }
    }

    /// For a line that is not wanted, so that it is not taken for an empty one.
    pub fn pass_over(&mut self, line: &Line) {
        self.last_row = line.number;
    }

    /// Whether to keep the line for now.
    pub fn admit(&mut self, line: &Line, record: &Record) -> bool {
        let is_apart = line.number > std::mem::replace(&mut self.last_row, line.number) + 1 || !self.notes.is_empty();
        let mut texts = line.cells.iter().filter(|(_, cell)| !cell.is_merged).map(|(_, cell)| &*cell.text);
        let (Some(first), others) = (texts.next(), texts.collect::<Vec<_>>()) else { return true };
        if record.cell(self.columns, Field::Start).is_some_and(|start| dates::is_date(&start.text)) {
            self.notes.clear();
            return true;
        }
        let (words, shown) =
            (words::plain_words(&first[..first.floor_char_boundary(LONGEST_BYTES)]), || (line.number, quoted(first)));
        let is_listed = |key, words: &[String]| words::meanings("cell", &words.concat()).contains(&key);
        let begins_with = |key| (1..=words.len().min(3)).any(|count| is_listed(key, &words[..count]));
        let has_only_figures = others.iter().all(|text| is_figure(text));

        // A car may be called Total, but its model is then no figure.
        if begins_with("total") || is_listed("total", &words[words.len().saturating_sub(1)..]) {
            let is_one_name =
                self.kind == Kind::Branches && others.is_empty() && !is_listed("total", &words) && !first.contains(':');
            if has_only_figures && !self.is_export && !is_one_name {
                self.left_out.push(shown());
                return false;
            } else if has_only_figures && !others.is_empty() || (!self.is_export && is_listed("total", &words)) {
                self.kept_total.get_or_insert_with(shown);
            }
        }
        let is_labelled = (first.starts_with('*') && first.contains(' '))
            || (begins_with("note") && (is_apart || first.contains(':') || others.is_empty()));
        let is_sentence = words.len() >= (self.most_words + 2).max(3) && self.most_words > 0;
        let lacks_its_name = record.cell(self.columns, self.kind.required()[0][0]).is_none();
        let is_note = match others.len() {
            _ if record.cells.iter().any(|cell| cell.is_merged) => false,
            _ if record.cells.iter().all(|cell| cell.text.is_empty()) => true,
            _ if lacks_its_name && has_only_figures && is_figure(first) => true,
            0 if self.kind != Kind::Branches => is_apart || is_labelled || words.len() > self.most_words.max(1),
            0 if words.is_empty() => true,
            0..=2 => is_labelled || (is_apart && is_sentence),
            _ => false,
        };
        // A person may add a note to an export too, but no row of one has a single cell.
        if is_note && (!self.is_export || others.is_empty()) {
            self.notes.push(shown());
        } else {
            self.notes.clear();
            self.most_words = self.most_words.max(words.len());
        }
        true
    }

    /// Takes the notes off the end, and gives the warnings.
    pub fn finish(mut self, records: &mut Vec<Record>) -> impl Iterator<Item = String> + use<> {
        // A table of nothing but notes is one of bad rows.
        if self.notes.len() < records.len() {
            records.truncate(records.len() - self.notes.len());
            self.left_out.append(&mut self.notes);
        }
        self.left_out.sort_unstable();
        let mut shown: Vec<_> = self.left_out.iter().take(10).map(|(row, text)| format!("row {row}, {text}")).collect();
        shown.extend(
            (self.left_out.len() > shown.len()).then(|| format!("and {} more", self.left_out.len() - shown.len())),
        );
        let left_out = (!shown.is_empty()).then(|| format!("Totals and notes were left out: {}.", shown.join("; ")));
        let kept = self
            .kept_total
            .map(|(row, text)| format!("Row {row}, {text}, looks like a total, but was read like the others."));
        left_out.into_iter().chain(kept)
    }
}

/// Such as `25`, `€ 1.200,50` or `25 cars`.
fn is_figure(text: &str) -> bool {
    let mut words = text.split_whitespace().filter(|word| word.contains(char::is_alphanumeric));
    words.next().is_none_or(|first| !first.trim_start_matches("R$").contains(char::is_alphabetic)) && words.count() <= 1
}
