//! The path and the query.

use axum::extract::{FromRequestParts, RawPathParams};
use axum::http::Uri;
use axum::http::request::Parts;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::json::{field_error, pointer_to};
use crate::problem::{Failure, Result};

/// The `{id}` in the path.
pub struct Id(pub String);

impl<S: Sync> FromRequestParts<S> for Id {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        path_parameter(parts, "id").await?.map(Self).ok_or_else(|| Failure::internal("the route has no {id}"))
    }
}

pub(super) async fn path_parameter(parts: &mut Parts, name: &str) -> Result<Option<String>> {
    let nameless = || Failure::not_found("Nothing has this path: a name in it is not UTF-8, or has a NUL.");
    let parameters = RawPathParams::from_request_parts(parts, &()).await.map_err(|_| nameless())?;
    match parameters.iter().find(|(key, _)| *key == name) {
        Some((_, value)) if value.contains('\0') => Err(nameless()),
        found => Ok(found.map(|(_, value)| value.to_owned())),
    }
}

/// A query or a body with no fields. To ignore `?dry_run=true` where it means nothing would do harm.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Nothing {}

/// The query. A list is a field repeated.
pub struct Query<T>(pub T);

impl<T: DeserializeOwned> Query<T> {
    pub(super) fn of(uri: &Uri) -> Result<Self> {
        Self::parse(uri.query().unwrap_or_default())
    }

    pub(super) fn parse(query: &str) -> Result<Self> {
        query.split('&').try_for_each(expect_text)?;
        let fields = serde_html_form::Deserializer::from_bytes(query.as_bytes());
        serde_path_to_error::deserialize(fields).map(Self).map_err(|error| {
            let error = field_error(error.path(), &error.inner().to_string());
            Failure::invalid(error.pointer, reword(error.detail))
        })
    }
}

impl<T: DeserializeOwned, S: Sync> FromRequestParts<S> for Query<T> {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        Self::of(&parts.uri)
    }
}

/// The form parser would put U+FFFD in place of bad bytes, and the request would then be about something else.
fn expect_text(pair: &str) -> Result<()> {
    let decode = percent_encoding::percent_decode_str;
    if decode(pair).decode_utf8().is_ok_and(|text| !text.contains('\0')) {
        return Ok(());
    }
    let field = decode(pair.split('=').next().unwrap_or_default()).decode_utf8_lossy();
    Err(Failure::invalid(pointer_to(&field), "must be UTF-8 with no NUL"))
}

/// The form parser passes on the standard library's messages.
fn reword(detail: String) -> String {
    match detail.as_str() {
        "invalid digit found in string" | "cannot parse integer from empty string" => "must be a whole number from 0",
        "number too large to fit in target type" => "is too large",
        "provided string was not `true` or `false`" => "must be true or false",
        unsupported if unsupported.starts_with("unsupported") => "is given twice",
        _ => return detail,
    }
    .into()
}
