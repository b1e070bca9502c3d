//! Asks PostgreSQL for TLS, and says what to do about a certificate that does not pass.

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;

use rustls::CertificateError::{
    Expired, ExpiredContext, NotValidForName, NotValidForNameContext, NotValidYet, NotValidYetContext,
};
use rustls::pki_types::ServerName;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio_rustls::TlsConnector;
use tokio_rustls::client::TlsStream;

use super::settings::Tls;
use crate::error::{Error, Result};

/// The protocol's `SSLRequest`: its length, and its code.
const REQUEST: [u8; 8] = [0, 0, 0, 8, 4, 210, 22, 47];

pub enum Handshake {
    Done(Box<TlsStream<TcpStream>>),
    NotOffered,
    /// The server was reached, and TLS could not be agreed on.
    Failed(Error),
}

pub async fn handshake(tls: &Tls, host: &str, address: SocketAddr) -> Result<Handshake> {
    let mut socket = TcpStream::connect(address).await?;
    socket.set_nodelay(true)?;
    socket.write_all(&REQUEST).await?;
    // One byte and no more: what follows it before the handshake may be anybody's.
    match socket.read_u8().await? {
        b'S' => {}
        b'N' => return Ok(Handshake::NotOffered),
        _ => return Err(Error::Unavailable("it did not answer as PostgreSQL does".into())),
    }

    let tls = tls.clone();
    let config = tokio::task::spawn_blocking(move || tls.client_config()).await.map_err(io::Error::from)??;
    let name = ServerName::try_from(host.to_owned());
    let name = name.map_err(|_| Error::Rejected("no certificate can have such a name: use its address".into()))?;
    match TlsConnector::from(Arc::new(config)).connect(name, socket).await {
        Ok(stream) => Ok(Handshake::Done(Box::new(stream))),
        Err(error) => match error.get_ref().and_then(|cause| cause.downcast_ref()) {
            Some(cause) => Ok(Handshake::Failed(Error::Unavailable(explain(cause)))),
            None => Err(error.into()),
        },
    }
}

fn explain(error: &rustls::Error) -> String {
    let rustls::Error::InvalidCertificate(fault) = error else {
        return format!(
            "TLS failed ({error}). The server must offer TLS 1.2 or 1.3 within ssl_min_protocol_version and \
             ssl_max_protocol_version, with a key that is RSA of 2048 bits or more, P-256, P-384 or Ed25519"
        );
    };
    let advice = match fault {
        NotValidForName | NotValidForNameContext { .. } => {
            "is for another host. Connect by a name that it has, or use sslmode=verify-ca with an sslrootcert of your own"
        }
        Expired | ExpiredContext { .. } | NotValidYet | NotValidYetContext { .. } => {
            "has expired, or is not yet valid. Renew it, or check this machine's clock"
        }
        _ => {
            "is not signed by a trusted root. Set sslrootcert to a file with the certificate of the authority that \
             signed it, or with the server's own certificate"
        }
    };
    format!("the server's certificate {advice} ({fault})")
}
