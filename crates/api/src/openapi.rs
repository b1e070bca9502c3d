//! The OpenAPI document: each handler's own annotations, and what all routes have in common.

use fleetfit_wire::{Problem, Role, WebhookEvent};
use utoipa::OpenApi;
use utoipa::openapi::path::{Operation, ParameterBuilder, ParameterIn};
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};
use utoipa::openapi::{Array, Content, Header, ObjectBuilder, Ref, RefOr, Required, ResponseBuilder, Schema, Type};

use crate::extract::IDEMPOTENCY_KEY_BYTES;
use crate::problem::PROBLEM_JSON;
use crate::routes;

#[derive(OpenApi)]
#[openapi(
    info(title = "fleetfit", description = include_str!("openapi.md")),
    components(schemas(Problem, WebhookEvent)),
    tags(
        (name = "search", description = "What can be booked."),
        (name = "bookings", description = "From a request to the cars' return."),
        (name = "fleets", description = "Each fleet has its own cars, bookings and time zone."),
        (name = "vehicles", description = "A fleet's cars. Their models are the fleet's models."),
        (name = "maintenance", description = "Periods in which a car cannot be rented."),
        (name = "branches", description = "Where cars are picked up and returned, and the routes between."),
        (name = "transfers", description = "Empty drives from one branch to another."),
        (name = "planning", description = "The fleet as its manager sees it."),
        (name = "reports", description = "A manager's questions. Nothing is stored."),
        (name = "documents", description = "A whole fleet at once."),
        (name = "webhooks", description = "A fleet's events, posted to a URL as a `WebhookEvent`."),
        (name = "keys", description = "Who may use the API."),
        (name = "operations", description = "For whoever runs the service."),
    )
)]
struct Outline;

/// They are posted only because their question needs a body.
const QUESTIONS: [&str; 3] = ["find_alternatives", "try_scenario", "decide_document"];

pub fn openapi() -> utoipa::openapi::OpenApi {
    let mut document = Outline::openapi().merge_from(routes::all().into_openapi());
    let bearer = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    let components = document.components.get_or_insert_default();
    components.add_security_scheme("key", bearer);
    components.schemas.iter_mut().for_each(|(name, schema)| refer_to_argument(name, schema));
    for (path, item) in &mut document.paths.paths {
        item.get.iter_mut().for_each(|operation| complete(path, operation, false));
        for operation in [&mut item.post, &mut item.put, &mut item.patch, &mut item.delete].into_iter().flatten() {
            let writes = !QUESTIONS.contains(&operation.operation_id.as_deref().unwrap_or_default());
            complete(path, operation, writes);
        }
    }
    document
}

/// utoipa copies `Booking` into `Page_Booking`, and a generated client would have two types for it.
fn refer_to_argument(name: &str, schema: &mut RefOr<Schema>) {
    match (name.split_once('_'), schema) {
        (Some(("Changed", resource)), RefOr::T(Schema::AllOf(parts))) => {
            parts.items[0] = Ref::from_schema_name(resource).into();
        }
        (Some(("Page", item)), RefOr::T(Schema::Object(page))) => {
            page.properties.insert("items".into(), Array::new(Ref::from_schema_name(item)).into());
        }
        _ => {}
    }
}

fn complete(path: &str, operation: &mut Operation, writes: bool) {
    let Some(least) = least_role(operation) else { return describe_answers(operation) };
    let roles: Vec<_> = Role::ALL.iter().filter(|role| **role >= least).map(|role| role.name()).collect();
    let description = operation.description.take().map(|text| text + "\n\n").unwrap_or_default();
    operation.description = Some(format!("{description}Roles: `{}`.", roles.join("`, `")));

    let has_revision = !path.contains("/transfers/") && !path.contains("/keys/");
    let edits = writes && ((path.contains("{id}") && has_revision) || path.ends_with("{fleet}"));
    let takes_body = writes || operation.request_body.is_some();
    add_parameters(path, operation, writes, edits);
    leave_null_out_of_body(operation);
    for (applies, status, meaning) in [
        (takes_body, "400", "`malformed`: the body does not parse."),
        (true, "401", "`unauthenticated`: there is no key, or it is not valid."),
        (writes || least > Role::Search, "403", "`forbidden`: the key may not do this."),
        (path.contains('{'), "404", "`not_found`: the path names nothing that the key may see."),
        (takes_body, "408", "`too_slow`: the body stalled."),
        (edits, "412", "`stale`: it has been edited since the version in `If-Match`."),
        (takes_body, "413", "`too_large`: the body is past its limit."),
        (!writes && path.starts_with("/v1"), "422", "`invalid`: `errors` says which value and why."),
        (writes, "422", "`invalid`: `errors` says which value and why. Or `idempotency_mismatch`."),
        (true, "429", "`rate_limited`: the key is past its rate limit."),
        (true, "503", "`busy`: a queue is full. `unavailable`: the database cannot be reached."),
    ] {
        if applies {
            operation
                .responses
                .responses
                .entry(status.into())
                .or_insert(ResponseBuilder::new().description(meaning).into());
        }
    }
    describe_answers(operation);
}

