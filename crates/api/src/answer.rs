//! Answers that are more than their JSON.

use axum::Json;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use fleetfit_wire::{Booking, Branch, Changed, Displacement, FileFormat, Fleet, Maintenance, Stepped, Vehicle};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Serialize;
use utoipa::ToSchema;

use crate::problem::Result;
use crate::slots::aside;
use crate::state::App;

/// Something with a path and an `ETag` of its own.
pub trait Resource: Serialize {
    fn id(&self) -> &str;
    fn revision(&self) -> u32;
}

macro_rules! resources {
    ($($name:ty),*) => {$(
        impl Resource for $name {
            fn id(&self) -> &str {
                &self.id
            }

            fn revision(&self) -> u32 {
                self.revision
            }
        }
    )*};
}
resources!(Fleet, Branch, Vehicle, Maintenance, Booking);

impl Resource for Stepped {
    fn id(&self) -> &str {
        self.booking.id()
    }

    fn revision(&self) -> u32 {
        self.booking.revision()
    }
}

resources!(fleetfit_wire::Webhook);

impl Resource for fleetfit_wire::WebhookWithSecret {
    fn id(&self) -> &str {
        self.webhook.id()
    }

    fn revision(&self) -> u32 {
        self.webhook.revision()
    }
}

impl<T: Resource> Resource for Changed<T> {
    fn id(&self) -> &str {
        self.resource.id()
    }

    fn revision(&self) -> u32 {
        self.resource.revision()
    }
}

/// 200, with an `ETag`.
pub struct Tagged<T>(pub T);

impl<T: Resource> IntoResponse for Tagged<T> {
    fn into_response(self) -> Response {
        ([(header::ETAG, format!("\"{}\"", self.0.revision()))], Json(self.0)).into_response()
    }
}

/// 201, with a `Location` and an `ETag`.
pub struct Created<T> {
    location: String,
    resource: T,
}

impl<T: Resource> Created<T> {
    /// `collection` is the path that was posted to.
    pub fn under(collection: &str, resource: T) -> Self {
        Self { location: location(collection, resource.id()), resource }
    }
}

impl<T: Resource> IntoResponse for Created<T> {
    fn into_response(self) -> Response {
        (StatusCode::CREATED, [(header::LOCATION, self.location)], Tagged(self.resource)).into_response()
    }
}

/// 204; or 200 with the bookings that the removal displaced, if there are any.
pub struct Removed(pub Vec<String>);

impl IntoResponse for Removed {
    fn into_response(self) -> Response {
        match self.0 {
            displaced if displaced.is_empty() => StatusCode::NO_CONTENT.into_response(),
            displaced => Json(Displacement { displaced }).into_response(),
        }
    }
}

pub fn location(collection: &str, id: &str) -> String {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
    format!("{collection}/{}", utf8_percent_encode(id, RESERVED))
}

/// For an answer that grows with the fleet: it waits for a slot before it is made.
pub async fn large<T>(app: &App, make: impl Future<Output = fleetfit_service::Result<T>>) -> Result<Response>
where
    T: Serialize + Send + 'static,
{
    let _slot = app.downloads.take().await?;
    written_aside(make.await?).await
}

pub async fn written_aside(answer: impl Serialize + Send + 'static) -> Result<Response> {
    aside(move || Ok(Json(answer).into_response())).await
}

pub fn typed(content_type: &'static str, body: impl IntoResponse) -> Response {
    ([(header::CONTENT_TYPE, HeaderValue::from_static(content_type))], body).into_response()
}

/// A file to save. Its name must be fit for a header.
pub fn attachment(name: &str, format: FileFormat, file: Vec<u8>) -> Response {
    let content_type = match format {
        FileFormat::Csv => "text/csv; charset=utf-8",
        FileFormat::Tsv => "text/tab-separated-values; charset=utf-8",
        FileFormat::Xlsx => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    };
    let disposition = format!("attachment; filename=\"{name}.{}\"", format.name());
    ([(header::CONTENT_DISPOSITION, disposition)], typed(content_type, file)).into_response()
}

/// Bytes, as the OpenAPI document has them.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
pub struct File(#[expect(dead_code, reason = "only its schema is used")] Vec<u8>);
