//! Reads Excel 97-2003 workbooks.
//!
//! calamine reads the whole of one at once. It copies a shared string into every cell that uses it and spells out every
//! formula, so a small file could fill the memory. It is therefore given a copy with no formulas and with each string
//! used once; the other uses are filled in here, within the limits. That pass also notes the number formats.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::io::{self, Cursor, Read, Write};
use std::ops::Range;
use std::panic::catch_unwind;

use calamine::{Data, DataRef, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions};
use cfb::CompoundFile;

use super::spell;
use super::table::{Allowance, Merge, Table, Tables, expect_few_sheets, too_many_cells};
use crate::line::Cell;
use crate::{Unreadable, limits};

// The types of record, as [MS-XLS] names them.
const BOF: u16 = 0x0809;
const EOF: u16 = 0x000A;
const FILE_PASS: u16 = 0x002F;
const BOUND_SHEET: u16 = 0x0085;
const FORMAT: u16 = 0x041E;
const XF: u16 = 0x00E0;
const LABEL_SST: u16 = 0x00FD;
const NUMBER: u16 = 0x0203;
const RK: u16 = 0x027E;
const MUL_RK: u16 = 0x00BD;
const FORMULA: u16 = 0x0006;
const LBL: u16 = 0x0018;
const SHR_FMLA: u16 = 0x04BC;
const ARRAY: u16 = 0x0221;

const PASSWORD: Unreadable = Unreadable::OtherFormat("a workbook with a password");

/// A sheet, a row and a column, each from 0.
type Place = (usize, u32, u32);

pub(super) fn read(bytes: &[u8]) -> Result<Tables, Unreadable> {
    let mut survey = Survey { stream: unpacked(bytes)?, ..Survey::default() };
    survey.workbook()?;
    let copy = packed(&std::mem::take(&mut survey.stream)).map_err(Unreadable::damaged)?;
    let mut options = XlsOptions::default();
    options.max_cells = limits::CELLS as usize;
    // calamine takes the lengths in some records on trust.
    let opened = catch_unwind(|| Xls::new_with_options(Cursor::new(copy), options));
    let mut workbook =
        opened.map_err(|_| Unreadable::damaged("a record is cut short"))?.map_err(|error| match error {
            XlsError::CellLimitExceeded { .. } => too_many_cells(),
            other => Unreadable::damaged(other),
        })?;

    let (sheets, mut cells) = (workbook.sheets_metadata().to_vec(), Vec::new());
    let (mut tables, mut allowance) = (Tables::default(), Allowance::default());
    for (index, sheet) in sheets.iter().enumerate() {
        let range = workbook.worksheet_range(&sheet.name).map_err(Unreadable::damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            let place = (index, top + row as u32, left + column as u32);
            let code = survey.formats.get(&place).and_then(|format| survey.codes.get(format));
            cells.extend(spelled(value, code.map_or("", String::as_str)).map(|cell| (place, cell)));
        }
        let merges = workbook.merge_cells_by_sheet_name(&sheet.name).map_err(Unreadable::damaged)?;
        let is_hidden = sheet.visible != SheetVisible::Visible || sheet.typ != SheetType::WorkSheet;
        let merges = merges.iter().filter_map(Merge::between).collect();
        tables.add(Table { name: sheet.name.clone(), is_hidden, merges, lines: Vec::new() })?;
    }
    // Each place, with the index of the cell that has its content.
    let first_use = |place| cells.binary_search_by_key(place, |(place, _)| *place).ok();
    let repeats = survey.repeats.iter().filter_map(|(place, first)| Some((*place, first_use(first)?)));
    let mut places: Vec<_> = cells.iter().map(|(place, _)| *place).zip(0..).chain(repeats).collect();
    places.sort_unstable();
    places.dedup_by_key(|(place, _)| *place);
    for ((sheet, row, column), index) in places {
        if let Some(table) = tables.tables.get_mut(sheet) {
            table.add(row + 1, column as usize, cells[index].1.clone(), &mut allowance)?;
        }
    }
    Ok(Tables { counts_from_1904: workbook.has_1904_epoch(), ..tables })
}

fn spelled(value: &Data, code: &str) -> Option<Cell> {
    let value = match value {
        Data::String(text) => DataRef::SharedString(text),
        Data::Int(number) => DataRef::Float(*number as f64),
        Data::Float(number) => DataRef::Float(*number),
        Data::Bool(flag) => DataRef::Bool(*flag),
        Data::DateTime(serial) => DataRef::DateTime(*serial),
        Data::Error(error) => DataRef::Error(error.clone()),
        _ => DataRef::Empty,
    };
    spell::cell(&value, code)
}

/// The stream of records in the compound file.
fn unpacked(bytes: &[u8]) -> Result<Vec<u8>, Unreadable> {
    let damaged = |cause| Unreadable::damaged(format!("it is no whole .xls file: {cause}"));
    let mut file = CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    let Some(name) = ["Workbook", "Book"].into_iter().find(|name| file.is_stream(name)) else {
        let is_locked = file.is_stream("EncryptedPackage");
        return Err(if is_locked { PASSWORD } else { Unreadable::OtherFormat("a document but no workbook") });
    };
    let mut stream = Vec::new();
    file.open_stream(name).and_then(|part| part.take(bytes.len() as u64).read_to_end(&mut stream)).map_err(damaged)?;
    Ok(stream)
}

