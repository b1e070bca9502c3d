//! A blocking JSON client.

use std::fmt;
use std::time::Duration;

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::Value;
use ureq::Agent;
use ureq::http::{HeaderMap, Request};

/// Sends requests to paths under one base address, with the same headers each time.
#[derive(Clone)]
pub struct Client {
    agent: Agent,
    base: String,
    headers: Vec<(String, String)>,
}

impl Client {
    pub fn new(base: impl Into<String>) -> Self {
        let config = Agent::config_builder()
            .http_status_as_error(false)
            .allow_non_standard_methods(true)
            .proxy(None)
            .max_redirects(0)
            // Well before the server closes an idle connection, so that no request meets it closing.
            .max_idle_age(Duration::from_secs(1))
            .timeout_global(Some(Duration::from_secs(120)));
        Self { agent: config.build().new_agent(), base: base.into(), headers: Vec::new() }
    }

    pub fn url(&self, path: &str) -> String {
        format!("{}{path}", self.base)
    }

    /// The server's host and port, for a test that opens its own socket.
    pub fn address(&self) -> &str {
        self.base.split('/').nth(2).expect("the base is a URL")
    }

    /// A client whose paths start with `prefix`.
    pub fn under(&self, prefix: &str) -> Self {
        Self { base: self.url(prefix), ..self.clone() }
    }

    pub fn with_header(&self, name: &str, value: &str) -> Self {
        let mut client = self.without_header(name);
        client.headers.push((name.to_owned(), value.to_owned()));
        client
    }

    pub fn with_key(&self, key: &str) -> Self {
        self.with_header("Authorization", &format!("Bearer {key}"))
    }

    pub fn without_key(&self) -> Self {
        self.without_header("Authorization")
    }

    fn without_header(&self, name: &str) -> Self {
        let mut client = self.clone();
        client.headers.retain(|(other, _)| !other.eq_ignore_ascii_case(name));
        client
    }

    #[track_caller]
    pub fn get(&self, path: &str) -> Response {
        self.send("GET", path, None)
    }

    #[track_caller]
    pub fn post(&self, path: &str, body: Value) -> Response {
        self.send("POST", path, Some(body))
    }

    #[track_caller]
    pub fn post_empty(&self, path: &str) -> Response {
        self.send("POST", path, None)
    }

    #[track_caller]
    pub fn patch(&self, path: &str, body: Value) -> Response {
        self.send("PATCH", path, Some(body))
    }

    #[track_caller]
    pub fn delete(&self, path: &str) -> Response {
        self.send("DELETE", path, None)
    }

    #[track_caller]
    pub fn send(&self, method: &str, path: &str, body: Option<Value>) -> Response {
        self.try_send(method, path, body).expect("the server should answer")
    }

    /// For a body that is not JSON, or is broken.
    #[track_caller]
    pub fn send_bytes(&self, method: &str, path: &str, content_type: &str, body: &[u8]) -> Response {
        self.exchange(method, path, Some((content_type, body))).expect("the server should answer")
    }

    /// For a server that may be gone.
    pub fn try_send(&self, method: &str, path: &str, body: Option<Value>) -> Result<Response, ureq::Error> {
        let text = body.map(|body| body.to_string());
        self.exchange(method, path, text.as_ref().map(|text| ("application/json", text.as_bytes())))
    }

    /// Every item of a list, page after page.
    #[track_caller]
    pub fn list(&self, path: &str) -> Vec<Value> {
        let separator = if path.contains('?') { '&' } else { '?' };
        let (mut items, mut next) = (Vec::new(), path.to_owned());
        loop {
            let mut page = self.get(&next).expect(200);
            let found = page["items"].as_array_mut().expect("a list has items");
            let was_empty = found.is_empty();
            items.append(found);
            match page["next_cursor"].as_str() {
                Some(cursor) if !was_empty => {
                    next = format!("{path}{separator}cursor={}", utf8_percent_encode(cursor, NON_ALPHANUMERIC));
                }
                _ => return items,
            }
        }
    }

    fn exchange(&self, method: &str, path: &str, body: Option<(&str, &[u8])>) -> Result<Response, ureq::Error> {
        let mut request = Request::builder().method(method).uri(self.url(path));
        for (name, value) in &self.headers {
            request = request.header(name, value);
        }
        let (head, mut body) = match body {
            Some((kind, bytes)) => self.agent.run(request.header("Content-Type", kind).body(bytes)?)?,
            None if matches!(method, "POST" | "PUT" | "PATCH") => self.agent.run(request.body("")?)?,
            None => self.agent.run(request.body(())?)?,
        }
        .into_parts();
        let bytes = body.with_config().limit(u64::MAX).read_to_vec()?;
        Ok(Response {
            request: format!("{method} {}", self.url(path)),
            status: head.status.as_u16(),
            headers: head.headers,
            json: serde_json::from_slice(&bytes).unwrap_or_default(),
            bytes,
        })
    }
}

pub struct Response {
    request: String,
    pub status: u16,
    pub headers: HeaderMap,
    /// Null unless the body is JSON.
    pub json: Value,
    pub bytes: Vec<u8>,
}

impl Response {
    /// Asserts the status, and gives the body.
    #[track_caller]
    pub fn expect(self, status: u16) -> Value {
        assert_eq!(self.status, status, "{self:?}");
        self.json
    }

    /// Asserts that this is a problem with that status and code, and gives it.
    #[track_caller]
    pub fn expect_problem(self, status: u16, code: &str) -> Value {
        assert_eq!((self.status, self.json["code"].as_str()), (status, Some(code)), "{self:?}");
        assert_eq!(self.header("Content-Type"), Some("application/problem+json"), "{self:?}");
        self.json
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into_owned()
    }
}

impl fmt::Debug for Response {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} gave {}: {:.2000}", self.request, self.status, self.text())
    }
}
