//! The HTTP server's settings.

use std::num::NonZeroU32;
use std::str::FromStr;
use std::time::Duration;

use axum::http::{HeaderValue, Uri};

#[derive(Clone, Debug)]
pub struct Config {
    /// The sites whose pages may call the API from a browser. None by default.
    pub cors_origins: Vec<Origin>,
    /// Requests a second for each key, counted by each process alone. No limit by default.
    pub rate_limit: Option<NonZeroU32>,
    /// How many connections may be open at once.
    pub max_connections: usize,
    /// How many large bodies are held at once, and also how many large answers are made at once.
    pub max_documents: usize,
    /// How long a client may stay idle, take over a request's headers, or stall in a body or an answer.
    pub client_timeout: Duration,
    /// How long requests under way may go on after shutdown begins.
    pub shutdown_grace: Duration,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            cors_origins: Vec::new(),
            rate_limit: None,
            max_connections: 4096,
            max_documents: 4,
            client_timeout: Duration::from_secs(30),
            // Enough for a decision with the longest budget.
            shutdown_grace: Duration::from_millis(fleetfit_wire::limits::BUDGET_MS.into()) + Duration::from_secs(5),
        }
    }
}

/// A site as browsers name it, such as `https://rent.example.com`, or `*` for all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin(pub(crate) HeaderValue);

impl FromStr for Origin {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        // Browsers send it in lower case and with no final slash, and it must match to the byte.
        let origin = text.trim().trim_end_matches('/').to_ascii_lowercase();
        let is_site = origin.parse::<Uri>().is_ok_and(|uri| match (uri.scheme(), uri.authority()) {
            (Some(scheme), Some(host)) => origin == format!("{scheme}://{host}") && !origin.contains(['*', '@']),
            _ => false,
        });
        match HeaderValue::from_str(&origin) {
            Ok(value) if is_site || origin == "*" => Ok(Self(value)),
            _ => Err("must be a scheme and a host with no path, such as https://rent.example.com, or *".into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_origin_is_written_as_browsers_send_it() {
        assert_eq!(" HTTPS://Rent.Example.com:8443/".parse::<Origin>().unwrap().0, "https://rent.example.com:8443");
        assert_eq!("*".parse::<Origin>().unwrap().0, "*");
    }

    #[test]
    fn what_no_browser_would_send_is_not_an_origin() {
        for text in ["", "example.com", "https://example.com/shop", "https://*.example.com", "https://a b"] {
            assert!(text.parse::<Origin>().is_err(), "{text}");
        }
    }
}
