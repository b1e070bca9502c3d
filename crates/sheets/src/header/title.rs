//! A cell that may be a column's header, and the fields that it could stand for.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::ideas::{self, FILLER, Ideas};
use crate::line::Line;
use crate::{Field, Kind, words};

/// No header is longer. This spares splitting every long cell above the header.
const LONGEST_BYTES: usize = 256;
/// No more cells of a line are looked at. A square table has one for each branch.
const MOST_TITLES: usize = 2_000;

/// A field that a header can stand for, with the header's place in the file that says so.
type Meaning = (Kind, Field, usize);

/// By simplified header.
static ESTABLISHED: LazyLock<HashMap<&str, Vec<Meaning>>> = LazyLock::new(|| {
    let mut names = HashMap::<_, Vec<_>>::new();
    for (place, entry) in words::entries(include_str!("../../words/established.txt")).enumerate() {
        let kind = kind_named(entry.section);
        names.entry(entry.word).or_default().extend(kind.field_named(entry.key).map(|field| (kind, field, place)));
    }
    names
});

static PATTERNS: LazyLock<Patterns> = LazyLock::new(|| {
    let (mut patterns, mut neutral) = (Patterns::default(), HashMap::<Kind, Ideas>::new());
    for (place, entry) in words::entries(include_str!("../../words/headers.txt")).enumerate() {
        let kind = kind_named(entry.section);
        match (entry.key, kind.field_named(entry.key)) {
            (_, Some(field)) if entry.word == "ESTABLISHED" => {
                patterns.established_at.insert((kind, field), place);
            }
            (_, Some(field)) => {
                let needed =
                    entry.word.split(' ').filter(|idea| !idea.ends_with(['?', '~'])).map(Ideas::named).collect();
                let allowed = entry.word.split(' ').map(|idea| match idea {
                    "~" => neutral[&kind],
                    idea => Ideas::named(idea.trim_end_matches('?')),
                });
                patterns.all.push(Pattern { kind, field, place, needed, allowed: allowed.chain([*FILLER]).collect() });
            }
            ("~", None) => *neutral.entry(kind).or_default() |= Ideas::named(entry.word),
            (key, None) => {
                debug_assert_eq!(key, "clues");
                *patterns.clues.entry(kind).or_default() |= Ideas::named(entry.word);
            }
        }
    }
    patterns
});

#[derive(Default)]
struct Patterns {
    all: Vec<Pattern>,
    established_at: HashMap<(Kind, Field), usize>,
    clues: HashMap<Kind, Ideas>,
}

struct Pattern {
    kind: Kind,
    field: Field,
    place: usize,
    needed: Ideas,
    allowed: Ideas,
}

fn kind_named(name: &str) -> Kind {
    Kind::ALL.into_iter().find(|kind| kind.name() == name).expect("the sections of the files of headers are kinds")
}

pub(super) fn clues(kind: Kind) -> Ideas {
    PATTERNS.clues.get(&kind).copied().unwrap_or_default()
}

#[derive(Clone, Debug)]
pub(crate) struct Title {
    /// Its column, from 0.
    pub index: usize,
    /// As the file spells it. The second of two that are the same has " (2)" after it.
    pub name: String,
    /// Those of its words that are known.
    pub ideas: Ideas,
    /// Whether all of them are.
    pub(super) is_known: bool,
    pub(super) simple: String,
    established: &'static [Meaning],
    /// The patterns that it matches, in their order.
    patterns: Vec<Meaning>,
}

impl Title {
    pub(super) fn all_in(line: &Line) -> Vec<Self> {
        let short = line.cells.iter().filter(|(_, cell)| cell.text.len() <= LONGEST_BYTES).take(MOST_TITLES);
        let mut seen = HashMap::new();
        let title = |(index, text): (usize, _)| match seen.entry(text).and_modify(|count| *count += 1).or_insert(1) {
            1 => Self::new(index, text),
            count => Self { name: format!("{text} ({count})"), ..Self::new(index, text) },
        };
        short.map(|(index, cell)| (*index, &*cell.text)).map(title).collect()
    }

