//! Opens connections to the primary: the one server in the URL that takes writes.

use std::net::SocketAddr;
use std::str::FromStr;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use sqlx::postgres::{PgConnectOptions, PgSslMode};
use sqlx::{ConnectOptions, Connection, PgConnection, Row};
use tokio::time::timeout;

use super::hosts::Host;
use super::pooling::{self, PoolMode};
use super::tls::{Encryption, Handshake, Tls, Tunnel, handshake};
use super::unsupported;
use super::url::{Parameters, label, malformed};
use crate::error::{Error, Result};

/// What sqlx follows by itself, besides `options[NAME]`.
const FOR_SQLX: [&str; 5] = ["user", "password", "dbname", "options", "statement-cache-capacity"];

/// An open connection that nothing watches yet.
pub struct Line {
    pub db: PgConnection,
    pub pool_mode: PoolMode,
    _tunnel: Option<Tunnel>,
}

impl Line {
    fn new(db: PgConnection, tunnel: Option<Tunnel>) -> Self {
        Self { db, pool_mode: PoolMode::Session, _tunnel: tunnel }
    }

    /// Fails on a standby, and on a server that has been made read-only.
    pub async fn check_writable(&mut self) -> Result<()> {
        let row = sqlx::raw_sql("SHOW transaction_read_only").fetch_one(&mut self.db).await?;
        if row.try_get::<&str, _>(0)? == "off" {
            return Ok(());
        }
        Err(Error::Unavailable("it is read-only, as a standby is. Promote it, or name the primary in the URL".into()))
    }

    pub async fn close(self) {
        let _ = timeout(Duration::from_secs(1), self.db.close()).await;
    }
}

/// Why there is no connection.
#[derive(Clone)]
pub struct Failure {
    pub error: Error,
    /// Whether a server that may be the primary spoke, if only to say that it is full.
    pub was_heard: bool,
}

impl Failure {
    pub fn heard(error: impl Into<Error>) -> Self {
        Self { error: error.into(), was_heard: true }
    }

    fn unheard(error: impl Into<Error>) -> Self {
        Self { error: error.into(), was_heard: false }
    }
}

impl From<sqlx::Error> for Failure {
    fn from(error: sqlx::Error) -> Self {
        Self { was_heard: error.as_database_error().is_some(), error: error.into() }
    }
}

struct Server {
    host: Host,
    options: PgConnectOptions,
    /// Set by the URL, or once a pooler has been found there. Until then each new connection looks for one.
    pool_mode: OnceLock<PoolMode>,
}

pub struct Dialer {
    servers: Vec<Server>,
    /// The host that was the primary last. It is tried first, so a former primary that comes back is not gone back to.
    primary: AtomicUsize,
    tls: Tls,
    application_name: Option<String>,
    connect_timeout: Option<Duration>,
}

impl Dialer {
    pub fn new(url: &str) -> Result<Self> {
        let mut parameters = Parameters::read(url, |name| std::env::var(name).ok())?;
        let hosts = Host::take_all(&mut parameters)?;
        let tls = Tls::take(&mut parameters)?;
        let pool_mode = PoolMode::take(&mut parameters)?.map(OnceLock::from).unwrap_or_default();
        let application_name = parameters.take("application_name").or(parameters.take("fallback_application_name"));
        let seconds = parameters.take("connect_timeout").map(|seconds| seconds.trim().parse::<i32>()).transpose();
        let seconds = seconds.map_err(|_| malformed(&format!("{} is not a whole number", label("connect_timeout"))))?;
        let connect_timeout = seconds.filter(|&seconds| seconds > 0).map(|seconds| Duration::from_secs(seconds as u64));

        let mut names = parameters.names();
        names.retain(|name| FOR_SQLX.contains(&name.as_str()) || name.starts_with("options["));
        let login: Vec<_> =
            names.into_iter().filter_map(|name| Some((name.clone(), parameters.take(&name)?))).collect();
        unsupported::judge(parameters)?;

        let server = |host| Ok(Server { options: sqlx_options(&host, &login)?, host, pool_mode: pool_mode.clone() });
        let servers = hosts.into_iter().map(server).collect::<Result<_>>()?;
        Ok(Self { servers, primary: AtomicUsize::new(0), tls, application_name, connect_timeout })
    }

    /// Tries each host, and each of its addresses. Each has `patience` to answer, unless the URL sets `connect_timeout`.
    /// `name` is for `application_name`, unless the URL sets that.
    pub async fn dial(&self, name: &str, patience: Duration) -> Result<Line, Failure> {
        let patience = self.connect_timeout.unwrap_or(patience);
        let first = self.primary.load(Ordering::Relaxed);
        let mut failures = Vec::new();
        for index in (first..self.servers.len()).chain(0..first) {
            let server = &self.servers[index];
            match self.dial_server(server, name, patience).await {
                Ok(line) => {
                    self.primary.store(index, Ordering::Relaxed);
                    return Ok(line);
                }
                Err(failure) => failures.push((&server.host, failure)),
            }
        }
        let causes: Vec<_> = failures.iter().map(|(host, failure)| format!("{host}: {}", failure.error)).collect();
        let may_pass = failures.iter().any(|(_, failure)| matches!(failure.error, Error::Unavailable(_)));
        let error = if may_pass { Error::Unavailable(causes.join("; ")) } else { Error::Rejected(causes.join("; ")) };
        Err(Failure { error, was_heard: failures.iter().any(|(_, failure)| failure.was_heard) })
    }

