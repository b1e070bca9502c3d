//! The path and the query of a file's import or export.

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use fleetfit_wire::{FileChoices, FileImportQuery, FileKind};

use super::Query;
use super::url::path_parameter;
use crate::problem::{Failure, Result};

/// The `{kind}` in the path.
pub struct Kind(pub FileKind);

impl<S: Sync> FromRequestParts<S> for Kind {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        KindOrAuto::from_request_parts(parts, state).await?.0.map(Self).ok_or_else(no_such_kind)
    }
}

/// The same, or `None` for `auto`.
pub struct KindOrAuto(pub Option<FileKind>);

impl<S: Sync> FromRequestParts<S> for KindOrAuto {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        match path_parameter(parts, "kind").await?.as_deref() {
            Some("auto") => Ok(Self(None)),
            name => name.and_then(FileKind::named).map(|kind| Self(Some(kind))).ok_or_else(no_such_kind),
        }
    }
}

fn no_such_kind() -> Failure {
    Failure::not_found("A file lists vehicles, maintenance, bookings, branches or routes.")
}

/// An import's query, with the options whose names the sender chooses apart.
pub struct FileQuery {
    pub query: FileImportQuery,
    pub choices: FileChoices,
}

impl<S: Sync> FromRequestParts<S> for FileQuery {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        let mut pairs: Vec<_> = parts.uri.query().unwrap_or_default().split('&').collect();
        let mut under = |prefix: &str| -> Result<Vec<(String, String)>> {
            let chosen: Vec<_> = pairs.extract_if(.., |pair| pair.starts_with(prefix)).collect();
            let Query(chosen) = Query::<Vec<(String, String)>>::parse(&chosen.join("&"))?;
            Ok(chosen.into_iter().map(|(name, value)| (name.replacen(prefix, "", 1), value)).collect())
        };
        let choices =
            FileChoices { columns: under("column.")?, statuses: under("status.")?, filters: under("where.")? };
        Ok(Self { query: Query::parse(&pairs.join("&"))?.0, choices })
    }
}
