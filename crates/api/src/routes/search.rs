//! Questions about what can be booked.

use axum::Json;
use axum::extract::State;
use axum::response::{IntoResponse, Response};
use fleetfit_service::Service;
use fleetfit_wire::{
    Alternatives, Availability, AvailabilityQuery, Check, Checked, NewBooking, Openings, OpeningsQuery,
};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::answer::written_aside;
use crate::extract::{Body, Change, Query, Searcher, Seller};
use crate::problem::Result;
use crate::state::App;

/// Up to so many entries, writing the answer takes less time than a trip to another thread would.
const WRITTEN_IN_PLACE: usize = 2_000;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::default()
        .routes(routes!(check_requests))
        .routes(routes!(find_alternatives))
        .routes(routes!(get_availability))
        .routes(routes!(get_openings))
}

/// Check whether requests fit
///
/// All of them together, beside the stored bookings. It stores nothing, and leaves an `Idempotency-Key` unused, unless it
/// counts a turndown.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/checks", tag = "search", security(("key" = ["booking"])),
    request_body = Check,
    responses((status = 200, description = "The verdict, whichever it is.", body = Checked)),
)]
async fn check_requests(
    State(service): State<Service>,
    Change(Seller(call), check): Change<Seller, Check>,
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
    get, path = "/v1/fleets/{fleet}/availability", tag = "search", security(("key" = ["search"])),
    params(AvailabilityQuery),
    responses(
        (status = 200, description = "The counts.", body = Availability),
        (status = 403, description = "`forbidden`: the key may not raise `max_transfer_cost`."),
    ),
)]
async fn get_availability(
    State(service): State<Service>,
    Searcher(call): Searcher,
    Query(query): Query<AvailabilityQuery>,
) -> Result<Json<Availability>> {
    Ok(Json(service.availability(call, query).await?))
}

/// Find the longest rental from each date
///
/// For a date picker: for each start date and model, how many days a rental can last if others move to make room.
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/openings", tag = "search", security(("key" = ["search"])),
    params(OpeningsQuery),
    responses(
        (status = 200, description = "An entry for each date.", body = Openings),
        (status = 403, description = "`forbidden`: the key may not raise `max_transfer_cost`."),
    ),
)]
async fn get_openings(
    State(service): State<Service>,
    Searcher(call): Searcher,
    Query(query): Query<OpeningsQuery>,
) -> Result<Response> {
    let openings = service.openings(call, query).await?;
    if openings.days.iter().map(|day| day.models.len()).sum::<usize>() > WRITTEN_IN_PLACE {
        return written_aside(openings).await;
    }
    Ok(Json(openings).into_response())
}
