//! Exports that a real spreadsheet program has opened and saved. It is too large to install for each run of CI.

use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use super::*;

const KINDS: [&str; 5] = ["branches", "routes", "vehicles", "maintenance", "bookings"];

/// Opens `folder/KIND.FROM` for each kind, and saves it in the folder `to`.
fn convert(folder: &Path, from: &str, format: &str, to: &Path) {
    let mut command = Command::new("soffice");
    command.arg(format!("-env:UserInstallation=file://{}", to.with_file_name("profile").display()));
    command.args(["--headless", "--convert-to", format, "--outdir"]).arg(to);
    command.args((from == "csv").then_some("--infilter=CSV:44,34,76,1"));
    let output = command.args(KINDS.map(|kind| folder.join(format!("{kind}.{from}")))).output().unwrap();
    assert!(output.status.success(), "{output:?}");
}

fn firm(app: &App, id: &str) -> Client {
    let fleet = app.fleet_with(json!({"id": id, "time_zone": "Europe/Lisbon"}), &[]);
    fleet.add_branches(&["LIS", "01"], &[("LIS", "01", 180, 60)]);
    let held = "ref,start,end,models,status,expires_at\n007,2031-07-01 10:00,2031-07-03 00:00,IDAR,held,2031-05-02T10:00:00.123Z";
    for (kind, file) in SAMPLES.into_iter().chain([("bookings", held)]) {
        import(&fleet, kind, file).expect(200);
    }
    fleet
}

#[test]
fn an_export_that_is_edited_and_saved_in_any_format_updates_the_fleet() {
    if Command::new("soffice").arg("--version").output().is_err() {
        return eprintln!("skipped: LibreOffice is not installed");
    }
    let (app, scratch) = (App::start(), TempDir::new().unwrap());
    let (fleet, exported) = (firm(&app, "test"), scratch.path());
    let export = |fleet: &Client| KINDS.map(|kind| fleet.get(&format!("/export/{kind}")).text());
    let original = export(&fleet);
    let edits = [
        (",LIS\r", ",Lisbon\r"),
        (",180,", ",175,"),
        ("AB-07-LM", "ZZ-07-LM"),
        ("Annual inspection", "MOT"),
        ("2031-06-20", "2031-06-19"),
    ];
    let mut expected = original.clone();
    for ((kind, (old, new)), text) in KINDS.into_iter().zip(edits).zip(&mut expected) {
        *text = text.replacen(old, new, 1);
        fs::write(exported.join(format!("{kind}.csv")), text).unwrap();
    }
    let restore = || {
        KINDS
            .iter()
            .zip(&original)
            .for_each(|(kind, file)| assert_eq!(update(&fleet, kind, file)[..2], [0, 1], "{kind}"))
    };
    let expect_edits = |folder: &Path, extension: &str| {
        for kind in KINDS {
            let file = fs::read(folder.join(format!("{kind}.{extension}"))).unwrap();
            assert_eq!(update(&fleet, "auto", file)[..2], [0, 1], "{kind} in {}", folder.display());
        }
        assert_eq!(export(&fleet), expected, "in {}", folder.display());
    };

    // From CSV, a spreadsheet makes numbers of the ids and drops their zeros.
    let folder = exported.join("from-csv");
    convert(exported, "csv", "ods", &folder);
    expect_edits(&folder, "ods");
    for kind in KINDS {
        fs::write(exported.join(format!("{kind}.xlsx")), fleet.get(&format!("/export/{kind}?format=xlsx")).bytes)
            .unwrap();
    }
    for format in ["xlsx", "xls", "ods", "html", "csv:Text - txt - csv (StarCalc):59,34,76"] {
        let extension = format.split(':').next().unwrap();
        restore();
        convert(exported, "xlsx", format, &exported.join(extension));
        expect_edits(&exported.join(extension), extension);
    }
}
