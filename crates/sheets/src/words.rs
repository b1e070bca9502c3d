//! The words that files use, in every language at once. They are kept as data, in the crate's folder `words`.

use std::collections::HashMap;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;

const LANGUAGES: [&str; 7] = [
    include_str!("../words/en.txt"),
    include_str!("../words/es.txt"),
    include_str!("../words/pt.txt"),
    include_str!("../words/fr.txt"),
    include_str!("../words/de.txt"),
    include_str!("../words/it.txt"),
    include_str!("../words/nl.txt"),
];

/// No word of a list is longer, so a longer cell need not be looked up.
pub(crate) const LONGEST_BYTES: usize = 48;

/// For each section, what each plain word means.
static MEANINGS: LazyLock<HashMap<&str, HashMap<String, Vec<&str>>>> = LazyLock::new(|| {
    let mut sections = HashMap::<_, HashMap<_, Vec<_>>>::new();
    for Entry { section, key, word, .. } in all() {
        for spelling in spellings(word) {
            sections.entry(section).or_default().entry(spelling).or_default().push(key);
        }
    }
    sections
});

/// One word of a line `key = word, word` under a line `[section]`.
pub(crate) struct Entry {
    pub section: &'static str,
    pub key: &'static str,
    pub word: &'static str,
    /// In its line, from 0.
    pub place: usize,
}

pub(crate) fn entries(file: &'static str) -> impl Iterator<Item = Entry> {
    let mut section = "";
    let lists = file.lines().filter(|line| !line.starts_with('#')).filter_map(move |line| {
        section = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(section);
        line.split_once(" = ").map(|(key, words)| (section, key, words))
    });
    lists.flat_map(|(section, key, words)| {
        words.split(", ").enumerate().map(move |(place, word)| Entry { section, key, word, place })
    })
}

/// The entries of all languages.
pub(crate) fn all() -> impl Iterator<Item = Entry> {
    LANGUAGES.into_iter().flat_map(entries)
}

/// The plain ways to write a listed word: without its accents, and with ae, oe and ue for its umlauts.
pub(crate) fn spellings(word: &str) -> impl Iterator<Item = String> {
    let spelled_out =
        word.contains(['ä', 'ö', 'ü']).then(|| word.replace('ä', "ae").replace('ö', "oe").replace('ü', "ue"));
    [Some(plain(word)), spelled_out.as_deref().map(plain)].into_iter().flatten()
}

/// The keys that a plain word is listed under in a section.
pub(crate) fn meanings(section: &str, word: &str) -> &'static [&'static str] {
    MEANINGS.get(section).and_then(|words| words.get(word)).map_or(&[], Vec::as_slice)
}

/// Whether a cell is one of the words listed under `key` in the section `cell`.
pub(crate) fn is(key: &str, text: &str) -> bool {
    text.len() <= LONGEST_BYTES && meanings("cell", &plain(text)).contains(&key)
}

/// In lower case and without accents.
pub(crate) fn folded(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let letters = text.nfkd().filter(|&letter| !unicode_normalization::char::is_combining_mark(letter));
    letters.flat_map(char::to_lowercase).collect::<String>().replace('ß', "ss")
}

/// The letters and digits alone, folded.
pub fn plain(text: &str) -> String {
    let mut plain = folded(text);
    plain.retain(char::is_alphanumeric);
    plain
}

/// Each run of letters and digits, folded.
pub(crate) fn plain_words(text: &str) -> Vec<String> {
    folded(text)
        .split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(Into::into)
        .collect()
}

pub(crate) fn flag(text: &str) -> Option<bool> {
    let is_yes = is_tick(text) || is("yes", text);
    (is_yes || is("no", text)).then_some(is_yes)
}

/// Whether a cell only says that there is nothing to say, as `-` and `N/A` do. `#N/A` is a formula that failed.
pub fn is_nothing(text: &str) -> bool {
    !text.starts_with('#') && !is_tick(text) && (!text.contains(char::is_alphanumeric) || is("none", text))
}

fn is_tick(text: &str) -> bool {
    text.starts_with(['✓', '✔', '☑', '✅'])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Kind;

    #[test]
    fn no_word_has_two_statuses_and_every_status_is_one_of_its_kind() {
        for kind in Kind::ALL {
            for (word, statuses) in MEANINGS.get(kind.name()).into_iter().flatten() {
                assert!(statuses.iter().all(|status| *status == statuses[0]), "{word} is {statuses:?}");
                assert!(kind.statuses().contains(&statuses[0]) || statuses[0] == "off_road", "{word} is {statuses:?}");
            }
        }
    }

    #[test]
    fn every_line_is_understood_and_every_language_has_every_section() {
        for file in LANGUAGES {
            let is_understood = |line: &str| line.is_empty() || line.starts_with(['#', '[']) || line.contains(" = ");
            assert!(file.lines().all(is_understood));
            assert!(MEANINGS.keys().all(|section| entries(file).any(|entry| entry.section == *section)));
        }
        assert!(all().all(|entry| (1..=LONGEST_BYTES).contains(&plain(entry.word).len())));
    }
}
