//! Puts together the routes, the pages and the layers around them.

use std::time::Duration;

use axum::extract::{FromRequestParts, Request, State};
use axum::http::{Method, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::{Router, middleware};
use tower_http::cors::{AllowOrigin, CorsLayer};

use crate::config::Origin;
use crate::extract::{IDEMPOTENCY_KEY, Searcher};
use crate::observe::{REQUEST_ID, observe};
use crate::problem::{Failure, Result};
use crate::state::App;
use crate::{pages, routes};

pub fn router(app: &App) -> Router {
    let routes = Router::from(routes::all()).merge(pages::routes());
    with_layers(routes.method_not_allowed_fallback(refuse_method).fallback(serve_unrouted), app)
}

/// For a connection past the limit. It has the same layers, or a web page could not read its answer.
pub fn no_room(app: &App) -> Router {
    let detail = format!("The service is at its limit of {} connections.", app.config.max_connections);
    let close = async |response: Response| ([(header::CONNECTION, "close")], response);
    with_layers(Router::new().fallback(async move || Failure::busy(detail)), app).layer(middleware::map_response(close))
}

fn with_layers(router: Router<App>, app: &App) -> Router {
    let mut router = router.layer(middleware::from_fn_with_state(app.clone(), observe));
    if !app.config.cors_origins.is_empty() {
        router = router.layer(cors(&app.config.cors_origins));
    }
    router.with_state(app.clone())
}

/// The router adds the `Allow` header.
async fn refuse_method() -> Failure {
    let detail = "This path does not take this method. The Allow header lists those that it takes.";
    Failure::new(StatusCode::METHOD_NOT_ALLOWED, "method_not_allowed", detail)
}

/// A path that no route has is one of the console's files, or nothing.
async fn serve_unrouted(State(app): State<App>, request: Request) -> Result<Response> {
    let (mut parts, _) = request.into_parts();
    if parts.uri.path().starts_with("/v1/") {
        Searcher::from_request_parts(&mut parts, &app).await?;
    }
    let Some(file) = fleetfit_console::file(parts.uri.path()) else {
        return Err(Failure::not_found("No route has this path. They are listed at /docs."));
    };
    Ok(match parts.method {
        Method::GET | Method::HEAD => pages::serve_console_file(file, &parts.headers),
        _ => ([(header::ALLOW, "GET,HEAD")], refuse_method().await).into_response(),
    })
}

fn cors(origins: &[Origin]) -> CorsLayer {
    let allowed = if origins.iter().any(|origin| origin.0 == "*") {
        AllowOrigin::any()
    } else {
        AllowOrigin::list(origins.iter().map(|origin| origin.0.clone()))
    };
    CorsLayer::new()
        .allow_origin(allowed)
        .allow_methods([Method::GET, Method::POST, Method::PUT, Method::PATCH, Method::DELETE])
        .allow_headers([header::AUTHORIZATION, header::CONTENT_TYPE, header::IF_MATCH, IDEMPOTENCY_KEY, REQUEST_ID])
        .expose_headers([header::ETAG, header::LOCATION, header::RETRY_AFTER, header::CONTENT_DISPOSITION, REQUEST_ID])
        .max_age(Duration::from_secs(3600))
}
