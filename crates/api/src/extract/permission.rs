//! Who may use a route. A handler gets its [`Call`] only from one of these, so none can forget to ask.

use std::sync::Arc;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{HeaderMap, StatusCode, header};
use fleetfit_service::{Call, Caller};
use fleetfit_wire::Role;

use super::url::path_parameter;
use crate::problem::{Failure, Result};
use crate::state::App;

macro_rules! permission {
    ($(#[$doc:meta])* $name:ident, $least:expr) => {
        $(#[$doc])*
        pub struct $name(pub Call);

        impl FromRequestParts<App> for $name {
            type Rejection = Failure;

            async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self> {
                admit(parts, app, $least).await.map(Self)
            }
        }

        impl AsMut<Call> for $name {
            fn as_mut(&mut self) -> &mut Call {
                &mut self.0
            }
        }
    };
}

permission! {
    /// Any key.
    Searcher, Role::Search
}
permission! {
    /// Any but a `search` key. The service keeps a `booking` key to its own channel, and from forcing.
    Seller, Role::Booking
}
permission! {
    /// A `manager` or `admin` key.
    Manager, Role::Manager
}
permission! {
    /// An `admin` key.
    Admin, Role::Admin
}

/// On a route outside any fleet, the call's fleet is empty.
async fn admit(parts: &mut Parts, app: &App, least: Role) -> Result<Call> {
    let caller = authenticate(&parts.headers, app).await?;
    keep_to_rate(&caller, app)?;
    let fleet = path_parameter(parts, "fleet").await?;
    // Before the role and the body, so that all of another's fleet is the same 404.
    if let Some(fleet) = fleet.as_ref().filter(|fleet| !caller.sees_fleet(fleet)) {
        return Err(Failure::not_found(format!("There is no fleet {fleet:?}.")));
    }
    if caller.role < least {
        let (needed, held) = (least.name(), caller.role.name());
        return Err(Failure::forbidden(format!("This needs the role {needed}, and the key's role is {held}.")));
    }
    Ok(Call::new(caller, fleet.unwrap_or_default()))
}

async fn authenticate(headers: &HeaderMap, app: &App) -> Result<Arc<Caller>> {
    let refuse = |detail| Failure::new(StatusCode::UNAUTHORIZED, "unauthenticated", detail);
    let key = bearer(headers).ok_or_else(|| refuse("Send a key, in the header `Authorization: Bearer KEY`."))?;
    app.service.authenticate(key).await?.ok_or_else(|| refuse("The key is unknown, or has been revoked."))
}

fn bearer(headers: &HeaderMap) -> Option<&str> {
    let (scheme, key) = str::from_utf8(headers.get(header::AUTHORIZATION)?.as_bytes()).ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then_some(key.trim())
}

fn keep_to_rate(caller: &Caller, app: &App) -> Result<()> {
    let Some(rates) = &app.rates else { return Ok(()) };
    rates.check_key(&caller.key_id).map_err(|refusal| {
        let detail = format!("This key is past its rate limit of {} a second.", refusal.quota().burst_size());
        Failure::new(StatusCode::TOO_MANY_REQUESTS, "rate_limited", detail)
    })
}
