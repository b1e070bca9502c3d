//! Writes, with the headers that make them safe to repeat: `Idempotency-Key` and `If-Match`.

use axum::extract::{FromRequest, FromRequestParts, Request};
use axum::http::{HeaderMap, HeaderName, header};
use fleetfit_service::{Call, Idempotency};
use fleetfit_wire::{DryRun, MaintenanceRemoval, VehicleRemoval, limits};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use sha2::{Digest, Sha256};

use super::{Nothing, Query, Upload};
use crate::json::{parse_body, parse_json};
use crate::problem::{Failure, Result};
use crate::state::App;

pub const IDEMPOTENCY_KEY: HeaderName = HeaderName::from_static("idempotency-key");
pub const IDEMPOTENCY_KEY_BYTES: usize = 255;

/// A write: the permission that it needs, and its JSON body. It has no query.
pub struct Change<P, T>(pub P, pub T);

/// A write that can be tried with `dry_run=true`, and its query.
pub struct Triable<P, T, Q = DryRun>(pub P, pub T, pub Q);

/// The query of a write.
pub trait WriteQuery: DeserializeOwned + Send {
    fn is_dry_run(&self) -> bool;
}

macro_rules! with_dry_run {
    ($($query:ty),*) => {$(
        impl WriteQuery for $query {
            fn is_dry_run(&self) -> bool {
                self.dry_run
            }
        }
    )*};
}
with_dry_run!(DryRun, MaintenanceRemoval, VehicleRemoval);

impl WriteQuery for Nothing {
    fn is_dry_run(&self) -> bool {
        false
    }
}

impl<P, T> FromRequest<App> for Change<P, T>
where
    P: FromRequestParts<App, Rejection = Failure> + AsMut<Call> + Send,
    T: DeserializeOwned + Send + 'static,
{
    type Rejection = Failure;

    async fn from_request(request: Request, app: &App) -> Result<Self> {
        let Triable(permission, value, Nothing {}) = Triable::<P, T, Nothing>::from_request(request, app).await?;
        Ok(Self(permission, value))
    }
}

impl<P, T, Q> FromRequest<App> for Triable<P, T, Q>
where
    P: FromRequestParts<App, Rejection = Failure> + AsMut<Call> + Send,
    T: DeserializeOwned + Send + 'static,
    Q: WriteQuery,
{
    type Rejection = Failure;

    async fn from_request(request: Request, app: &App) -> Result<Self> {
        let (mut parts, body) = request.into_parts();
        let mut permission = P::from_request_parts(&mut parts, app).await?;
        let Query(query) = Query::<Q>::of(&parts.uri)?;
        permission.as_mut().dry_run = query.is_dry_run();
        permission.as_mut().if_match = revisions(&parts.headers);
        let upload = Upload::read(parts, body, app, limits::BODY_BYTES).await?;
        // Parsed first, since that bounds what the fingerprint must hold in memory.
        let (value, upload) = upload.work_on(|upload| Ok((parse_body(&upload.bytes)?, upload))).await?;
        make_repeatable(permission.as_mut(), upload).await?;
        Ok(Self(permission, value, query))
    }
}

/// Gives the call the request's `Idempotency-Key`, if it has one.
pub async fn make_repeatable(call: &mut Call, upload: Upload) -> Result<Upload> {
    let Some(key) = idempotency_key(&upload.parts.headers)? else { return Ok(upload) };
    let (fingerprint, upload) = upload.work_on(|upload| Ok((fingerprint(&upload), upload))).await?;
    call.idempotency = Some(Idempotency { key, fingerprint });
    Ok(upload)
}

fn idempotency_key(headers: &HeaderMap) -> Result<Option<String>> {
    let mut values = headers.get_all(IDEMPOTENCY_KEY).into_iter();
    let Some(value) = values.next() else { return Ok(None) };
    let key = value.to_str().map(unquote).unwrap_or_default();
    if key.is_empty() || key.len() > IDEMPOTENCY_KEY_BYTES || key.contains('\t') || values.next().is_some() {
        let detail = format!("must be one header of 1 to {IDEMPOTENCY_KEY_BYTES} printable ASCII characters");
        return Err(Failure::invalid("/Idempotency-Key", detail));
    }
    Ok(Some(key.to_owned()))
}

/// Fingerprints are stored: a change here would turn retries across an upgrade into mismatches.
fn fingerprint(Upload { parts, bytes, .. }: &Upload) -> [u8; 32] {
    let line = format!("{} {}?{}\n", parts.method, parts.uri.path(), parts.uri.query().unwrap_or_default());
    let canonical = canonical_json(bytes);
    Sha256::new()
        .chain_update(line)
        .chain_update(canonical.as_ref().map_or(&bytes[..], String::as_bytes))
        .finalize()
        .into()
}

/// The same for any spacing and order of fields. `None` for a file, and for a document too large to hold as a tree.
fn canonical_json(bytes: &[u8]) -> Option<String> {
    if bytes.len() > limits::BODY_BYTES {
        return None;
    }
    let mut object = Value::Object(parse_json::<Option<Map<_, _>>>(bytes).ok()?.unwrap_or_default());
    object.sort_all_objects();
    Some(object.to_string())
}

/// A tag that is not one of ours matches nothing. A weak one counts, since proxies weaken tags when they compress.
fn revisions(headers: &HeaderMap) -> Option<Vec<u32>> {
    let lists = headers.get_all(header::IF_MATCH).into_iter().map(|list| list.to_str().unwrap_or_default());
    let tags: Vec<&str> = lists.flat_map(|list| list.split(',')).map(str::trim).collect();
    if tags.is_empty() || tags.contains(&"*") {
        return None;
    }
    Some(tags.iter().filter_map(|tag| unquote(tag.trim_start_matches("W/")).parse().ok()).collect())
}

fn unquote(text: &str) -> &str {
    text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(text)
}
