use encoding_rs::{WINDOWS_1251, WINDOWS_1252};
use jiff::civil::Date;

use crate::*;

fn joined(sample: &str, delimiter: &str, cell: impl Fn(&str) -> String) -> String {
    let line = |row: &Vec<String>| row.iter().map(|text| cell(text)).collect::<Vec<_>>().join(delimiter) + "\n";
    cells(sample).iter().map(line).collect()
}

fn in_quotes(text: &str) -> String {
    format!("\"{text}\"")
}

/// By a spreadsheet that took the line for one cell.
fn as_saved_with_semicolons(line: &str) -> String {
    let line = if line.contains('"') { in_quotes(&line.replace('"', "\"\"")) } else { line.into() };
    line + ";;\n"
}

fn with_dates(sample: &str, pattern: &str) -> String {
    joined(sample, ";", |text| match text.get(..10).and_then(|date| date.parse::<Date>().ok()) {
        Some(date) => format!("{}{}", date.strftime(pattern), &text[10..]),
        None => text.into(),
    })
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_rows() {
    for (kind, sample) in SAMPLES {
        let (header, body) = sample.split_once('\n').unwrap();
        let tabs = joined(sample, "\t", str::to_owned);
        let ways: Vec<(&str, Vec<u8>)> = vec![
            ("byte-order mark", format!("\u{FEFF}{sample}").into()),
            ("UTF-16LE", utf16(&format!("\u{FEFF}{tabs}"), u16::to_le_bytes)),
            ("UTF-16BE", utf16(&format!("\u{FEFF}{sample}"), u16::to_be_bytes)),
            ("UTF-16 with no mark", utf16(sample, u16::to_le_bytes)),
            ("Windows-1252", WINDOWS_1252.encode(sample).0.into()),
            ("semicolons", joined(sample, ";", str::to_owned).into()),
            ("a sep line", format!("sep=;\n{}", joined(sample, ";", str::to_owned)).into()),
            ("tabs", tabs.into()),
            (
                "each line in quotes",
                sample.lines().map(|line| in_quotes(&line.replace('"', "\"\"")) + "\n").collect::<String>().into(),
            ),
            (
                "some lines in quotes, and padding",
                sample.lines().map(as_saved_with_semicolons).collect::<String>().into(),
            ),
            ("a total and a note", format!("{sample}Total,6\n\nPrinted on 3 May 2031, by Ana\n").into()),
            ("bars", joined(sample, "|", in_quotes).into()),
            ("CRLF", sample.replace('\n', "\r\n").into()),
            ("CR", sample.replace('\n', "\r").into()),
            ("no last line end", sample.trim_end().into()),
            ("a title", format!("Lisbon; June, 2031\n\nVehicle\n{sample}").into()),
            ("empty rows", format!("\n{header}\n\n  \n{body},,,,\n\n").into()),
            ("a repeated header", format!("{header}\n{body}{header}\n").into()),
            ("spaces in cells", joined(sample, ",", |text| format!("\"\u{A0}{text} \"")).into()),
            ("spaces around quotes", joined(sample, " , ", in_quotes).into()),
            ("a delimiter at each line's end", sample.replace('\n', ",\n").into()),
            ("capitals", format!("{}\n{}", header.to_uppercase(), body.replace("true", "TRUE")).into()),
            ("punctuation", format!("{}\n{body}", header.to_lowercase().replace(' ', "_").replace(',', ":,")).into()),
            ("04-Aug-31", with_dates(sample, "%d-%b-%y").into()),
            ("13/06/2031", with_dates(sample, "%d/%m/%Y").into()),
            ("6/13/2031", with_dates(sample, "%-m/%-d/%Y").into()),
            ("13.06.31", with_dates(sample, "%d.%m.%y").into()),
            ("long dates", with_dates(sample, "%A, %B %-d, %Y").into()),
        ];
        for (way, file) in ways {
            let sheet = read(kind, file).unwrap_or_else(|error| panic!("{kind:?} with {way}: {error}"));
            assert_eq!(rows(kind, &sheet), rows_of(kind, sample), "{kind:?} with {way}");
        }
    }
}

#[test]
fn rows_are_numbered_as_in_a_spreadsheet() {
    let sheet = read(Kind::Vehicles, "Title\r\n\r\nid,model,remark\rA,x,\"two\nlines\"\n\n,,\nB,y").unwrap();
    assert_eq!(sheet.rows().map(|row| row.number()).collect::<Vec<_>>(), [4, 7]);
}

#[test]
fn a_guessed_encoding_is_shown_and_an_unlikely_one_is_not_guessed() {
    let western = read(Kind::Vehicles, WINDOWS_1252.encode(VEHICLES).0).unwrap();
    assert_says(&western.warnings.concat(), &["Windows-1252", "line 7", "\"Škoda\""]);

    let cyrillic = WINDOWS_1251.encode("id,model\n1,Лада\n").0;
    assert_says(&refusal(Kind::Vehicles, &cyrillic), &["Line 2", "`encoding`"]);
    let named = Options { encoding: Some("windows-1251".into()), ..options() };
    assert_eq!(rows(Kind::Vehicles, &Sheet::read(&cyrillic, Kind::Vehicles, &named).unwrap()), ["1 / Лада"]);

    assert_says(&refusal(Kind::Vehicles, b"id,model\n1,Citro\xC3\xABn\n2,Citro\xEBn\n"), &["Line 3", "`encoding`"]);
}

#[test]
fn an_open_quotation_mark_does_not_swallow_rows() {
    for file in ["id,model\n1,\"Golf\n2,Polo\n", "id,model\n1,\"Golf\n2,\"Polo\"\n3,Up\n"] {
        assert_eq!(read(Kind::Vehicles, file).unwrap_err(), Unreadable::OpenQuote { row: 2 });
    }
    assert_eq!(rows_of(Kind::Vehicles, "id,model\n=\"007\",Van 17\" wheels\n"), ["007 / Van 17\" wheels"]);
}

#[test]
fn every_fault_of_every_row_is_reported() {
    let file = "start,days,models,quantity,pinned\nsoon,0,#N/A,1.000,maybe\n2031-06-01,3.0,Golf,1,no,estate\n,,A\n";
    let rows = rows_of(Kind::Bookings, file);
    assert_says(&rows[0], &["2 start:", "2 days:", "2 models:", "2 quantity:", "2 pinned:"]);
    assert_says(&rows[1], &["row 3", "more cells than the header"]);
    assert_says(&rows[2], &["4 start: The cell is empty", "4 days: The cell is empty"]);
    assert_says(&rows_of(Kind::Vehicles, "id,model\n1.23457E+11,A")[0], &["2 id:", "rounded"]);
}
