//! Fleets and their settings.

use axum::Json;
use axum::extract::State;
use axum::http::{StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use fleetfit_service::Service;
use fleetfit_wire::{Changed, Fleet, FleetPatch, FleetSummary, FleetView, NewFleet, Page, PageQuery, Role};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::answer::{Created, Tagged};
use crate::extract::{Admin, Change, Manager, Nothing, Query, Searcher};
use crate::problem::Result;
use crate::state::App;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::default().routes(routes!(create_fleet, list_fleets)).routes(routes!(
        get_fleet,
        update_fleet,
        erase_fleet
    ))
}

/// Create a fleet
#[utoipa::path(
    post, path = "/v1/fleets", tag = "fleets", security(("key" = ["manager"])),
    request_body = NewFleet,
    responses(
        (status = 201, description = "Created.", body = Fleet, headers(("ETag"), ("Location"))),
        (status = 409, description = "`already_exists`: the id is taken."),
    ),
)]
async fn create_fleet(
    State(service): State<Service>,
    uri: Uri,
    Change(Manager(call), new): Change<Manager, NewFleet>,
) -> Result<Created<Fleet>> {
    Ok(Created::under(uri.path(), service.create_fleet(call.caller, call.idempotency, new).await?))
}

/// List fleets
///
/// Those that the key may see. A `search` or `booking` key gets only a summary of each.
#[utoipa::path(
    get, path = "/v1/fleets", tag = "fleets", security(("key" = ["search"])),
    params(PageQuery),
    responses((status = 200, description = "A page of fleets.", body = Page<FleetView>)),
)]
async fn list_fleets(
    State(service): State<Service>,
    Searcher(call): Searcher,
    Query(query): Query<PageQuery>,
) -> Result<Json<Page<FleetView>>> {
    let Page { items, next_cursor } = service.list_fleets(&call.caller, query).await?;
    Ok(Json(Page { items: items.into_iter().map(|fleet| view(fleet, call.caller.role)).collect(), next_cursor }))
}

/// Get a fleet
///
/// A `search` or `booking` key gets only a summary.
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}", tag = "fleets", security(("key" = ["search"])),
    responses((status = 200, description = "The fleet.", body = FleetView, headers(("ETag")))),
)]
async fn get_fleet(State(service): State<Service>, Searcher(call): Searcher, _: Query<Nothing>) -> Result<Response> {
    let role = call.caller.role;
    Ok(match view(service.get_fleet(call).await?, role) {
        FleetView::Whole(fleet) => Tagged(fleet).into_response(),
        summary => Json(summary).into_response(),
    })
}

fn view(fleet: Fleet, role: Role) -> FleetView {
    if role >= Role::Manager {
        return FleetView::Whole(fleet);
    }
    FleetView::Summary(FleetSummary { id: fleet.id, name: fleet.name, time_zone: fleet.time_zone })
}

/// Change a fleet's settings
///
/// A longer turnaround is decided like any other change: bookings move to make room, or it is refused.
#[utoipa::path(
    patch, path = "/v1/fleets/{fleet}", tag = "fleets", security(("key" = ["manager"])),
    request_body = FleetPatch,
    responses(
        (status = 200, description = "Changed.", body = Changed<Fleet>, headers(("ETag"))),
        (status = 409, description = "`infeasible`, with a `reason`, or `undecided`."),
    ),
)]
async fn update_fleet(
    State(service): State<Service>,
    Change(Manager(call), patch): Change<Manager, FleetPatch>,
) -> Result<Tagged<Changed<Fleet>>> {
    Ok(Tagged(service.update_fleet(call, patch).await?))
}

/// Erase a fleet
///
/// All that it holds goes with it, for good: its bookings, its events, and the answers kept for retries. So a retry is 404.
#[utoipa::path(
    delete, path = "/v1/fleets/{fleet}", tag = "fleets", security(("key" = ["admin"])),
    responses((status = 204, description = "Erased.")),
)]
async fn erase_fleet(
    State(service): State<Service>,
    Change(Admin(call), _): Change<Admin, Option<Nothing>>,
) -> Result<StatusCode> {
    service.erase_fleet(call).await?;
    Ok(StatusCode::NO_CONTENT)
}
