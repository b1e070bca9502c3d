//! The path and the query of a file's import or export.

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use fleetfit_wire::{FileImportQuery, FileKind};

use super::Query;
use super::url::path_parameter;
use crate::problem::{Failure, Result};

/// The `{kind}` in the path.
pub struct Kind(pub FileKind);

impl<S: Sync> FromRequestParts<S> for Kind {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        let kind = path_parameter(parts, "kind").await?.and_then(|name| FileKind::named(&name));
        kind.map(Self).ok_or_else(|| Failure::not_found("A file lists vehicles, maintenance or bookings."))
    }
}

/// An import's query, with its `column.FIELD=Header` pairs apart.
pub struct FileQuery {
    pub query: FileImportQuery,
    pub columns: Vec<(String, String)>,
}

impl<S: Sync> FromRequestParts<S> for FileQuery {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        let pairs = parts.uri.query().unwrap_or_default().split('&');
        let (columns, others): (Vec<_>, Vec<_>) = pairs.partition(|pair| pair.starts_with("column."));
        let Query(query) = Query::parse(&others.join("&"))?;
        let Query(columns) = Query::<Vec<(String, String)>>::parse(&columns.join("&"))?;
        let unprefixed = |(name, header): (String, String)| (name.replacen("column.", "", 1), header);
        Ok(Self { query, columns: columns.into_iter().map(unprefixed).collect() })
    }
}
