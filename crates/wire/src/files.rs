//! Vehicles, maintenance and bookings as CSV, TSV and xlsx files.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::{DocumentBooking, DocumentMaintenance, NewVehicle};

/// What a file lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum FileKind {
    Vehicles,
    Maintenance,
    Bookings,
}

impl FileKind {
    pub const ALL: [Self; 3] = [Self::Vehicles, Self::Maintenance, Self::Bookings];

    pub fn name(self) -> &'static str {
        match self {
            Self::Vehicles => "vehicles",
            Self::Maintenance => "maintenance",
            Self::Bookings => "bookings",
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
    /// For a file whose dates can be read both ways.
    #[param(inline)]
    pub date_order: Option<DateOrder>,
    /// For a text file that is in neither Unicode nor Windows-1252, such as `windows-1251`.
    pub encoding: Option<String>,
    /// For a workbook in which several sheets could be the one.
    pub sheet: Option<String>,
}

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct FileExportQuery {
    #[serde(default)]
    #[param(inline)]
    pub format: FileFormat,
}

/// What an import did, or on a dry run what it would do.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct FileReport {
    pub created: usize,
    /// Rows that equal what is stored, or an earlier row.
    pub unchanged: usize,
    /// With `skip_invalid`: one entry for each row that was left out.
    pub skipped: Vec<SkippedRow>,
    /// For each field that was read, the header of its column.
    #[schema(example = json!({"id": "Fleet No", "model": "Class"}))]
    pub columns: BTreeMap<String, String>,
    /// The headers of the other columns.
    pub ignored_columns: Vec<String>,
    /// What was assumed in reading the file, and what looks like a mistake, in sentences.
    pub warnings: Vec<String>,
    /// On a dry run: the valid rows in the file's order, as a fleet document would hold them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rows: Option<Vec<FileRow>>,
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
    Booking(DocumentBooking),
}
