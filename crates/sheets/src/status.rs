//! What a file's words for a status mean.

use std::collections::HashMap;

use crate::error::{listed, option, quoted};
use crate::{Kind, Options, Unreadable, words};

/// A car with one of these words is in the fleet, but its row does not say until when it cannot be rented.
const OFF_ROAD: &str = "off_road";

/// One of the different words in a file's column of statuses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StatusWord {
    /// As it is first spelled.
    pub word: String,
    pub rows: usize,
    pub first_row: u32,
    /// One of its kind's statuses, unless the word is not known.
    pub status: Option<&'static str>,
    is_off_road: bool,
}

#[derive(Debug)]
pub(crate) struct Statuses {
    kind: Kind,
    /// The firm's own words.
    given: HashMap<String, &'static str>,
    pub found: Vec<StatusWord>,
    places: HashMap<String, usize>,
}

impl Statuses {
    pub fn new(kind: Kind, options: &Options) -> Result<Self, Unreadable> {
        let mut given = HashMap::new();
        for (name, word) in &options.statuses {
            let refuse = |detail| Err(Unreadable::option(format!("status.{name}"), detail));
            let Some(&status) = kind.statuses().iter().find(|status| *status == name) else {
                let known = Some(listed(kind.statuses().iter().copied())).filter(|known| !known.is_empty());
                let (kind, known) = (kind.name(), known.unwrap_or("none".into()));
                return refuse(format!("A file of {kind} has no status {}. It has {known}.", quoted(name)));
            };
            if word.trim().is_empty() {
                return refuse(format!("`status.{name}` needs a word."));
            }
            if let Some(other) = given.insert(key(word), status).filter(|other| *other != status) {
                return refuse(format!("{} cannot mean both {other} and {status}.", quoted(word)));
            }
        }
        Ok(Self { kind, given, found: Vec::new(), places: HashMap::new() })
    }

    pub fn note(&mut self, row: u32, word: &str) {
        let key = key(word);
        if let Some(&place) = self.places.get(&key) {
            self.found[place].rows += 1;
        } else if self.given.contains_key(&key) || !words::is_nothing(word) {
            let meaning = self.given.get(&key).copied().or_else(|| usual(self.kind, word));
            let is_off_road = meaning == Some(OFF_ROAD);
            let status = if is_off_road { Some("in_service") } else { meaning };
            self.places.insert(key, self.found.len());
            self.found.push(StatusWord { word: word.into(), rows: 1, first_row: row, status, is_off_road });
        }
    }

    /// `None` for a mark such as N/A.
    pub fn get(&self, word: &str) -> Option<&StatusWord> {
        self.places.get(&key(word)).map(|&place| &self.found[place])
    }

    /// With `is_passed_over`, its rows are read as if they had no status.
    pub fn why_unknown(&self, word: &StatusWord, header: &str, is_passed_over: bool) -> String {
        let likeliest = match self.kind {
            Kind::Vehicles if sounds_void(self.kind, &word.word) => "retired",
            _ if sounds_void(self.kind, &word.word) => "cancelled",
            Kind::Bookings => "confirmed",
            kind => kind.statuses()[0],
        };
        format!(
            "{} is not a known status, and is in {} under {}{}. Say which of {} it means, as in {}.",
            quoted(&word.word),
            word.count(),
            quoted(header),
            if is_passed_over { ", where it was passed over" } else { "" },
            self.kind.statuses().join(", "),
            option(&format!("status.{likeliest}"), &word.word),
        )
    }

    pub fn warnings(&self, header: &str, is_tentative: bool) -> Vec<String> {
        const MOST: usize = 20;
        let unknown = self.found.iter().filter(|word| word.status.is_none());
        let mut warnings: Vec<_> =
            unknown.clone().take(MOST).map(|word| self.why_unknown(word, header, is_tentative)).collect();
        let more = unknown.count().saturating_sub(MOST);
        warnings.extend((more > 0).then(|| format!("{more} more words under {} are not known.", quoted(header))));
        warnings.extend(self.found.iter().filter(|word| word.is_off_road).map(|word| {
            format!(
                "{} is in {} under {}. Such a car can be booked, until maintenance with dates says otherwise.",
                quoted(&word.word),
                word.count(),
                quoted(header)
            )
        }));
        warnings
    }
}

impl StatusWord {
    fn count(&self) -> String {
        format!("{} row{}", self.rows, if self.rows == 1 { "" } else { "s" })
    }
}

fn key(word: &str) -> String {
    Some(words::plain(word)).filter(|plain| !plain.is_empty()).unwrap_or_else(|| word.trim().into())
}

/// A listed word, perhaps with some that add nothing, as in "Cancelled by guest".
pub(crate) fn usual(kind: Kind, text: &str) -> Option<&'static str> {
    let mut words = words::plain_words(text);
    let meaning = |words: &[String]| words::meanings(kind.name(), &words.concat()).first().copied();
    meaning(&words).or_else(|| {
        words.retain(|word| !words::meanings("cell", word).contains(&"filler"));
        meaning(&words)
    })
}

/// Whether the text, or a word in it, takes a row out of the fleet or the plan.
pub(crate) fn sounds_void(kind: Kind, text: &str) -> bool {
    if text.len() > words::LONGEST_BYTES || !text.starts_with(char::is_alphabetic) {
        return false;
    }
    let words = words::plain_words(text);
    let is_void =
        |word: &str| words::meanings(kind.name(), word).iter().any(|it| ["cancelled", "retired"].contains(it));
    is_void(&words.concat()) || words.iter().any(|word| is_void(word))
}
