//! The three kinds of file, their fields, and the headers that each field goes by.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Vehicles,
    Maintenance,
    Bookings,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Field {
    Id,
    Model,
    InServiceFrom,
    RetiredFrom,
    Vehicle,
    Start,
    StartTime,
    End,
    EndTime,
    Days,
    Note,
    Models,
    Quantity,
    Reference,
    Vehicles,
    Pinned,
    Status,
    Channel,
    ExpiresAt,
    PickedUpAt,
    HomeBranch,
    Branch,
    PickupBranch,
    ReturnBranch,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Vehicles => "vehicles",
            Self::Maintenance => "maintenance",
            Self::Bookings => "bookings",
        }
    }

    /// In the order in which they choose their columns.
    pub fn fields(self) -> &'static [Field] {
        use Field::*;
        match self {
            Self::Vehicles => &[Id, Model, InServiceFrom, RetiredFrom, HomeBranch, Branch],
            Self::Maintenance => &[Vehicle, Start, End, Days, StartTime, EndTime, Note, Branch],
            Self::Bookings => &[
                Start,
                End,
                Days,
                StartTime,
                EndTime,
                Models,
                Quantity,
                Reference,
                Vehicles,
                Pinned,
                Status,
                Id,
                Channel,
                ExpiresAt,
                PickedUpAt,
                PickupBranch,
                ReturnBranch,
            ],
        }
    }

    /// A header needs one field of each group.
    pub(crate) fn required(self) -> &'static [&'static [Field]] {
        use Field::*;
        match self {
            Self::Vehicles => &[&[Id], &[Model]],
            Self::Maintenance => &[&[Vehicle], &[Start], &[End, Days]],
            Self::Bookings => &[&[Start], &[End, Days], &[Models]],
        }
    }

    pub(crate) fn sheet_names(self) -> &'static [&'static str] {
        match self {
            Self::Vehicles => &["vehicles", "fleet", "fleetlist", "cars"],
            Self::Maintenance => &["maintenance", "workshop", "service"],
            Self::Bookings => &["bookings", "reservations", "rentals"],
        }
    }

    /// The headers that mean `field`, the preferred one first: in lower case, with letters and digits only, and with
    /// "no" for "number".
    pub(crate) fn spellings(self, field: Field) -> impl Iterator<Item = &'static str> {
        let lists: &[&str] = match (self, field) {
            (Self::Vehicles, Field::Id) => &["id", VEHICLE],
            (_, Field::Id) => &["id"],
            (_, Field::Vehicle) => &["vehicle", VEHICLE],
            (_, Field::Vehicles) => &["vehicles assignedvehicle vehicle cars", VEHICLE],
            (_, Field::Model) => &["model", MODEL],
            (_, Field::Models) => &["models model", MODEL],
            (_, Field::InServiceFrom) => &["inservicefrom inservicedate dateinservice infleetdate onfleetdate"],
            (_, Field::RetiredFrom) => &["retiredfrom retireddate retirementdate defleetdate offfleetdate"],
            // A rental car goes out at the start, and a car for the workshop comes in.
            (Self::Maintenance, Field::Start) => &[START, "datein from date starttime"],
            (Self::Maintenance, Field::End) => &[END, "dateout until to endtime"],
            (_, Field::Start) => &[START, PICKUP, "from date starttime pickuptime"],
            (_, Field::End) => &[END, RETURN, "until to endtime returntime dropofftime"],
            (Self::Maintenance, Field::StartTime) => &["starttime fromtime timein"],
            (Self::Maintenance, Field::EndTime) => &["endtime totime timeout"],
            (_, Field::StartTime) => &["starttime pickuptime fromtime checkouttime timeout"],
            (_, Field::EndTime) => &["endtime returntime dropofftime totime checkintime timein"],
            (_, Field::Days) => &["days noofdays rentaldays durationdays lengthdays"],
            (_, Field::Note) => &["note notes description reason work job comment comments"],
            (_, Field::Quantity) => &["quantity qty noofcars noofvehicles"],
            (_, Field::Reference) => &[REFERENCE],
            (_, Field::Pinned) => &["pinned locked"],
            (_, Field::Status) => &["status bookingstatus reservationstatus"],
            (_, Field::Channel) => &["channel"],
            (_, Field::ExpiresAt) => &["expiresat"],
            (_, Field::PickedUpAt) => &["pickedupat"],
            (_, Field::HomeBranch) => {
                &["homebranch homelocation homestation homedepot owningbranch owninglocation base"]
            }
            (Self::Vehicles, Field::Branch) => &["currentbranch currentlocation currentstation", BRANCH],
            (_, Field::Branch) => &[BRANCH],
            (_, Field::PickupBranch) => &[PICKUP_BRANCH, BRANCH],
            (_, Field::ReturnBranch) => &[RETURN_BRANCH],
        };
        lists.iter().flat_map(|list| list.split_whitespace())
    }
}

