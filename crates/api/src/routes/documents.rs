//! A whole fleet as one JSON document.

use axum::Json;
use axum::extract::State;
use axum::response::Response;
use fleetfit_service::Service;
use fleetfit_wire::{Document, Feasibility, FeasibilityQuery, ImportQuery, Imported};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::answer::{large, written_aside};
use crate::extract::{Manager, Nothing, Query, Upload, make_repeatable};
use crate::problem::Result;
use crate::state::App;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::default()
        .routes(routes!(import_document))
        .routes(routes!(export_document))
        .routes(routes!(decide_document))
}

/// Import a fleet document
///
/// Adds all of it, or nothing. It takes whatever an export gives, and keeps ids, statuses and channels.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/import", tag = "documents", security(("key" = ["manager"])),
    params(ImportQuery),
    request_body = Document,
    responses(
        (status = 200, description = "All of it was added.", body = Imported),
        (status = 409, description = "`infeasible`, with a `reason`; `undecided`; or `already_exists`."),
    ),
)]
async fn import_document(
    State(service): State<Service>,
    Manager(mut call): Manager,
    Query(query): Query<ImportQuery>,
    upload: Upload,
) -> Result<Json<Imported>> {
    let (document, _slot) = make_repeatable(&mut call, upload).await?.parse().await?;
    Ok(Json(service.import_or_try_document(call, document, query.dry_run).await?))
}

/// Export a fleet document
///
/// One consistent snapshot of the vehicles, the maintenance and the live bookings: held, confirmed, active and displaced.
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/export", tag = "documents", security(("key" = ["manager"])),
    responses((status = 200, description = "The document.", body = Document)),
)]
async fn export_document(State(app): State<App>, Manager(call): Manager, _: Query<Nothing>) -> Result<Response> {
    large(&app, app.service.export_document(call)).await
}

/// Decide a fleet document
///
/// Can its vehicles serve all of its bookings? It stores nothing and has no clock, so past dates will do.
#[utoipa::path(
    post, path = "/v1/feasibility", tag = "documents", security(("key" = ["manager"])),
    params(FeasibilityQuery),
    request_body = Document,
    responses((status = 200, description = "The verdict, whichever it is.", body = Feasibility)),
)]
async fn decide_document(
    State(service): State<Service>,
    _: Manager,
    Query(query): Query<FeasibilityQuery>,
    upload: Upload,
) -> Result<Response> {
    let (document, _slot) = upload.parse().await?;
    written_aside(service.feasibility(document, query).await?).await
}