    async fn dial_server(&self, server: &Server, name: &str, patience: Duration) -> Result<Line, Failure> {
        let options = server.options.clone().application_name(self.application_name.as_deref().unwrap_or(name));
        if server.pool_mode.get().is_none() {
            match self.dial_host(&server.host, &pooling::with_mark(options.clone()), patience).await {
                Ok(mut line) => {
                    let has_mark = timeout(patience, pooling::has_mark(&mut line.db)).await;
                    if has_mark.map_err(Error::from).flatten().map_err(Failure::heard)? {
                        return Ok(line);
                    }
                    line.close().await;
                }
                Err(failure) if pooling::refuses_mark(&failure.error) => {}
                Err(failure) => return Err(failure),
            }
        }
        let pool_mode = *server.pool_mode.get_or_init(|| {
            tracing::info!("{} is a pooler, so nothing is kept in its sessions", server.host);
            PoolMode::Transaction
        });
        let options = match (pool_mode, &self.application_name) {
            (PoolMode::Session, _) => options,
            (PoolMode::Transaction, None) => options.statement_cache_capacity(0),
            // Here only its name tells which backend serves a connection.
            (PoolMode::Transaction, Some(chosen)) => {
                options.statement_cache_capacity(0).application_name(&format!("{name} {chosen}"))
            }
        };
        Ok(Line { pool_mode, ..self.dial_host(&server.host, &options, patience).await? })
    }

    async fn dial_host(&self, host: &Host, options: &PgConnectOptions, patience: Duration) -> Result<Line, Failure> {
        let routes = if host.is_socket() {
            vec![None]
        } else {
            let addresses = timeout(patience, host.addresses()).await.map_err(Failure::unheard)?;
            addresses.map_err(Failure::unheard)?.into_iter().map(Some).collect()
        };
        let mut failure = Failure::unheard(Error::Unavailable("it has no address".into()));
        for address in routes {
            match self.dial_address(host, address, options, patience).await {
                Ok(line) => return Ok(line),
                // What a server said tells more than that another address leads nowhere.
                Err(later) if later.was_heard || !failure.was_heard => failure = later,
                Err(_) => {}
            }
        }
        Err(failure)
    }

    async fn dial_address(
        &self,
        host: &Host,
        address: Option<SocketAddr>,
        options: &PgConnectOptions,
        patience: Duration,
    ) -> Result<Line, Failure> {
        let log_in = async {
            match address {
                Some(address) => self.log_in(host, address, options).await,
                None => Ok(Line::new(options.connect().await?, None)),
            }
        };
        let mut line = timeout(patience, log_in).await.map_err(Failure::unheard)??;
        // A pooler with no connection to spare lets a client in, and then holds back its first statement.
        let checked = timeout(patience, line.check_writable()).await;
        if let Err(error) = checked.map_err(Failure::heard)? {
            line.close().await;
            return Err(Failure::unheard(error));
        }
        Ok(line)
    }

    /// With TLS, without, or one after the other, as `sslmode` says.
    async fn log_in(&self, host: &Host, address: SocketAddr, options: &PgConnectOptions) -> Result<Line, Failure> {
        let (mut refusal, mut tls_fault) = (None, None);
        for encryption in self.tls.attempts() {
            let tunnel = match encryption {
                Encryption::Off => None,
                Encryption::On => match handshake(&self.tls, &host.name, address).await.map_err(Failure::unheard)? {
                    Handshake::Done(stream) => Some(Tunnel::to(stream, host.port).map_err(Failure::unheard)?),
                    Handshake::NotOffered => continue,
                    Handshake::Failed(error) => {
                        tls_fault = Some(error);
                        continue;
                    }
                },
            };
            let options = match &tunnel {
                Some(tunnel) => options.clone().socket(tunnel.folder()),
                None => options.clone().hostaddr(address.ip()),
            };
            match (options.connect().await, tunnel) {
                (Ok(db), tunnel) => {
                    if let Some(fault) = tls_fault {
                        tracing::warn!("connected to {host} without TLS, since sslmode allows it and {fault}");
                    }
                    return Ok(Line::new(db, tunnel));
                }
                (Err(error), _) if is_refused_by_hba(&error) => refusal = refusal.or(Some(error)),
                (Err(sqlx::Error::Io(error)), Some(tunnel)) => {
                    return Err(Failure::unheard(tunnel.fault().await.unwrap_or(error)));
                }
                (Err(error), _) => return Err(error.into()),
            }
        }
        let no_tls = || Error::Unavailable("it does not offer TLS. Set `ssl = on` there, or use sslmode=prefer".into());
        Err(Failure::heard(tls_fault.or(refusal.map(Error::from)).unwrap_or_else(no_tls)))
    }
}

/// `pg_hba.conf` may have other rules for the other kind of connection.
fn is_refused_by_hba(error: &sqlx::Error) -> bool {
    error.as_database_error().and_then(|error| error.code()).is_some_and(|code| code == "28000")
}

/// By way of a URL, since only then does sqlx look for this host's password in `.pgpass`.
fn sqlx_options(host: &Host, login: &[(String, String)]) -> Result<PgConnectOptions> {
    let mut query = form_urlencoded::Serializer::new(String::new());
    query.append_pair("host", &host.name).append_pair("port", &host.port.to_string()).extend_pairs(login);
    let options = PgConnectOptions::from_str(&format!("postgres://?{}", query.finish()));
    let options = options.map_err(|_| malformed("statement-cache-capacity is not a number"))?;
    // PgBouncer refuses extra_float_digits, and fleetfit stores no floats.
    Ok(options.ssl_mode(PgSslMode::Disable).extra_float_digits(None).disable_statement_logging())
}
