//! The one layer around every request: its id, its log span, its figures, and what a panic becomes.

use std::panic::AssertUnwindSafe;
use std::time::Instant;

use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderName, HeaderValue, Method, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use futures_util::FutureExt;
use tracing::Instrument;

use crate::extract::Unread;
use crate::metrics::Labels;
use crate::problem::Failure;
use crate::state::App;

pub const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

pub async fn observe(State(app): State<App>, mut request: Request, next: Next) -> Response {
    let started = Instant::now();
    let id = request_id(&request);
    let method = method_name(request.method());
    let route = request.extensions().get::<MatchedPath>().map_or("other", MatchedPath::as_str).to_owned();
    let unread = Unread::watch(&mut request);

    // The route and not the path, which could hold anything that a caller pasted into it.
    let span = tracing::info_span!("request", id = id.to_str().unwrap_or_default(), method, route);
    let mut response = surviving_panic(next.run(request)).instrument(span.clone()).await;

    let (status, seconds) = (response.status().as_u16(), started.elapsed().as_secs_f64());
    span.in_scope(|| tracing::debug!(status, seconds, "answered"));
    app.metrics.durations.get_or_create(&Labels { method, route, status }).observe(seconds);

    let headers = response.headers_mut();
    headers.insert(REQUEST_ID, id);
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    // An `ETag` outlasts a reshuffle, so no cache may rely on it.
    headers.entry(header::CACHE_CONTROL).or_insert(HeaderValue::from_static("no-store"));
    // The connection cannot carry another request, and a client that is not told so would try.
    if unread.is_some_and(|body| body.is_unread()) {
        headers.insert(header::CONNECTION, HeaderValue::from_static("close"));
    }
    response
}

async fn surviving_panic(answer: impl Future<Output = Response>) -> Response {
    AssertUnwindSafe(answer).catch_unwind().await.unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Failure::internal(format_args!("panic: {}", message.unwrap_or_default())).into_response()
    })
}

/// The caller's own, if it is fit for a log.
fn request_id(request: &Request) -> HeaderValue {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_.:".contains(byte);
    match request.headers().get(REQUEST_ID) {
        Some(id) if (1..=128).contains(&id.len()) && id.as_bytes().iter().all(is_plain) => id.clone(),
        _ => HeaderValue::try_from(format!("{:016x}", rand::random::<u64>())).expect("hex digits are a header value"),
    }
}

fn method_name(method: &Method) -> &'static str {
    ["GET", "POST", "PATCH", "DELETE", "HEAD"].into_iter().find(|name| method == name).unwrap_or("other")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_is_a_500_that_keeps_its_message_from_the_caller() {
        let response = surviving_panic(async { panic!("booking 17") }).await;
        assert_eq!(response.status(), 500);
        let body = axum::body::to_bytes(response.into_body(), 1 << 10).await.unwrap();
        let problem: fleetfit_wire::Problem = serde_json::from_slice(&body).unwrap();
        assert_eq!(problem.code, "internal");
        assert!(!problem.detail.contains("booking 17"));
    }
}
