//! A webhook's receiver, on loopback.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;

use serde_json::Value;
use ureq::http::{HeaderMap, HeaderName};

use super::eventually;

#[derive(Clone, Debug)]
pub struct Delivery {
    /// As in `POST /path HTTP/1.1`.
    pub request_line: String,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
    pub event: Value,
}

impl Delivery {
    /// By Standard Webhooks' own library.
    pub fn is_signed_by(&self, secret: &Value) -> bool {
        let webhook = standardwebhooks::Webhook::new(secret.as_str().unwrap()).unwrap();
        webhook.verify(&self.body, &self.headers).is_ok()
    }

    pub fn seq(&self) -> u64 {
        self.event["seq"].as_u64().unwrap()
    }
}

pub struct Receiver {
    address: SocketAddr,
    shared: Arc<Shared>,
}

type Answer = Box<dyn Fn(&Delivery) -> Option<u16> + Send + Sync>;

struct Shared {
    deliveries: Mutex<Vec<Delivery>>,
    answer: Answer,
    tls: Option<Arc<rustls::ServerConfig>>,
    is_closed: AtomicBool,
}

impl Receiver {
    /// It acknowledges everything.
    pub fn new() -> Self {
        Self::answering(|_| Some(204))
    }

    /// `answer` gives the status, or `None` to hang up. Each connection has a thread, so it may also wait.
    pub fn answering(answer: impl Fn(&Delivery) -> Option<u16> + Send + Sync + 'static) -> Self {
        Self::start(Box::new(answer), None)
    }

    pub fn with_tls(config: rustls::ServerConfig) -> Self {
        Self::start(Box::new(|_| Some(204)), Some(config.into()))
    }

    pub fn url(&self) -> String {
        format!("{}://{}/hook?from=fleetfit", if self.shared.tls.is_some() { "https" } else { "http" }, self.address)
    }

    /// Every try so far, whatever it was answered.
    pub fn deliveries(&self) -> Vec<Delivery> {
        self.shared.deliveries.lock().unwrap().clone()
    }

    /// Waits until there have been at least so many tries.
    #[track_caller]
    pub fn wait_for(&self, count: usize) -> Vec<Delivery> {
        eventually("the receiver is called", || Some(self.deliveries()).filter(|all| all.len() >= count))
    }

    fn start(answer: Answer, tls: Option<Arc<rustls::ServerConfig>>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let shared = Arc::new(Shared { deliveries: Mutex::default(), answer, tls, is_closed: false.into() });
        let receiver = Self { address: listener.local_addr().unwrap(), shared: shared.clone() };
        thread::spawn(move || {
            for socket in listener.incoming().flatten().take_while(|_| !shared.is_closed.load(Ordering::Relaxed)) {
                let shared = shared.clone();
                thread::spawn(move || match shared.tls.clone().map(|it| rustls::ServerConnection::new(it).unwrap()) {
                    Some(tls) => shared.converse(rustls::StreamOwned::new(tls, socket)),
                    None => shared.converse(socket),
                });
            }
        });
        receiver
    }
}

impl Shared {
    /// It ends with an error when the sender hangs up.
    fn converse(&self, stream: impl Read + Write) -> io::Result<()> {
        let mut stream = BufReader::new(stream);
        loop {
            let lines = (&mut stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty());
            let head: Vec<_> = lines.collect();
            let fields = head.iter().filter_map(|line| line.split_once(": "));
            let headers: HeaderMap =
                fields.map(|(name, value)| (name.parse::<HeaderName>().unwrap(), value.parse().unwrap())).collect();
            let length = headers.get("content-length").ok_or(io::ErrorKind::UnexpectedEof)?;
            let mut body = vec![0; length.to_str().unwrap().parse().unwrap()];
            stream.read_exact(&mut body)?;

            let delivery =
                Delivery { request_line: head[0].clone(), headers, event: serde_json::from_slice(&body)?, body };
            self.deliveries.lock().unwrap().push(delivery.clone());
            let Some(status) = (self.answer)(&delivery) else { return Ok(()) };
            let answer = format!("HTTP/1.1 {status} \r\nLocation: /elsewhere\r\nContent-Length: 0\r\n\r\n");
            stream.get_mut().write_all(answer.as_bytes())?;
        }
    }
}

impl Drop for Receiver {
    fn drop(&mut self) {
        self.shared.is_closed.store(true, Ordering::Relaxed);
        // So that the listener's thread wakes, and ends.
        let _ = TcpStream::connect(self.address);
    }
}
