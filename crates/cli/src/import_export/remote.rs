//! One fleet of a running service, over HTTP.

use std::fmt;
use std::io::Read;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use fleetfit_wire::Problem;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use ureq::http::{Response, StatusCode, header};
use ureq::{Agent, Body, SendBody};

use super::report;

/// From this size on, the service is asked first whether it will take the body: it may refuse without reading it.
const ASK_FIRST_BYTES: usize = 64 << 10;

#[derive(clap::Args)]
pub struct Remote {
    /// The fleet's id
    #[arg(long, env = "FLEETFIT_FLEET", value_name = "ID")]
    pub fleet: String,

    /// The service's address
    #[arg(long, env = "FLEETFIT_URL", default_value = "http://127.0.0.1:8080")]
    url: String,

    /// A manager's or an admin's key; FLEETFIT_ADMIN_KEY if absent. Other users can see a flag, so prefer the variable
    #[arg(long, env = "FLEETFIT_KEY", hide_env_values = true)]
    key: Option<String>,
}

/// The service's own account of why not.
#[derive(Debug)]
pub struct Refused(pub Problem);

impl fmt::Display for Refused {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&report::problem(&self.0))
    }
}

impl std::error::Error for Refused {}

impl Remote {
    /// The path of one of the fleet's routes.
    pub fn in_fleet(&self, path: &str) -> String {
        format!("/v1/fleets/{}{path}", utf8_percent_encode(&self.fleet, NON_ALPHANUMERIC))
    }

    pub fn get(&self, path: &str, query: &[(String, String)]) -> Result<Vec<u8>> {
        let request = self.agent()?.get(self.url(path)).header(header::AUTHORIZATION, self.authorization()?);
        let bar = progress_bar("Fetching");
        self.read(request.query_pairs(pairs(query)).call(), &bar)
    }

    pub fn post(&self, path: &str, query: &[(String, String)], body: &[u8]) -> Result<Vec<u8>> {
        let mut request = self.agent()?.post(self.url(path)).header(header::AUTHORIZATION, self.authorization()?);
        request = request.query_pairs(pairs(query)).header(header::CONTENT_LENGTH, body.len());
        if body.len() >= ASK_FIRST_BYTES {
            request = request.header(header::EXPECT, "100-continue");
        }
        let bar = progress_bar("Importing");
        bar.set_length(body.len() as u64);
        let response = request.send(SendBody::from_reader(&mut bar.wrap_read(body)));
        self.read(response, &bar)
    }

    fn read(&self, response: Result<Response<Body>, ureq::Error>, bar: &ProgressBar) -> Result<Vec<u8>> {
        let (head, body) = response.with_context(|| format!("no answer from {}", self.url))?.into_parts();
        bar.set_position(0);
        bar.set_length(body.content_length().unwrap_or(0));
        let mut bytes = Vec::new();
        bar.wrap_read(body.into_reader()).read_to_end(&mut bytes).context("the answer was cut short")?;
        if matches!(head.status, StatusCode::OK | StatusCode::CREATED) {
            return Ok(bytes);
        }
        match serde_json::from_slice(&bytes) {
            Ok(problem) => Err(Refused(problem).into()),
            Err(_) => bail!("{} answered {}, and not as fleetfit would. Check --url.", self.url, head.status),
        }
    }

    fn agent(&self) -> Result<Agent> {
        ensure!(
            self.url.starts_with("http://") || self.url.starts_with("https://"),
            "--url must start with http(s)://"
        );
        // This fails only if a provider is installed already.
        #[expect(deprecated, reason = "ring has no post-quantum key exchange, but is what the database driver uses")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let mut config = Agent::config_builder()
            .http_status_as_error(false)
            // A redirect would turn an import into a GET, whose success would mean nothing.
            .max_redirects(0)
            .timeout_connect(Some(Duration::from_secs(10)))
            .timeout_global(Some(Duration::from_secs(3600)));
        let uri: ureq::http::Uri = self.url.parse().context("--url is not an address")?;
        if matches!(uri.host(), Some("localhost" | "127.0.0.1" | "[::1]")) {
            config = config.proxy(None);
        }
        Ok(config.build().new_agent())
    }

    fn url(&self, path: &str) -> String {
        format!("{}{path}", self.url.trim_end_matches('/'))
    }

    fn authorization(&self) -> Result<String> {
        let key = self.key.clone().or_else(|| std::env::var("FLEETFIT_ADMIN_KEY").ok());
        Ok(format!("Bearer {}", key.context("a key is needed: set FLEETFIT_KEY, or give --key")?.trim()))
    }
}

fn pairs(query: &[(String, String)]) -> impl Iterator<Item = (&str, &str)> {
    query.iter().map(|(name, value)| (name.as_str(), value.as_str()))
}

/// Drawn only on a terminal, and cleared when dropped. It keeps turning while the service decides.
fn progress_bar(task: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {msg} [{bar:30}] {bytes} of {total_bytes}, {elapsed}");
    let bar = ProgressBar::new(0).with_message(task).with_finish(ProgressFinish::AndClear);
    bar.set_style(style.expect("the template is valid").progress_chars("=> "));
    bar.enable_steady_tick(Duration::from_millis(100));
    bar
}
