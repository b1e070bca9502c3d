//! API keys.

use axum::Json;
use axum::extract::State;
use axum::http::{StatusCode, Uri, header};
use axum::response::IntoResponse;
use fleetfit_service::Service;
use fleetfit_wire::{Key, KeyWithSecret, NewKey, Page, PageQuery};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::answer::location;
use crate::extract::{Admin, Change, Id, Nothing, Query};
use crate::problem::Result;
use crate::state::App;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::default().routes(routes!(create_key, list_keys)).routes(routes!(get_key, revoke_key))
}

/// Make a key
///
/// It works at once. An admin that is limited to some fleets makes, sees and revokes only keys within them.
#[utoipa::path(
    post, path = "/v1/keys", tag = "keys", security(("key" = ["admin"])),
    request_body = NewKey,
    responses((status = 201, description = "Made.", body = KeyWithSecret, headers(("Location")))),
)]
async fn create_key(
    State(service): State<Service>,
    uri: Uri,
    Change(Admin(call), new): Change<Admin, NewKey>,
) -> Result<impl IntoResponse> {
    let made = service.create_key(call, new).await?;
    Ok((StatusCode::CREATED, [(header::LOCATION, location(uri.path(), &made.details.id))], Json(made)))
}

/// List keys
///
/// Oldest first, with those that are revoked.
#[utoipa::path(
    get, path = "/v1/keys", tag = "keys", security(("key" = ["admin"])),
    params(PageQuery),
    responses((status = 200, description = "A page of keys.", body = Page<Key>)),
)]
async fn list_keys(
    State(service): State<Service>,
    Admin(call): Admin,
    Query(query): Query<PageQuery>,
) -> Result<Json<Page<Key>>> {
    Ok(Json(service.list_keys(&call.caller, query).await?))
}

/// Get a key
#[utoipa::path(
    get, path = "/v1/keys/{id}", tag = "keys", security(("key" = ["admin"])),
    responses((status = 200, description = "What is known of it.", body = Key)),
)]
async fn get_key(
    State(service): State<Service>,
    Admin(call): Admin,
    Id(id): Id,
    _: Query<Nothing>,
) -> Result<Json<Key>> {
    Ok(Json(service.get_key(&call.caller, &id).await?))
}

/// Revoke a key
///
/// It stops working on every process within 5 seconds. To say it twice is harmless.
#[utoipa::path(
    delete, path = "/v1/keys/{id}", tag = "keys", security(("key" = ["admin"])),
    responses((status = 204, description = "Revoked.")),
)]
async fn revoke_key(
    State(service): State<Service>,
    Id(id): Id,
    Change(Admin(call), _): Change<Admin, Option<Nothing>>,
) -> Result<StatusCode> {
    service.revoke_key(call, &id).await?;
    Ok(StatusCode::NO_CONTENT)
}
