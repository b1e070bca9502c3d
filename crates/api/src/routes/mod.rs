//! The handlers, by resource. In an annotation, the scope of `key` is the least role that may use the route.

mod bookings;
mod documents;
mod files;
mod fleets;
mod maintenance;
mod operations;
mod planning;
mod search;
mod vehicles;

use axum::extract::{FromRequestParts, Request, State};
use axum::http::{Method, StatusCode, header};
use axum::response::{IntoResponse, Response};
use utoipa_axum::router::OpenApiRouter;

use crate::app::App;
use crate::extract::Seller;
use crate::pages;
use crate::problem::{Failure, Result};

pub fn all() -> OpenApiRouter<App> {
    OpenApiRouter::default()
        .merge(bookings::routes())
        .merge(documents::routes())
        .merge(files::routes())
        .merge(fleets::routes())
        .merge(maintenance::routes())
        .merge(operations::routes())
        .merge(planning::routes())
        .merge(search::routes())
        .merge(vehicles::routes())
}

/// The router adds the `Allow` header.
pub async fn refuse_method() -> Failure {
    let detail = "This path does not take this method. The Allow header lists those that it takes.";
    Failure::new(StatusCode::METHOD_NOT_ALLOWED, "method_not_allowed", detail)
}

/// A path that no route has is one of the console's files, or nothing.
pub async fn serve_unrouted(State(app): State<App>, request: Request) -> Result<Response> {
    let (mut parts, _) = request.into_parts();
    if parts.uri.path().starts_with("/v1/") {
        Seller::from_request_parts(&mut parts, &app).await?;
    }
    let Some(file) = pages::console_file(parts.uri.path()) else {
        return Err(Failure::not_found("No route has this path. They are listed at /docs."));
    };
    Ok(match parts.method {
        Method::GET | Method::HEAD => pages::serve_console_file(file, &parts.headers),
        _ => ([(header::ALLOW, "GET,HEAD")], refuse_method().await).into_response(),
    })
}
