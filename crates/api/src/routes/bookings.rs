//! Making, finding and amending bookings.

use axum::Json;
use axum::extract::State;
use axum::http::{StatusCode, Uri};
use fleetfit_service::Service;
use fleetfit_wire::{Batch, Booking, BookingPatch, BookingQuery, Changed, DryRun, Leeway, NewBatch, NewBooking, Page};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::answer::{Created, Tagged};
use crate::extract::{Id, Manager, Nothing, Query, Seller, Triable};
use crate::problem::Result;
use crate::state::App;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::default()
        .routes(routes!(create_booking, list_bookings))
        .routes(routes!(create_batch))
        .routes(routes!(get_booking, amend_booking))
        .routes(routes!(get_leeway))
}

/// Book cars
///
/// It is accepted if it and all earlier bookings can be served, each by the same cars throughout. Other bookings move
/// between cars if that makes room.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/bookings", tag = "bookings", security(("key" = ["booking"])),
    params(DryRun),
    request_body = NewBooking,
    responses(
        (status = 201, description = "Booked.", body = Changed<Booking>, headers(("ETag"), ("Location"))),
        (status = 409, description = "`infeasible`, with a `reason`; `undecided`; or `too_costly`."),
    ),
)]
async fn create_booking(
    State(service): State<Service>,
    uri: Uri,
    Triable(Seller(call), new, _): Triable<Seller, NewBooking>,
) -> Result<Created<Changed<Booking>>> {
    Ok(Created::under(uri.path(), service.create_booking(call, new).await?))
}

/// Book several requests
///
/// All of them, or none.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/bookings/batch", tag = "bookings", security(("key" = ["booking"])),
    params(DryRun),
    request_body = NewBatch,
    responses(
        (status = 201, description = "All are booked.", body = Batch),
        (status = 409, description = "`infeasible`, with a `reason`; `undecided`; or `too_costly`."),
    ),
)]
async fn create_batch(
    State(service): State<Service>,
    Triable(Seller(call), new, _): Triable<Seller, NewBatch>,
) -> Result<(StatusCode, Json<Batch>)> {
    Ok((StatusCode::CREATED, Json(service.create_batch(call, new).await?)))
}

/// List bookings
///
/// With a period, those that overlap it. Finished ones are listed too. A `booking` key gets those of its own channel.
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/bookings", tag = "bookings", security(("key" = ["booking"])),
    params(BookingQuery),
    responses((status = 200, description = "A page of bookings.", body = Page<Booking>)),
)]
async fn list_bookings(
    State(service): State<Service>,
    Seller(call): Seller,
    Query(query): Query<BookingQuery>,
) -> Result<Json<Page<Booking>>> {
    Ok(Json(service.list_bookings(call, query).await?))
}

/// Get a booking
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/bookings/{id}", tag = "bookings", security(("key" = ["booking"])),
    responses((status = 200, description = "The booking.", body = Booking, headers(("ETag")))),
)]
async fn get_booking(
    State(service): State<Service>,
    Seller(call): Seller,
    Id(id): Id,
    _: Query<Nothing>,
) -> Result<Tagged<Booking>> {
    Ok(Tagged(service.get_booking(call, id).await?))
}

/// Amend a booking
///
/// Fields left out stay as they are. If it is refused, the booking is as it was. A `booking` key cannot `force`.
#[utoipa::path(
    patch, path = "/v1/fleets/{fleet}/bookings/{id}", tag = "bookings", security(("key" = ["booking"])),
    params(DryRun),
    request_body = BookingPatch,
    responses(
        (status = 200, description = "Amended.", body = Changed<Booking>, headers(("ETag"))),
        (status = 409, description = "`infeasible`, with a `reason`; `undecided`; `too_costly`; or `wrong_status`."),
    ),
)]
async fn amend_booking(
    State(service): State<Service>,
    Id(id): Id,
    Triable(Seller(call), patch, _): Triable<Seller, BookingPatch>,
) -> Result<Tagged<Changed<Booking>>> {
    Ok(Tagged(service.amend_booking(call, id, patch).await?))
}

/// Ask how long a booking could be extended
///
/// For one that is picked up: the latest return that fits, moving others if need be, and who needs its cars next.
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/bookings/{id}/leeway", tag = "bookings", security(("key" = ["manager"])),
    responses(
        (status = 200, description = "Its leeway.", body = Leeway),
        (status = 409, description = "`wrong_status`: it is not picked up."),
    ),
)]
async fn get_leeway(
    State(service): State<Service>,
    Manager(call): Manager,
    Id(id): Id,
    _: Query<Nothing>,
) -> Result<Json<Leeway>> {
    Ok(Json(service.leeway(call, id).await?))
}