fn packed(stream: &[u8]) -> io::Result<Vec<u8>> {
    let mut file = CompoundFile::create(Cursor::new(Vec::new()))?;
    let mut part = file.create_stream("Workbook")?;
    part.write_all(stream)?;
    part.flush()?;
    drop(part);
    file.flush()?;
    Ok(file.into_inner().into_inner())
}

#[derive(Default)]
struct Survey {
    stream: Vec<u8>,
    /// The number formats that matter, by their ids.
    codes: HashMap<u16, String>,
    /// The id of the number format of each style.
    styles: Vec<u16>,
    /// The cells that have one of those formats.
    formats: HashMap<Place, u16>,
    /// By shared string.
    first_uses: HashMap<(u16, u16), Place>,
    /// Each later use of a shared string, with the first.
    repeats: Vec<(Place, Place)>,
}

impl Survey {
    fn workbook(&mut self) -> Result<(), Unreadable> {
        self.codes.extend([(2, "0.00".into()), (22, "m/d/yy h:mm".into())]);
        let before_code = if self.word(4) == 0x0600 { 5 } else { 3 };
        let (mut sheets, mut at) = (Vec::new(), 0);
        while let Some((kind, body)) = self.record(&mut at)?.filter(|(kind, _)| *kind != EOF) {
            match kind {
                FILE_PASS => return Err(PASSWORD),
                BOUND_SHEET => sheets
                    .push((self.word(body.start) as usize | (self.word(body.start + 2) as usize) << 16, sheets.len())),
                XF => self.styles.push(self.word(body.start + 2)),
                LBL => self.mute(&body),
                FORMAT => {
                    let letters = self.stream[body.clone()].iter().skip(before_code).filter(|&&byte| byte != 0);
                    let code: String = letters.take(255).map(|&byte| char::from(byte)).collect();
                    if spell::matters(&code) {
                        self.codes.insert(self.word(body.start), code);
                    }
                }
                _ => {}
            }
        }
        expect_few_sheets(sheets.len())?;
        sheets.sort_unstable();
        for (start, sheet) in sheets {
            if start < at {
                return Err(Unreadable::damaged("its sheets overlap"));
            }
            at = self.sheet(sheet, start)?;
        }
        Ok(())
    }

    /// Gives where the sheet ends.
    fn sheet(&mut self, sheet: usize, mut at: usize) -> Result<usize, Unreadable> {
        // A chart has a beginning and an end of its own, within its sheet's.
        let mut depth = 0_usize;
        while let Some((kind, body)) = self.record(&mut at)? {
            let (row, column) = (self.word(body.start).into(), u32::from(self.word(body.start + 2)));
            match kind {
                BOF => depth += 1,
                EOF if depth <= 1 => break,
                EOF => depth -= 1,
                _ if depth > 1 => {}
                SHR_FMLA | ARRAY => self.mute(&body),
                NUMBER | RK => self.note_format((sheet, row, column), body.start + 4),
                MUL_RK => {
                    let styles = (body.start + 4..body.end.saturating_sub(2)).step_by(6);
                    (column..).zip(styles).for_each(|(column, style)| self.note_format((sheet, row, column), style));
                }
                FORMULA => {
                    self.note_format((sheet, row, column), body.start + 4);
                    self.stream[body].iter_mut().skip(20).for_each(|byte| *byte = 0);
                }
                LABEL_SST => match self.first_uses.entry((self.word(body.start + 6), self.word(body.start + 8))) {
                    Entry::Vacant(string) => {
                        string.insert((sheet, row, column));
                    }
                    Entry::Occupied(string) => {
                        self.repeats.push(((sheet, row, column), *string.get()));
                        self.mute(&body);
                    }
                },
                _ => {}
            }
        }
        Ok(at)
    }

    fn note_format(&mut self, place: Place, style_at: usize) {
        let format = self.styles.get(usize::from(self.word(style_at))).filter(|format| self.codes.contains_key(format));
        self.formats.extend(format.map(|&format| (place, format)));
    }

    /// The type and the body of the record at `at`, which moves on to the next.
    fn record(&self, at: &mut usize) -> Result<Option<(u16, Range<usize>)>, Unreadable> {
        if *at >= self.stream.len() {
            return Ok(None);
        }
        let (kind, body) = (self.word(*at), *at + 4..*at + 4 + usize::from(self.word(*at + 2)));
        *at = body.end;
        (body.end <= self.stream.len())
            .then_some(Some((kind, body)))
            .ok_or_else(|| Unreadable::damaged("it is cut short"))
    }

    /// Gives a record a type that means nothing.
    fn mute(&mut self, body: &Range<usize>) {
        self.stream[body.start - 4..body.start - 2].fill(0xFF);
    }

    /// 0 past the end.
    fn word(&self, at: usize) -> u16 {
        self.stream.get(at..at + 2).map_or(0, |bytes| u16::from_le_bytes([bytes[0], bytes[1]]))
    }
}
