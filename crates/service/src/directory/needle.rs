//! What a search looks for.

use fleetfit_store::Vehicle;
use fleetfit_units::CarId;
use memchr::memmem::Finder;

use crate::Result;
use crate::catalog::Catalog;
use crate::text::{add_plain, free_text};

/// Fewer hexadecimal digits than this are part of many ids by chance, so they are not looked for in those made here.
const SHORTEST_PART_OF_ID: usize = 5;

pub struct Needle {
    finder: Finder<'static>,
    /// By car, whether its id or its plate has it. Empty if none does.
    cars: Vec<bool>,
}

impl Needle {
    /// `None` for no search, or a blank one.
    pub fn read(catalog: &Catalog, given: Option<&str>) -> Result<Option<Self>> {
        let Some(given) = free_text("/search", given)?.filter(|given| !given.trim().is_empty()) else {
            return Ok(None);
        };
        let mut plain = String::new();
        add_plain(&mut plain, &given);
        // Separators alone are kept as they are, which nothing has.
        let text = if plain.is_empty() { &*given } else { &plain };
        let mut needle = Self { finder: Finder::new(text).into_owned(), cars: Vec::new() };
        let has_it = |it: &Vehicle| needle.is_in_any([&it.id].into_iter().chain(&it.plate));
        let cars: Vec<_> = catalog.vehicles().all().iter().map(has_it).collect();
        needle.cars = if cars.contains(&true) { cars } else { Vec::new() };
        Ok(Some(needle))
    }

    /// Whether it is in the vehicle's id, plate or metadata.
    pub fn finds_vehicle(&self, vehicle: &Vehicle) -> bool {
        let metadata = vehicle.metadata.iter().flat_map(|metadata| metadata.values());
        self.names_car(vehicle.number) || self.is_in_any(metadata)
    }

    pub(super) fn names_car(&self, car: CarId) -> bool {
        self.cars.get(car.index()) == Some(&true)
    }

    pub(super) fn names_any_car(&self) -> bool {
        !self.cars.is_empty()
    }

    /// Whether it could be part of an id that the service made.
    pub(super) fn may_be_in_ids(&self) -> bool {
        let text = self.finder.needle();
        text.len() >= SHORTEST_PART_OF_ID && text.iter().all(u8::is_ascii_hexdigit)
    }

    pub(super) fn is_in(&self, plain: &[u8]) -> bool {
        self.finder.find(plain).is_some()
    }

    fn is_in_any<'a>(&self, mut texts: impl Iterator<Item = &'a String>) -> bool {
        texts.any(|text| {
            let mut plain = String::new();
            add_plain(&mut plain, text);
            self.is_in(plain.as_bytes())
        })
    }
}
