//! Vehicles.

use axum::Json;
use axum::extract::State;
use axum::http::Uri;
use fleetfit_service::Service;
use fleetfit_wire::{Changed, NewVehicle, Page, Vehicle, VehiclePatch, VehicleQuery};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::answer::{Created, Tagged};
use crate::extract::{Change, Id, Manager, Nothing, Query};
use crate::problem::Result;
use crate::state::App;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::default().routes(routes!(create_vehicle, list_vehicles)).routes(routes!(get_vehicle, update_vehicle))
}

/// Add a vehicle
///
/// Its model exists from then on.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/vehicles", tag = "vehicles", security(("key" = ["manager"])),
    request_body = NewVehicle,
    responses(
        (status = 201, description = "Added.", body = Changed<Vehicle>, headers(("ETag"), ("Location"))),
        (status = 409, description = "`already_exists`: the id is taken."),
    ),
)]
async fn create_vehicle(
    State(service): State<Service>,
    uri: Uri,
    Change(Manager(call), new): Change<Manager, NewVehicle>,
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

/// Change or retire a vehicle
///
/// Bookings that it can no longer serve move to other cars. If they cannot, the change is refused, or with `force` some
/// are displaced. A vehicle is never deleted, since past bookings name it.
#[utoipa::path(
    patch, path = "/v1/fleets/{fleet}/vehicles/{id}", tag = "vehicles", security(("key" = ["manager"])),
    request_body = VehiclePatch,
    responses(
        (status = 200, description = "Changed.", body = Changed<Vehicle>, headers(("ETag"))),
        (status = 409, description = "`infeasible`, with a `reason`, or `undecided`."),
    ),
)]
async fn update_vehicle(
    State(service): State<Service>,
    Id(id): Id,
    Change(Manager(call), patch): Change<Manager, VehiclePatch>,
) -> Result<Tagged<Changed<Vehicle>>> {
    Ok(Tagged(service.update_vehicle(call, id, patch).await?))
}
