//! Whatever is done to a file, it gives rows in order or a message, and nothing panics.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::string::string_regex;
use proptest::test_runner::RngSeed;

use crate::other_workbooks::{ODS_ROWS, PAGE, ods, sample_records, xls};
use crate::*;

const TEXT: &str = "([\",;:+./ \r\n0-9TZhé€ß°#(-]|Total|Time|Status|mar|9999|pm){0,3}";
const MARKUP: &str =
    "([<>&;/\"'= #0-9é]|<td|<tr>|</table>|<table>|<!--|rowspan=|colspan=|<style>|4294967295|<text:p>|</text:p>){0,3}";
const CELL: &str = "([0-9]{1,4}|[:.,/ hTu€é+-]|juin|mar|am|min|uhr|\\PC){0,8}";

fn edits(replacement: &'static str) -> impl Strategy<Value = Vec<(Index, String)>> {
    prop::collection::vec((any::<Index>(), string_regex(replacement).unwrap()), 1..12)
}

fn garbled(sample: &str, edits: Vec<(Index, String)>) -> String {
    let mut letters: Vec<_> = sample.chars().map(String::from).collect();
    for (at, text) in edits {
        *at.get_mut(&mut letters) = text;
    }
    letters.concat()
}

fn check(file: impl AsRef<[u8]>, kind: Kind) -> Result<(), TestCaseError> {
    for (kind, update) in [(Some(kind), false), (None, true)] {
        match Sheet::read(file.as_ref(), kind, &Options { update, ..options() }) {
            Ok(sheet) => {
                prop_assert!(
                    sheet.rows().map(|row| row.number()).is_sorted_by(|a, b| a < b || sheet.kind == Kind::Routes)
                );
                prop_assert_eq!(rows(sheet.kind, &sheet).len(), sheet.rows().len());
                prop_assert!(sheet.warnings.iter().all(|warning| warning.ends_with('.')));
            }
            Err(error) => prop_assert!(error.to_string().ends_with('.')),
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn text(edits in edits(TEXT), sample in 0..3_usize) {
        check(garbled(SAMPLES[sample].1, edits), SAMPLES[sample].0)?;
    }

    #[test]
    fn a_square_table(edits in edits(TEXT)) {
        check(garbled(",LIS,FAO,OPO\nLIS,,2:50,190\nFAO,175,-,5h\nOPO,1,2,", edits), Kind::Routes)?;
    }

    #[test]
    fn a_web_page(edits in edits(MARKUP)) {
        check(garbled(PAGE, edits), Kind::Vehicles)?;
    }

    #[test]
    fn an_open_document(mut edits in edits(MARKUP)) {
        edits.truncate(2);
        check(ods(&garbled(ODS_ROWS, edits)), Kind::Vehicles)?;
    }

    #[test]
    fn an_old_workbook(edits in prop::collection::vec((any::<Index>(), prop_oneof![0..8_u8, any::<u8>()]), 1..4)) {
        let mut records = sample_records();
        edits.into_iter().for_each(|(at, byte)| *at.get_mut(&mut records) = byte);
        check(xls(&records), Kind::Vehicles)?;
    }

    #[test]
    fn any_cells(cells in prop::collection::vec(string_regex(CELL).unwrap(), 20)) {
        let body: String = cells.chunks(5).map(|row| format!("\n{}", row.join("\t"))).collect();
        check(format!("start\tstart_time\tend_time\tmodels\tquantity{body}"), Kind::Bookings)?;
        check(format!("from\tto\tminutes\thours\tcost{body}"), Kind::Routes)?;
        check(format!("{}\tid\tmodel{body}", cells[..3].join("\t")), Kind::Vehicles)?;
    }
}
