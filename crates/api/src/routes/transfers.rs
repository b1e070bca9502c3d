//! Transfers: empty drives between branches.

use axum::Json;
use axum::extract::State;
use axum::http::{StatusCode, Uri, header};
use axum::response::IntoResponse;
use fleetfit_service::Service;
use fleetfit_wire::{Arrival, Arrived, Changed, Displacement, DryRun, NewTransfer, Page, Transfer, TransferQuery};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::answer::{Removed, location};
use crate::extract::{Id, Manager, Nothing, Query, Triable};
use crate::problem::Result;
use crate::state::App;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::default()
        .routes(routes!(create_transfer, list_transfers))
        .routes(routes!(get_transfer, delete_transfer))
        .routes(routes!(record_arrival))
}

/// Fix a transfer
///
/// Fixes a planned one, or orders one that no booking needs. It is decided like maintenance.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/transfers", tag = "transfers", security(("key" = ["manager"])),
    params(DryRun),
    request_body = NewTransfer,
    responses(
        (status = 201, description = "Fixed.", body = Changed<Transfer>, headers(("Location"))),
        (status = 409, description = "`infeasible`, with a `reason`, or `undecided`."),
    ),
)]
async fn create_transfer(
    State(service): State<Service>,
    uri: Uri,
    Triable(Manager(call), new, _): Triable<Manager, NewTransfer>,
) -> Result<impl IntoResponse> {
    let fixed = service.create_transfer(call, new).await?;
    let location = location(uri.path(), fixed.resource.id.as_deref().unwrap_or_default());
    Ok((StatusCode::CREATED, [(header::LOCATION, location)], Json(fixed)))
}

/// List transfers
///
/// By latest departure. With a period, those that could be on the road in it.
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/transfers", tag = "transfers", security(("key" = ["manager"])),
    params(TransferQuery),
    responses((status = 200, description = "A page of transfers.", body = Page<Transfer>)),
)]
async fn list_transfers(
    State(service): State<Service>,
    Manager(call): Manager,
    Query(query): Query<TransferQuery>,
) -> Result<Json<Page<Transfer>>> {
    Ok(Json(service.list_transfers(call, query).await?))
}

/// Get a fixed or done transfer
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/transfers/{id}", tag = "transfers", security(("key" = ["manager"])),
    responses((status = 200, description = "The transfer.", body = Transfer)),
)]
async fn get_transfer(
    State(service): State<Service>,
    Manager(call): Manager,
    Id(id): Id,
    _: Query<Nothing>,
) -> Result<Json<Transfer>> {
    Ok(Json(service.get_transfer(call, id).await?))
}

/// Record a transfer's arrival
///
/// Early or late. A late one counts as force. To say it twice is harmless.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/transfers/{id}/arrive", tag = "transfers", security(("key" = ["manager"])),
    params(DryRun),
    request_body = Option<Arrival>,
    responses(
        (status = 200, description = "Done.", body = Arrived),
        (status = 409, description = "`wrong_status`: it has not left yet."),
    ),
)]
async fn record_arrival(
    State(service): State<Service>,
    Id(id): Id,
    Triable(Manager(call), arrival, _): Triable<Manager, Option<Arrival>>,
) -> Result<Json<Arrived>> {
    Ok(Json(service.record_arrival(call, id, arrival.unwrap_or_default()).await?))
}

/// Call off a fixed transfer
///
/// If a booking needs the drive, it is planned again.
#[utoipa::path(
    delete, path = "/v1/fleets/{fleet}/transfers/{id}", tag = "transfers", security(("key" = ["manager"])),
    params(DryRun),
    responses(
        (status = 204, description = "Called off."),
        (status = 200, description = "Called off, and bookings lost their cars.", body = Displacement),
        (status = 409, description = "`wrong_status`: it has left."),
    ),
)]
async fn delete_transfer(
    State(service): State<Service>,
    Id(id): Id,
    Triable(Manager(call), _, _): Triable<Manager, Option<Nothing>>,
) -> Result<Removed> {
    Ok(Removed(service.delete_transfer(call, id).await?))
}
