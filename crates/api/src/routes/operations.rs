//! Health and figures.

use axum::Json;
use axum::extract::State;
use axum::response::Response;
use fleetfit_service::Service;
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::answer::typed;
use crate::extract::Admin;
use crate::problem::{Failure, Result};
use crate::state::App;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::default().routes(routes!(check_health)).routes(routes!(check_readiness)).routes(routes!(get_metrics))
}

#[derive(Serialize, ToSchema)]
struct Health {
    #[schema(example = "ok")]
    status: &'static str,
}

const OK: Json<Health> = Json(Health { status: "ok" });

/// Check that the process is alive
#[utoipa::path(
    get, path = "/healthz", tag = "operations",
    responses((status = 200, description = "It is, whether or not it can reach the database.", body = Health)),
)]
async fn check_health() -> Json<Health> {
    OK
}

/// Check that it can take requests
#[utoipa::path(
    get, path = "/readyz", tag = "operations",
    responses(
        (status = 200, description = "It can.", body = Health),
        (status = 503, description = "`unavailable`: the database cannot be reached."),
    ),
)]
async fn check_readiness(State(service): State<Service>) -> Result<Json<Health>> {
    service.ready().await?;
    Ok(OK)
}

/// Get this process's figures, for Prometheus
#[utoipa::path(
    get, path = "/metrics", tag = "operations", security(("key" = ["admin"])),
    responses((status = 200, description = "The figures.", body = String, content_type = "application/openmetrics-text")),
)]
async fn get_metrics(State(app): State<App>, _: Admin) -> Result<Response> {
    let mut text = String::new();
    prometheus_client::encoding::text::encode(&mut text, &app.metrics.registry).map_err(Failure::internal)?;
    Ok(typed("application/openmetrics-text; version=1.0.0; charset=utf-8", text))
}
