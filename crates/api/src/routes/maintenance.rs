//! Blocks of maintenance.

use axum::Json;
use axum::extract::State;
use axum::http::Uri;
use fleetfit_service::Service;
use fleetfit_wire::{
    Changed, Displacement, DryRun, Maintenance, MaintenancePatch, MaintenanceQuery, MaintenanceRemoval, NewMaintenance,
    Page,
};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::answer::{Created, Removed, Tagged};
use crate::extract::{Id, Manager, Nothing, Query, Triable};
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
/// displaced. Blocks on one car may overlap. With `repeat`, the answer is the first block of the series.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/maintenance", tag = "maintenance", security(("key" = ["manager"])),
    params(DryRun),
    request_body = NewMaintenance,
    responses(
        (status = 201, description = "Added.", body = Changed<Maintenance>, headers(("ETag"), ("Location"))),
        (status = 409, description = "`infeasible`, with a `reason`, or `undecided`."),
    ),
)]
async fn create_maintenance(
    State(service): State<Service>,
    uri: Uri,
    Triable(Manager(call), new, _): Triable<Manager, NewMaintenance>,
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
    params(DryRun),
    request_body = MaintenancePatch,
    responses(
        (status = 200, description = "Changed.", body = Changed<Maintenance>, headers(("ETag"))),
        (status = 409, description = "`infeasible`, with a `reason`, or `undecided`."),
    ),
)]
async fn update_maintenance(
    State(service): State<Service>,
    Id(id): Id,
    Triable(Manager(call), patch, _): Triable<Manager, MaintenancePatch>,
) -> Result<Tagged<Changed<Maintenance>>> {
    Ok(Tagged(service.update_maintenance(call, id, patch).await?))
}

/// Remove a block of maintenance
///
/// Other blocks on the car stay in force.
#[utoipa::path(
    delete, path = "/v1/fleets/{fleet}/maintenance/{id}", tag = "maintenance", security(("key" = ["manager"])),
    params(MaintenanceRemoval),
    responses(
        (status = 204, description = "Removed."),
        (status = 200, description = "Removed, and bookings lost their cars.", body = Displacement),
    ),
)]
async fn delete_maintenance(
    State(service): State<Service>,
    Id(id): Id,
    Triable(Manager(call), _, query): Triable<Manager, Option<Nothing>, MaintenanceRemoval>,
) -> Result<Removed> {
    Ok(Removed(service.delete_maintenance(call, id, query.following).await?))
}
