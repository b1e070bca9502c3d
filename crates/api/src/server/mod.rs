//! Connections: accepting them, limiting them, and ending them.

mod stream;

use std::pin::pin;
use std::time::Duration;

use axum::Router;
use fleetfit_service::Service;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use stream::ClientStream;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};

use crate::config::Config;
use crate::router::{no_room, router};
use crate::state::App;

/// Of the request line and the headers together.
const HEAD_BYTES: usize = 128 << 10;

/// How many connections past the limit are told so. Any more are closed without a word.
const REFUSALS_AT_ONCE: usize = 256;
const REFUSAL_TIMEOUT: Duration = Duration::from_secs(1);

/// Serves, and sends webhooks, until `shutdown` resolves. Then it finishes the requests under way. The caller closes the
/// service afterwards.
pub async fn serve(listener: TcpListener, service: Service, config: Config, shutdown: impl Future<Output = ()>) {
    let app = App::new(service, config);
    let [router, no_room] = [router(&app), no_room(&app)].map(TowerToHyperService::new);
    app.service.start_delivering();
    let (stop, stopping) = watch::channel(());
    let (mut connections, mut refusals) = (JoinSet::new(), JoinSet::new());
    let Config { max_connections, client_timeout, shutdown_grace, .. } = app.config;

    let mut shutdown = pin!(shutdown);
    loop {
        tokio::select! {
            // Those that have ended are counted out before another is counted in.
            biased;
            () = &mut shutdown => break,
            Some(_) = connections.join_next() => {}
            Some(_) = refusals.join_next() => {}
            stream = accept(&listener) => {
                if connections.len() < max_connections {
                    connections.spawn(converse(stream, router.clone(), client_timeout, stopping.clone()));
                } else if refusals.len() < REFUSALS_AT_ONCE {
                    refusals.spawn(converse(stream, no_room.clone(), REFUSAL_TIMEOUT, stopping.clone()));
                }
            }
        }
        app.metrics.connections.set(connections.len() as i64);
    }

    drop(listener);
    app.service.stop_waiting();
    stop.send_replace(());
    if timeout(shutdown_grace, async { while connections.join_next().await.is_some() {} }).await.is_err() {
        tracing::warn!(connections = connections.len(), "closing connections that are still busy");
        connections.shutdown().await;
    }
}

async fn accept(listener: &TcpListener) -> TcpStream {
    loop {
        match listener.accept().await {
            Ok((stream, _)) => return stream,
            Err(error) if error.kind() == std::io::ErrorKind::ConnectionAborted => {}
            // Most likely there are no file descriptors left, and to try again at once would only spin.
            Err(error) => {
                tracing::warn!(%error, "cannot accept a connection");
                sleep(Duration::from_millis(250)).await;
            }
        }
    }
}

async fn converse(
    stream: TcpStream,
    service: TowerToHyperService<Router>,
    patience: Duration,
    mut stopping: watch::Receiver<()>,
) {
    let mut stream = ClientStream::new(stream, patience);
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(patience).max_header_size(HEAD_BYTES);
    {
        let mut connection = pin!(http.serve_connection(TokioIo::new(&mut stream), service));
        let ended = tokio::select! {
            ended = &mut connection => ended,
            _ = stopping.changed() => {
                connection.as_mut().graceful_shutdown();
                return drop(connection.await);
            }
        };
        if let Err(error) = ended {
            tracing::debug!(%error, "a connection ended early");
            // After a parse error there is an answer for the client to read; after any other, none.
            if !error.is_parse() {
                return;
            }
        }
    }
    tokio::select! {
        () = stream.linger() => {}
        _ = stopping.changed() => {}
    }
}
