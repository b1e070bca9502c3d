//! The fleet as its manager sees it.

use axum::Json;
use axum::extract::State;
use axum::response::Response;
use fleetfit_service::Service;
use fleetfit_wire::{
    Calendar, CalendarQuery, Event, EventQuery, Page, Plan, PlanQuery, Replan, Replanned, TurndownQuery, Turndowns,
};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::answer::large;
use crate::extract::{Change, Manager, Query, Seller};
use crate::problem::Result;
use crate::state::App;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::default()
        .routes(routes!(get_calendar))
        .routes(routes!(get_plan))
        .routes(routes!(replan_fleet))
        .routes(routes!(list_turndowns))
        .routes(routes!(list_events))
}

/// Count cars by model and day
///
/// In service, in maintenance, booked and free, as the plan now stands.
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/calendar", tag = "planning", security(("key" = ["manager"])),
    params(CalendarQuery),
    responses((status = 200, description = "The counts.", body = Calendar)),
)]
async fn get_calendar(
    State(app): State<App>,
    Manager(call): Manager,
    Query(query): Query<CalendarQuery>,
) -> Result<Response> {
    large(&app, app.service.calendar(call, query)).await
}

/// Get the plan
///
/// Each vehicle's bookings, maintenance and transfers in a period.
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/plan", tag = "planning", security(("key" = ["manager"])),
    params(PlanQuery),
    responses((status = 200, description = "The plan.", body = Plan)),
)]
async fn get_plan(State(app): State<App>, Manager(call): Manager, Query(query): Query<PlanQuery>) -> Result<Response> {
    large(&app, app.service.plan(call, query)).await
}

/// Replan at least cost
///
/// Moves bookings back to the models that they prefer, with as few moves as it can. It never raises the cost, or moves
/// what is pinned or frozen. Bookings go on while it runs.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/replan", tag = "planning", security(("key" = ["manager"])),
    request_body = Option<Replan>,
    responses(
        (status = 200, description = "What changed, or in a dry run what would.", body = Replanned),
        (status = 409, description = "`undecided`: no solver answered within the budget, and nothing was moved."),
    ),
)]
async fn replan_fleet(
    State(service): State<Service>,
    Change(Manager(call), replan): Change<Manager, Option<Replan>>,
) -> Result<Json<Replanned>> {
    Ok(Json(service.replan(call, replan.unwrap_or_default()).await?))
}

/// List refused requests
///
/// Those for a period, each with its reason, and totals by model and day.
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/turndowns", tag = "planning", security(("key" = ["manager"])),
    params(TurndownQuery),
    responses((status = 200, description = "A page of turndowns.", body = Turndowns)),
)]
async fn list_turndowns(
    State(app): State<App>,
    Manager(call): Manager,
    Query(query): Query<TurndownQuery>,
) -> Result<Response> {
    large(&app, app.service.turndowns(call, query)).await
}

/// Follow the changes
///
/// Every change in order, with no gaps: enough to keep a copy of the plan. With `wait_seconds`, it waits for the next.
/// A `booking` key gets only the events of its own channel's bookings.
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/events", tag = "planning", security(("key" = ["booking"])),
    params(EventQuery),
    responses(
        (status = 200, description = "A page of events.", body = Page<Event>),
        (status = 409, description = "`history_changed`: the database has lost events that you have read. Start again."),
        (status = 410, description = "`events_expired`: some events after `after` are no longer kept. Start again."),
    ),
)]
async fn list_events(
    State(service): State<Service>,
    Seller(call): Seller,
    Query(query): Query<EventQuery>,
) -> Result<Json<Page<Event>>> {
    Ok(Json(service.events(call, query).await?))
}
