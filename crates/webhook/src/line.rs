//! A connection to a receiver, and one post over it. It follows no redirect and uses no proxy, so the address that was
//! judged is the only one called.

use std::net::SocketAddr;
use std::sync::{Arc, LazyLock};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use http_body_util::{BodyExt, Limited};
use hyper::body::Incoming;
use hyper::client::conn::http1::{self, SendRequest};
use hyper::{Request, Response, StatusCode, header};
use hyper_util::rt::TokioIo;
use rustls::pki_types::ServerName;
use rustls::{ClientConfig, RootCertStore};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpStream, lookup_host};
use tokio::task::{JoinSet, spawn_blocking};
use tokio::time::timeout;
use tokio_rustls::TlsConnector;
use url::{Position, Url};

use crate::address::Reach;
use crate::signature::sign;

/// How long an address has to answer, if its name has another.
const DIAL_PATIENCE: Duration = Duration::from_secs(3);
/// An answer's body is read only so that the connection can be used again.
const DRAIN_BYTES: usize = 64 << 10;
const DRAIN_PATIENCE: Duration = Duration::from_millis(100);

/// It trusts the system's roots, which take some milliseconds to read.
static TLS: LazyLock<Result<TlsConnector, rustls::Error>> = LazyLock::new(|| {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
    #[expect(deprecated, reason = "ring has no post-quantum key exchange, but needs no second library")]
    let builder = ClientConfig::builder_with_provider(Arc::new(rustls::crypto::ring::default_provider()));
    Ok(Arc::new(builder.with_safe_default_protocol_versions()?.with_root_certificates(roots).with_no_client_auth())
        .into())
});

pub struct Message<'a> {
    pub url: &'a str,
    /// Each one signs.
    pub secrets: Vec<&'a str>,
    pub id: &'a str,
    /// JSON.
    pub body: String,
}

/// Its text is for the webhook's owner. It never has the URL's path, which may be secret, or what the receiver wrote.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("The receiver answered {0}.")]
    Refused(StatusCode),
    #[error("The receiver did not answer within {0:?}.")]
    TimedOut(Duration),
    #[error("The receiver's host has no public address, and none that the service's --webhook-allow names.")]
    NotPublic,
    #[error("{step} failed: {cause}.")]
    Broken { step: &'static str, cause: String },
}

impl Failure {
    /// Whether the receiver wants no more messages.
    pub fn is_gone(&self) -> bool {
        matches!(self, Self::Refused(StatusCode::GONE))
    }

    fn of<E: ToString>(step: &'static str) -> impl Fn(E) -> Self {
        move |cause| Self::Broken { step, cause: cause.to_string() }
    }
}

/// Posts one message at a time, and keeps its connection from one to the next.
pub struct Line {
    reach: Reach,
    patience: Duration,
    open: Option<Connection>,
}

struct Connection {
    origin: url::Origin,
    sender: SendRequest<String>,
    /// Dropping it closes the socket.
    _driver: JoinSet<hyper::Result<()>>,
}

impl Line {
    /// `patience` is for all of one post, from looking up the name to the head of the answer.
    pub fn new(reach: Reach, patience: Duration) -> Self {
        Self { reach, patience, open: None }
    }

    /// Succeeds on any 2xx. To drop the future ends the post.
    pub async fn post(&mut self, message: &Message<'_>) -> Result<(), Failure> {
        let patience = self.patience;
        let (connection, answer) =
            timeout(patience, self.exchange(message)).await.map_err(|_| Failure::TimedOut(patience))??;
        if !answer.status().is_success() {
            return Err(Failure::Refused(answer.status()));
        }
        let drained = timeout(DRAIN_PATIENCE, Limited::new(answer.into_body(), DRAIN_BYTES).collect()).await;
        self.open = matches!(drained, Ok(Ok(_))).then_some(connection);
        Ok(())
    }

    async fn exchange(&mut self, message: &Message<'_>) -> Result<(Connection, Response<Incoming>), Failure> {
        let url = Url::parse(message.url).map_err(Failure::of("Reading the URL"))?;
        // A receiver may close an idle connection at any moment, which is no failure of its own.
        if let Some(mut connection) = self.open.take().filter(|connection| connection.origin == url.origin())
            && let Ok(answer) = connection.send(request(&url, message)?).await
        {
            return Ok((connection, answer));
        }
        let mut connection = Connection::open(&url, &self.reach).await?;
        let answer = connection.send(request(&url, message)?).await.map_err(Failure::of("The request"))?;
        Ok((connection, answer))
    }
}

impl Connection {
    async fn open(url: &Url, reach: &Reach) -> Result<Self, Failure> {
        let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
        let found = lookup_host((host, url.port_or_known_default().unwrap_or_default())).await;
        let allowed = found.map_err(Failure::of("Looking up the host"))?.filter(|address| reach.allows(address.ip()));
        let socket = dial(allowed.collect()).await?;
        if url.scheme() == "http" {
            return Self::over(socket, url).await;
        }
        let tls = spawn_blocking(|| TLS.clone()).await.map_err(Failure::of("TLS"))?.map_err(Failure::of("TLS"))?;
        let name = ServerName::try_from(host.to_owned()).map_err(Failure::of("TLS"))?;
        Self::over(tls.connect(name, socket).await.map_err(Failure::of("TLS"))?, url).await
    }

    async fn over(stream: impl AsyncRead + AsyncWrite + Send + Unpin + 'static, url: &Url) -> Result<Self, Failure> {
        let (sender, connection) = http1::handshake(TokioIo::new(stream)).await.map_err(Failure::of("Connecting"))?;
        let mut driver = JoinSet::new();
        driver.spawn(connection);
        Ok(Self { origin: url.origin(), sender, _driver: driver })
    }

    async fn send(&mut self, request: Request<String>) -> hyper::Result<Response<Incoming>> {
        self.sender.ready().await?;
        self.sender.send_request(request).await
    }
}

/// To the first that answers.
async fn dial(addresses: Vec<SocketAddr>) -> Result<TcpStream, Failure> {
    let (last, others) = addresses.split_last().ok_or(Failure::NotPublic)?;
    let connect = |address: SocketAddr| async move {
        let socket = TcpStream::connect(address).await?;
        socket.set_nodelay(true).map(|()| socket)
    };
    for &address in others {
        if let Ok(Ok(socket)) = timeout(DIAL_PATIENCE, connect(address)).await {
            return Ok(socket);
        }
    }
    connect(*last).await.map_err(Failure::of("Connecting"))
}

fn request(url: &Url, Message { secrets, id, body, .. }: &Message<'_>) -> Result<Request<String>, Failure> {
    // The system's time, since the receiver holds it to its own.
    let timestamp = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
    let signatures: Vec<_> = secrets.iter().filter_map(|secret| sign(secret, id, timestamp, body)).collect();
    Request::post(&url[Position::BeforePath..Position::AfterQuery])
        .header(header::HOST, &url[Position::BeforeHost..Position::AfterPort])
        .header(header::USER_AGENT, concat!("fleetfit/", env!("CARGO_PKG_VERSION")))
        .header(header::CONTENT_TYPE, "application/json")
        .header("webhook-id", *id)
        .header("webhook-timestamp", timestamp)
        .header("webhook-signature", signatures.join(" "))
        .body(body.clone())
        .map_err(Failure::of("Reading the URL"))
}
