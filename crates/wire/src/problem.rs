//! Errors, as RFC 9457 has them.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{Booking, Decision, FileOutline, Reason};

#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
pub struct Problem {
    #[serde(rename = "type")]
    pub type_uri: String,
    pub title: String,
    pub status: u16,
    /// What a program should test. It never changes its meaning; later releases may add others.
    #[schema(example = "infeasible")]
    pub code: String,
    /// The cause, for a person.
    pub detail: String,
    /// With `invalid`: what is wrong, field by field.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub errors: Vec<FieldError>,
    /// With `infeasible`, `undecided` and `too_costly`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub decision: Option<Decision>,
    /// With `infeasible`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<Reason>,
    /// With a refused amendment or pickup: the booking, as it was and still is.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub booking: Option<Booking>,
    /// With `too_costly`: the least that any plan found would add to the cost of transfers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub transfer_cost: Option<i64>,
    /// With `invalid`, for a file that needs an option: what there is to choose from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub file: Option<FileOutline>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct FieldError {
    /// A JSON pointer into the body, or a query field's name after a slash. In a file, `/rows/ROW/FIELD`.
    #[schema(example = "/models/0")]
    pub pointer: String,
    pub detail: String,
    /// In a file: the row, as a spreadsheet numbers it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub row: Option<u32>,
    /// In a file: the header of the column, unless the whole row is at fault.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub column: Option<String>,
}

impl FieldError {
    pub fn new(pointer: impl Into<String>, detail: impl Into<String>) -> Self {
        Self { pointer: pointer.into(), detail: detail.into(), row: None, column: None }
    }
}
