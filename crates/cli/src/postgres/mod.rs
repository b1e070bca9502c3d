//! The private PostgreSQL that fleetfit runs when it is given no database.
//!
//! Every fleetfit process on one data folder shares one server: the first starts it and the last stops it. They agree
//! through three `flock`s, which the kernel releases however a process ends, so that `kill -9` leaves nothing to mend.
//!
//! | lock on | held by | means |
//! | --- | --- | --- |
//! | the data folder | one fleetfit, briefly | I am making, starting or stopping the server |
//! | `postgres/` | PostgreSQL's own processes, which inherit it | the server is alive |
//! | `postgres/PG_VERSION` | every fleetfit, shared | I am using the server |

mod account;
mod programs;
mod server;

use std::fs::{self, DirBuilder, File};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

pub use self::account::Account;
pub use self::programs::Programs;
use self::server::Server;

const CLUSTER: &str = "postgres";

/// A share in the private server, which runs for as long as any share exists.
pub struct PrivatePostgres {
    data_dir: PathBuf,
    server: Server,
    share: File,
}

impl PrivatePostgres {
    /// Joins the server in `data_dir`, first making and starting it if need be.
    pub fn open(data_dir: &Path, programs_dir: Option<&Path>) -> Result<Self> {
        let data_dir = std::path::absolute(data_dir).context("the data folder has no name")?;
        let cluster = data_dir.join(CLUSTER);
        let version_file = cluster.join("PG_VERSION");
        let unusable = || format!("cannot use the data folder {}", data_dir.display());

        if !data_dir.exists() {
            // With no programs there is no reason to make the folder, or to complain that it cannot be made.
            Programs::newest(programs_dir)?;
        }
        DirBuilder::new().recursive(true).mode(0o700).create(&data_dir).with_context(unusable)?;
        let _turn = take_turn(&data_dir).with_context(unusable)?;
        let programs = if cluster.exists() {
            let version = fs::read_to_string(&version_file)
                .with_context(|| format!("cannot read {}", version_file.display()))
                .with_context(unusable)?;
            Programs::of_version(version.trim(), programs_dir).with_context(unusable)?
        } else {
            let programs = Programs::newest(programs_dir)?;
            server::create(&cluster, &programs, Account::for_folder(&data_dir)?).with_context(unusable)?;
            programs
        };

        let server = Server::new(cluster, programs)?;
        let share = File::open(version_file)?;
        share.lock_shared()?;
        server.ensure_running()?;
        Ok(Self { data_dir, server, share })
    }

    /// False also if that cannot be told, as in a folder that this user may not enter.
    pub fn is_absent(data_dir: &Path) -> bool {
        matches!(fs::exists(data_dir.join(CLUSTER)), Ok(false))
    }

    pub fn data_dir(&self) -> &Path {
        &self.data_dir
    }

    /// Where this process, and no other, can connect.
    pub fn url(&self) -> String {
        self.server.url()
    }

    /// Starts the server again if it has died.
    pub fn revive(&self) -> Result<()> {
        if self.server.is_alive()? {
            return Ok(());
        }
        let _turn = take_turn(&self.data_dir)?;
        self.server.ensure_running()
    }

    fn leave(&self) -> Result<()> {
        let _turn = take_turn(&self.data_dir)?;
        self.share.unlock()?;
        if self.share.try_lock().is_ok() {
            self.share.unlock()?;
            self.server.stop()?;
        }
        Ok(())
    }
}

impl Drop for PrivatePostgres {
    fn drop(&mut self) {
        if let Err(error) = self.leave() {
            tracing::warn!("could not stop the private PostgreSQL: {error:#}");
        }
    }
}

fn take_turn(data_dir: &Path) -> std::io::Result<File> {
    let folder = File::open(data_dir)?;
    folder.lock()?;
    Ok(folder)
}
