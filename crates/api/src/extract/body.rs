//! Reading a body, within limits of size and time. Its `Content-Type` is ignored, so `curl -d` needs no header.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use axum::body::HttpBody;
use axum::extract::{FromRequest, Request};
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use fleetfit_wire::limits;
use futures_util::StreamExt;
use serde::de::DeserializeOwned;
use tokio::time::{Instant, timeout_at};

use super::{Nothing, Query};
use crate::json::{parse_body, parse_json};
use crate::problem::{Failure, Result};
use crate::slots::{Slot, aside};
use crate::state::App;

/// A body must keep up this many bytes a second, give or take the client timeout: a trickle never stalls.
const SLOWEST_RATE: f64 = 16.0 * 1024.0;

/// Up to this size, parsing takes less time than a trip to another thread would.
const PARSED_IN_PLACE_BYTES: usize = 32 << 10;

/// The JSON body of a request that stores nothing, and has no query.
pub struct Body<T>(pub T);

impl<T: DeserializeOwned + Send + 'static> FromRequest<App> for Body<T> {
    type Rejection = Failure;

    async fn from_request(request: Request, app: &App) -> Result<Self> {
        Query::<Nothing>::of(request.uri())?;
        let (parts, body) = request.into_parts();
        let upload = Upload::read(parts, body, app, limits::BODY_BYTES).await?;
        upload.work_on(|upload| Ok(Self(parse_body(&upload.bytes)?))).await
    }
}

/// A body as it was sent. As an extractor it takes a document or a file, of up to [`limits::DOCUMENT_BYTES`].
pub struct Upload {
    pub parts: Parts,
    pub bytes: Vec<u8>,
    /// A large body has one. Keep it for as long as the bytes, or what was read from them.
    pub slot: Option<Slot>,
}

impl FromRequest<App> for Upload {
    type Rejection = Failure;

    async fn from_request(request: Request, app: &App) -> Result<Self> {
        let (parts, body) = request.into_parts();
        Self::read(parts, body, app, limits::DOCUMENT_BYTES).await
    }
}

impl Upload {
    pub(super) async fn read(parts: Parts, body: axum::body::Body, app: &App, limit: usize) -> Result<Self> {
        let too_large = || Failure::too_large(format!("The body is past this route's limit of {} MiB.", limit >> 20));
        let declared = usize::try_from(body.size_hint().lower()).unwrap_or(usize::MAX);
        if declared > limit {
            return Err(too_large());
        }
        if parts.headers.get(header::CONTENT_ENCODING).is_some_and(|encoding| encoding != "identity") {
            return Err(Failure::malformed("Send the body with no Content-Encoding."));
        }

        let (mut bytes, mut slot, mut chunks) = (Vec::new(), None, body.into_data_stream());
        let patience = app.config.client_timeout;
        let mut deadline = Instant::now() + patience;
        loop {
            if slot.is_none() && declared.max(bytes.len()) > limits::BODY_BYTES {
                slot = Some(app.uploads.take().await?);
                // Room for all that may come: to grow would copy, and pages that stay unwritten cost nothing.
                bytes.reserve_exact(if declared > 0 { declared } else { limit } - bytes.len());
                deadline = Instant::now() + patience;
            }
            let Some(chunk) = timeout_at(deadline, chunks.next()).await.map_err(|_| too_slow(patience))? else { break };
            let chunk = chunk.map_err(|_| Failure::malformed("The body was cut short, or its chunks are broken."))?;
            if bytes.len() + chunk.len() > limit {
                return Err(too_large());
            }
            bytes.extend_from_slice(&chunk);
            let earned = Duration::from_secs_f64(chunk.len() as f64 / SLOWEST_RATE);
            deadline = (deadline + earned).min(Instant::now() + patience);
        }
        if let Some(Unread(unread)) = parts.extensions.get() {
            unread.store(false, Ordering::Relaxed);
        }
        Ok(Self { parts, bytes, slot })
    }

    /// Gives up the bytes for the document in them, and the slot that goes with it.
    pub async fn parse<T: DeserializeOwned + Send + 'static>(self) -> Result<(T, Option<Slot>)> {
        self.work_on(|upload| Ok((parse_json(&upload.bytes)?, upload.slot))).await
    }

    /// Runs work whose time grows with the body.
    pub(super) async fn work_on<T: Send + 'static>(
        self,
        work: impl FnOnce(Self) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        if self.bytes.len() <= PARSED_IN_PLACE_BYTES { work(self) } else { aside(move || work(self)).await }
    }
}

fn too_slow(patience: Duration) -> Failure {
    let detail = format!("The body stalled for {patience:?}, or came at under {SLOWEST_RATE} bytes a second.");
    Failure::new(StatusCode::REQUEST_TIMEOUT, "too_slow", detail)
}

/// Tells whether a request was answered before all of its body was read.
#[derive(Clone)]
pub struct Unread(Arc<AtomicBool>);

impl Unread {
    /// `None` if it has no body.
    pub fn watch(request: &mut Request) -> Option<Self> {
        (!request.body().is_end_stream()).then(|| {
            let unread = Self(Arc::new(AtomicBool::new(true)));
            request.extensions_mut().insert(unread.clone());
            unread
        })
    }

    pub fn is_unread(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
