//! Branches, and the routes between them.

use axum::Json;
use axum::extract::State;
use axum::http::{StatusCode, Uri};
use axum::response::Response;
use fleetfit_service::Service;
use fleetfit_wire::{Branch, BranchPatch, Changed, DryRun, NewBranch, NewRoutes, Page, PageQuery, Routes};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::answer::{Created, Tagged, large, written_aside};
use crate::extract::{Change, Id, Manager, Nothing, Query, Searcher, Upload, make_repeatable};
use crate::problem::Result;
use crate::state::App;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::default()
        .routes(routes!(create_branch, list_branches))
        .routes(routes!(get_branch, update_branch, delete_branch))
        .routes(routes!(get_routes, put_routes))
}

/// Add a branch
///
/// The first is the fleet's default: all that is stored is there, and so is whatever names no branch later.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/branches", tag = "branches", security(("key" = ["manager"])),
    request_body = NewBranch,
    responses(
        (status = 201, description = "Added.", body = Branch, headers(("ETag"), ("Location"))),
        (status = 409, description = "`already_exists`: the id is taken."),
    ),
)]
async fn create_branch(
    State(service): State<Service>,
    uri: Uri,
    Change(Manager(call), new): Change<Manager, NewBranch>,
) -> Result<Created<Branch>> {
    Ok(Created::under(uri.path(), service.create_branch(call, new).await?))
}

/// List branches
///
/// Oldest first, so the default leads.
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/branches", tag = "branches", security(("key" = ["search"])),
    params(PageQuery),
    responses((status = 200, description = "A page of branches.", body = Page<Branch>)),
)]
async fn list_branches(
    State(service): State<Service>,
    Searcher(call): Searcher,
    Query(query): Query<PageQuery>,
) -> Result<Json<Page<Branch>>> {
    Ok(Json(service.list_branches(call, query).await?))
}

/// Get a branch
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/branches/{id}", tag = "branches", security(("key" = ["search"])),
    responses((status = 200, description = "The branch.", body = Branch, headers(("ETag")))),
)]
async fn get_branch(
    State(service): State<Service>,
    Searcher(call): Searcher,
    Id(id): Id,
    _: Query<Nothing>,
) -> Result<Tagged<Branch>> {
    Ok(Tagged(service.get_branch(call, id).await?))
}

/// Rename a branch
#[utoipa::path(
    patch, path = "/v1/fleets/{fleet}/branches/{id}", tag = "branches", security(("key" = ["manager"])),
    request_body = BranchPatch,
    responses((status = 200, description = "Changed.", body = Branch, headers(("ETag")))),
)]
async fn update_branch(
    State(service): State<Service>,
    Id(id): Id,
    Change(Manager(call), patch): Change<Manager, BranchPatch>,
) -> Result<Tagged<Branch>> {
    Ok(Tagged(service.update_branch(call, id, patch).await?))
}

/// Remove a branch
///
/// Its routes go with it, which is decided like any other change to them.
#[utoipa::path(
    delete, path = "/v1/fleets/{fleet}/branches/{id}", tag = "branches", security(("key" = ["manager"])),
    responses(
        (status = 204, description = "Removed."),
        (status = 409, description = "`in_use`: a car or something live names it. Or `infeasible`, or `undecided`."),
    ),
)]
async fn delete_branch(
    State(service): State<Service>,
    Id(id): Id,
    Change(Manager(call), _): Change<Manager, Option<Nothing>>,
) -> Result<StatusCode> {
    service.delete_branch(call, id).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Get the routes
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/routes", tag = "branches", security(("key" = ["manager"])),
    responses((status = 200, description = "The whole table.", body = Routes)),
)]
async fn get_routes(State(app): State<App>, Manager(call): Manager, _: Query<Nothing>) -> Result<Response> {
    large(&app, app.service.get_routes(call)).await
}

/// Replace the routes
///
/// Bookings move to other cars if theirs could no longer be there in time. If they cannot, the table is refused, or with
/// `force` some are displaced.
#[utoipa::path(
    put, path = "/v1/fleets/{fleet}/routes", tag = "branches", security(("key" = ["manager"])),
    params(DryRun),
    request_body = NewRoutes,
    responses(
        (status = 200, description = "Replaced.", body = Changed<Routes>),
        (status = 409, description = "`in_use`: a live one-way booking would lose its way. Or `infeasible`, or `undecided`."),
    ),
)]
async fn put_routes(
    State(service): State<Service>,
    Manager(mut call): Manager,
    Query(query): Query<DryRun>,
    upload: Upload,
) -> Result<Response> {
    call.dry_run = query.dry_run;
    let (new, _slot) = make_repeatable(&mut call, upload).await?.parse().await?;
    written_aside(service.put_routes(call, new).await?).await
}
