//! Splits a header into words that are known, in any language, and gives what each stands for.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::words;

/// A longer header is a sentence.
const LONGEST_LETTERS: usize = 64;

static DICTIONARY: LazyLock<Dictionary> = LazyLock::new(|| {
    let (mut names, mut terms) = (Vec::new(), HashMap::<_, Ideas>::new());
    for entry in words::all().filter(|entry| entry.section == "header") {
        if !names.contains(&entry.key) {
            names.push(entry.key);
        }
        let idea = Ideas::among(&names, entry.key);
        words::spellings(entry.word).for_each(|term| *terms.entry(term).or_default() |= idea);
    }
    Dictionary { longest: terms.keys().map(String::len).max().unwrap_or(0), names, terms }
});
pub(super) static FILLER: LazyLock<Ideas> = LazyLock::new(|| Ideas::named("filler"));

struct Dictionary {
    names: Vec<&'static str>,
    terms: HashMap<String, Ideas>,
    longest: usize,
}

/// A set of the ideas that the files of words are written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ideas(u128);

impl Ideas {
    /// Names with spaces between them.
    pub fn named(names: &str) -> Self {
        names.split(' ').map(|name| Self::among(&DICTIONARY.names, name)).collect()
    }

    fn among(known: &[&str], name: &str) -> Self {
        let place = known.iter().position(|known| *known == name);
        debug_assert!(place.is_some(), "no language has a word for the idea {name:?}");
        Self(place.map_or(0, |place| 1 << place))
    }

    pub fn shared_with(self, other: Self) -> u32 {
        (self.0 & other.0).count_ones()
    }

    pub fn meets(self, other: Self) -> bool {
        self.shared_with(other) > 0
    }

    pub fn includes(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}

impl std::ops::BitOrAssign for Ideas {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl FromIterator<Ideas> for Ideas {
    fn from_iter<I: IntoIterator<Item = Self>>(sets: I) -> Self {
        Self(sets.into_iter().fold(0, |all, set| all | set.0))
    }
}

/// The ideas of each word, if all words are known; and the ideas of those that are.
pub(super) fn of(header: &str) -> (Option<Vec<Ideas>>, Ideas) {
    // Most cells that are looked at are data.
    if header.starts_with(|letter: char| letter.is_ascii_digit()) {
        return Default::default();
    }
    let words = words_of(header);
    let whole = split(&words).or_else(|| {
        // What is in brackets may be a hint such as (dd/mm/yyyy), but not if it is a word such as (booked).
        let (before, hint) = header.split_once(['(', '['])?;
        let is_telling =
            some_of(&words_of(hint)).shared_with(Ideas::named("booking rental actual hours job customer")) > 0;
        split(&words_of(before)).filter(|_| !is_telling)
    });
    let some = whole.iter().flatten().copied().chain([some_of(&words)]).collect();
    (whole, some)
}

fn some_of(words: &[String]) -> Ideas {
    words.chunks(1).filter_map(split).flatten().filter(|ideas| !ideas.meets(*FILLER)).collect()
}

fn words_of(header: &str) -> Vec<String> {
    let (mut spaced, mut previous) = (String::new(), ' ');
    for letter in header.chars().take(4 * LONGEST_LETTERS) {
        spaced.extend((letter.is_uppercase() && previous.is_lowercase()).then_some(' '));
        if letter == '#' {
            spaced.push_str(" no ")
        } else {
            spaced.push(letter)
        }
        previous = letter;
    }
    words::plain_words(&spaced)
}

/// Into as few terms as can be. A term may span words, as "pick up" does, or be part of one, as in "Abholdatum".
fn split(words: &[String]) -> Option<Vec<Ideas>> {
    let letters = Some(words.concat()).filter(|all| all.is_ascii() && (1..=LONGEST_LETTERS).contains(&all.len()))?;
    let edges: Vec<_> = words.iter().scan(0, |end, word| Some(std::mem::replace(end, *end + word.len()))).collect();
    let is_edge = |at| at == letters.len() || edges.contains(&at);
    // For each length, the shortest split of that many letters.
    let mut splits: Vec<Option<Vec<Ideas>>> = vec![None; letters.len() + 1];
    splits[0] = Some(Vec::new());
    for start in 0..letters.len() {
        let Some(before) = splits[start].take() else { continue };
        for end in start + 1..=letters.len().min(start + DICTIONARY.longest) {
            let (term, is_last) = (&letters[start..end], end == letters.len());
            let Some(&ideas) = DICTIONARY.terms.get(term) else { continue };
            // "De" is "from" at the end of a header, and "of" anywhere else.
            let ideas = if ideas.meets(*FILLER) && !is_last { *FILLER } else { ideas };
            let fits_in_a_word = match ideas.meets(*FILLER) {
                true => start > 0 && !is_last,
                false => term.len() > 2 || ["id", "no", "nr", "in", "to"].contains(&term),
            };
            let is_shorter = splits[end].as_ref().is_none_or(|known| before.len() + 1 < known.len());
            if is_shorter && (fits_in_a_word || (is_edge(start) && is_edge(end))) {
                splits[end] = Some([&before[..], &[ideas]].concat());
            }
        }
    }
    splits.pop()?
}
