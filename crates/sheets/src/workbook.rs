//! Reads xlsx, a cell at a time: a grid of the used range would be as large as its farthest cell makes it.

use std::io::Cursor;

use calamine::{DataRef, ExcelDateTime, NumberFormat, Reader, SheetType, SheetVisible, Xlsx, XlsxCellReader};

use crate::error::{listed, quoted};
use crate::header::{Header, Search, simplified};
use crate::line::{Cell, Line, Stored};
use crate::{Kind, Unreadable, limits, package};

pub(crate) struct Workbook<'a>(Xlsx<Cursor<&'a [u8]>>);

impl<'a> Workbook<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Unreadable> {
        package::check(bytes)?;
        let workbook = Xlsx::new(Cursor::new(bytes)).map_err(Unreadable::damaged)?;
        if workbook.sheets_metadata().len() > limits::WORKSHEETS {
            return Err(Unreadable::TooLarge(format!("the workbook has more than {} sheets", limits::WORKSHEETS)));
        }
        Ok(Self(workbook))
    }

    pub fn counts_from_1904(&self) -> bool {
        self.0.has_1904_epoch()
    }

    /// The worksheet to read: the one that is `named`, else the only one with a header, else the one whose name says
    /// that it holds this `kind` of rows.
    pub fn choose(
        &mut self,
        named: Option<&str>,
        kind: Kind,
        search: &mut Search,
    ) -> Result<(String, Header), Unreadable> {
        let mut usable = Vec::new();
        for name in self.candidates(named)? {
            let header = search.among(self.lines(&name)?)?;
            usable.extend(header.map(|header| (name, header)));
        }
        if usable.len() <= 1 {
            return usable.pop().ok_or_else(|| search.failure());
        }
        let names = listed(usable.iter().map(|(name, _)| name.as_str()));
        usable.retain(|(name, _)| kind.sheet_names().contains(&simplified(name).as_str()));
        match usable.pop() {
            Some((name, mut header)) if usable.is_empty() => {
                header.warnings.push(format!("Of the sheets {names}, only {} was read. See `sheet`.", quoted(&name)));
                Ok((name, header))
            }
            _ => {
                let detail = format!("The sheets {names} could each hold {}. Choose one with `sheet`.", kind.name());
                Err(Unreadable::option("sheet", detail))
            }
        }
    }

    fn candidates(&self, named: Option<&str>) -> Result<Vec<String>, Unreadable> {
        let worksheets = self.0.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let Some(named) = named else {
            let visible = worksheets.filter(|sheet| sheet.visible == SheetVisible::Visible);
            return Ok(visible.map(|sheet| sheet.name.clone()).collect());
        };
        let names = worksheets.map(|sheet| sheet.name.as_str());
        match names.clone().find(|name| name.trim().to_lowercase() == named.trim().to_lowercase()) {
            Some(name) => Ok(vec![name.to_owned()]),
            None => {
                let detail = format!("The workbook has no sheet {}. It has {}.", quoted(named), listed(names));
                Err(Unreadable::option("sheet", detail))
            }
        }
    }

    pub fn lines(&mut self, sheet: &str) -> Result<Lines<'_, 'a>, Unreadable> {
        let cells = self.0.worksheet_cells_reader(sheet).map_err(Unreadable::damaged)?;
        Ok(Lines { cells: Some(cells), line: None, text_bytes: 0 })
    }
}

pub(crate) struct Lines<'book, 'a> {
    /// `None` after the last cell.
    cells: Option<XlsxCellReader<'book, Cursor<&'a [u8]>>>,
    /// The row that is being gathered.
    line: Option<Line>,
    text_bytes: u64,
}

