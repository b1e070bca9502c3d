//! Bookings, from the request to the return.

use axum::Json;
use axum::extract::State;
use axum::http::{StatusCode, Uri};
use fleetfit_service::Service;
use fleetfit_wire::{
    Batch, Booking, BookingPatch, BookingQuery, Changed, Handover, NewBatch, NewBooking, Page, Return, Stepped,
};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::answer::{Created, Tagged};
use crate::extract::{Change, Id, Nothing, Query, Seller};
use crate::problem::Result;
use crate::state::App;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::default()
        .routes(routes!(create_booking, list_bookings))
        .routes(routes!(create_batch))
        .routes(routes!(get_booking, amend_booking))
        .routes(routes!(cancel_booking))
        .routes(routes!(confirm_booking))
        .routes(routes!(pick_up_booking))
        .routes(routes!(return_booking))
}

/// Book cars
///
/// It is accepted if it and all earlier bookings can be served, each by the same cars throughout. Other bookings move
/// between cars if that makes room.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/bookings", tag = "bookings", security(("key" = ["booking"])),
    request_body = NewBooking,
    responses(
        (status = 201, description = "Booked.", body = Changed<Booking>, headers(("ETag"), ("Location"))),
        (status = 409, description = "`infeasible`, with a `reason`; `undecided`; or `too_costly`."),
    ),
)]
async fn create_booking(
    State(service): State<Service>,
    uri: Uri,
    Change(Seller(call), new): Change<Seller, NewBooking>,
) -> Result<Created<Changed<Booking>>> {
    Ok(Created::under(uri.path(), service.create_booking(call, new).await?))
}

/// Book several requests
///
/// All of them, or none.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/bookings/batch", tag = "bookings", security(("key" = ["booking"])),
    request_body = NewBatch,
    responses(
        (status = 201, description = "All are booked.", body = Batch),
        (status = 409, description = "`infeasible`, with a `reason`; `undecided`; or `too_costly`."),
    ),
)]
async fn create_batch(
    State(service): State<Service>,
    Change(Seller(call), new): Change<Seller, NewBatch>,
) -> Result<(StatusCode, Json<Batch>)> {
    Ok((StatusCode::CREATED, Json(service.create_batch(call, new).await?)))
}

/// List bookings
///
/// With a period, those that overlap it. A `booking` key gets those of its own channel.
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
    request_body = BookingPatch,
    responses(
        (status = 200, description = "Amended.", body = Changed<Booking>, headers(("ETag"))),
        (status = 409, description = "`infeasible`, with a `reason`; `undecided`; `too_costly`; or `wrong_status`."),
    ),
)]
async fn amend_booking(
    State(service): State<Service>,
    Id(id): Id,
    Change(Seller(call), patch): Change<Seller, BookingPatch>,
) -> Result<Tagged<Changed<Booking>>> {
    Ok(Tagged(service.amend_booking(call, id, patch).await?))
}

/// Cancel a booking
///
/// Its cars are free at once. To say it twice is harmless.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/bookings/{id}/cancel", tag = "bookings", security(("key" = ["booking"])),
    responses(
        (status = 200, description = "Cancelled.", body = Stepped, headers(("ETag"))),
        (status = 409, description = "`wrong_status`: it is too late to cancel."),
    ),
)]
async fn cancel_booking(
    State(service): State<Service>,
    Id(id): Id,
    Change(Seller(call), _): Change<Seller, Option<Nothing>>,
) -> Result<Tagged<Stepped>> {
    Ok(Tagged(service.cancel_booking(call, id).await?))
}

/// Confirm a hold
///
/// To say it twice is harmless.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/bookings/{id}/confirm", tag = "bookings", security(("key" = ["booking"])),
    responses(
        (status = 200, description = "Confirmed.", body = Booking, headers(("ETag"))),
        (status = 409, description = "`wrong_status`: it has expired, or been cancelled or displaced."),
    ),
)]
async fn confirm_booking(
    State(service): State<Service>,
    Id(id): Id,
    Change(Seller(call), _): Change<Seller, Option<Nothing>>,
) -> Result<Tagged<Booking>> {
    Ok(Tagged(service.confirm_booking(call, id).await?))
}

/// Record a pickup
///
/// Its cars stay with it from then on. An early pickup is an amendment, and may be refused. To say it twice is harmless.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/bookings/{id}/pickup", tag = "bookings", security(("key" = ["booking"])),
    request_body = Option<Handover>,
    responses(
        (status = 200, description = "Picked up.", body = Booking, headers(("ETag"))),
        (status = 409, description = "`infeasible`, with a `reason`; `undecided`; or `wrong_status`."),
    ),
)]
async fn pick_up_booking(
    State(service): State<Service>,
    Id(id): Id,
    Change(Seller(call), handover): Change<Seller, Option<Handover>>,
) -> Result<Tagged<Booking>> {
    Ok(Tagged(service.pick_up_booking(call, id, handover.unwrap_or_default()).await?))
}

/// Record a return
///
/// An early return frees the rest of the period, after the turnaround. A return at another branch counts as force.
/// To say it twice is harmless.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/bookings/{id}/return", tag = "bookings", security(("key" = ["booking"])),
    request_body = Option<Return>,
    responses(
        (status = 200, description = "Returned.", body = Stepped, headers(("ETag"))),
        (status = 409, description = "`wrong_status`: its cars are not out."),
    ),
)]
async fn return_booking(
    State(service): State<Service>,
    Id(id): Id,
    Change(Seller(call), given): Change<Seller, Option<Return>>,
) -> Result<Tagged<Stepped>> {
    Ok(Tagged(service.return_booking(call, id, given.unwrap_or_default()).await?))
}
