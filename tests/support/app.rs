//! The server inside the test's own process, with a clock that the test moves.

use std::ops::Deref;

use fleetfit_service::{Call, Caller, Clock, Service};
use fleetfit_wire::Role;
use jiff::SignedDuration;
use tokio::net::TcpListener;
use tokio::runtime::Runtime;
use tokio::sync::oneshot;
use tokio::task::JoinHandle;

use super::{ADMIN_KEY, Client, Database};

/// Where every new clock stands.
pub const START: &str = "2031-05-01T09:00:00Z";

#[derive(Clone)]
pub struct Settings {
    pub service: fleetfit_service::Config,
    pub api: fleetfit_api::Config,
}

/// A running server, which is also its admin's client.
pub struct App {
    client: Client,
    running: Option<Running>,
    settings: Settings,
    pub clock: Clock,
    pub database: Database,
}

impl App {
    /// On a new database.
    pub fn start() -> Self {
        Self::start_with(|_| {})
    }

    pub fn start_with(adjust: impl FnOnce(&mut Settings)) -> Self {
        Self::start_on(&Database::new(), adjust)
    }

    /// Its webhooks may call a [`super::Receiver`].
    pub fn start_with_webhooks(adjust: impl FnOnce(&mut Settings)) -> Self {
        Self::start_with(|settings| {
            settings.service.webhook_allow = vec!["127.0.0.1/32".parse().unwrap()];
            adjust(settings);
        })
    }

    pub fn start_on(database: &Database, adjust: impl FnOnce(&mut Settings)) -> Self {
        let mut service = fleetfit_service::Config::new(database.url());
        service.admin_key = Some(ADMIN_KEY.into());
        service.clock = Clock::manual(START.parse().unwrap());
        service.database_connections = 8;
        service.seed = Some(0);
        // So that no verdict depends on how busy the machine is.
        service.decision_budget = std::time::Duration::from_secs(30);
        service.writer_budget = service.decision_budget;
        let mut settings = Settings { service, api: fleetfit_api::Config::default() };
        adjust(&mut settings);
        Self::launch(database.clone(), settings)
    }

    /// One more server, with the same database, clock and settings.
    pub fn another(&self) -> Self {
        Self::launch(self.database.clone(), self.settings.clone())
    }

    /// Stops, and starts again with nothing in memory. Clients made before go on working.
    pub fn restart(&mut self) {
        let running = self.running.take().unwrap();
        let listener = running.listener.try_clone().unwrap();
        drop(running);
        self.running = Some(Running::start(listener, &self.database, self.settings.clone()));
    }

    /// Sets the clock to an RFC 3339 time.
    pub fn set_time(&self, time: &str) {
        self.clock.set(time.parse().unwrap());
    }

    pub fn advance(&self, by: SignedDuration) {
        self.clock.advance(by);
    }

    /// Makes an API key, for [`Client::with_key`].
    pub fn key(&self, role: Role, channel: Option<&str>, fleets: &[&str]) -> String {
        let made = self.post("/v1/keys", serde_json::json!({"role": role, "channel": channel, "fleets": fleets}));
        made.expect(201)["key"].as_str().unwrap().to_owned()
    }

    /// Panics unless the fleet in memory is what a new process would load.
    #[track_caller]
    pub fn expect_memory_to_match(&self, fleet: &str) {
        let call = Call::new(Caller::admin().into(), fleet);
        assert_eq!(self.block_on(self.service().audit_memory(call)).unwrap(), None, "at {}", self.clock.now());
    }

    pub fn service(&self) -> &Service {
        &self.running.as_ref().unwrap().service
    }

    pub fn block_on<T>(&self, work: impl Future<Output = T>) -> T {
        self.running.as_ref().unwrap().runtime.block_on(work)
    }

    fn launch(database: Database, settings: Settings) -> Self {
        let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        let client = Client::new(format!("http://{}", listener.local_addr().unwrap())).with_key(ADMIN_KEY);
        let running = Some(Running::start(listener, &database, settings.clone()));
        Self { client, running, clock: settings.service.clock.clone(), settings, database }
    }
}

impl Deref for App {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.client
    }
}

struct Running {
    /// A copy, which keeps the port through a restart.
    listener: std::net::TcpListener,
    service: Service,
    server: Option<(oneshot::Sender<()>, JoinHandle<()>)>,
    runtime: Runtime,
}

impl Running {
    fn start(listener: std::net::TcpListener, database: &Database, mut settings: Settings) -> Self {
        // Two runs with one seed would make up the same ids.
        settings.service.seed = settings.service.seed.map(|seed| seed.wrapping_add(database.next_run() << 32));
        let runtime = tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build().unwrap();
        let service = runtime.block_on(Service::start(settings.service)).unwrap();

        listener.set_nonblocking(true).unwrap();
        let accepting = runtime.block_on(async { TcpListener::from_std(listener.try_clone()?) }).unwrap();
        let (stop, stopped) = oneshot::channel();
        let shutdown = async { stopped.await.unwrap_or_default() };
        let task = runtime.spawn(fleetfit_api::serve(accepting, service.clone(), settings.api, shutdown));
        Self { listener, service, server: Some((stop, task)), runtime }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some((stop, task)) = self.server.take().filter(|_| !std::thread::panicking()) {
            drop(stop);
            self.runtime.block_on(task).unwrap();
            self.runtime.block_on(self.service.close());
        }
    }
}
