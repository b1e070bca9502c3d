//! The steps of a booking's life, and putting them right.

use axum::extract::State;
use fleetfit_service::Service;
use fleetfit_wire::{Booking, Cancellation, Changed, DryRun, Handover, Return, Stepped, Swap, Undo};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::answer::Tagged;
use crate::extract::{Id, Nothing, Seller, Triable};
use crate::problem::Result;
use crate::state::App;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::default()
        .routes(routes!(cancel_booking))
        .routes(routes!(confirm_booking))
        .routes(routes!(pick_up_booking))
        .routes(routes!(return_booking))
        .routes(routes!(swap_car))
        .routes(routes!(undo_step))
}

/// Cancel a booking
///
/// Its cars are free at once. To say it twice is harmless.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/bookings/{id}/cancel", tag = "bookings", security(("key" = ["booking"])),
    params(DryRun),
    request_body = Option<Cancellation>,
    responses(
        (status = 200, description = "Cancelled.", body = Stepped, headers(("ETag"))),
        (status = 409, description = "`wrong_status`: it is too late to cancel."),
    ),
)]
async fn cancel_booking(
    State(service): State<Service>,
    Id(id): Id,
    Triable(Seller(call), given, _): Triable<Seller, Option<Cancellation>>,
) -> Result<Tagged<Stepped>> {
    Ok(Tagged(service.cancel_booking(call, id, given.unwrap_or_default()).await?))
}

/// Confirm a hold
///
/// To say it twice is harmless.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/bookings/{id}/confirm", tag = "bookings", security(("key" = ["booking"])),
    params(DryRun),
    responses(
        (status = 200, description = "Confirmed.", body = Booking, headers(("ETag"))),
        (status = 409, description = "`wrong_status`: it has expired, or been cancelled or displaced."),
    ),
)]
async fn confirm_booking(
    State(service): State<Service>,
    Id(id): Id,
    Triable(Seller(call), _, _): Triable<Seller, Option<Nothing>>,
) -> Result<Tagged<Booking>> {
    Ok(Tagged(service.confirm_booking(call, id).await?))
}

/// Record a pickup
///
/// Its cars stay with it from then on. An early pickup, or one of other cars, is an amendment and may be refused.
/// With `at`, a booking that was completed within 7 days with no pickup becomes active, and so overdue.
/// To say it twice is harmless.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/bookings/{id}/pickup", tag = "bookings", security(("key" = ["booking"])),
    params(DryRun),
    request_body = Option<Handover>,
    responses(
        (status = 200, description = "Picked up.", body = Stepped, headers(("ETag"))),
        (status = 409, description = "`infeasible`, with a `reason`; `undecided`; or `wrong_status`."),
    ),
)]
async fn pick_up_booking(
    State(service): State<Service>,
    Id(id): Id,
    Triable(Seller(call), handover, _): Triable<Seller, Option<Handover>>,
) -> Result<Tagged<Stepped>> {
    Ok(Tagged(service.pick_up_booking(call, id, handover.unwrap_or_default()).await?))
}

/// Record a return
///
/// An early return frees the rest of the period, after the turnaround. A return at another branch counts as force.
/// To say it twice is harmless.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/bookings/{id}/return", tag = "bookings", security(("key" = ["booking"])),
    params(DryRun),
    request_body = Option<Return>,
    responses(
        (status = 200, description = "Returned.", body = Stepped, headers(("ETag"))),
        (status = 409, description = "`wrong_status`: its cars are not out. For a correction, also `infeasible`."),
    ),
)]
async fn return_booking(
    State(service): State<Service>,
    Id(id): Id,
    Triable(Seller(call), given, _): Triable<Seller, Option<Return>>,
) -> Result<Tagged<Stepped>> {
    Ok(Tagged(service.return_booking(call, id, given.unwrap_or_default()).await?))
}

/// Swap a car that is out
///
/// The booking gives one car back and goes on with another, which must be where they meet and free until the booking's
/// end. To say it twice is harmless.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/bookings/{id}/swap", tag = "bookings", security(("key" = ["booking"])),
    params(DryRun),
    request_body = Swap,
    responses(
        (status = 200, description = "Swapped.", body = Changed<Booking>, headers(("ETag"))),
        (status = 409, description = "`infeasible`, with a `reason`; `undecided`; or `wrong_status`."),
    ),
)]
async fn swap_car(
    State(service): State<Service>,
    Id(id): Id,
    Triable(Seller(call), swap, _): Triable<Seller, Swap>,
) -> Result<Tagged<Changed<Booking>>> {
    Ok(Tagged(service.swap_car(call, id, swap).await?))
}

/// Undo a pickup, a return or a cancellation
///
/// It must be the booking's `last_step`, and within 7 days. The status and the period come back, and after a return the
/// same cars. To say it twice is harmless.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/bookings/{id}/undo", tag = "bookings", security(("key" = ["booking"])),
    params(DryRun),
    request_body = Undo,
    responses(
        (status = 200, description = "Undone.", body = Changed<Booking>, headers(("ETag"))),
        (status = 409, description = "`infeasible`, with a `reason`; `undecided`; or `wrong_status`."),
    ),
)]
async fn undo_step(
    State(service): State<Service>,
    Id(id): Id,
    Triable(Seller(call), undo, _): Triable<Seller, Undo>,
) -> Result<Tagged<Changed<Booking>>> {
    Ok(Tagged(service.undo_step(call, id, undo).await?))
}
