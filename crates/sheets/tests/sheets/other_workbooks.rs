//! .ods, .xls and HTML, each built here from its parts. Those that a real program saves are tested with the service.

use std::io::{Cursor, Write};

use crate::refusals::archive;
use crate::*;

pub const PAGE: &str = r#"<!DOCTYPE html><html><head><style>td > b { x: "<td>" }</style></head><body>
<table><tr><td>Fleet list<table border=1>
<thead><TR><th>Class<th title="a > b">Unit<th>In service<br>date</thead>
<tr><td rowspan="2">Citro&euml;n &amp;
   Co</td><td>&nbsp;<b>007</b></td><td>2031-06-13<!-- <td>x -->
<tr><td>1 < 2 &#x41;&bogus;
<tr><td colspan=2>Total<td>2</table></table>"#;

pub const ODS_ROWS: &str = r#"<table:table-row><table:table-cell office:value-type="string"><text:p>Class</text:p></table:table-cell>
<table:table-cell><text:p>Unit</text:p></table:table-cell><table:table-cell><text:p>Retired from</text:p></table:table-cell></table:table-row>
<table:table-row table:number-rows-repeated="3"><table:table-cell table:number-columns-repeated="16384"/></table:table-row>
<table:table-row><table:table-cell table:number-rows-spanned="2"><office:annotation><text:p>A comment</text:p></office:annotation>
<text:p>Van<text:s text:c="2"/><text:span>&amp; Co</text:span></text:p></table:table-cell>
<table:table-cell office:value-type="float" office:value="7"><text:p>007</text:p></table:table-cell>
<table:table-cell office:value-type="date" office:date-value="2031-06-01"><text:p>01/06/31</text:p></table:table-cell></table:table-row>
<table:table-row><table:covered-table-cell/><table:table-cell office:value-type="float" office:value="1035"><text:p>1,035</text:p></table:table-cell></table:table-row>"#;

pub fn ods(rows: &str) -> Vec<u8> {
    let content =
        format!(r#"<office:spreadsheet><table:table table:name="S">{rows}</table:table></office:spreadsheet>"#);
    archive(&[("mimetype", "application/vnd.oasis.opendocument.spreadsheet"), ("content.xml", &content)])
}

fn record(kind: u16, parts: &[&[u8]]) -> Vec<u8> {
    let body = parts.concat();
    [&kind.to_le_bytes()[..], &(body.len() as u16).to_le_bytes(), &body].concat()
}

fn words(words: &[u16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

fn string(text: &str) -> Vec<u8> {
    [&words(&[text.len() as u16])[..], &[0], text.as_bytes()].concat()
}

fn shared(row: u16, column: u16, string: u16) -> Vec<u8> {
    record(0x00FD, &[&words(&[row, column, 0, string, 0])])
}

/// The records of a workbook with one sheet. Style 1 shows three digits, and style 2 a date.
fn records(strings: &[&str], cells: &[Vec<u8>]) -> Vec<u8> {
    let globals = |sheet_at: usize| {
        let records = [
            record(0x0809, &[&words(&[0x0600, 0x0005, 0, 0, 0, 0, 0, 0])]),
            record(0x041E, &[&words(&[164]), &string("000")]),
            [0, 164, 14].map(|format| record(0x00E0, &[&words(&[0, format]), &[0; 16]])).concat(),
            record(0x0085, &[&(sheet_at as u32).to_le_bytes(), &[0, 0, 1, 0], b"S"]),
            record(0x00FC, &[&[0; 8], &strings.iter().flat_map(|text| string(text)).collect::<Vec<_>>()]),
            record(0x000A, &[]),
        ];
        records.concat()
    };
    let sheet = [record(0x0809, &[&words(&[0x0600, 0x0010, 0, 0, 0, 0, 0, 0])]), cells.concat(), record(0x000A, &[])];
    [globals(globals(0).len()), sheet.concat()].concat()
}

pub fn sample_records() -> Vec<u8> {
    let number =
        |row, column, style, value: f64| record(0x0203, &[&words(&[row, column, style]), &value.to_le_bytes()]);
    let cells = [
        [shared(0, 0, 0), shared(0, 1, 1), shared(0, 2, 2)].concat(),
        [shared(1, 0, 3), number(1, 1, 1, 7.0), number(1, 2, 2, 48064.0)].concat(),
        record(0x0006, &[&words(&[2, 1, 0]), &8.0_f64.to_le_bytes(), &[0; 6], &words(&[3]), &[0x1E, 8, 0]]),
        [shared(3, 0, 3), number(3, 1, 0, 9.0)].concat(),
        record(0x00E5, &[&words(&[1, 1, 2, 0, 0])]),
    ];
    records(&["Class", "Unit", "Retired from", "Van"], &cells)
}

pub fn xls(records: &[u8]) -> Vec<u8> {
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook").unwrap().write_all(records).unwrap();
    file.into_inner().into_inner()
}

#[test]
fn each_format_keeps_zeros_dates_and_merged_cells() {
    assert_eq!(rows_of(Kind::Vehicles, PAGE), ["007 / Citroën & Co / 2031-06-13", "1 < 2 A&bogus; / Citroën & Co"]);
    assert_eq!(rows_of(Kind::Vehicles, ods(ODS_ROWS)), ["007 / Van  & Co / 2031-06-01", "1035 / Van  & Co"]);
    assert_eq!(read(Kind::Vehicles, ods(ODS_ROWS)).unwrap().rows().map(|row| row.number()).collect::<Vec<_>>(), [5, 6]);
    assert_eq!(rows_of(Kind::Vehicles, xls(&sample_records())), ["007 / Van / 2031-08-04", "8 / Van", "9 / Van"]);
}

#[test]
fn a_small_file_cannot_unfold_past_the_limits() {
    let long = "x".repeat(30_000);
    let repeated = |rows: u64, columns: u64, content: &str| {
        let cell = format!(
            r#"<table:table-cell table:number-columns-repeated="{columns}"><text:p>{content}</text:p></table:table-cell>"#
        );
        ods(&format!(r#"<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>"#))
    };
    let every_row: Vec<_> = (0..3_000).map(|row| shared(row, 0, 0)).collect();
    let merged = format!("<table><tr><td>id<td>model<tr><td>1<td rowspan=9999>{long}{}", "<tr><td>2".repeat(3_000));
    for (file, limit) in [
        (repeated(1_000_000, 1, &long), "64 MiB of text"),
        (repeated(1, 16_000, &long), "64 MiB of text"),
        (repeated(1, 1, r#"<text:s text:c="4000000000"/>"#), "64 MiB of text"),
        (repeated(1, 4_000_000_000, "x"), "16384 columns"),
        (xls(&records(&[&long], &every_row)), "64 MiB of text"),
        (xls(&records(&["a", "b"], &[shared(0, 0, 0), shared(65_535, 65_535, 1)])), "8000000 cells"),
        (merged.into(), "64 MiB of text"),
        ("<table>".repeat(300).into(), "256 sheets"),
    ] {
        assert_says(&refusal(Kind::Vehicles, file), &["too large", limit]);
    }
}
