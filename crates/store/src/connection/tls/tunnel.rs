//! Hands an encrypted stream to sqlx, which will only open a socket by its name.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncWrite, copy_bidirectional_with_sizes};
use tokio::net::{UnixListener, UnixStream};
use tokio::sync::oneshot;
use tokio::time::{sleep, timeout};

const BUFFER_BYTES: usize = 64 << 10;

/// Time for the last bytes to pass, once sqlx has closed its end.
const LINGER: Duration = Duration::from_secs(1);

/// A Unix socket that takes one connection, from this process only, and relays it until the tunnel is dropped.
pub struct Tunnel {
    folder: PathBuf,
    outcome: oneshot::Receiver<io::Result<()>>,
}

impl Tunnel {
    pub fn to(mut server: impl AsyncRead + AsyncWrite + Unpin + Send + 'static, port: u16) -> io::Result<Self> {
        let folder = Folder::new()?;
        let listener = UnixListener::bind(folder.0.join(format!(".s.PGSQL.{port}")))?;
        let (mut report, outcome) = oneshot::channel();
        let tunnel = Self { folder: folder.0.clone(), outcome };
        let relay = async move {
            let mut client = accept_own(listener).await?;
            drop(folder);
            copy_bidirectional_with_sizes(&mut client, &mut server, BUFFER_BYTES, BUFFER_BYTES).await.map(drop)
        };
        tokio::spawn(async move {
            tokio::select! {
                outcome = relay => drop(report.send(outcome)),
                () = async { report.closed().await; sleep(LINGER).await } => {}
            }
        });
        Ok(tunnel)
    }

    /// The socket's folder, for sqlx.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Why it broke. sqlx sees only that it has closed.
    pub async fn fault(self) -> Option<io::Error> {
        timeout(LINGER, self.outcome).await.ok()?.ok()?.err()
    }
}

/// The stream may carry the client's certificate, so it is not for any other process that finds the socket.
async fn accept_own(listener: UnixListener) -> io::Result<UnixStream> {
    loop {
        let (client, _) = listener.accept().await?;
        if client.peer_cred()?.pid().is_some_and(|pid| u32::try_from(pid) == Ok(std::process::id())) {
            return Ok(client);
        }
    }
}

/// On Linux an abstract name, which needs no file system that can be written. Elsewhere a temporary folder.
struct Folder(PathBuf);

impl Folder {
    const IS_ABSTRACT: bool = cfg!(target_os = "linux");

    fn new() -> io::Result<Self> {
        let name = format!("fleetfit-{:016x}", rand::random::<u64>());
        if Self::IS_ABSTRACT {
            return Ok(Self(format!("\0{name}").into()));
        }
        let path = std::env::temp_dir().join(name);
        std::fs::create_dir(&path).map(|()| Self(path))
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        if !Self::IS_ABSTRACT {
            let _ = std::fs::remove_dir_all(&self.0);
        }
    }
}
