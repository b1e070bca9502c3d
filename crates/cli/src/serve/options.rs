//! The settings of `fleetfit serve`.

use std::env;
use std::io::{self, IsTerminal};
use std::num::{NonZeroU16, NonZeroU32, NonZeroUsize};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::builder::BoolishValueParser;
use clap::value_parser;
use fleetfit_api::Origin;
use fleetfit_service::Network;
use fleetfit_wire::limits;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::util::SubscriberInitExt;

use crate::database::DatabaseOptions;
use crate::health::Listen;

const ADMIN_KEY: &str = "FLEETFIT_ADMIN_KEY";

#[derive(clap::Args)]
#[command(
    after_help = "FLEETFIT_ADMIN_KEY sets an admin key. Without it, the first start makes one and prints it once."
)]
pub struct Serve {
    #[command(flatten)]
    pub listen: Listen,

    /// Keep a fleet named "demo", whose dates follow today
    #[arg(long, env = "FLEETFIT_DEMO", value_parser = BoolishValueParser::new())]
    pub demo: bool,

    /// Show FLEETFIT_ADMIN_KEY in the text printed at the start
    #[arg(long, env = "FLEETFIT_PRINT_ADMIN_KEY", value_parser = BoolishValueParser::new())]
    pub print_admin_key: bool,

    /// A site whose pages may call the API, as https://rent.example.com; repeat for several [default: none]
    #[arg(long, env = "FLEETFIT_CORS_ORIGIN", value_delimiter = ',', value_name = "ORIGIN")]
    cors_origin: Vec<Origin>,

    /// Addresses that webhooks may call besides public ones, as 10.1.0.0/16; repeat for several [default: none]
    #[arg(long, env = "FLEETFIT_WEBHOOK_ALLOW", value_delimiter = ',', value_name = "CIDR")]
    webhook_allow: Vec<Network>,

    /// Delete events that are older than this [default: keep all]
    #[arg(long, env = "FLEETFIT_KEEP_EVENTS_DAYS", value_name = "DAYS")]
    keep_events_days: Option<NonZeroU16>,

    #[command(flatten)]
    pub database: DatabaseOptions,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    pub log: Log,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
struct Limits {
    /// How long one decision may take before it ends undecided
    #[arg(long, env = "FLEETFIT_DECISION_BUDGET_MS", default_value_t = 2000, value_name = "MS")]
    #[arg(value_parser = value_parser!(u32).range(0..=i64::from(limits::BUDGET_MS)))]
    decision_budget_ms: u32,

    /// Hard decisions at once [default: one more than the cores, and at least 3]
    #[arg(long, env = "FLEETFIT_SOLVER_THREADS", value_name = "N")]
    solver_threads: Option<NonZeroU16>,

    /// Requests that may wait for one fleet
    #[arg(long, env = "FLEETFIT_QUEUE_LENGTH", default_value = "1024", value_name = "N")]
    queue_length: NonZeroU16,

    /// Requests for events that may wait at once
    #[arg(long, env = "FLEETFIT_LONG_POLLS", default_value = "256", value_name = "N")]
    long_polls: u16,

    /// Memory for the fleets' plans; past it, those least recently used are dropped
    #[arg(long, env = "FLEETFIT_CACHE_MIB", default_value = "2048", value_name = "MIB")]
    cache_mib: usize,

    /// Connections to PostgreSQL
    #[arg(long, env = "FLEETFIT_DATABASE_CONNECTIONS", default_value = "16", value_name = "N")]
    #[arg(value_parser = value_parser!(u32).range(2..=1000))]
    database_connections: u32,

    /// Requests a second for each key [default: no limit]
    #[arg(long, env = "FLEETFIT_RATE_LIMIT", value_name = "N")]
    rate_limit: Option<NonZeroU32>,

    /// Connections from clients
    #[arg(long, env = "FLEETFIT_MAX_CONNECTIONS", default_value = "4096", value_name = "N")]
    max_connections: NonZeroUsize,

    /// Large imports at once, and large exports at once
    #[arg(long, env = "FLEETFIT_MAX_DOCUMENTS", default_value = "4", value_name = "N")]
    max_documents: NonZeroU16,

