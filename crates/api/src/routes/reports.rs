//! A manager's questions.

use axum::Json;
use axum::extract::State;
use axum::response::Response;
use fleetfit_service::Service;
use fleetfit_wire::{Page, Scenario, ScenarioOutcome, SlotQuery, Slots, Utilisation, UtilisationQuery};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::answer::{File, attachment, large};
use crate::extract::{Body, Id, Manager, Query};
use crate::problem::Result;
use crate::state::App;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::default().routes(routes!(find_slots)).routes(routes!(get_utilisation)).routes(routes!(try_scenario))
}

/// Find when a car can go to the workshop
///
/// The best slots within a period. Each has been decided feasible as maintenance, so it loses no booking.
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/vehicles/{id}/slots", tag = "reports", security(("key" = ["manager"])),
    params(SlotQuery),
    responses((status = 200, description = "The slots.", body = Slots)),
)]
async fn find_slots(
    State(service): State<Service>,
    Manager(call): Manager,
    Id(id): Id,
    Query(query): Query<SlotQuery>,
) -> Result<Json<Slots>> {
    Ok(Json(service.slots(call, id, query).await?))
}

/// Report how the cars' time is spent
///
/// Car-days owned, in maintenance, rented, idle and turned down, past or future. There is a row for each key and
/// interval. Under a branch, rented time counts where it was picked up, and other time where the car is.
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/utilisation", tag = "reports", security(("key" = ["manager"])),
    params(UtilisationQuery),
    responses((status = 200, description = "A page of rows, or with `format` a file.", content(
        (Page<Utilisation> = "application/json"),
        (String = "text/csv"),
        (String = "text/tab-separated-values"),
        (inline(File) = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    ))),
)]
async fn get_utilisation(
    State(app): State<App>,
    Manager(call): Manager,
    Query(query): Query<UtilisationQuery>,
) -> Result<Response> {
    let Some(format) = query.format else { return large(&app, app.service.utilisation(call, query)).await };
    let _slot = app.downloads.take().await?;
    Ok(attachment("utilisation", format, app.service.utilisation_file(call, query, format).await?))
}

/// Try out other cars
///
/// What if the fleet had these cars for a period, or not those: would its bookings hold, and how many of the period's
/// turndowns would fit as well? It stores nothing.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/scenarios", tag = "reports", security(("key" = ["manager"])),
    request_body = Scenario,
    responses((status = 200, description = "The outcome, whichever it is.", body = ScenarioOutcome)),
)]
async fn try_scenario(
    State(service): State<Service>,
    Manager(call): Manager,
    Body(scenario): Body<Scenario>,
) -> Result<Json<ScenarioOutcome>> {
    Ok(Json(service.scenario(call, scenario).await?))
}
