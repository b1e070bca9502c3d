//! PgBouncer between fleetfit and PostgreSQL.

use super::{book_patiently, fleet_of, references};
use crate::support::{Database, Pooler, Process, Proxy, at_once, serve};

#[test]
fn pgbouncer_in_session_mode_works_as_it_is_installed() {
    let database = Database::new();
    let pooler = Pooler::to(database.cluster(), "pool_mode = session");
    let proxy = Proxy::to(pooler.port);
    let processes = at_once(2, |_| Process::start(serve().env("DATABASE_URL", database.url_at(proxy.port))));
    fleet_of(&processes[0], "test", 3);
    let book = |process: usize, reference| book_patiently(|| processes[process].in_fleet("test"), reference);

    book(0, "first").expect(201);
    book(1, "second").expect(201);
    proxy.abandon_connections();
    book(0, "third").expect(201);
    book(1, "one too many").expect_problem(409, "infeasible");
    assert_eq!(references(&processes[1].in_fleet("test")), ["first", "second", "third"]);
}
