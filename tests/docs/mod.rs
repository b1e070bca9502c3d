//! Runs the commands of the README and the guides as they stand, and holds the answers to what the pages show.

mod page;
mod terminal;

use std::fs;

use self::page::{Example, examples};
use self::terminal::Terminal;
use crate::support::{ADMIN_KEY, App};

const README: &str = include_str!("../../README.md");
const GUIDES: [&str; 5] = [
    include_str!("../../docs/api.md"),
    include_str!("../../docs/front-end.md"),
    include_str!("../../docs/branches.md"),
    include_str!("../../docs/files.md"),
    include_str!("../../docs/reports.md"),
];

/// The README's first example starts the demo, and its last installs fleetfit. Those between need the demo.
fn readme() -> (Example, Vec<Example>, Example) {
    let mut all = examples(README);
    let (start, install) = (all.remove(0), all.pop().unwrap());
    (start, all, install)
}

/// As a reader would: the README, and then each guide, in one shell.
fn follow_the_pages(terminal: &Terminal, url: &str) {
    let all: Vec<_> = readme().1.into_iter().chain(GUIDES.into_iter().flat_map(examples)).collect();
    let (outputs, year) = terminal.run(&all, url);
    all.iter().zip(outputs).for_each(|(example, output)| example.check(&output, &year));
    assert_eq!(all.iter().filter(|example| example.answer.is_some()).count(), 11);
}

#[test]
fn the_pages_work_against_the_demo_that_the_readme_starts() {
    let (terminal, (start, _, install)) = (Terminal::in_new_checkout(), readme());
    let demo = terminal.serve(&start);
    follow_the_pages(&terminal, &demo.url(""));
    drop(demo);

    let installed = terminal.serve(&install);
    assert_eq!(installed.without_key().get("/readyz").status, 200);
}

#[test]
fn the_pages_work_in_years_to_come() {
    // Next June is nearest on the last day of a year, and furthest on the first.
    for (year, day) in [(2031, "12-31"), (2060, "01-01")] {
        let app = App::start();
        app.set_time(&format!("{year}-{day}T12:00Z"));
        app.block_on(fleetfit::demo::bring_up_to_date(app.service(), app.clock.now())).unwrap();

        let mut terminal = Terminal::in_new_checkout();
        terminal.prelude = format!("date() {{ echo {year}; }}; export DATABASE_URL='{}'", app.database.url());
        fs::create_dir(terminal.path(".fleetfit")).unwrap();
        fs::write(terminal.path(".fleetfit/admin-key"), ADMIN_KEY).unwrap();
        follow_the_pages(&terminal, &app.url(""));
    }
}
