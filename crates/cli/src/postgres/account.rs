//! Who PostgreSQL runs as. It refuses to be root, so root lends it another account.

use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;
use std::{fs, io};

use anyhow::{Context, Result};

#[derive(Clone, Copy, Debug)]
pub enum Account {
    Own,
    Lent { user: u32, group: u32 },
}

impl Account {
    /// For root, the folder's owner, so that `sudo fleetfit keys` leaves a service's files as the service needs them.
    pub fn for_folder(folder: &Path) -> Result<Self> {
        if !rustix::process::geteuid().is_root() {
            return Ok(Self::Own);
        }
        let owner = fs::metadata(folder)?;
        if owner.uid() != 0 {
            return Ok(Self::Lent { user: owner.uid(), group: owner.gid() });
        }
        ["postgres", "nobody"]
            .into_iter()
            .find_map(|name| Some(Self::Lent { user: id("-u", name)?, group: id("-g", name)? }))
            .context("PostgreSQL will not run as root, and there is no user `postgres` or `nobody` to run it as")
    }

    /// Makes the account the owner of `path`.
    pub fn give(self, path: &Path) -> io::Result<()> {
        match self {
            Self::Own => Ok(()),
            Self::Lent { user, group } => std::os::unix::fs::lchown(path, Some(user), Some(group)),
        }
    }

    /// A command that runs as this account, and sees none of fleetfit's keys or the caller's `PG*` settings.
    pub fn command(self, program: &Path) -> Command {
        let kept = ["PATH", "LD_LIBRARY_PATH"].into_iter().filter_map(|name| Some((name, std::env::var_os(name)?)));
        let mut command = Command::new(program);
        command.env_clear().envs(kept).env("LC_ALL", "C").current_dir("/");
        if let Self::Lent { user, group } = self {
            command.uid(user).gid(group);
        }
        command
    }
}

fn id(flag: &str, name: &str) -> Option<u32> {
    let output = Command::new("id").args([flag, name]).output().ok()?;
    String::from_utf8(output.stdout).ok()?.trim().parse().ok()
}
