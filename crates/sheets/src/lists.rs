//! Cells that list several names, where a name may itself contain a separator.

const SEPARATORS: [char; 3] = ['|', ';', ','];

/// The names in a cell. It is one name if `is_name` says so. Otherwise it is divided at `|`, any part that is no name
/// at `;`, and then at `,`. A part in quotation marks is not divided further.
pub fn split(cell: &str, is_name: impl Fn(&str) -> bool) -> Vec<String> {
    let mut names = Vec::new();
    if is_name(cell) {
        names.push(cell.to_owned());
    } else {
        divide(cell, &SEPARATORS, &is_name, &mut names);
    }
    names
}

/// A cell that [`split`] reads as exactly these names.
pub fn join(names: &[impl AsRef<str>], is_name: impl Fn(&str) -> bool) -> String {
    if let [name] = names {
        return name.as_ref().to_owned();
    }
    let part = |name: &str| match name.contains('|') || name.starts_with('"') {
        true => format!("\"{}\"", name.replace('"', "\"\"")),
        false => name.to_owned(),
    };
    let mut cell = names.iter().map(|name| part(name.as_ref())).collect::<Vec<_>>().join("|");
    // Where "A|B" is a name too, "A|B|" is the list.
    while !cell.is_empty() && is_name(&cell) {
        cell.push('|');
    }
    cell
}

fn divide(text: &str, separators: &[char], is_name: &impl Fn(&str) -> bool, names: &mut Vec<String>) {
    let Some((&separator, finer)) = separators.split_first() else {
        names.push(text.to_owned());
        return;
    };
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        if let Some((name, after)) = quotation(rest, separator) {
            names.push(name);
            rest = after.trim_start();
            continue;
        }
        let (part, after) = rest.split_once(separator).unwrap_or((rest, ""));
        match part.trim() {
            "" => {}
            name if is_name(name) => names.push(name.to_owned()),
            list => divide(list, finer, is_name, names),
        }
        rest = after.trim_start();
    }
}

/// The quoted name that is the whole first part of `text`, and what follows it.
fn quotation(text: &str, separator: char) -> Option<(String, &str)> {
    let mut length = 0;
    while text[length..].starts_with('"') {
        length += 2 + text[length + 1..].find('"')?;
    }
    let after = text[length..].trim_start();
    (length > 0 && (after.is_empty() || after.starts_with(separator)))
        .then(|| (text[1..length - 1].replace("\"\"", "\""), after))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn a_known_name_is_not_divided() {
        let names = |cell| split(cell, |name| ["Golf, estate", "Polo", "Up"].contains(&name));
        assert_eq!(names("Golf, estate"), ["Golf, estate"]);
        assert_eq!(names("Golf, estate; Polo"), ["Golf, estate", "Polo"]);
        assert_eq!(names("Polo, Up | Fox;"), ["Polo", "Up", "Fox"]);
        assert_eq!(names("\"Golf, estate\", Polo"), ["Golf, estate", "Polo"]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(7), ..ProptestConfig::default() })]

        #[test]
        fn any_list_reads_back(known in prop::collection::vec("[a|;,\"]{1,3}", 1..12), length in 0..4_usize) {
            let is_name = |name: &str| known.iter().any(|known| known == name);
            let list = &known[..length.min(known.len())];
            prop_assert_eq!(split(&join(list, is_name), is_name), list);
        }
    }
}