    pub(super) fn new(index: usize, text: &str) -> Self {
        let (simple, (whole, ideas)) = (simplified(text), ideas::of(text));
        let all: Ideas = whole.iter().flatten().copied().collect();
        let matches = |pattern: &&Pattern| {
            all.includes(pattern.needed) && whole.iter().flatten().all(|word| word.meets(pattern.allowed))
        };
        let patterns = whole.iter().flat_map(|_| &PATTERNS.all).filter(matches);
        Self {
            index,
            name: text.into(),
            ideas,
            is_known: whole.is_some(),
            established: ESTABLISHED.get(simple.as_str()).map_or(&[], Vec::as_slice),
            patterns: patterns.map(|pattern| (pattern.kind, pattern.field, pattern.place)).collect(),
            simple,
        }
    }

    /// For a column that has no header. It goes by its letter.
    pub fn blank(index: usize) -> Self {
        let places = std::iter::successors(Some(index), |index| (index / 26).checked_sub(1));
        let letters: Vec<_> = places.map(|place| char::from(b'A' + (place % 26) as u8)).collect();
        Self { name: format!("Column {}", letters.iter().rev().collect::<String>()), ..Self::new(index, "") }
    }

    /// The column that [`Self::blank`] gives this name.
    pub fn index_of_blank(name: &str) -> Option<usize> {
        let letters = name.strip_prefix("Column ").filter(|letters| (1..=3).contains(&letters.len()))?;
        let add = |number: usize, letter: u8| {
            letter.is_ascii_uppercase().then(|| number * 26 + usize::from(letter - b'A') + 1)
        };
        Some(letters.bytes().try_fold(0, add)? - 1)
    }

    /// The title that an option names: the one that is spelled so, or else the first that is spelled alike.
    pub fn named<'a>(titles: &'a [Self], name: &str) -> Option<&'a Self> {
        let simple = simplified(name);
        let exact = titles.iter().find(|title| title.name == name);
        exact.or_else(|| titles.iter().find(|title| !simple.is_empty() && title.simple == simple))
    }

    pub(super) fn means_anything(&self) -> bool {
        !self.established.is_empty() || !self.patterns.is_empty()
    }

    /// Its place among the field's established names.
    pub(super) fn established_as(&self, kind: Kind, field: Field) -> Option<usize> {
        self.established.iter().find(|it| (it.0, it.1) == (kind, field)).map(|it| it.2)
    }

    /// The lowest is preferred.
    pub(super) fn rank(&self, kind: Kind, field: Field) -> Option<(usize, usize)> {
        let by_pattern = self.patterns.iter().find(|it| (it.0, it.1) == (kind, field)).map(|it| (it.2, 0));
        let by_name = self
            .established_as(kind, field)
            .map(|place| (PATTERNS.established_at.get(&(kind, field)).map_or(0, |at| *at), place));
        by_pattern.into_iter().chain(by_name).min()
    }

    /// How many of its ideas the field's headers have, for one that matches none of them.
    pub(super) fn likeness(&self, kind: Kind, field: Field) -> u32 {
        let patterns = PATTERNS.all.iter().filter(|pattern| (pattern.kind, pattern.field) == (kind, field));
        patterns.map(|pattern| self.ideas.shared_with(pattern.needed)).max().unwrap_or(0)
    }
}

/// A header without its case, spaces and punctuation, and with one spelling of "number".
fn simplified(header: &str) -> String {
    let mut simple = header.trim_start_matches(['#', ' ']).to_lowercase();
    if header.starts_with('#') && simple.starts_with("of ") {
        simple.insert_str(0, "no");
    }
    simple = simple.replace(['#', '№'], "no").replace('&', "and");
    simple.retain(char::is_alphanumeric);
    simple = simple.replace("number", "no");
    match ["num", "nbr", "nr"].iter().find_map(|short| simple.strip_suffix(short)) {
        Some(stem) => format!("{stem}no"),
        None => simple,
    }
}
