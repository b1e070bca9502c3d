//! Webhooks.

use axum::Json;
use axum::extract::State;
use axum::http::{StatusCode, Uri};
use fleetfit_service::Service;
use fleetfit_wire::{NewWebhook, Page, PageQuery, Webhook, WebhookPatch, WebhookWithSecret};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::answer::{Created, Tagged};
use crate::extract::{Change, Id, Manager, Nothing, Query};
use crate::problem::Result;
use crate::state::App;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::default()
        .routes(routes!(create_webhook, list_webhooks))
        .routes(routes!(get_webhook, update_webhook, delete_webhook))
        .routes(routes!(rotate_webhook_secret))
}

/// Add a webhook
///
/// Each event is posted to it as a `WebhookEvent`, in order and at least once, and signed as Standard Webhooks has it.
/// `webhook-id` is the event's `id`. A 2xx within 15 seconds acknowledges; anything else is tried again after a second,
/// and then ever later. A 410, or three days of failure, disables it.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/webhooks", tag = "webhooks", security(("key" = ["manager"])),
    request_body = NewWebhook,
    responses((status = 201, description = "Added.", body = WebhookWithSecret, headers(("ETag"), ("Location")))),
)]
async fn create_webhook(
    State(service): State<Service>,
    uri: Uri,
    Change(Manager(call), new): Change<Manager, NewWebhook>,
) -> Result<Created<WebhookWithSecret>> {
    Ok(Created::under(uri.path(), service.create_webhook(call, new).await?))
}

/// List webhooks
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/webhooks", tag = "webhooks", security(("key" = ["manager"])),
    params(PageQuery),
    responses((status = 200, description = "A page of webhooks.", body = Page<Webhook>)),
)]
async fn list_webhooks(
    State(service): State<Service>,
    Manager(call): Manager,
    Query(query): Query<PageQuery>,
) -> Result<Json<Page<Webhook>>> {
    Ok(Json(service.list_webhooks(call, query).await?))
}

/// Get a webhook
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/webhooks/{id}", tag = "webhooks", security(("key" = ["manager"])),
    responses((status = 200, description = "The webhook.", body = Webhook, headers(("ETag")))),
)]
async fn get_webhook(
    State(service): State<Service>,
    Manager(call): Manager,
    Id(id): Id,
    _: Query<Nothing>,
) -> Result<Tagged<Webhook>> {
    Ok(Tagged(service.get_webhook(call, id).await?))
}

/// Change a webhook
///
/// Also to pause it, to enable it again, or to have events sent again.
#[utoipa::path(
    patch, path = "/v1/fleets/{fleet}/webhooks/{id}", tag = "webhooks", security(("key" = ["manager"])),
    request_body = WebhookPatch,
    responses((status = 200, description = "Changed.", body = Webhook, headers(("ETag")))),
)]
async fn update_webhook(
    State(service): State<Service>,
    Id(id): Id,
    Change(Manager(call), patch): Change<Manager, WebhookPatch>,
) -> Result<Tagged<Webhook>> {
    Ok(Tagged(service.update_webhook(call, id, patch).await?))
}

/// Remove a webhook
#[utoipa::path(
    delete, path = "/v1/fleets/{fleet}/webhooks/{id}", tag = "webhooks", security(("key" = ["manager"])),
    responses((status = 204, description = "Removed.")),
)]
async fn delete_webhook(
    State(service): State<Service>,
    Id(id): Id,
    Change(Manager(call), _): Change<Manager, Option<Nothing>>,
) -> Result<StatusCode> {
    service.delete_webhook(call, id).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Give a webhook a new secret
///
/// For a day the one before signs too, so that the receiver can change over.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/webhooks/{id}/rotate", tag = "webhooks", security(("key" = ["manager"])),
    responses((status = 200, description = "It has one.", body = WebhookWithSecret, headers(("ETag")))),
)]
async fn rotate_webhook_secret(
    State(service): State<Service>,
    Id(id): Id,
    Change(Manager(call), _): Change<Manager, Option<Nothing>>,
) -> Result<Tagged<WebhookWithSecret>> {
    Ok(Tagged(service.rotate_webhook_secret(call, id).await?))
}
