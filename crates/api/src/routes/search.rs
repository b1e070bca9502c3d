//! Questions about what can be booked.

use axum::Json;
use axum::extract::State;
use fleetfit_service::Service;
use fleetfit_wire::{Alternatives, Availability, AvailabilityQuery, Check, Checked, NewBooking};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::extract::{Body, Query, Seller};
use crate::problem::Result;
use crate::state::App;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::default()
        .routes(routes!(check_requests))
        .routes(routes!(find_alternatives))
        .routes(routes!(get_availability))
}

/// Check whether requests fit
///
/// All of them together, beside the stored bookings.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/checks", tag = "search", security(("key" = ["booking"])),
    request_body = Check,
    responses((status = 200, description = "The verdict, whichever it is.", body = Checked)),
)]
async fn check_requests(
    State(service): State<Service>,
    Seller(call): Seller,
    Body(check): Body<Check>,
) -> Result<Json<Checked>> {
    Ok(Json(service.check(call, check).await?))
}

/// Find alternatives to a request
///
/// Send the body that was refused; `hold_seconds` makes no difference. Each offer has been decided feasible, and is a
/// body for `/checks` or `/bookings/batch`.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/alternatives", tag = "search", security(("key" = ["booking"])),
    request_body = NewBooking,
    responses((status = 200, description = "The offers.", body = Alternatives)),
)]
async fn find_alternatives(
    State(service): State<Service>,
    Seller(call): Seller,
    Body(request): Body<NewBooking>,
) -> Result<Json<Alternatives>> {
    Ok(Json(service.alternatives(call, request).await?))
}

/// Count the cars that can be booked
///
/// For each model, how many cars one more booking could have for the whole period, if others move to make room.
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/availability", tag = "search", security(("key" = ["booking"])),
    params(AvailabilityQuery),
    responses((status = 200, description = "The counts.", body = Availability)),
)]
async fn get_availability(
    State(service): State<Service>,
    Seller(call): Seller,
    Query(query): Query<AvailabilityQuery>,
) -> Result<Json<Availability>> {
    Ok(Json(service.availability(call, query).await?))
}
