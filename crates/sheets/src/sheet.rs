//! A file that has been read as far as it can be without a fleet.

use crate::date_order::Survey;
use crate::delimited::Delimited;
use crate::header::{Header, Search};
use crate::line::{Cell, Line};
use crate::record::Record;
use crate::row::DateRules;
use crate::workbook::Workbook;
use crate::{Column, DateOrder, Field, Format, Kind, Row, Unreadable, encoding, format};

/// What the sender of a file can settle.
#[derive(Clone, Debug)]
pub struct Options {
    /// Fields by name, each with the header of its column. An empty header leaves the field unread.
    pub columns: Vec<(String, String)>,
    pub date_order: Option<DateOrder>,
    /// For a text file with no byte-order mark.
    pub encoding: Option<String>,
    /// For a workbook.
    pub sheet: Option<String>,
    /// Gives years of two digits their century.
    pub this_year: i16,
}

impl Options {
    pub fn new(this_year: i16) -> Self {
        Self { columns: Vec::new(), date_order: None, encoding: None, sheet: None, this_year }
    }
}

#[derive(Debug)]
pub struct Sheet {
    pub format: Format,
    pub columns: Vec<Column>,
    /// The headers of the other columns.
    pub ignored_columns: Vec<String>,
    /// What was assumed in reading.
    pub warnings: Vec<String>,
    dates: DateRules,
    records: Vec<Record>,
}

impl Sheet {
    pub fn read(bytes: &[u8], kind: Kind, options: &Options) -> Result<Self, Unreadable> {
        let mut search = Search::new(kind, &options.columns)?;
        if format::is_workbook(bytes)? {
            let mut workbook = Workbook::open(bytes)?;
            let (name, header) = workbook.choose(options.sheet.as_deref(), kind, &mut search)?;
            let counts_from_1904 = workbook.counts_from_1904();
            let mut sheet = Self::below(header, workbook.lines(&name)?, Format::Xlsx, options)?;
            sheet.dates.counts_from_1904 = counts_from_1904;
            Ok(sheet)
        } else {
            let mut warnings = Vec::new();
            let text = encoding::decode(bytes, options.encoding.as_deref(), &mut warnings)?;
            let (delimited, mut header) = Delimited::open(&text, &mut search)?;
            header.warnings.append(&mut warnings);
            Self::below(header, delimited.lines(), delimited.format(), options)
        }
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.records.iter().map(|record| Row::new(record, &self.columns, &self.dates))
    }

    /// The header of the column that holds `field`.
    pub fn header(&self, field: Field) -> Option<&str> {
        self.columns.iter().find(|column| column.field == field).map(|column| column.header.as_str())
    }

    fn below(
        header: Header,
        lines: impl Iterator<Item = Result<Line, Unreadable>>,
        format: Format,
        options: &Options,
    ) -> Result<Self, Unreadable> {
        let records = records(&header, lines)?;
        let Header { columns, ignored, mut warnings, .. } = header;
        if records.is_empty() {
            warnings.push("The file has a header and no rows.".into());
        }
        let survey = survey(&records, &columns, options.this_year);
        let order = match options.date_order {
            Some(order) => order,
            None => survey.order(&mut warnings)?,
        };
        warnings.extend(survey.warnings());
        let order_was_given = options.date_order.is_some();
        let dates = DateRules { order, order_was_given, counts_from_1904: false, this_year: options.this_year };
        Ok(Self { format, columns, ignored_columns: ignored, warnings, dates, records })
    }
}

fn records(header: &Header, lines: impl Iterator<Item = Result<Line, Unreadable>>) -> Result<Vec<Record>, Unreadable> {
    let mut records = Vec::new();
    for line in lines {
        let line = line?;
        if line.number <= header.row {
            continue;
        }
        let overflows = header.width.zip(line.cells.last()).is_some_and(|(width, (last, _))| *last >= width);
        let cell_in = |column: &Column| match line.cells.binary_search_by_key(&column.index, |(index, _)| *index) {
            Ok(at) => line.cells[at].1.clone(),
            Err(_) => Cell::default(),
        };
        let cells: Box<[Cell]> = header.columns.iter().map(cell_in).collect();
        // Reports repeat their header on every page.
        if !cells.iter().zip(&header.columns).all(|(cell, column)| *cell.text == column.header) {
            records.push(Record { number: line.number, cells, overflows });
        }
    }
    Ok(records)
}

fn survey<'a>(records: &'a [Record], columns: &[Column], this_year: i16) -> Survey<'a> {
    let mut survey = Survey::default();
    for record in records {
        for field in columns.iter().map(|column| column.field).filter(|field| field.holds_dates()) {
            if let Some(cell) = record.cell(columns, field) {
                let time = field.time_field().and_then(|time| record.cell(columns, time));
                survey.note(record.number, field, cell, time, this_year);
            }
        }
    }
    survey
}
