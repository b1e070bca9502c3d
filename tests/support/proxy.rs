//! A loopback proxy in front of PostgreSQL, which can cut a connection at a chosen message, or fall silent.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, RwLock};
use std::thread;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cut {
    /// PostgreSQL never hears the request.
    BeforeRequest,
    /// PostgreSQL does as it is asked, and its answer is lost.
    BeforeAnswer,
    /// PostgreSQL hears the request. Then nothing more passes either way, and neither end is closed.
    Silently,
}

#[derive(Default)]
struct Faults {
    trap: Mutex<Option<(String, Cut)>>,
    /// Nothing reaches PostgreSQL while this is locked for writing.
    flow: RwLock<()>,
    /// For each connection so far, whether it has been abandoned.
    abandoned: Mutex<Vec<Arc<AtomicBool>>>,
}

pub struct Proxy {
    pub port: u16,
    faults: Arc<Faults>,
}

impl Proxy {
    pub fn to(upstream: u16) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let proxy = Self { port: listener.local_addr().unwrap().port(), faults: Arc::default() };
        let faults = proxy.faults.clone();
        thread::spawn(move || {
            for client in listener.incoming().flatten() {
                if let Ok(server) = TcpStream::connect(("127.0.0.1", upstream)) {
                    connect(&client, &server, &faults);
                }
            }
        });
        proxy
    }

    /// Cuts the next connection on which `marker` is sent to PostgreSQL.
    pub fn cut_at(&self, marker: &str, cut: Cut) {
        *self.faults.trap.lock().unwrap() = Some((marker.to_owned(), cut));
    }

    /// Keeps every connection open and passes no request on, until the result is dropped.
    pub fn fall_silent(&self) -> impl Drop {
        self.faults.flow.write().unwrap()
    }

    /// Lets nothing more pass on the connections that are open now, and never closes them. New ones work.
    pub fn abandon_connections(&self) {
        self.faults.abandoned.lock().unwrap().iter().for_each(|flag| flag.store(true, Ordering::SeqCst));
    }

    pub fn has_cut(&self) -> bool {
        self.faults.trap.lock().unwrap().is_none()
    }
}

fn connect(client: &TcpStream, server: &TcpStream, faults: &Arc<Faults>) {
    let (losing, abandoned) = (Arc::new(AtomicBool::new(false)), Arc::new(AtomicBool::new(false)));
    faults.abandoned.lock().unwrap().push(abandoned.clone());
    let (lose_answer, abandon, faults) = (losing.clone(), abandoned.clone(), faults.clone());
    relay(client, server, abandoned.clone(), move |bytes| {
        drop(faults.flow.read());
        match faults.trap.lock().unwrap().take_if(|(marker, _)| contains(bytes, marker.as_bytes())) {
            Some((_, Cut::BeforeRequest)) => return false,
            Some((_, Cut::BeforeAnswer)) => lose_answer.store(true, Ordering::SeqCst),
            Some((_, Cut::Silently)) => abandon.store(true, Ordering::SeqCst),
            None => {}
        }
        true
    });
    // ReadyForQuery, outside any transaction, says that the commit is done.
    relay(server, client, abandoned, move |bytes| !(losing.load(Ordering::SeqCst) && contains(bytes, b"Z\0\0\0\x05I")));
}

fn relay(
    from: &TcpStream,
    to: &TcpStream,
    abandoned: Arc<AtomicBool>,
    passes: impl Fn(&[u8]) -> bool + Send + 'static,
) {
    let (mut from, mut to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
    to.set_nodelay(true).unwrap();
    thread::spawn(move || {
        let mut buffer = vec![0; 1 << 16];
        while let Ok(length @ 1..) = from.read(&mut buffer) {
            let bytes = &buffer[..length];
            if !abandoned.load(Ordering::SeqCst) && (!passes(bytes) || to.write_all(bytes).is_err()) {
                break;
            }
        }
        // The other relay keeps both sockets open until its own end closes too.
        if !abandoned.load(Ordering::SeqCst) {
            let _ = from.shutdown(Shutdown::Both);
            let _ = to.shutdown(Shutdown::Both);
        }
    });
}

fn contains(bytes: &[u8], marker: &[u8]) -> bool {
    bytes.windows(marker.len()).any(|window| window == marker)
}
