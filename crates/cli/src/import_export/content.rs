//! What a file holds.

use fleetfit_wire::FileKind;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Content {
    /// A table of cars
    Vehicles,
    /// A table of periods in which a car cannot be rented
    Maintenance,
    /// A table of bookings
    Bookings,
    /// All three and the fleet's settings, as one JSON document
    Fleet,
}

impl Content {
    /// `None` for a document.
    pub fn table(self) -> Option<FileKind> {
        match self {
            Self::Vehicles => Some(FileKind::Vehicles),
            Self::Maintenance => Some(FileKind::Maintenance),
            Self::Bookings => Some(FileKind::Bookings),
            Self::Fleet => None,
        }
    }

    /// The last part of the route that imports or exports it.
    pub fn path(self, direction: &str) -> String {
        self.table().map_or_else(|| format!("/{direction}"), |kind| format!("/{direction}/{}", kind.name()))
    }
}
