//! Measures a workbook's zip archive before anything is built from it.

use std::io::{self, BufReader, Cursor, Read};

use quick_xml::events::Event;
use zip::ZipArchive;

use crate::Unreadable;
use crate::limits::{MIB, TEXT_BYTES, UNPACKED_BYTES};

const PARTS: usize = 10_000;
const STYLES_BYTES: u64 = 16 * MIB;
/// Excel stops at 65,490 cell formats, each of a few elements.
const STYLE_ELEMENTS: usize = 300_000;
/// Excel stops at 255 characters for a number format.
const STYLE_VALUE_BYTES: usize = 512;

pub(super) enum Package {
    Xlsx,
    Ods,
}

/// Refuses an archive that is no workbook, or that would take too much memory to open.
pub(super) fn check(bytes: &[u8]) -> Result<Package, Unreadable> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(Unreadable::damaged)?;
    if archive.len() > PARTS {
        return Err(Unreadable::TooLarge(format!("the workbook has more than {PARTS} parts")));
    }
    let names: Vec<_> = archive.file_names_raw().map(|name| String::from_utf8_lossy(name).to_lowercase()).collect();
    let package = package_of(&names).map_err(Unreadable::OtherFormat)?;

    // The sizes that the archive declares refuse it at once. They can be false, so each part is then held to its own.
    let mut total = 0_u64;
    for (index, name) in names.iter().enumerate() {
        let size = archive.by_index_raw(index).map_err(Unreadable::damaged)?.size();
        total = total.saturating_add(size);
        within("the workbook unpacks", total, UNPACKED_BYTES)?;
        if name.ends_with("sharedstrings.xml") {
            within("the workbook's text unpacks", size, TEXT_BYTES)?;
        } else if name.ends_with("styles.xml") {
            within("the workbook's styles unpack", size, STYLES_BYTES)?;
        }
    }
    for (index, name) in names.iter().enumerate() {
        let part = archive.by_index(index).map_err(Unreadable::damaged)?;
        let declared = part.size();
        let mut part = part.take(declared + 1);
        if name.ends_with("styles.xml") && matches!(package, Package::Xlsx) {
            check_styles(&mut part)?;
        }
        io::copy(&mut part, &mut io::sink()).map_err(Unreadable::damaged)?;
        if part.limit() == 0 {
            return Err(Unreadable::damaged("a part unpacks past its declared size"));
        }
    }
    Ok(package)
}

fn within(what: &str, size: u64, limit: u64) -> Result<(), Unreadable> {
    if size > limit {
        return Err(Unreadable::TooLarge(format!("{what} to more than the limit of {} MiB", limit / MIB)));
    }
    Ok(())
}

fn package_of(names: &[String]) -> Result<Package, &'static str> {
    let has = |end: &str| names.iter().any(|name| name.ends_with(end));
    if has("workbook.bin") {
        Err("a binary workbook (.xlsb)")
    } else if has("word/document.xml") {
        Err("a word processor's document")
    } else if has("_rels/.rels") {
        Ok(Package::Xlsx)
    } else if has("content.xml") {
        Ok(Package::Ods)
    } else {
        Err("a zip archive, not a workbook")
    }
}

/// Each cell format gets its own copy of its font's name and its number format, so a small part can ask for much.
fn check_styles(part: impl Read) -> Result<(), Unreadable> {
    let mut xml = quick_xml::Reader::from_reader(BufReader::new(part));
    let mut buffer = Vec::new();
    let mut elements = 0;
    loop {
        buffer.clear();
        match xml.read_event_into(&mut buffer).map_err(Unreadable::damaged)? {
            Event::Start(element) | Event::Empty(element) => {
                elements += 1;
                let mut attributes = element.attributes();
                let longest = attributes.with_checks(false).flatten().map(|attribute| attribute.value.len()).max();
                if elements > STYLE_ELEMENTS || longest > Some(STYLE_VALUE_BYTES) {
                    return Err(Unreadable::TooLarge("the workbook has more styles than a spreadsheet allows".into()));
                }
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}
