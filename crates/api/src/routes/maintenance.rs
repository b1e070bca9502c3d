//! Blocks of maintenance.

use axum::Json;
use axum::extract::State;
use axum::http::{StatusCode, Uri};
use fleetfit_service::Service;
use fleetfit_wire::{Changed, Maintenance, MaintenancePatch, MaintenanceQuery, NewMaintenance, Page};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::answer::{Created, Tagged};
use crate::extract::{Change, Id, Manager, Nothing, Query};
use crate::problem::Result;
use crate::state::App;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::default().routes(routes!(create_maintenance, list_maintenance)).routes(routes!(
        get_maintenance,
        update_maintenance,
        delete_maintenance
    ))
}

/// Take a car out of service
///
/// Its bookings in that period move to other cars. If they cannot, the block is refused, or with `force` some are
/// displaced. Blocks on one car may overlap.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/maintenance", tag = "maintenance", security(("key" = ["manager"])),
    request_body = NewMaintenance,
    responses(
        (status = 201, description = "Added.", body = Changed<Maintenance>, headers(("ETag"), ("Location"))),
        (status = 409, description = "`infeasible`, with a `reason`, or `undecided`."),
    ),
)]
async fn create_maintenance(
    State(service): State<Service>,
    uri: Uri,
    Change(Manager(call), new): Change<Manager, NewMaintenance>,
) -> Result<Created<Changed<Maintenance>>> {
    Ok(Created::under(uri.path(), service.create_maintenance(call, new).await?))
}

/// List maintenance
///
/// With a period, the blocks that overlap it.
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/maintenance", tag = "maintenance", security(("key" = ["manager"])),
    params(MaintenanceQuery),
    responses((status = 200, description = "A page of blocks.", body = Page<Maintenance>)),
)]
async fn list_maintenance(
    State(service): State<Service>,
    Manager(call): Manager,
    Query(query): Query<MaintenanceQuery>,
) -> Result<Json<Page<Maintenance>>> {
    Ok(Json(service.list_maintenance(call, query).await?))
}

/// Get a block of maintenance
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/maintenance/{id}", tag = "maintenance", security(("key" = ["manager"])),
    responses((status = 200, description = "The block.", body = Maintenance, headers(("ETag")))),
)]
async fn get_maintenance(
    State(service): State<Service>,
    Manager(call): Manager,
    Id(id): Id,
    _: Query<Nothing>,
) -> Result<Tagged<Maintenance>> {
    Ok(Tagged(service.get_maintenance(call, id).await?))
}

/// Change a block of maintenance
///
/// It is decided like a new one.
#[utoipa::path(
    patch, path = "/v1/fleets/{fleet}/maintenance/{id}", tag = "maintenance", security(("key" = ["manager"])),
    request_body = MaintenancePatch,
    responses(
        (status = 200, description = "Changed.", body = Changed<Maintenance>, headers(("ETag"))),
        (status = 409, description = "`infeasible`, with a `reason`, or `undecided`."),
    ),
)]
async fn update_maintenance(
    State(service): State<Service>,
    Id(id): Id,
    Change(Manager(call), patch): Change<Manager, MaintenancePatch>,
) -> Result<Tagged<Changed<Maintenance>>> {
    Ok(Tagged(service.update_maintenance(call, id, patch).await?))
}

/// Remove a block of maintenance
///
/// Other blocks on the car stay in force.
#[utoipa::path(
    delete, path = "/v1/fleets/{fleet}/maintenance/{id}", tag = "maintenance", security(("key" = ["manager"])),
    responses((status = 204, description = "Removed.")),
)]
async fn delete_maintenance(
    State(service): State<Service>,
    Id(id): Id,
    Change(Manager(call), _): Change<Manager, Option<Nothing>>,
) -> Result<StatusCode> {
    service.delete_maintenance(call, id).await?;
    Ok(StatusCode::NO_CONTENT)
}
