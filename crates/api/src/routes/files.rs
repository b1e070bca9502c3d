//! A fleet's records as spreadsheets.

use axum::extract::State;
use axum::response::Response;
use fleetfit_wire::{FileExportQuery, FileImportQuery, FileKind, FileReport};
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::answer::{File, attachment, written_aside};
use crate::extract::{FileQuery, Kind, KindOrAuto, Manager, Query, Upload, make_repeatable};
use crate::problem::Result;
use crate::state::App;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::default().routes(routes!(import_file)).routes(routes!(export_file))
}

/// Import a spreadsheet
///
/// The body is the file: CSV, TSV, xlsx, xls, ods or an HTML table. Its format, encoding, delimiter and header are found
/// from its bytes, and the usual headers, statuses and months of seven languages are known.
///
/// | kind | fields | optional fields |
/// | --- | --- | --- |
/// | `vehicles` | `id`, `model` | `plate`, `in_service_from`, `retired_from`, `status`, `retired`, `in_service`, `home_branch`, `branch` |
/// | `maintenance` | `vehicle`, `start` | `end`, `days`, `start_time`, `end_time`, `branch`, `note`, `status`, `cancelled`, `id` |
/// | `bookings` | `start`; `end`, `days` or `end_time`; `models` or `vehicles` | `start_time`, `quantity`, `reference`, `pinned`, `pickup_branch`, `return_branch`, `status`, `cancelled`, `id`, `channel`, `expires_at`, `picked_up_at` |
/// | `branches` | `id` | `name` |
/// | `routes` | `from`, `to`, `minutes` or `hours`; or a square table of minutes | `cost` |
///
/// The query also takes these, each as often as needed:
///
/// | option | meaning |
/// | --- | --- |
/// | `column.FIELD=Header` | Read a field from this column, as in `column.id=prefixo`. With no header, leave it unread. |
/// | `status.STATUS=Word` | The file's own word for a status, as in `status.confirmed=Open`. |
/// | `where.Header=Value` | Read only the rows that have this value. |
///
/// An `end` with no time of day is the last day taken. All rows are stored or none, unless `skip_invalid` is set. Rows
/// that are already stored count as `unchanged`, so a file can be sent twice. With `update`, a blank cell clears its field,
/// a column that is absent changes nothing, a missing row deletes nothing, and a new status is the step that leads to it.
#[utoipa::path(
    post, path = "/v1/fleets/{fleet}/import/{kind}", tag = "documents", security(("key" = ["manager"])),
    params(
        ("kind" = inline(ImportKind), Path, description = "What the file lists. `auto` finds that from its headers."),
        FileImportQuery,
    ),
    request_body(content = inline(File), content_type = "application/octet-stream"),
    responses(
        (status = 200, description = "What was stored, or on a dry run would be.", body = FileReport),
        (status = 400, description = "`malformed`: the file is empty, damaged, or in another format."),
        (status = 409, description = "`infeasible`, with a `reason` that names `rows`; or `undecided`."),
        (status = 413, description = "`too_large`: the file, or what it unpacks to, is past a limit."),
    ),
)]
async fn import_file(
    State(app): State<App>,
    Manager(mut call): Manager,
    KindOrAuto(kind): KindOrAuto,
    FileQuery { query, choices }: FileQuery,
    upload: Upload,
) -> Result<Response> {
    let Upload { bytes, slot, .. } = make_repeatable(&mut call, upload).await?;
    // A small workbook can unpack to a large one.
    let _slot = match slot {
        Some(slot) => slot,
        None => app.uploads.take().await?,
    };
    written_aside(app.service.import_file(call, kind, query, choices, bytes).await?).await
}

/// Export a spreadsheet
///
/// All records of a kind, in a file that imports again as it is. Of bookings it has the live ones; with a period or a
/// `status` it has all that match, finished ones too. A period also narrows maintenance. No cell runs as a formula: in CSV
/// and TSV, text that starts with `=`, `+`, `-` or `@` gets an apostrophe, which an import removes.
#[utoipa::path(
    get, path = "/v1/fleets/{fleet}/export/{kind}", tag = "documents", security(("key" = ["manager"])),
    params(("kind" = inline(FileKind), Path, description = "What the file lists."), FileExportQuery),
    responses((status = 200, description = "The file.", content(
        // First, since a generated client reads every format as it does the first.
        (inline(File) = "application/octet-stream"),
        (String = "text/csv"),
        (String = "text/tab-separated-values"),
        (inline(File) = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    ))),
)]
async fn export_file(
    State(app): State<App>,
    Manager(call): Manager,
    Kind(kind): Kind,
    Query(query): Query<FileExportQuery>,
) -> Result<Response> {
    let _slot = app.downloads.take().await?;
    let format = query.format;
    Ok(attachment(kind.name(), format, app.service.export_file(call, kind, query).await?))
}

#[derive(ToSchema)]
#[schema(rename_all = "snake_case")]
#[expect(dead_code, reason = "only its schema is used")]
enum ImportKind {
    Auto,
    Vehicles,
    Maintenance,
    Bookings,
    Branches,
    Routes,
}
