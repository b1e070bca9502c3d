//! Clients that are slow, too many, or cut short. These tests write HTTP by hand, since no library misbehaves so.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use fleetfit_wire::limits;
use serde_json::{Value, json};

use crate::support::{ADMIN_KEY, App, eventually};

struct Connection(BufReader<TcpStream>);

impl Connection {
    fn to(app: &App) -> Self {
        let stream = TcpStream::connect(app.address()).unwrap();
        // Only to end a test that has failed. It is shorter than the default client timeout, so that cannot pass one.
        stream.set_read_timeout(Some(Duration::from_secs(25))).unwrap();
        Self(BufReader::new(stream))
    }

    fn send(&mut self, text: &str) -> &mut Self {
        self.0.get_mut().write_all(text.as_bytes()).unwrap();
        self
    }

    /// Sends the head of a request.
    fn begin(&mut self, request: &str, header: &str) -> &mut Self {
        self.send(&format!("{request} HTTP/1.1\r\nHost: test\r\nAuthorization: Bearer {ADMIN_KEY}\r\n{header}\r\n\r\n"))
    }

    /// Reads an answer with that status, and gives its head and its body.
    #[track_caller]
    fn expect(&mut self, status: u16) -> (String, Value) {
        let mut head = String::new();
        while !head.ends_with("\r\n\r\n") {
            assert_ne!(self.0.read_line(&mut head).unwrap(), 0, "closed after {head:?}");
        }
        assert!(head.starts_with(&format!("HTTP/1.1 {status}")), "{head}");
        let length = head.lines().find_map(|line| line.strip_prefix("content-length: ")?.parse().ok());
        let mut body = vec![0; length.unwrap_or_default()];
        self.0.read_exact(&mut body).unwrap();
        (head, serde_json::from_slice(&body).unwrap_or_default())
    }

    #[track_caller]
    fn expect_closed(&mut self) {
        assert_eq!(self.0.read(&mut [0]).unwrap(), 0);
    }
}

#[test]
fn a_body_past_its_limit_is_refused_before_its_end_is_sent() {
    let app = App::start();
    let declared = format!("Content-Length: {}\r\nExpect: 100-continue", limits::DOCUMENT_BYTES + 1);
    assert_eq!(Connection::to(&app).begin("POST /v1/feasibility", &declared).expect(413).1["code"], "too_large");

    let chunk = format!("{:x}\r\n{}\r\n", limits::BODY_BYTES + 1, " ".repeat(limits::BODY_BYTES + 1));
    Connection::to(&app).begin("POST /v1/fleets", "Transfer-Encoding: chunked").send(&chunk).expect(413);
    Connection::to(&app).begin("GET /healthz", &format!("Cookie: {}", "x".repeat(200_000))).expect(431);
}

#[test]
fn a_connection_goes_on_after_an_error_or_says_that_it_will_not() {
    let app = App::start();
    let mut connection = Connection::to(&app);
    connection.begin("POST /v1/fleets", "Content-Length: 2").send("{}").expect(422);
    let (head, _) = connection.begin("POST /v1/nothing", "Content-Length: 2").expect(404);
    assert!(head.contains("connection: close"), "{head}");
    connection.expect_closed();
}

#[test]
fn a_body_cut_short_changes_nothing() {
    let app = App::start();
    let mut connection = Connection::to(&app);
    connection.begin("POST /v1/fleets", "Content-Length: 100").send(r#"{"id": "test"}"#);
    connection.0.get_ref().shutdown(std::net::Shutdown::Write).unwrap();
    assert_eq!(connection.expect(400).1["code"], "malformed");
    assert!(app.list("/v1/fleets").is_empty());
}

#[test]
fn a_client_that_stalls_is_let_go() {
    let app = App::start_with(|settings| settings.api.client_timeout = Duration::from_secs(1));
    let [mut silent, mut in_head, mut in_body] = [(); 3].map(|()| Connection::to(&app));
    in_head.send("GET /healthz HTTP/1.1\r\n");
    in_body.begin("POST /v1/fleets", "Content-Length: 100").send("{");

    assert_eq!(in_body.expect(408).1["code"], "too_slow");
    for connection in [&mut silent, &mut in_head, &mut in_body] {
        connection.expect_closed();
    }
}

#[test]
fn a_client_that_stops_reading_is_let_go() {
    let app = App::start_with(|settings| settings.api.client_timeout = Duration::from_secs(1));
    let mut deaf = Connection::to(&app);
    // The answers come to far more than the sockets' buffers hold, and the requests to far less.
    deaf.send(&"GET /openapi.json HTTP/1.1\r\nHost: test\r\n\r\n".repeat(500));
    eventually("the server resets the connection", || deaf.0.get_mut().write_all(b"\r\n").err());
}

#[test]
fn a_connection_past_the_limit_is_told_so() {
    let app = App::start_with(|settings| {
        settings.api.max_connections = 1;
        settings.api.cors_origins = vec!["https://rent.example.com".parse().unwrap()];
    });
    let mut first = Connection::to(&app);
    first.begin("GET /healthz", "Accept: */*").expect(200);

    let from_a_page = "Origin: https://rent.example.com\r\nX-Request-Id: R1";
    let (head, problem) = Connection::to(&app).begin("GET /healthz", from_a_page).expect(503);
    let allowed = "access-control-allow-origin: https://rent.example.com";
    for header in ["retry-after: 1", "x-request-id: R1", "connection: close", allowed] {
        assert!(head.contains(header), "{head}");
    }
    assert_eq!(problem["detail"], json!("The service is at its limit of 1 connections."));
    drop(first);
    eventually("there is room again", || (app.try_send("GET", "/healthz", None).ok()?.status == 200).then_some(()));
}

#[test]
fn shutdown_ends_idle_connections_and_finishes_a_request_under_way() {
    let mut app = App::start();
    let [mut idle, mut busy] = [(); 2].map(|()| Connection::to(&app));
    idle.begin("GET /healthz", "Accept: */*").expect(200);
    busy.begin("POST /v1/fleets", "Content-Length: 14\r\nExpect: 100-continue").expect(100);

    std::thread::scope(|scope| {
        scope.spawn(move || {
            idle.expect_closed();
            busy.send(r#"{"id": "test"}"#).expect(201);
            busy.expect_closed();
        });
        app.restart();
    });
    app.get("/v1/fleets/test").expect(200);
}