/// A firm's own number outlasts a plate, and is what its other files use.
const VEHICLE: &str = "vehicleid fleetno fleetid unitno unitid unit equipid equipno equipmentid equipmentno vehicleno \
    carid carno assetid assetno stockno vehicle car vin vinno chassisno regplate registrationplate registration \
    registrationno regno reg licenseplate licenceplate noplate plate plateno licenseno licenceno";
const MODEL: &str = "sipp sippcode acriss acrisscode class vehicleclass carclass group vehiclegroup cargroup \
    vehiclemodel carmodel makemodel makeandmodel category vehiclecategory carcategory vehicletype cartype";
const START: &str = "start startsat startdatetime startdate fromdate datefrom firstday starts";
const END: &str = "end endsat enddatetime enddate todate dateto lastday ends";
const PICKUP: &str = "pickupdatetime pickupdate pickupat pickup checkoutdate checkout dateout";
const RETURN: &str = "returndatetime returndate returnat return dropoffdate dropoff checkindate checkin datein";
const REFERENCE: &str = "reference ref refno referenceno bookingreference bookingref bookingno bookingid \
    reservationno reservationid resno confirmationno confirmation booking reservation";
const BRANCH: &str = "branch branchid branchcode location locationcode station stationcode depot office";
const PICKUP_BRANCH: &str = "pickupbranch pickuplocation pickupstation pickupoffice checkoutbranch checkoutlocation \
    checkoutstation startbranch startlocation startstation frombranch fromlocation fromstation branchout locationout";
const RETURN_BRANCH: &str = "returnbranch returnlocation returnstation returnoffice dropoffbranch dropofflocation \
    dropoffstation checkinbranch checkinlocation checkinstation endbranch endlocation endstation tobranch tolocation \
    tostation branchin locationin";

impl Field {
    /// The name in the `column.FIELD` option and in the header of an export.
    pub fn name(self) -> &'static str {
        match self {
            Self::Id => "id",
            Self::Model => "model",
            Self::InServiceFrom => "in_service_from",
            Self::RetiredFrom => "retired_from",
            Self::Vehicle => "vehicle",
            Self::Start => "start",
            Self::StartTime => "start_time",
            Self::End => "end",
            Self::EndTime => "end_time",
            Self::Days => "days",
            Self::Note => "note",
            Self::Models => "models",
            Self::Quantity => "quantity",
            Self::Reference => "reference",
            Self::Vehicles => "vehicles",
            Self::Pinned => "pinned",
            Self::Status => "status",
            Self::Channel => "channel",
            Self::ExpiresAt => "expires_at",
            Self::PickedUpAt => "picked_up_at",
            Self::HomeBranch => "home_branch",
            Self::Branch => "branch",
            Self::PickupBranch => "pickup_branch",
            Self::ReturnBranch => "return_branch",
        }
    }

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
}
