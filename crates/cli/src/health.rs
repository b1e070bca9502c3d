//! `fleetfit health`, for containers that have no curl.

use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs};
use std::time::Duration;

use anyhow::{Context, Result};

#[derive(clap::Args)]
pub struct Health {
    #[command(flatten)]
    listen: Listen,
}

#[derive(clap::Args)]
pub struct Listen {
    /// The service's address; 0.0.0.0:8080 is every interface, and port 0 any free one
    #[arg(long = "listen", env = "FLEETFIT_LISTEN", default_value = "127.0.0.1:8080")]
    #[arg(value_name = "HOST:PORT", value_parser = resolve)]
    pub address: SocketAddr,
}

impl Health {
    pub fn run(self) -> Result<()> {
        let url = format!("{}/readyz", local_url(self.listen.address));
        let request = ureq::get(&url).config().proxy(None).timeout_global(Some(Duration::from_secs(4))).build();
        request.call().with_context(|| format!("{url} is not ready"))?;
        crate::output::print("ready")
    }
}

/// How this machine reaches a service that listens at `address`.
pub fn local_url(mut address: SocketAddr) -> String {
    if address.ip().is_unspecified() {
        address.set_ip(if address.is_ipv4() { Ipv4Addr::LOCALHOST.into() } else { Ipv6Addr::LOCALHOST.into() });
    }
    format!("http://{address}")
}

fn resolve(text: &str) -> Result<SocketAddr, &'static str> {
    let addresses = text.to_socket_addrs().ok();
    addresses.and_then(|found| found.min_by_key(SocketAddr::is_ipv6)).ok_or("give a host and a port, as 127.0.0.1:8080")
}
