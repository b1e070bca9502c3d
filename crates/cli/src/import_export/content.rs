//! What a file holds.

use clap::ValueEnum;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Content {
    /// A table of cars
    Vehicles,
    /// A table of periods in which a car cannot be rented
    Maintenance,
    /// A table of bookings
    Bookings,
    /// A table of branches
    Branches,
    /// The drives between branches, as a list or a square table
    Routes,
    /// For an import: a table whose headers show which of these it is
    Auto,
    /// All of these and the fleet's settings, as one JSON document
    Fleet,
}

impl Content {
    /// The last part of the route that imports or exports it.
    pub fn path(self, direction: &str) -> String {
        match self.to_possible_value().filter(|_| self != Self::Fleet) {
            Some(table) => format!("/{direction}/{}", table.get_name()),
            None => format!("/{direction}"),
        }
    }
}