impl Lines<'_, '_> {
    fn next_line(&mut self) -> Result<Option<Line>, Unreadable> {
        while let Some(cells) = &mut self.cells {
            let Some((found, style)) = cells.next_cell_with_style_id().map_err(Unreadable::damaged)? else { break };
            if let DataRef::SharedString(text) = found.get_value() {
                self.text_bytes += text.len() as u64;
            }
            if self.text_bytes > limits::TEXT_BYTES {
                let limit = limits::TEXT_BYTES / limits::MIB;
                return Err(Unreadable::TooLarge(format!("its cells hold more than {limit} MiB of text")));
            }
            let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
            let Some(cell) = spell(found.get_value(), format) else { continue };
            let (row, column) = found.get_position();
            let (number, column) = (row.saturating_add(1), column as usize);
            if number > limits::ROWS || column >= limits::COLUMNS {
                return Err(Unreadable::damaged("a cell lies outside the sheet"));
            }
            match &mut self.line {
                Some(line) if line.number == number && line.cells.last().is_some_and(|(last, _)| *last < column) => {
                    line.cells.push((column, cell));
                }
                Some(line) if line.number >= number => return Err(Unreadable::damaged("its cells are out of order")),
                line => {
                    if let Some(whole) = line.replace(Line { number, cells: vec![(column, cell)], width: None }) {
                        return Ok(Some(whole));
                    }
                }
            }
        }
        self.cells = None;
        Ok(self.line.take())
    }
}

impl Iterator for Lines<'_, '_> {
    type Item = Result<Line, Unreadable>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_line().transpose()
    }
}

fn spell(value: &DataRef, format: Option<&NumberFormat>) -> Option<Cell> {
    let code = format.map_or("", |format| format.format_code.as_str());
    match value {
        DataRef::Empty => None,
        DataRef::SharedString(text) => Cell::new(text, Stored::Text),
        DataRef::String(text) | DataRef::DurationIso(text) => Cell::new(text, Stored::Text),
        DataRef::Bool(flag) => Cell::new(if *flag { "TRUE" } else { "FALSE" }, Stored::Text),
        DataRef::Error(error) => Cell::new(&error.to_string(), Stored::Text),
        DataRef::Int(number) => Cell::new(&number.to_string(), Stored::Number),
        DataRef::Float(number) => Cell::new(&spell_number(*number, code), Stored::Number),
        DataRef::DateTime(serial) => Cell::new(&spell_date(serial, code), Stored::Date),
        DataRef::DateTimeIso(text) => {
            let date = text.strip_suffix("T00:00:00").filter(|_| !shows_hours(code));
            Cell::new(date.unwrap_or(text), Stored::Date)
        }
    }
}

fn spell_number(number: f64, code: &str) -> String {
    // A spreadsheet keeps 15 digits. In this form a longer number is recognised as one that has lost some.
    if number.abs() >= 1e15 {
        return format!("{number:.14E}").replace('E', "E+");
    }
    // The format 00000 shows 1035 as 01035, which is the id that its owner knows.
    let digits = if code.bytes().all(|byte| byte == b'0') { code.len() } else { 0 };
    format!("{number:0digits$}")
}

/// Midnight is a time of day only where the cell shows one, as it would be in a CSV file saved from the sheet.
fn spell_date(serial: &ExcelDateTime, code: &str) -> String {
    const LAST_DAY: f64 = 2_958_465.0;
    let value = serial.as_f64();
    if !(0.0..=LAST_DAY).contains(&value) {
        return format!("{value:E}");
    }
    let (year, month, day, hour, minute, second, milli) = serial.to_ymd_hms_milli();
    let seconds = u32::from(hour) * 3600 + u32::from(minute) * 60 + u32::from(second) + u32::from(milli >= 500);
    // A time that rounds up to 24:00 is read as the next midnight.
    let time = format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    match (value < 1.0, seconds == 0 && !shows_hours(code)) {
        (true, _) => time,
        (false, true) => format!("{year:04}-{month:02}-{day:02}"),
        (false, false) => format!("{year:04}-{month:02}-{day:02} {time}"),
    }
}

fn shows_hours(code: &str) -> bool {
    // Quotations are literal text, and brackets hold locales and colours.
    code.split(['"', '[', ']']).step_by(2).any(|part| part.contains(['h', 'H']))
}
