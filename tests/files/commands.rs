//! `fleetfit import` and `fleetfit export`.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

use super::*;
use crate::support::{ADMIN_KEY, fail, fleetfit, succeed};

/// A service, and a folder that holds the samples.
struct Desk(App, TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(App::start(), TempDir::new().unwrap());
        SAMPLES.iter().for_each(|(kind, sample)| desk.save(&format!("{kind}.csv"), sample));
        desk
    }

    fn save(&self, name: &str, content: &str) {
        fs::write(self.1.path().join(name), content).unwrap();
    }

    fn run(&self, arguments: &str) -> Command {
        let mut command = fleetfit();
        command.args(arguments.split(' ')).current_dir(&self.1);
        command.env("FLEETFIT_URL", self.0.url("")).env("FLEETFIT_KEY", ADMIN_KEY).env("FLEETFIT_FLEET", "lisbon");
        command
    }
}

#[test]
fn a_fleet_moves_in_as_tables_and_on_as_a_document() {
    let desk = Desk::new();
    let say = |arguments| succeed(&mut desk.run(arguments));
    assert_says(say("import vehicles vehicles.csv --create --time-zone Europe/Lisbon"), &["Fleet No", "6 created"]);
    assert_says(say("import maintenance maintenance.csv"), &["3 created"]);
    assert_says(say("import bookings bookings.csv --dry-run"), &["Café Aurora", "2031-06-21 00:00", "5 would be"]);
    assert_says(say("import bookings bookings.csv --json"), &["\"created\":5"]);

    say("export bookings out.XLSX");
    assert!(fs::read(desk.1.path().join("out.XLSX")).unwrap().starts_with(b"PK"));
    assert_says(say("import bookings out.XLSX"), &["0 created, 5 unchanged"]);
    assert_says(say("export vehicles --format tsv"), &["01035\tCDMR"]);

    say("export fleet lisbon.json");
    let porto = desk.0.fleet_with(json!({"id": "porto"}), &[]);
    assert_says(say("import fleet lisbon.json --fleet porto --dry-run"), &["would add 6 vehicles", "5 bookings"]);
    assert_eq!(porto.list("/vehicles").len(), 0);
    say("import fleet lisbon.json --fleet porto");
    assert_eq!(say("export fleet --fleet porto"), say("export fleet"));
}

#[test]
fn branches_are_shown_and_move_with_their_fleet() {
    let desk = Desk::new();
    let say = |arguments| succeed(&mut desk.run(arguments));
    let lisbon = desk.0.fleet_with(json!({"id": "lisbon"}), &[("V1", "A")]);
    lisbon.add_branches(&["LIS", "FAO"], &[("LIS", "FAO", 180, 60)]);
    desk.save("trip.csv", "start,days,models,pickup_branch,return_branch\n2031-06-01,2,A,fao,lis");
    assert_says(say("import bookings trip.csv --dry-run"), &["BRANCH", "FAO to LIS"]);
    say("import bookings trip.csv");

    say("export fleet lisbon.json");
    assert_says(say("import fleet lisbon.json --create --fleet copy"), &["Added 2 branches, 1 routes, 1 vehicles"]);
    assert_eq!(say("export fleet --fleet copy"), say("export fleet"));
}

#[test]
fn a_refusal_names_the_place_and_the_flag_that_helps() {
    let desk = Desk::new();
    desk.0.fleet_with(json!({"id": "lisbon"}), &[("A", "CDMR")]);
    let complaint = |arguments, code| fail(&mut desk.run(arguments), code);

    desk.save("bad.csv", "Pickup,Days,Luokka\n01/06/2031,1,CDMR\n01/06/2031,1,CDMR\n02/06/2031,x,CDMR");
    assert_says(complaint("import bookings bad.csv", 2), &["`--column models=Luokka`"]);
    assert_says(complaint("import bookings bad.csv --column models=Luokka", 2), &["`--date-order`"]);
    let settled = "import bookings bad.csv --column models=Luokka --date-order dmy";
    assert_says(complaint(settled, 2), &["4    Days    \"x\" is not a whole number", "--skip-invalid"]);
    assert_says(succeed(desk.run(settled).arg("--skip-invalid")), &["1 created, 0 unchanged, 2 skipped"]);

    desk.save("full.csv", "start,days,models\n2031-06-01,2,CDMR");
    assert_says(complaint("import bookings full.csv", 1), &["row 2"]);
    desk.save("bad.json", "{\"maintenance\": [\n{\"vehicle\": \"Z\", \"start_date\": \"2031-06-01\", \"days\": 1}]}");
    assert_says(complaint("import fleet bad.json", 2), &["line 2", "unknown vehicle"]);
    assert_says(complaint("import vehicles absent.csv", 2), &["cannot read absent.csv"]);

    desk.save("large.csv", &"id,model\n".repeat(1 << 20));
    assert_says(complaint("import vehicles large.csv --key wrong", 2), &["key is unknown"]);
    assert_says(complaint("export vehicles vehicles.csv --fleet nowhere", 2), &["no fleet"]);
    assert_eq!(fs::read_to_string(desk.1.path().join("vehicles.csv")).unwrap(), VEHICLES);
}

#[test]
fn next_weeks_file_updates_and_history_is_exported() {
    let desk = Desk::new();
    desk.0.fleet_with(json!({"id": "lisbon"}), &[("A", "CDMR")]);
    let say = |arguments: &str| succeed(&mut desk.run(arguments));
    let week =
        |end, status| format!("Ref,Start,End,Class,Status,Firm\nK1,2031-06-01,{end},CDMR,{status},us\nK2,x,x,x,x,them");
    let import = "import auto week.csv --where Firm=us --status confirmed=Open";

    desk.save("week.csv", &week("2031-06-03", "Open"));
    assert_says(fail(&mut desk.run("import auto week.csv --where Firm=us"), 2), &["`--status confirmed=Open`"]);
    assert_says(say(import), &["Read as bookings", "1 created"]);
    desk.save("week.csv", &week("2031-06-05", "Open"));
    assert_says(fail(&mut desk.run(import), 1), &["2 cars", "`--update`"]);
    assert_says(say(&format!("{import} --update --dry-run")), &["K1       end    2031-06-03  2031-06-05", "1 updated"]);
    desk.save("week.csv", &week("2031-06-03", "Cancelled"));
    assert_says(say(&format!("{import} --update")), &["0 created, 1 updated"]);

    assert_says(say("export bookings --status cancelled --start-date 2031-06-03 --days 1"), &["K1,2031-06-01"]);
    assert_eq!(say("export branches --template").trim(), "id,name");
}
