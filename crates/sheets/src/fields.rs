//! The kinds of file, and their fields.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Vehicles,
    Maintenance,
    Bookings,
    Branches,
    Routes,
}

macro_rules! fields {
    ($($field:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Field {
            $($field,)*
        }

        impl Field {
            /// The name in the `column.FIELD` option and in the header of an export.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$field => $name,)*
                }
            }
        }
    };
}

fields! {
    Id "id", Model "model", Plate "plate", InServiceFrom "in_service_from", RetiredFrom "retired_from",
    InService "in_service", Retired "retired", HomeBranch "home_branch", Branch "branch",
    Vehicle "vehicle", Start "start", StartTime "start_time", End "end", EndTime "end_time", Days "days", Note "note",
    Models "models", Quantity "quantity", Reference "reference", Vehicles "vehicles", Pinned "pinned", Status "status",
    Cancelled "cancelled", Channel "channel", ExpiresAt "expires_at", PickedUpAt "picked_up_at",
    PickupBranch "pickup_branch", ReturnBranch "return_branch",
    Name "name", From "from", To "to", Minutes "minutes", Hours "hours", Cost "cost",
}

impl Kind {
    pub const ALL: [Self; 5] = [Self::Vehicles, Self::Maintenance, Self::Bookings, Self::Branches, Self::Routes];

    pub fn name(self) -> &'static str {
        match self {
            Self::Vehicles => "vehicles",
            Self::Maintenance => "maintenance",
            Self::Bookings => "bookings",
            Self::Branches => "branches",
            Self::Routes => "routes",
        }
    }

    /// In the order in which they choose their columns.
    #[rustfmt::skip]
    pub fn fields(self) -> &'static [Field] {
        use Field::*;
        match self {
            Self::Vehicles => &[Id, Model, Plate, InService, InServiceFrom, RetiredFrom, Status, Retired, HomeBranch, Branch],
            Self::Maintenance => &[Vehicle, Start, End, Days, StartTime, EndTime, Note, Branch, Status, Cancelled, Id],
            Self::Bookings => &[
                Start, End, Days, StartTime, EndTime, Models, Quantity, Reference, Vehicles, Pinned, Status, Cancelled, Id,
                Channel, ExpiresAt, PickedUpAt, PickupBranch, ReturnBranch,
            ],
            Self::Branches => &[Id, Name],
            Self::Routes => &[From, To, Minutes, Hours, Cost],
        }
    }

    pub fn field_named(self, name: &str) -> Option<Field> {
        self.fields().iter().copied().find(|field| field.name() == name)
    }

    /// The columns that every export has, and begins with.
    #[rustfmt::skip]
    pub fn exported(self) -> &'static [Field] {
        use Field::*;
        match self {
            Self::Vehicles => &[Id, Model, InServiceFrom, RetiredFrom],
            Self::Maintenance => &[Vehicle, Start, End, Note],
            Self::Bookings => {
                &[Reference, Start, End, Models, Quantity, Vehicles, Pinned, Status, Id, Channel, ExpiresAt, PickedUpAt]
            }
            Self::Branches => &[Id, Name],
            Self::Routes => &[From, To, Minutes, Cost],
        }
    }

    /// What a cell of `status` can mean.
    pub fn statuses(self) -> &'static [&'static str] {
        match self {
            Self::Vehicles => &["in_service", "retired"],
            Self::Maintenance => &["planned", "cancelled"],
            Self::Bookings => &["held", "confirmed", "active", "completed", "cancelled", "expired", "displaced"],
            Self::Branches | Self::Routes => &[],
        }
    }

    /// A new record needs one field of each group.
    pub(crate) fn required(self) -> &'static [&'static [Field]] {
        use Field::*;
        match self {
            Self::Vehicles => &[&[Id], &[Model]],
            Self::Maintenance => &[&[Vehicle], &[Start]],
            Self::Bookings => &[&[Start], &[End, Days, EndTime], &[Models, Vehicles]],
            Self::Branches => &[&[Id]],
            Self::Routes => &[&[From], &[To], &[Minutes, Hours]],
        }
    }

    /// With one field of each group under its established header, a file is read as it always has been.
    pub(crate) fn established(self) -> Option<&'static [&'static [Field]]> {
        use Field::*;
        match self {
            Self::Vehicles => Some(&[&[Id], &[Model]]),
            Self::Maintenance => Some(&[&[Vehicle], &[Start], &[End, Days]]),
            Self::Bookings => Some(&[&[Start], &[End, Days], &[Models]]),
            Self::Branches | Self::Routes => None,
        }
    }

    /// One field of each group finds the record that a row changes.
    pub(crate) fn keys(self) -> &'static [&'static [Field]] {
        use Field::*;
        match self {
            Self::Vehicles | Self::Maintenance | Self::Branches => &[&[Id]],
            Self::Bookings => &[&[Id, Reference]],
            Self::Routes => &[&[From], &[To]],
        }
    }

    pub(crate) fn has_periods(self) -> bool {
        matches!(self, Self::Maintenance | Self::Bookings)
    }
}

impl Field {
    pub fn holds_branches(self) -> bool {
        matches!(self, Self::HomeBranch | Self::Branch | Self::PickupBranch | Self::ReturnBranch)
    }

    /// The field that gives this one's time of day, in files that keep the two apart.
    pub(crate) fn time_field(self) -> Option<Self> {
        match self {
            Self::Start => Some(Self::StartTime),
            Self::End => Some(Self::EndTime),
            _ => None,
        }
    }

    /// The latest that a year of two digits can mean. Cars can be very old, and "retire in 99" means never.
    pub(crate) fn latest_year(self, this_year: i16) -> i16 {
        match self {
            Self::InServiceFrom => this_year + 10,
            Self::RetiredFrom => this_year + 79,
            _ => this_year + 20,
        }
    }

    pub(crate) fn holds_dates(self) -> bool {
        matches!(
            self,
            Self::InServiceFrom | Self::RetiredFrom | Self::Start | Self::End | Self::ExpiresAt | Self::PickedUpAt
        )
    }

    /// Whether a spreadsheet may take its text for a number.
    pub(crate) fn holds_ids(self) -> bool {
        matches!(self, Self::Id | Self::Vehicle | Self::Vehicles | Self::Reference)
    }

    pub(crate) fn says_status(self) -> bool {
        matches!(self, Self::Status | Self::Cancelled | Self::Retired | Self::InService)
    }
}
