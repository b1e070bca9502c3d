use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Database, Process, at_once, eventually, fail, fleetfit, serve, succeed};

fn keys(database: &Database, arguments: &str) -> Command {
    let mut command = fleetfit();
    command.arg("keys").args(arguments.split(' ')).env("DATABASE_URL", database.url());
    command
}

#[test]
fn a_key_works_at_once_and_stops_on_every_process_when_revoked() {
    let database = Database::new();
    let processes =
        at_once(2, |_| Process::start(serve().args(["--log", "trace"]).env("DATABASE_URL", database.url())));
    processes[0].fleet(&[]);
    let key = succeed(&mut keys(&database, "create --role booking --channel web --fleet test"));
    let status_at = |process: &Process| process.with_key(&key).in_fleet("test").get("/bookings").status;
    assert!(processes.iter().all(|process| status_at(process) == 200));

    let listed: Value = serde_json::from_str(&succeed(&mut keys(&database, "list --json"))).unwrap();
    let [role, channel, fleets] = ["role", "channel", "fleets"].map(|field| listed[0][field].clone());
    assert_eq!([role, channel, fleets], [json!("booking"), json!("web"), json!(["test"])]);

    succeed(&mut keys(&database, &format!("revoke {}", listed[0]["id"].as_str().unwrap())));
    for process in &processes {
        eventually("the key is refused", || (status_at(process) == 401).then_some(()));
    }

    let secret = &key[key.len() - 16..];
    let stored = database.sql("SELECT api_keys::text FROM api_keys");
    for text in [stored, succeed(&mut keys(&database, "list")), processes[0].log(), processes[1].log()] {
        assert!(!text.is_empty() && !text.contains(secret));
    }
}

#[test]
fn a_mistake_is_named_and_makes_no_key() {
    let database = Database::new();
    assert!(fail(&mut keys(&database, "create --role clerk"), 2).contains("booking, manager, admin"));
    assert!(fail(&mut keys(&database, "revoke nothing"), 1).contains("key"));
    assert_eq!(succeed(&mut keys(&database, "list --json")), "[]");
}

#[test]
fn a_key_may_come_before_its_fleet_and_the_first_start_with_a_warning() {
    let database = Database::new();
    let create = |fleets: &str| {
        let output = keys(&database, &format!("create --role manager{fleets}")).output().unwrap();
        assert!(output.status.success());
        [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap())
    };
    let [key, warning] = create(" --fleet test");
    assert!(warning.contains("there is no fleet \"test\"") && warning.contains("has no fleets yet"), "{warning}");

    let process = Process::on(&database);
    process.fleet(&[]);
    process.with_key(key.trim()).in_fleet("test").get("/bookings").expect(200);
    let [_, warning] = create(" --fleet test --fleet tset");
    assert!(warning.contains("there is no fleet \"tset\"") && warning.lines().count() == 1, "{warning}");
    assert_eq!([&create(" --fleet test")[1], &create("")[1]], ["", ""]);
}

#[test]
fn a_folder_with_no_database_is_named_and_left_alone() {
    let home = tempfile::tempdir().unwrap();
    let data_dir = home.path().join("mistaken");
    let in_folder = |arguments: &str| {
        let mut command = fleetfit();
        command.args(arguments.split(' ')).env("FLEETFIT_DATA_DIR", &data_dir);
        command
    };
    for arguments in ["keys create --role admin", "keys list", "keys revoke first"] {
        let complaint = fail(&mut in_folder(arguments), 1);
        assert!(complaint.contains(&format!("there is no database in {}", data_dir.display())), "{complaint}");
        assert!(!data_dir.exists());
    }
    succeed(&mut in_folder("migrate"));
    assert!(succeed(&mut in_folder("keys create --role admin")).starts_with("ff_"));
}
