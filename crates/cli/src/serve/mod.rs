//! `fleetfit serve`.

mod options;
mod welcome;

use std::io::{self, IsTerminal};
use std::net::SocketAddr;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use fleetfit_service::Service;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use tokio::net::{TcpListener, TcpSocket};
use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::sync::oneshot;

pub use self::options::Serve;
use self::welcome::AdminKey;
use crate::database::Database;
use crate::postgres::PrivatePostgres;
use crate::{demo, health, output};

impl Serve {
    pub fn run(self) -> Result<()> {
        self.log.start();
        let admin_key = options::admin_key()?;
        allow_many_connections();
        let runtime = tokio::runtime::Runtime::new()?;
        let address = self.listen.address;
        let listener = runtime.block_on(async { listen(address) });
        let listener = listener.with_context(|| format!("cannot listen on {address} (--listen names another)"))?;

        let database = self.database.open()?;
        thread::scope(|scope| {
            let (_serving, finished) = mpsc::channel();
            if let Database::Private(postgres) = &database {
                scope.spawn(move || keep_alive(postgres, &finished));
            }
            let outcome = runtime.block_on(self.serve(listener, database.url(), admin_key));
            // A solver cannot be interrupted, and nobody waits for its answer now.
            runtime.shutdown_background();
            outcome
        })
    }

    async fn serve(&self, listener: TcpListener, database_url: String, admin_key: Option<String>) -> Result<()> {
        let mut stop = StopSignals::catch()?;
        let service = tokio::select! {
            service = self.prepare(listener.local_addr()?, database_url, admin_key) => service?,
            () = stop.next() => return Ok(()),
        };

        let (drain, draining) = oneshot::channel::<()>();
        let shutdown = async { draining.await.unwrap_or_default() };
        let mut server = tokio::spawn(fleetfit_api::serve(listener, service.clone(), self.api_config(), shutdown));
        tokio::select! {
            ended = &mut server => return ended.context("the server failed"),
            () = stop.next() => drop(drain),
        }

        tracing::info!("finishing the requests under way");
        let finish = async {
            server.await?;
            // Every answer has been sent, so a database that has gone silent is not worth waiting for.
            let _ = tokio::time::timeout(Duration::from_secs(5), service.close()).await;
            tracing::info!("stopped");
            Ok(())
        };
        tokio::select! {
            outcome = finish => outcome,
            () = stop.next() => bail!("stopped by a second signal, before the requests under way were finished"),
        }
    }

    async fn prepare(&self, address: SocketAddr, database_url: String, admin_key: Option<String>) -> Result<Service> {
        let config = self.service_config(database_url, admin_key.clone());
        let service = Service::start(config).await.context("cannot open the database")?;
        if self.demo {
            demo::bring_up_to_date(&service, jiff::Timestamp::now()).await.context("cannot make the demo fleet")?;
        }
        // Last, so that no failure comes between making a key and showing it.
        let key = match admin_key {
            Some(key) if self.print_admin_key => AdminKey::Shown(key),
            Some(_) => AdminKey::Secret,
            None => service.create_first_admin_key().await?.map_or(AdminKey::MadeEarlier, AdminKey::New),
        };
        tracing::info!(%address, version = env!("CARGO_PKG_VERSION"), "ready");
        output::print(&welcome::text(&health::local_url(address), &key, self.demo))?;
        Ok(service)
    }
}

fn listen(address: SocketAddr) -> io::Result<TcpListener> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    socket.set_reuseaddr(true)?;
    socket.bind(address)?;
    // With the usual backlog of 128, a burst of clients waits a second for TCP to try again.
    socket.listen(4096)
}

/// The usual soft limit of 1,024 open files is below --max-connections.
fn allow_many_connections() {
    let Rlimit { current, maximum } = getrlimit(Resource::Nofile);
    let wanted = maximum.unwrap_or(10_240).min(1 << 16);
    if current.is_some_and(|current| current < wanted) {
        let _ = setrlimit(Resource::Nofile, Rlimit { current: Some(wanted), maximum });
    }
}

fn keep_alive(postgres: &PrivatePostgres, finished: &mpsc::Receiver<()>) {
    while finished.recv_timeout(Duration::from_secs(1)) == Err(RecvTimeoutError::Timeout) {
        if let Err(error) = postgres.revive() {
            tracing::error!("{error:#}");
        }
    }
}

struct StopSignals {
    terminate: Signal,
    interrupt: Signal,
    hangup: Option<Signal>,
}

impl StopSignals {
    fn catch() -> io::Result<Self> {
        Ok(Self {
            terminate: signal(SignalKind::terminate())?,
            interrupt: signal(SignalKind::interrupt())?,
            // Only in a terminal: to catch it anywhere else would undo nohup.
            hangup: io::stderr().is_terminal().then(|| signal(SignalKind::hangup())).transpose()?,
        })
    }

    async fn next(&mut self) {
        tokio::select! {
            _ = self.terminate.recv() => {}
            _ = self.interrupt.recv() => {}
            Some(()) = async { self.hangup.as_mut()?.recv().await } => {}
        }
    }
}
