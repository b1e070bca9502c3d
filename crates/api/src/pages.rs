//! What a browser loads, all of it from inside the binary: the console, and the API's reference.

use std::sync::{Arc, LazyLock};

use axum::Router;
use axum::http::{HeaderMap, HeaderValue, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use utoipa_swagger_ui::{Config, SwaggerFile};

use crate::answer::typed;
use crate::openapi::openapi;
use crate::problem::{Failure, Result};
use crate::state::App;

const POLICY: HeaderValue = HeaderValue::from_static(
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'self'; \
     frame-ancestors 'none'",
);

pub fn routes() -> Router<App> {
    Router::new()
        .route("/openapi.json", get(get_openapi))
        .route("/docs", get(show_reference))
        .route("/docs/", get(show_reference))
        .route("/docs/{file}", get(get_reference_file))
}

/// A browser asks each time whether its copy is current, so it never mixes the files of two releases.
pub fn serve_console_file(file: fleetfit_console::File, request: &HeaderMap) -> Response {
    let is_current =
        request.get(header::IF_NONE_MATCH).is_some_and(|tags| tags.to_str().is_ok_and(|t| t.contains(&file.hash)));
    let caching = [(header::ETAG, format!("\"{}\"", file.hash)), (header::CACHE_CONTROL, "no-cache".into())];
    if is_current {
        return (StatusCode::NOT_MODIFIED, caching).into_response();
    }
    (caching, page(&file.media_type, file.bytes)).into_response()
}

async fn get_openapi() -> Response {
    static DOCUMENT: LazyLock<String> =
        LazyLock::new(|| openapi().to_pretty_json().expect("its maps have only strings for keys") + "\n");
    typed("application/json", DOCUMENT.as_str())
}

async fn show_reference() -> Result<Response> {
    let index = reference_file("index.html")?;
    // Its links are relative, and would need a redirect to `/docs/` to work.
    let html = String::from_utf8_lossy(&index.bytes)
        .replace("=\"./", "=\"/docs/")
        .replace("=\"index.css", "=\"/docs/index.css")
        .replace("Swagger UI", "fleetfit API");
    Ok(page("text/html", html))
}

async fn get_reference_file(uri: Uri) -> Result<Response> {
    let file = reference_file(uri.path().trim_start_matches("/docs/"))?;
    let encoding = file.gzpipped.then_some([(header::CONTENT_ENCODING, "gzip")]);
    Ok((encoding, page(&file.content_type, file.bytes)).into_response())
}

fn reference_file(name: &str) -> Result<SwaggerFile<'static>> {
    // The validator's badge would send the service's address to another site.
    static CONFIG: LazyLock<Arc<Config>> =
        LazyLock::new(|| Arc::new(Config::new(["/openapi.json"]).validator_url("none").use_base_layout()));
    let file = utoipa_swagger_ui::serve(name, Arc::clone(&CONFIG)).map_err(Failure::internal)?;
    file.ok_or_else(|| Failure::not_found("The reference has no such file."))
}

fn page(media_type: &str, body: impl IntoResponse) -> Response {
    let charset = if media_type.starts_with("text/") { "; charset=utf-8" } else { "" };
    let protection =
        [(header::CONTENT_SECURITY_POLICY, POLICY), (header::REFERRER_POLICY, HeaderValue::from_static("no-referrer"))];
    (protection, [(header::CONTENT_TYPE, format!("{media_type}{charset}"))], body).into_response()
}
