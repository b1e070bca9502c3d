//! Marks text that a spreadsheet would run or that reading would alter, and takes the marks off again.
//!
//! An apostrophe goes before what looks like a formula or a spreadsheet's accident. Two go around text whose outer
//! spaces or carriage returns must survive. Text that has such apostrophes of its own gets more, so that every text
//! reads back as itself.

use std::borrow::Cow;

use crate::error::quoted;

const MARK: char = '\'';

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Medium {
    Text,
    Workbook,
}

pub(crate) fn protect(text: &str, medium: Medium) -> Cow<'_, str> {
    let core = text.trim_matches(MARK);
    // A workbook's cell is typed as text, so there a formula needs no mark.
    let needs_no_mark = medium == Medium::Workbook && is_formula(text);
    if is_fragile(core) {
        format!("{MARK}{text}{MARK}").into()
    } else if is_suspect(core) && !needs_no_mark {
        format!("{MARK}{text}").into()
    } else {
        text.into()
    }
}

/// The text that a trimmed cell stands for, or why it stands for none.
pub(crate) fn restore(cell: &str) -> Result<Cow<'_, str>, String> {
    let core = cell.trim_matches(MARK);
    let unmarked = cell.strip_prefix(MARK);
    if let Some(text) = unmarked.and_then(|rest| rest.strip_suffix(MARK)).filter(|_| is_fragile(core)) {
        Ok(text.into())
    } else if let Some(text) = unmarked.filter(|_| is_suspect(core)) {
        Ok(text.into())
    } else if is_error_value(cell) {
        Err(format!("{} is a spreadsheet's error, not a value.", quoted(cell)))
    } else if is_rounded_number(cell) {
        Err(format!("{} is a long number that a spreadsheet has rounded. Format the column as text.", quoted(cell)))
    } else if cell.contains('\r') {
        Ok(cell.replace("\r\n", "\n").replace('\r', "\n").into())
    } else {
        Ok(cell.into())
    }
}

fn is_formula(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

fn is_fragile(text: &str) -> bool {
    text.trim().len() != text.len() || text.contains('\r')
}

fn is_suspect(text: &str) -> bool {
    is_formula(text) || is_error_value(text) || is_rounded_number(text)
}

fn is_error_value(text: &str) -> bool {
    ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"].contains(&text)
}

/// Such as `1.23457E+11`.
fn is_rounded_number(text: &str) -> bool {
    let all_digits = |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    let Some((mantissa, exponent)) = text.split_once("E+") else { return false };
    let Some((whole, fraction)) = mantissa.split_once(['.', ',']) else { return false };
    whole.len() == 1 && [whole, fraction, exponent].into_iter().all(all_digits)
}

/// Such as `4E+13` or `48151600000000`: what is left of a long number that was rounded and then saved again.
pub(crate) fn may_be_rounded(text: &str) -> bool {
    let all_digits = |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    match text.split_once(['E', 'e']) {
        Some((mantissa, exponent)) => {
            mantissa.parse::<f64>().is_ok() && exponent.strip_prefix('+').is_some_and(all_digits)
        }
        None => text.len() >= 12 && all_digits(text) && !text.starts_with('0') && text.trim_end_matches('0').len() <= 6,
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(7), ..ProptestConfig::default() })]

        #[test]
        fn every_text_reads_back_and_none_is_a_formula(text in "('|=|-| |\r|\n|a|#N/A|1\\.2E\\+11){1,6}") {
            for medium in [Medium::Text, Medium::Workbook] {
                let cell = protect(&text, medium);
                prop_assert_eq!(restore(cell.trim()), Ok(text.as_str().into()));
            }
            prop_assert!(!is_formula(protect(&text, Medium::Text).trim()));
        }
    }
}
