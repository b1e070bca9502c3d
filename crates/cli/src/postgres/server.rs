//! Makes, starts and stops one PostgreSQL cluster. The caller sees to it that nobody else does so meanwhile.

use std::fs::{self, DirBuilder, File, TryLockError};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::DirBuilderExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use rustix::io::FdFlags;
use rustix::process::{Pid, Signal};

use super::{Account, Programs};

const SOCKET: &str = ".s.PGSQL.5432";
const PID_FILE: &str = "postmaster.pid";
const LOG_FILE: &str = "server.log";

/// Long enough to replay the write-ahead log after a crash.
const PATIENCE: Duration = Duration::from_secs(300);

/// fleetfit connects without a password, so the only way in is a socket in the cluster's folder, for its owner alone.
/// These are passed at each start, since `pg_upgrade` leaves a cluster with PostgreSQL's default files.
const SETTINGS: [&str; 5] = [
    "--listen_addresses=",
    "--unix_socket_directories=.",
    "--unix_socket_permissions=0700",
    "--port=5432",
    "--log_checkpoints=off",
];

/// Makes a cluster beside `cluster` and then moves it there, so that an interruption leaves no half-made one.
pub fn create(cluster: &Path, programs: &Programs, account: Account) -> Result<()> {
    tracing::info!(folder = %cluster.display(), "making a private PostgreSQL database");
    let draft = cluster.with_extension("new");
    if draft.exists() {
        // An initdb may have outlived the fleetfit that started it.
        File::open(&draft)?.lock()?;
        fs::remove_dir_all(&draft)?;
    }
    DirBuilder::new().mode(0o700).create(&draft)?;
    account.give(&draft)?;

    let folder = OpenFolder::for_child(&draft)?;
    let output = account
        .command(&programs.path("initdb"))
        .args(["--username=fleetfit", "--auth-local=trust", "--auth-host=reject", "--encoding=UTF8", "--locale=C"])
        .arg("--pgdata")
        .arg(&folder.path)
        .output()
        .context("cannot run initdb")?;
    ensure!(output.status.success(), "initdb failed: {}", String::from_utf8_lossy(&output.stderr).trim());

    fs::rename(&draft, cluster)?;
    Ok(File::open(cluster.join(".."))?.sync_all()?)
}

pub struct Server {
    cluster: PathBuf,
    programs: Programs,
    socket_folder: OpenFolder,
}

impl Server {
    pub fn new(cluster: PathBuf, programs: Programs) -> Result<Self> {
        let socket_folder = OpenFolder::new(&cluster)?;
        ensure!(
            std::os::unix::net::SocketAddr::from_pathname(socket_folder.path.join(SOCKET)).is_ok(),
            "the path {} is too long for a socket on this system: choose a shorter --data-dir",
            cluster.display()
        );
        Ok(Self { cluster, programs, socket_folder })
    }

    pub fn url(&self) -> String {
        let host = percent_encode(self.socket_folder.path.as_os_str().as_bytes(), NON_ALPHANUMERIC);
        // The user's PG* variables are meant for other servers.
        format!("postgres:///postgres?host={host}&port=5432&user=fleetfit&environment=ignore")
    }

    /// Whether any process of a server that fleetfit started is left. Unlike a process id, a lock cannot be stale.
    pub fn is_alive(&self) -> io::Result<bool> {
        match File::open(&self.cluster)?.try_lock_shared() {
            Ok(()) => Ok(false),
            Err(TryLockError::WouldBlock) => Ok(true),
            Err(TryLockError::Error(error)) => Err(error),
        }
    }

    pub fn ensure_running(&self) -> Result<()> {
        let mut started = false;
        self.wait_until("start", || {
            if self.answers() {
                return Ok(self.pid_file_line(7).as_deref() == Some("ready"));
            }
            if !self.is_alive()? {
                ensure!(!started, "the private PostgreSQL did not start:\n{}", self.end_of_log());
                self.start().context("cannot start the private PostgreSQL")?;
                started = true;
            }
            Ok(false)
        })
    }

    pub fn stop(&self) -> Result<()> {
        if !self.is_alive()? {
            return Ok(());
        }
        if self.answers() {
            let pid = self.pid_file_line(0).and_then(|line| Pid::from_raw(line.parse::<i32>().ok()?.max(0)));
            // SIGINT is PostgreSQL's "fast shutdown": it ends the sessions and writes a checkpoint.
            rustix::process::kill_process(pid.context("its process id is unknown")?, Signal::INT)?;
        }
        self.wait_until("stop", || Ok(!self.is_alive()?))
    }

    fn start(&self) -> Result<()> {
        tracing::info!(folder = %self.cluster.display(), "starting the private PostgreSQL");
        let folder = OpenFolder::for_child(&self.cluster)?;
        // No server is alive, but PostgreSQL would believe these if another process had come by the id in them.
        for leftover in [PID_FILE, &format!("{SOCKET}.lock"), LOG_FILE] {
            match fs::remove_file(self.cluster.join(leftover)) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error.into()),
                _ => {}
            }
        }
        let account = Account::for_folder(&self.cluster)?;
        let log = File::create_new(self.cluster.join(LOG_FILE))?;
        account.give(&self.cluster.join(LOG_FILE))?;

        let mut child = account
            .command(&self.programs.path("postgres"))
            .arg("-D")
            .arg(&folder.path)
            .args(SETTINGS)
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(log)
            // Out of reach of Ctrl-C, so that it is still there for the requests under way.
            .process_group(0)
            .spawn()?;
        thread::spawn(move || child.wait());
        Ok(())
    }

    fn answers(&self) -> bool {
        UnixStream::connect(self.socket_folder.path.join(SOCKET)).is_ok()
    }

    fn pid_file_line(&self, index: usize) -> Option<String> {
        Some(fs::read_to_string(self.cluster.join(PID_FILE)).ok()?.lines().nth(index)?.trim().to_owned())
    }

    fn end_of_log(&self) -> String {
        let log = fs::read(self.cluster.join(LOG_FILE)).unwrap_or_default();
        String::from_utf8_lossy(&log[log.len().saturating_sub(2000)..]).trim().to_owned()
    }

    fn wait_until(&self, verb: &str, mut done: impl FnMut() -> Result<bool>) -> Result<()> {
        let deadline = Instant::now() + PATIENCE;
        while !done()? {
            if Instant::now() > deadline {
                bail!("the private PostgreSQL did not {verb} in {} s:\n{}", PATIENCE.as_secs(), self.end_of_log());
            }
            thread::sleep(Duration::from_millis(20));
        }
        Ok(())
    }
}

/// A folder, named by its descriptor where the system allows. That name is short enough for a socket, and leads a lent
/// account to the folder even if it lies under one, such as /root, that the account may not enter.
struct OpenFolder {
    handle: File,
    path: PathBuf,
}

impl OpenFolder {
    fn new(folder: &Path) -> io::Result<Self> {
        let handle = File::open(folder)?;
        let by_descriptor = PathBuf::from(format!("/proc/self/fd/{}", handle.as_raw_fd()));
        Ok(Self { path: if by_descriptor.is_dir() { by_descriptor } else { folder.to_owned() }, handle })
    }

    /// The next child inherits the descriptor, and with it a lock that lasts until its last descendant has ended.
    fn for_child(folder: &Path) -> io::Result<Self> {
        let folder = Self::new(folder)?;
        folder.handle.lock()?;
        rustix::io::fcntl_setfd(&folder.handle, FdFlags::empty())?;
        Ok(folder)
    }
}
