//! Pages of lists that are in the order of a number. The cursor is the last number given.

use fleetfit_wire::{Page, limits};

use crate::input::within;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub struct Paging {
    pub after: Option<u64>,
    limit: usize,
}

pub fn bad_cursor() -> Error {
    Error::invalid("/cursor", "must be the next_cursor of an earlier page")
}

impl Paging {
    pub fn read(limit: Option<u32>, cursor: Option<&str>) -> Result<Self> {
        Self::read_up_to(limits::PAGE_ITEMS, limit.unwrap_or(limits::DEFAULT_PAGE_ITEMS), cursor)
    }

    /// For a list whose pages may have another size than is usual.
    pub fn read_up_to(most: u32, limit: u32, cursor: Option<&str>) -> Result<Self> {
        let limit = within("/limit", limit, 1..=most)? as usize;
        let number = |cursor: &str| cursor.parse::<i64>().ok().and_then(|number| u64::try_from(number).ok());
        Ok(Self { after: cursor.map(|cursor| number(cursor).ok_or_else(bad_cursor)).transpose()?, limit })
    }

    /// The first number that the page may have.
    pub fn first(self) -> u64 {
        self.after.map_or(0, |after| after + 1)
    }

    /// One more than fits, to learn whether there is another page.
    pub fn wanted(self) -> usize {
        self.limit + 1
    }

    pub fn page<K: ToString, T>(self, numbered: impl IntoIterator<Item = (K, T)>) -> Page<T> {
        let (numbers, mut items): (Vec<K>, Vec<T>) = numbered.into_iter().take(self.wanted()).unzip();
        items.truncate(self.limit);
        Page { items, next_cursor: (numbers.len() > self.limit).then(|| numbers[self.limit - 1].to_string()) }
    }
}
