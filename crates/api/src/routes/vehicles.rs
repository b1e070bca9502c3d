//! Vehicles.

use axum::Json;
use axum::extract::State;
use axum::http::Uri;
use fleetfit_service::Service;
use fleetfit_wire::{
    Changed, Displacement, DryRun, Forcing, NewVehicle, Page, Vehicle, VehiclePatch, VehicleQuery, VehicleRemoval,
};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::answer::{Created, Removed, Tagged};
use crate::extract::{Id, Manager, Nothing, Query, Triable};
use crate::problem::Result;
use crate::state::App;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::default()
        .routes(routes!(create_vehicle, list_vehicles))
        .routes(routes!(get_vehicle, update_vehicle, delete_vehicle))
        .routes(routes!(make_vehicle_ready))
}

/// Add a vehicle
///
/// Its model exists from then on.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/vehicles", tag = "vehicles", security(("key" = ["manager"])),
    params(DryRun),
    request_body = NewVehicle,
    responses(
        (status = 201, description = "Added.", body = Changed<Vehicle>, headers(("ETag"), ("Location"))),
        (status = 409, description = "`already_exists`: the id is taken."),
    ),
)]
async fn create_vehicle(
    State(service): State<Service>,
    uri: Uri,
    Triable(Manager(call), new, _): Triable<Manager, NewVehicle>,
) -> Result<Created<Changed<Vehicle>>> {
    Ok(Created::under(uri.path(), service.create_vehicle(call, new).await?))
}

/// List vehicles
///
/// Retired ones too.
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/vehicles", tag = "vehicles", security(("key" = ["manager"])),
    params(VehicleQuery),
    responses((status = 200, description = "A page of vehicles.", body = Page<Vehicle>)),
)]
async fn list_vehicles(
    State(service): State<Service>,
    Manager(call): Manager,
    Query(query): Query<VehicleQuery>,
) -> Result<Json<Page<Vehicle>>> {
    Ok(Json(service.list_vehicles(call, query).await?))
}

/// Get a vehicle
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/vehicles/{id}", tag = "vehicles", security(("key" = ["manager"])),
    responses((status = 200, description = "The vehicle.", body = Vehicle, headers(("ETag")))),
)]
async fn get_vehicle(
    State(service): State<Service>,
    Manager(call): Manager,
    Id(id): Id,
    _: Query<Nothing>,
) -> Result<Tagged<Vehicle>> {
    Ok(Tagged(service.get_vehicle(call, id).await?))
}

/// Change, rename or retire a vehicle
///
/// Bookings that it can no longer serve move to other cars. If they cannot, the change is refused, or with `force` some
/// are displaced.
#[utoipa::path(
    patch, path = "/v1/fleets/{fleet}/vehicles/{id}", tag = "vehicles", security(("key" = ["manager"])),
    params(DryRun),
    request_body = VehiclePatch,
    responses(
        (status = 200, description = "Changed.", body = Changed<Vehicle>, headers(("ETag"))),
        (status = 409, description = "`infeasible`, with a `reason`; `undecided`; or `already_exists`."),
    ),
)]
async fn update_vehicle(
    State(service): State<Service>,
    Id(id): Id,
    Triable(Manager(call), patch, _): Triable<Manager, VehiclePatch>,
) -> Result<Tagged<Changed<Vehicle>>> {
    Ok(Tagged(service.update_vehicle(call, id, patch).await?))
}

/// Delete a vehicle
///
/// For a car that was entered by mistake. Its bookings move to other cars, and its maintenance and transfers go with it.
/// So does its model, if nothing else names that.
#[utoipa::path(
    delete, path = "/v1/fleets/{fleet}/vehicles/{id}", tag = "vehicles", security(("key" = ["manager"])),
    params(VehicleRemoval),
    responses(
        (status = 204, description = "Deleted."),
        (status = 200, description = "Deleted, and bookings lost their cars.", body = Displacement),
        (status = 409, description = "`in_use`: it has been out, so retire it. Or `infeasible`, or `undecided`."),
    ),
)]
async fn delete_vehicle(
    State(service): State<Service>,
    Id(id): Id,
    Triable(Manager(call), body, query): Triable<Manager, Option<Forcing>, VehicleRemoval>,
) -> Result<Removed> {
    // Every other write takes `force` in its body, but not every client can send one with DELETE.
    Ok(Removed(service.delete_vehicle(call, id, query.force || body.unwrap_or_default().force).await?))
}

/// End a vehicle's turnaround
///
/// It has been cleaned early, and can be booked from now. If it is ready already, nothing changes.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/vehicles/{id}/ready", tag = "vehicles", security(("key" = ["manager"])),
    params(DryRun),
    responses(
        (status = 200, description = "Ready.", body = Vehicle, headers(("ETag"))),
        (status = 409, description = "`wrong_status`: it is out with a customer."),
    ),
)]
async fn make_vehicle_ready(
    State(service): State<Service>,
    Id(id): Id,
    Triable(Manager(call), _, _): Triable<Manager, Option<Nothing>>,
) -> Result<Tagged<Vehicle>> {
    Ok(Tagged(service.make_vehicle_ready(call, id).await?))
}