/// utoipa has an optional body as one that may be null, and generated clients then cannot leave it out.
fn leave_null_out_of_body(operation: &mut Operation) {
    let Some(RefOr::T(body)) = &mut operation.request_body else { return };
    for content in body.content.values_mut() {
        let RefOr::T(Content { schema, .. }) = content else { continue };
        if let Some(RefOr::T(Schema::OneOf(choices))) = schema {
            *schema = choices.items.iter().find(|choice| matches!(choice, RefOr::Ref(_))).cloned();
        }
    }
}

/// A handler names it as the scope of its security requirement, whose fields utoipa keeps private.
fn least_role(operation: &Operation) -> Option<Role> {
    Role::named(serde_json::to_value(&operation.security).ok()?.pointer("/0/key/0")?.as_str()?)
}

fn add_parameters(path: &str, operation: &mut Operation, writes: bool, edits: bool) {
    let text = || ObjectBuilder::new().schema_type(Type::String);
    let key = text().min_length(Some(1)).max_length(Some(IDEMPOTENCY_KEY_BYTES));
    let parameter = |name: &str, place, required, description: &str| {
        ParameterBuilder::new().name(name).parameter_in(place).required(required).description(Some(description))
    };
    let in_path = |name, description| parameter(name, ParameterIn::Path, Required::True, description);
    let header = |name, description| parameter(name, ParameterIn::Header, Required::False, description);
    let retry = "Your own name for this request. Sent again, it gets the first answer and changes nothing more.";
    let shared = [
        (path.contains("{fleet}"), in_path("fleet", "The fleet's id.").schema(Some(text()))),
        (path.contains("{id}"), in_path("id", "Its id, percent-encoded.").schema(Some(text()))),
        (writes, header("Idempotency-Key", retry).schema(Some(key))),
        (edits, header("If-Match", "Go ahead only if this is still its `ETag`.").schema(Some(text()))),
    ];
    let shared = shared.into_iter().filter(|(applies, _)| *applies).map(|(_, parameter)| RefOr::T(parameter.build()));
    let all: Vec<_> = shared.chain(operation.parameters.take().unwrap_or_default()).collect();
    operation.parameters = (!all.is_empty()).then_some(all);
}

/// Every error is a problem, and a header means the same wherever it is.
fn describe_answers(operation: &mut Operation) {
    for (status, response) in &mut operation.responses.responses {
        let RefOr::T(response) = response else { continue };
        if !status.starts_with('2') {
            let problem = Content::new(Some(Ref::from_schema_name("Problem")));
            response.content.entry(PROBLEM_JSON.into()).or_insert(RefOr::T(problem));
        }
        if status == "429" || status == "503" {
            let seconds = Header::new(ObjectBuilder::new().schema_type(Type::Integer));
            response.headers.insert("Retry-After".into(), RefOr::T(seconds));
        }
        for (name, header) in &mut response.headers {
            let RefOr::T(header) = header else { continue };
            let meaning = match name.as_str() {
                "ETag" => "Its `revision` in quotes, for `If-Match`.",
                "Location" => "Its path.",
                "Retry-After" => "How many seconds to wait.",
                _ => continue,
            };
            header.description = Some(meaning.into());
        }
    }
}

#[cfg(test)]
mod tests {
    use std::{env, fs};

    #[test]
    fn the_committed_document_is_current() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../openapi/fleetfit.json");
        let current = super::openapi().to_pretty_json().unwrap() + "\n";
        if env::var_os("UPDATE_OPENAPI").is_some() {
            fs::write(path, &current).unwrap();
        }
        let is_current = fs::read_to_string(path).unwrap() == current;
        assert!(is_current, "Run this test with UPDATE_OPENAPI=1, and see that openapi/fleetfit.json has only grown.");
    }
}
