//! Reads xlsx, a cell at a time: a grid of the used range would be as large as its farthest cell makes it.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, XlsxCellReader};

use super::spell;
use super::table::{Allowance, Merge, expect_few_sheets};
use crate::line::Line;
use crate::{Unreadable, limits};

pub(crate) struct Xlsx<'a>(calamine::Xlsx<Cursor<&'a [u8]>>);

impl<'a> Xlsx<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Unreadable> {
        let workbook = calamine::Xlsx::new(Cursor::new(bytes)).map_err(Unreadable::damaged)?;
        expect_few_sheets(workbook.sheets_metadata().len())?;
        Ok(Self(workbook))
    }

    pub fn counts_from_1904(&self) -> bool {
        self.0.has_1904_epoch()
    }

    pub fn sheets(&self) -> Vec<(String, bool)> {
        let worksheets = self.0.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        worksheets.map(|sheet| (sheet.name.clone(), sheet.visible != SheetVisible::Visible)).collect()
    }

    pub fn merges(&mut self, sheet: &str) -> Result<Vec<Merge>, Unreadable> {
        let merges = self.0.merge_cells_by_sheet_name(sheet).map_err(Unreadable::damaged)?;
        Ok(merges.iter().filter_map(Merge::between).collect())
    }

    pub fn lines(&mut self, sheet: &str) -> Result<Lines<'_, 'a>, Unreadable> {
        let cells = self.0.worksheet_cells_reader(sheet).map_err(Unreadable::damaged)?;
        Ok(Lines { cells: Some(cells), line: None, allowance: Allowance::default() })
    }
}

pub(crate) struct Lines<'book, 'a> {
    /// `None` after the last cell.
    cells: Option<XlsxCellReader<'book, Cursor<&'a [u8]>>>,
    /// The row that is being gathered.
    line: Option<Line>,
    allowance: Allowance,
}

impl Lines<'_, '_> {
    fn next_line(&mut self) -> Result<Option<Line>, Unreadable> {
        while let Some(cells) = &mut self.cells {
            let Some((found, style)) = cells.next_cell_with_style_id().map_err(Unreadable::damaged)? else { break };
            if let DataRef::SharedString(text) = found.get_value() {
                self.allowance.spend_on_text(text.len())?;
            }
            let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
            let code = format.map_or("", |format| format.format_code.as_str());
            let Some(cell) = spell::cell(found.get_value(), code) else { continue };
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
