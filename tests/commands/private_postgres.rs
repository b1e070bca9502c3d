use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::process::Command;

use rustix::process::{Pid, Signal, kill_process};

use crate::support::{Process, at_once, days_from_now, eventually, fail, fleetfit, serve, succeed};

fn start(data_dir: &Path) -> Process {
    Process::start(serve().arg("--data-dir").arg(data_dir))
}

fn keys(data_dir: &Path, arguments: &[&str]) -> Command {
    let mut command = fleetfit();
    command.arg("keys").args(arguments).arg("--data-dir").arg(data_dir);
    command
}

/// PostgreSQL removes this file when it stops in good order.
fn postmaster(data_dir: &Path) -> Option<Pid> {
    let text = fs::read_to_string(data_dir.join("postgres/postmaster.pid")).ok()?;
    Pid::from_raw(text.lines().next()?.parse().ok()?)
}

#[test]
fn one_server_is_shared_and_the_last_to_leave_stops_it() {
    // A folder that no other user may enter, and a path too long for a socket.
    let home = tempfile::Builder::new().permissions(Permissions::from_mode(0o700)).tempdir().unwrap();
    let length = if cfg!(target_os = "linux") { 30 } else { 1 };
    let data_dir = home.path().join("a é'b".repeat(length));

    let [first, second] = at_once(2, |_| start(&data_dir)).try_into().ok().unwrap();
    let cluster = fs::metadata(data_dir.join("postgres")).unwrap();
    assert_eq!(cluster.mode() & 0o777, 0o700);
    assert_ne!(cluster.uid(), 0);

    let booking = first.fleet(&[("A", "M")]).book(&days_from_now(30), 2, &["M"]);
    let made_while_serving = succeed(&mut keys(&data_dir, &["create", "--role", "manager"]));
    first.stop();
    second.with_key(&made_while_serving).in_fleet("test").reread(&booking);
    second.stop();
    assert_eq!(postmaster(&data_dir), None);

    let made_while_stopped = succeed(&mut keys(&data_dir, &["create", "--role", "manager"]));
    assert_eq!(postmaster(&data_dir), None);
    let third = start(&data_dir);
    third.with_key(&made_while_stopped).in_fleet("test").reread(&booking);
    third.stop();
}

#[test]
fn the_data_is_whole_after_kill_9_of_either_or_both() {
    let home = tempfile::tempdir().unwrap();
    let data_dir = home.path();
    // As an interrupted first start leaves it.
    fs::create_dir_all(data_dir.join("postgres.new/base")).unwrap();
    let process = start(data_dir);
    let booking = process.fleet(&[("A", "M")]).book(&days_from_now(30), 2, &["M"]);

    let first_postmaster = postmaster(data_dir).unwrap();
    process.kill();
    let process = start(data_dir);
    assert_eq!(postmaster(data_dir), Some(first_postmaster));
    process.in_fleet("test").reread(&booking);

    kill_process(first_postmaster, Signal::KILL).unwrap();
    let second_postmaster = eventually("it starts again", || postmaster(data_dir).filter(|&id| id != first_postmaster));
    let fleet = process.in_fleet("test");
    eventually("it serves again", || (fleet.get("/bookings").json["items"][0]["id"] == booking["id"]).then_some(()));

    process.kill();
    kill_process(second_postmaster, Signal::KILL).unwrap();
    eventually("it is gone", || UnixStream::connect(data_dir.join("postgres/.s.PGSQL.5432")).err());
    let process = start(data_dir);
    process.in_fleet("test").reread(&booking);
    process.stop();
    assert_eq!(postmaster(data_dir), None);
}

#[test]
fn it_opens_no_port_whatever_its_files_and_the_environment_say() {
    let home = tempfile::tempdir().unwrap();
    let process = start(home.path());
    let booking = process.fleet(&[("A", "M")]).book(&days_from_now(30), 2, &["M"]);
    process.stop();

    // PostgreSQL's defaults, as pg_upgrade leaves them, listen on localhost and put the socket elsewhere.
    let cluster = home.path().join("postgres");
    fs::write(cluster.join("postgresql.conf"), "port = 5433\n").unwrap();
    let elsewhere = [("PGCHANNELBINDING", "require"), ("PGSSLMODE", "verify-full"), ("PGHOSTADDR", "127.0.0.1")];
    let process = Process::start(serve().arg("--data-dir").arg(home.path()).envs(elsewhere));
    process.in_fleet("test").reread(&booking);
    let pid_file = fs::read_to_string(cluster.join("postmaster.pid")).unwrap();
    let listens_on = pid_file.lines().nth(5);
    assert_eq!(listens_on, Some(""));
    process.stop();
}

#[test]
fn missing_programs_name_the_package() {
    let empty = tempfile::tempdir().unwrap();
    let data_dir = empty.path().join("data");
    let complaint = fail(serve().env("FLEETFIT_DATA_DIR", &data_dir).env("FLEETFIT_POSTGRES_BIN", empty.path()), 1);
    assert!(complaint.contains("apt install postgresql"), "{complaint}");
    assert!(!data_dir.exists());
}

#[test]
fn data_of_another_major_version_is_named_and_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let cluster = folder.path().join("postgres");
    fs::create_dir(&cluster).unwrap();
    fs::write(cluster.join("PG_VERSION"), "99\n").unwrap();

    let complaint = fail(serve().env("FLEETFIT_DATA_DIR", folder.path()), 1);
    assert!(complaint.contains("written by PostgreSQL 99") && complaint.contains("postgresql-99"), "{complaint}");
    assert_eq!(cluster.read_dir().unwrap().count(), 1);
}
