//! Every error, as `application/problem+json`.

use std::fmt::Display;

use axum::Json;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use fleetfit_service::Error;
use fleetfit_wire::Problem;

pub const PROBLEM_JSON: &str = "application/problem+json";

pub type Result<T, E = Failure> = std::result::Result<T, E>;

#[derive(Debug)]
pub struct Failure(Box<Problem>);

impl Failure {
    pub fn new(status: StatusCode, code: &str, detail: impl Into<String>) -> Self {
        Self(Box::new(Problem {
            // RFC 9457's way to say that the title is the status's own. `code` tells the kinds apart.
            type_uri: "about:blank".into(),
            title: status.canonical_reason().unwrap_or_default().into(),
            status: status.as_u16(),
            code: code.into(),
            detail: detail.into(),
            ..Problem::default()
        }))
    }

    pub fn malformed(detail: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, "malformed", detail)
    }

    pub fn forbidden(detail: impl Into<String>) -> Self {
        Self::new(StatusCode::FORBIDDEN, "forbidden", detail)
    }

    pub fn not_found(detail: impl Into<String>) -> Self {
        Self::new(StatusCode::NOT_FOUND, "not_found", detail)
    }

    pub fn too_large(detail: impl Into<String>) -> Self {
        Self::new(StatusCode::PAYLOAD_TOO_LARGE, "too_large", detail)
    }

    pub fn invalid(pointer: impl Into<String>, detail: impl Into<String>) -> Self {
        Error::invalid(pointer, detail).into()
    }

    pub fn busy(detail: impl Into<String>) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "busy", detail)
    }

    /// The cause goes to the log alone: it may name another channel's business.
    pub fn internal(cause: impl Display) -> Self {
        tracing::error!(cause = cause.to_string(), "a request failed");
        let detail = "This is a fault in fleetfit. Its log has the cause, under this answer's X-Request-Id.";
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "internal", detail)
    }

    pub fn status(&self) -> StatusCode {
        StatusCode::from_u16(self.0.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
    }

    fn with(mut self, add: impl FnOnce(&mut Problem)) -> Self {
        add(&mut self.0);
        self
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let detail = error.to_string();
        match error {
            Error::Invalid(errors) => {
                Self::new(StatusCode::UNPROCESSABLE_ENTITY, "invalid", detail).with(|problem| problem.errors = errors)
            }
            Error::Unsettled(file) => Self::new(StatusCode::UNPROCESSABLE_ENTITY, "invalid", detail)
                .with(|problem| (problem.errors, problem.file) = (vec![file.0], Some(file.1))),
            Error::Malformed(_) => Self::malformed(detail),
            Error::TooLarge(_) => Self::too_large(detail),
            Error::NotFound(_) => Self::not_found(detail),
            Error::Forbidden(_) => Self::forbidden(detail),
            Error::AlreadyExists(_) => Self::new(StatusCode::CONFLICT, "already_exists", detail),
            Error::WrongStatus(_) => Self::new(StatusCode::CONFLICT, "wrong_status", detail),
            Error::InUse(_) => Self::new(StatusCode::CONFLICT, "in_use", detail),
            Error::HistoryChanged => Self::new(StatusCode::CONFLICT, "history_changed", detail),
            Error::EventsExpired(_) => Self::new(StatusCode::GONE, "events_expired", detail),
            Error::Stale => Self::new(StatusCode::PRECONDITION_FAILED, "stale", detail),
            Error::IdempotencyMismatch => Self::new(StatusCode::UNPROCESSABLE_ENTITY, "idempotency_mismatch", detail),
            Error::Infeasible(refusal) => Self::new(StatusCode::CONFLICT, "infeasible", detail).with(|problem| {
                problem.decision = Some(refusal.decision);
                problem.reason = Some(refusal.reason);
                problem.booking = refusal.booking;
            }),
            Error::Undecided(decision) => {
                Self::new(StatusCode::CONFLICT, "undecided", detail).with(|problem| problem.decision = Some(*decision))
            }
            Error::TooCostly(decision) => Self::new(StatusCode::CONFLICT, "too_costly", detail).with(|problem| {
                problem.transfer_cost = decision.transfer_cost;
                problem.decision = Some(*decision);
            }),
            Error::Busy(_) => Self::busy(detail),
            Error::Unavailable(cause) => {
                // The cause may name the database's host and user.
                tracing::warn!(cause, "the database cannot be reached");
                let detail = "The database cannot be reached. A write may have been stored or not: \
                              send it again with the same Idempotency-Key.";
                Self::new(StatusCode::SERVICE_UNAVAILABLE, "unavailable", detail)
            }
            Error::Internal(cause) => Self::internal(cause),
        }
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let status = self.status();
        let mut response = (status, Json(self.0)).into_response();
        let headers = response.headers_mut();
        headers.insert(header::CONTENT_TYPE, HeaderValue::from_static(PROBLEM_JSON));
        if status == StatusCode::UNAUTHORIZED {
            headers.insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
        // The lowest rate limit is one request a second, so a second is always long enough.
        if matches!(status, StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE) {
            headers.insert(header::RETRY_AFTER, HeaderValue::from_static("1"));
        }
        response
    }
}
