use std::io::{Cursor, Write};

use fleetfit_sheets::{Format, Value, limits, write};
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::*;

pub fn archive(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Sets the unpacked size that the archive's directory gives for its last part.
fn declaring(size: u32, mut archive: Vec<u8>) -> Vec<u8> {
    let entry = archive.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    archive[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
    archive
}

#[test]
fn other_files_are_refused_by_name() {
    let workbook = write(Kind::Vehicles, Format::Xlsx, &[Field::Id], [[Value::Count(1)]].into_iter()).unwrap();
    let files: [(&[u8], &str); 11] = [
        (b"", "empty"),
        (b"\xEF\xBB\xBF \r\n\n", "empty"),
        (b"%PDF-1.7\n\xE2\xE3", "a PDF"),
        (b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", ".xls"),
        (b"\x7FELF\x02\x01\x01\0\0\0\0\0\0\0\0\0", "neither text nor a workbook"),
        (b"<!doctype html><table>", "a web page"),
        (b"{\"vehicles\": []}", "JSON"),
        (b"V1,CDMR\nV2,CDMR\n", "No header for vehicles"),
        (&archive(&[("mimetype", ""), ("content.xml", "")]), "no spreadsheet"),
        (&archive(&[("cars.csv", VEHICLES)]), "a zip archive"),
        (&workbook[..workbook.len() / 2], "damaged"),
    ];
    for (file, cause) in files {
        assert_says(&refusal(Kind::Vehicles, file), &[cause]);
    }
}

#[test]
fn a_workbook_that_unpacks_past_the_limit_is_refused_whatever_it_declares() {
    let workbook = archive(&[("_rels/.rels", ""), ("xl/worksheets/sheet1.xml", &" ".repeat(100_000))]);
    assert_says(&refusal(Kind::Vehicles, declaring(300 << 20, workbook.clone())), &["unpacks", "256 MiB"]);
    assert_says(&refusal(Kind::Vehicles, declaring(100, workbook)), &["damaged"]);

    let styles = format!("<numFmt formatCode='{}'/>", "0".repeat(10_000));
    assert_says(&refusal(Kind::Vehicles, archive(&[("_rels/.rels", ""), ("xl/styles.xml", &styles)])), &["styles"]);
}

#[test]
fn text_is_held_to_the_size_of_a_spreadsheet() {
    let (rows, columns) = ("\n".repeat(limits::ROWS as usize), ",".repeat(limits::COLUMNS));
    assert_says(&refusal(Kind::Vehicles, format!("id,model\n1,A\n2,A{rows}")), &["more than 1048576 rows"]);
    assert_says(&refusal(Kind::Vehicles, format!("id,model\n{columns}x")), &["row 2", "16384 columns"]);
}
