//! A fleet's records as spreadsheets.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::{DocumentBooking, DocumentMaintenance, NewBranch, NewVehicle, Route, Status};

/// What a file lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum FileKind {
    Vehicles,
    Maintenance,
    Bookings,
    Branches,
    Routes,
}

impl FileKind {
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

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum FileFormat {
    #[default]
    Csv,
    Tsv,
    Xlsx,
}

impl FileFormat {
    pub const ALL: [Self; 3] = [Self::Csv, Self::Tsv, Self::Xlsx];

    /// Also the extension of its files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Tsv => "tsv",
            Self::Xlsx => "xlsx",
        }
    }
}

/// Day first, or month first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum DateOrder {
    Dmy,
    Mdy,
}

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct FileImportQuery {
    /// Store nothing, and also answer with the rows as they were read.
    #[serde(default)]
    pub dry_run: bool,
    /// Take the rows that are valid and fit, earlier ones first, and list the rest in `skipped`.
    #[serde(default)]
    pub skip_invalid: bool,
    /// Let a row that matches a stored record change it: by `id`, or else a booking by a `reference` that only one has.
    #[serde(default)]
    pub update: bool,
    /// For a file whose dates can be read both ways.
    #[param(inline)]
    pub date_order: Option<DateOrder>,
    /// For a text file that is in neither Unicode nor Windows-1252, such as `windows-1251`.
    pub encoding: Option<String>,
    /// For a workbook in which several sheets could be the one.
    pub sheet: Option<String>,
}

/// The options of an import whose names the sender chooses, each as its name after the dot and its value.
#[derive(Clone, Debug, Default)]
pub struct FileChoices {
    /// `column.FIELD=Header`
    pub columns: Vec<(String, String)>,
    /// `status.STATUS=Word`
    pub statuses: Vec<(String, String)>,
    /// `where.Header=Value`
    pub filters: Vec<(String, String)>,
}

with_period! {
    #[derive(Clone, Debug, Default, Deserialize, IntoParams)]
    #[serde(deny_unknown_fields)]
    #[into_params(parameter_in = Query)]
    pub struct FileExportQuery {
        #[serde(default)]
        #[param(inline)]
        pub format: FileFormat,
        /// Only bookings of this status, finished ones too. Repeat it for several.
        #[serde(default)]
        pub status: Vec<Status>,
        /// Only the header, for a file to fill in.
        #[serde(default)]
        pub template: bool,
    }
}

/// What was found of a file before its rows were read.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct FileOutline {
    /// What it lists. In a refusal, the likeliest.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub kind: Option<FileKind>,
    /// In the file's order.
    #[serde(default)]
    pub headers: Vec<String>,
    /// For each field that is read, the header of its column.
    #[schema(example = json!({"id": "Fleet No", "model": "Class"}))]
    pub columns: BTreeMap<String, String>,
    /// A workbook's visible sheets.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sheets: Vec<String>,
}

/// What an import did, or on a dry run what it would do.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct FileReport {
    pub created: usize,
    /// With `update`: rows that changed or deleted a stored record.
    #[serde(default)]
    #[schema(required = true)]
    pub updated: usize,
    /// Rows that leave a stored record, or an earlier row's, as it is. A warning tells of any that differ from it.
    pub unchanged: usize,
    /// With `skip_invalid`: one entry for each row that was left out.
    pub skipped: Vec<SkippedRow>,
    #[serde(flatten)]
    pub file: FileOutline,
    /// The headers of the columns that are not read.
    pub ignored_columns: Vec<String>,
    /// The first 100 different words in the column of statuses.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub statuses: Vec<StatusWord>,
    /// What was assumed in reading the file, and what looks like a mistake, in sentences.
    pub warnings: Vec<String>,
    /// On a dry run: the valid rows in the file's order, as a fleet document would hold them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rows: Option<Vec<FileRow>>,
    /// On a dry run: one entry for each row that is `updated`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub changes: Option<Vec<RowChange>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct StatusWord {
    pub word: String,
    /// How many rows have it.
    pub rows: usize,
    /// What it is read as. Null if it is not known.
    pub status: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct RowChange {
    pub row: u32,
    /// What a person knows the record by, such as a booking's reference or the car that maintenance is for.
    pub name: String,
    pub fields: Vec<FieldChange>,
}

/// The values are as an export writes them, and null for a blank.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct FieldChange {
    pub field: String,
    pub old: Option<String>,
    pub new: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct SkippedRow {
    /// As a spreadsheet numbers it: from 1, counting the header and empty rows.
    pub row: u32,
    /// The header of the first column at fault, if any one is.
    pub column: Option<String>,
    /// `invalid`; `infeasible` if the fleet has no room for it; or `undecided` if the time ran out.
    pub code: String,
    pub detail: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(untagged)]
#[allow(clippy::large_enum_variant, reason = "all rows of a file are of one kind")]
pub enum FileRow {
    Vehicle(NewVehicle),
    Maintenance(DocumentMaintenance),
    Branch(NewBranch),
    Route(Route),
    Booking(Box<DocumentBooking>),
}
