//! The handlers, by resource. In an annotation, the scope of `key` is the least role that may use the route.

mod bookings;
mod branches;
mod documents;
mod files;
mod fleets;
mod keys;
mod maintenance;
mod operations;
mod planning;
mod reports;
mod search;
mod steps;
mod transfers;
mod vehicles;
mod webhooks;

use utoipa_axum::router::OpenApiRouter;

use crate::state::App;

pub fn all() -> OpenApiRouter<App> {
    OpenApiRouter::default()
        .merge(bookings::routes())
        .merge(branches::routes())
        .merge(documents::routes())
        .merge(files::routes())
        .merge(fleets::routes())
        .merge(keys::routes())
        .merge(maintenance::routes())
        .merge(operations::routes())
        .merge(planning::routes())
        .merge(reports::routes())
        .merge(search::routes())
        .merge(steps::routes())
        .merge(transfers::routes())
        .merge(vehicles::routes())
        .merge(webhooks::routes())
}