    /// How long a client may stay idle, or stall in a request or an answer
    #[arg(long, env = "FLEETFIT_CLIENT_TIMEOUT_SECONDS", default_value = "30", value_name = "SECONDS")]
    client_timeout_seconds: NonZeroU16,

    /// How long requests under way may go on after SIGTERM
    #[arg(long, env = "FLEETFIT_SHUTDOWN_GRACE_SECONDS", default_value = "65", value_name = "SECONDS")]
    shutdown_grace_seconds: u16,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Logging, to standard error")]
pub struct Log {
    /// A level, or one for each module, as in info,fleetfit_api=debug, which logs every request
    #[arg(long, env = "FLEETFIT_LOG", default_value = "info,sqlx=error", value_name = "FILTER", value_parser = filter)]
    log: Targets,

    /// json is one object a line
    #[arg(long, env = "FLEETFIT_LOG_FORMAT", default_value = "text", value_parser = ["text", "json"])]
    #[arg(value_name = "FORMAT")]
    log_format: String,
}

impl Serve {
    pub fn service_config(&self, database_url: String, admin_key: Option<String>) -> fleetfit_service::Config {
        let (limits, usual) = (&self.limits, fleetfit_service::Config::new(database_url));
        fleetfit_service::Config {
            admin_key,
            database_connections: limits.database_connections,
            decision_budget: Duration::from_millis(limits.decision_budget_ms.into()),
            solver_threads: limits.solver_threads.map_or(usual.solver_threads, |threads| threads.get().into()),
            queue_length: limits.queue_length.get().into(),
            long_polls: limits.long_polls.into(),
            cache_bytes: limits.cache_mib.saturating_mul(1 << 20),
            keep_events_days: self.keep_events_days.map(NonZeroU16::get),
            webhook_allow: self.webhook_allow.clone(),
            ..usual
        }
    }

    pub fn api_config(&self) -> fleetfit_api::Config {
        fleetfit_api::Config {
            cors_origins: self.cors_origin.clone(),
            rate_limit: self.limits.rate_limit,
            max_connections: self.limits.max_connections.get(),
            max_documents: self.limits.max_documents.get().into(),
            client_timeout: Duration::from_secs(self.limits.client_timeout_seconds.get().into()),
            shutdown_grace: Duration::from_secs(self.limits.shutdown_grace_seconds.into()),
        }
    }
}

/// Only from the environment: any user of the machine can read a process's arguments.
pub fn admin_key() -> Result<Option<String>> {
    let unfit = || format!("{ADMIN_KEY} must be ASCII letters, digits and punctuation, with no spaces");
    let key = env::var_os(ADMIN_KEY).unwrap_or_default();
    let key = key.to_str().with_context(unfit)?.trim();
    ensure!(key.bytes().all(|byte| byte.is_ascii_graphic()), unfit());
    if (1..16).contains(&key.len()) {
        tracing::warn!("{ADMIN_KEY} is short enough to guess; `openssl rand -hex 24` makes a good one");
    }
    Ok((!key.is_empty()).then(|| key.to_owned()))
}

impl Log {
    pub fn start(&self) {
        let subscriber = tracing_subscriber::registry().with(self.log.clone());
        let lines = tracing_subscriber::fmt::layer().with_writer(io::stderr).log_internal_errors(false);
        if self.log_format == "json" {
            subscriber.with(lines.json().flatten_event(true).with_span_list(false)).init();
        } else {
            let in_colour = io::stderr().is_terminal() && env::var_os("NO_COLOR").is_none();
            subscriber.with(lines.with_target(false).with_ansi(in_colour)).init();
        }
        // Through the log, so that it has the request's id and does not break a stream of JSON.
        std::panic::set_hook(Box::new(|panic| {
            tracing::error!(backtrace = %std::backtrace::Backtrace::capture(), "{panic}");
        }));
    }
}

/// A mistyped level would pass for a module's name, and silence all the others.
fn filter(text: &str) -> Result<Targets, String> {
    let targets = text.parse::<Targets>().ok().filter(|targets| targets.default_level().is_some());
    targets.ok_or_else(|| "must include a level: off, error, warn, info, debug or trace".into())
}
