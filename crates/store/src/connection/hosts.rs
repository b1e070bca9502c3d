//! The servers that a database URL names.

use std::fmt;
use std::net::{IpAddr, SocketAddr};
use std::path::Path;

use sqlx::postgres::PgConnectOptions;

use super::url::{Parameters, malformed};
use crate::error::{Error, Result};

const USUAL_PORT: u16 = 5432;

pub struct Host {
    /// A host's name or address, or the folder of a socket.
    pub name: String,
    pub port: u16,
    /// `hostaddr`, which spares looking the name up.
    address: Option<IpAddr>,
}

impl Host {
    /// At least one, in the URL's order.
    pub fn take_all(parameters: &mut Parameters) -> Result<Vec<Self>> {
        let mut list = |name| match parameters.take(name) {
            Some(folder) if folder.starts_with('/') && Path::new(&folder).is_dir() => vec![folder],
            Some(list) => list.split(',').map(str::to_owned).collect(),
            None => Vec::new(),
        };
        let (names, addresses, ports) = (list("host"), list("hostaddr"), list("port"));
        let count = names.len().max(addresses.len());
        if count == 0 && parameters.has("service") {
            return Err(Error::Rejected(
                "fleetfit does not read the file that service (or PGSERVICE) refers to. Write its settings into the URL"
                    .into(),
            ));
        }
        if [names.len(), addresses.len()].iter().any(|length| ![0, count].contains(length)) {
            return Err(malformed("host and hostaddr list different numbers of servers"));
        }
        if ![0, 1, count].contains(&ports.len()) {
            return Err(malformed("it must have one port, or one for each host"));
        }

        let host = |index| {
            let port = entry(&ports, if ports.len() == 1 { 0 } else { index }).map(str::parse).transpose();
            let port = port.map_err(|_| malformed("a port (or PGPORT) is not a number up to 65535"))?;
            let address = entry(&addresses, index).map(str::parse::<IpAddr>).transpose();
            let address = address.map_err(|_| malformed("hostaddr (or PGHOSTADDR) is not an IP address"))?;
            let name = entry(&names, index).map(|name| name.trim_matches(['[', ']']).to_owned());
            let name = name.or(address.map(|address| address.to_string())).unwrap_or_else(local_server);
            Ok(Self { name, port: port.unwrap_or(USUAL_PORT), address })
        };
        (0..count.max(1)).map(host).collect()
    }

    pub fn is_socket(&self) -> bool {
        self.name.starts_with('/')
    }

    pub async fn addresses(&self) -> std::io::Result<Vec<SocketAddr>> {
        match self.address {
            Some(address) => Ok(vec![SocketAddr::new(address, self.port)]),
            None => Ok(tokio::net::lookup_host((self.name.as_str(), self.port)).await?.collect()),
        }
    }
}

impl fmt::Display for Host {
    fn fmt(&self, to: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(to, "{}, port {}", self.name, self.port)
    }
}

fn entry(list: &[String], index: usize) -> Option<&str> {
    list.get(index).map(String::as_str).filter(|entry| !entry.is_empty())
}

/// sqlx looks for a socket in the usual folders.
fn local_server() -> String {
    let found = PgConnectOptions::new_without_pgpass().get_host().to_owned();
    if found.is_empty() { "localhost".into() } else { found }
}
