//! A file that has been read as far as it can be without a fleet.

use crate::asides::Asides;
use crate::date_order::Survey;
use crate::error::quoted;
use crate::filter::Filter;
use crate::header::{Header, Search};
use crate::record::Record;
use crate::row::{DateRules, Rules};
use crate::source::{Lines, Source};
use crate::status::Statuses;
use crate::table::Table;
use crate::unread::Watch;
use crate::{Column, Field, Kind, Options, Outline, Row, StatusWord, Unread, Unreadable, limits, literal};

#[derive(Debug)]
pub struct Sheet {
    pub kind: Kind,
    pub outline: Outline,
    /// The headers of the columns that are not read.
    pub ignored_columns: Vec<String>,
    /// Those of them that have values, and columns with no header.
    pub unread: Vec<Unread>,
    /// What was assumed in reading.
    pub warnings: Vec<String>,
    /// It has all that its kind needs under established or named headers.
    pub(crate) is_established: bool,
    rules: Rules,
    records: Vec<Record>,
}

/// What the lines below a header come to.
struct Body {
    records: Vec<Record>,
    unread: Vec<Unread>,
    warnings: Vec<String>,
}

impl Sheet {
    /// With no `kind`, it is found from the headers.
    pub fn read(bytes: &[u8], kind: impl Into<Option<Kind>>, options: &Options) -> Result<Self, Unreadable> {
        let (search, mut warnings) = (Search::new(kind.into(), options)?, Vec::new());
        let source = Source::open(bytes, options.encoding.as_deref(), &mut warnings)?;
        let mut table = Table::find(source, &search, options.sheet.as_deref())?;
        table.warnings.append(&mut warnings);
        let outline = table.outline.clone();
        Self::of(table, options).map_err(|refusal| refusal.of(&outline))
    }

    pub fn columns(&self) -> &[Column] {
        &self.rules.columns
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.records.iter().map(|record| Row::new(record, &self.rules))
    }

    /// The header of the column that holds `field`.
    pub fn header(&self, field: Field) -> Option<&str> {
        self.columns().iter().find(|column| column.field == field).map(|column| column.header.as_str())
    }

    /// The different words in the column of statuses, in the order in which they first come.
    pub fn statuses(&self) -> &[StatusWord] {
        &self.rules.statuses.found
    }

    fn of(mut table: Table, options: &Options) -> Result<Self, Unreadable> {
        let (kind, counts_from_1904) = (table.header.layout.kind, table.counts_from_1904());
        let (columns, mut statuses) = (Column::all_of(&table.header.layout, options), Statuses::new(kind, options)?);
        let (header, lines) = table.body()?;
        let Body { records, unread, warnings: of_rows } = Body::read(header, lines, &columns, options)?;
        let Table { header, mut outline, mut warnings, .. } = table;
        warnings.extend(of_rows);
        warnings.extend(unread.iter().filter_map(|column| column.warning(&header)));

        if let Some(column) = columns.iter().find(|column| column.field == Field::Status) {
            let cells =
                records.iter().filter_map(|record| Some((record.number, record.cell(&columns, Field::Status)?)));
            cells.for_each(|(row, cell)| statuses.note(row, &cell.text));
            warnings.extend(statuses.warnings(&column.header, column.is_tentative));
        } else if let Some((_, word)) = options.statuses.first() {
            let has_word = |column: &&Unread| column.values.iter().any(|value| value.eq_ignore_ascii_case(word));
            let advice =
                unread.iter().find(has_word).map_or("`column.status`".into(), |it| it.option_for(Field::Status));
            let detail =
                format!("Words for statuses are given, but no column of statuses was found. Name it with {advice}.");
            return Err(Unreadable::option("column.status", detail));
        }

        let all_dates = survey(&records, &columns, options.this_year, |_| true);
        let order = match options.date_order {
            // If only tentative columns leave it open, it is they that go unread.
            None => (all_dates.order(&mut warnings)).or_else(|_| {
                survey(&records, &columns, options.this_year, |it| !it.is_tentative).order(&mut warnings)
            })?,
            given => given,
        };
        warnings.extend(all_dates.warnings());
        let (order_was_given, this_year) = (options.date_order.is_some(), options.this_year);
        let dates = DateRules { order, order_was_given, counts_from_1904, this_year };

        let blank = unread.iter().map(Unread::header).chain(columns.iter().map(|column| column.header.as_str()));
        let blank: Vec<_> = blank
            .filter(|name| name.starts_with("Column ") && !outline.headers.iter().any(|it| it == name))
            .map(Into::into)
            .collect();
        outline.headers.extend(blank);
        let ignored_columns = header.unread().map(|title| title.name.clone()).collect();
        let rules =
            Rules { kind, columns, dates, statuses, is_square: header.square.is_some(), update: options.update };
        Ok(Self {
            kind,
            outline,
            ignored_columns,
            unread,
            warnings,
            is_established: header.layout.is_established,
            rules,
            records,
        })
    }
}

impl Body {
    fn read(header: &Header, lines: Lines, columns: &[Column], options: &Options) -> Result<Self, Unreadable> {
        let (kind, filter) = (header.layout.kind, Filter::new(&header.titles, options)?);
        let is_export =
            kind.exported().iter().all(|field| header.titles.iter().any(|title| title.name == field.name()));
        let (mut asides, mut watch) =
            (Asides::new(kind, columns, header.row, is_export), Watch::new(header, filter.columns()));
        let mut records = Vec::new();
        for line in lines {
            let line = line?;
            if !filter.admits(&line) {
                asides.pass_over(&line);
            } else if let Some(square) = &header.square {
                records.extend(square.routes(&line).map(|cells| Record {
                    number: line.number,
                    cells: cells.into(),
                    overflows: false,
                }));
                if records.len() > limits::ROWS as usize {
                    return Err(Unreadable::TooLarge(format!("it has more than {} routes", limits::ROWS)));
                }
            } else if let Some(record) =
                Record::of(&line, header, columns, is_export).filter(|it| asides.admit(&line, it))
            {
                watch.note(&line);
                records.push(record);
            }
        }
        let mut warnings: Vec<_> = asides.finish(&mut records).collect();
        warnings.extend(records.is_empty().then(|| filter.why_empty()));
        warnings.extend(
            columns
                .iter()
                .filter(|it| it.field.holds_ids() && !is_export)
                .filter_map(|it| rounded(&records, columns, it)),
        );
        Ok(Self { records, unread: watch.finish(), warnings })
    }
}

/// A warning, if the column has ids that a spreadsheet may have rounded.
fn rounded(records: &[Record], columns: &[Column], column: &Column) -> Option<String> {
    let mut cells = records.iter().filter_map(|record| Some((record.number, record.cell(columns, column.field)?)));
    let (row, cell) = cells.find(|(_, cell)| literal::may_be_rounded(&cell.text))?;
    Some(format!(
        "{} in row {row}, under {}, looks like a long number that a spreadsheet has rounded, so different ones may now be the \
         same. Export it again, with the column formatted as text.",
        quoted(&cell.text),
        quoted(&column.header)
    ))
}

fn survey<'a>(
    records: &'a [Record],
    columns: &[Column],
    this_year: i16,
    counts: impl Fn(&Column) -> bool,
) -> Survey<'a> {
    let mut survey = Survey::default();
    for record in records {
        for field in
            columns.iter().filter(|column| column.field.holds_dates() && counts(column)).map(|column| column.field)
        {
            if let Some(cell) = record.cell(columns, field) {
                let time = field.time_field().and_then(|time| record.cell(columns, time));
                survey.note(record.number, field, cell, time, this_year);
            }
        }
    }
    survey
}
