//! Who asks, of which fleet, and on what conditions.

use std::sync::Arc;

use fleetfit_wire::Role;

use crate::{Error, Result};

/// The holder of a valid key. The API checks that its role may use a route; the service, what it may see there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Caller {
    pub key_id: String,
    pub name: Option<String>,
    pub role: Role,
    pub channel: Option<Arc<str>>,
    /// All fleets if empty.
    pub fleets: Vec<String>,
}

impl Caller {
    /// The holder of the configured admin key, or the program itself.
    pub fn admin() -> Self {
        Self { key_id: "admin".into(), name: None, role: Role::Admin, channel: None, fleets: Vec::new() }
    }

    pub fn sees_fleet(&self, fleet: &str) -> bool {
        self.fleets.is_empty() || self.fleets.iter().any(|allowed| allowed == fleet)
    }

    /// Whether a key that is limited to these fleets sees no more than this one.
    pub(crate) fn sees_all_of(&self, fleets: &[String]) -> bool {
        self.fleets.is_empty() || (!fleets.is_empty() && fleets.iter().all(|fleet| self.sees_fleet(fleet)))
    }

    pub(crate) fn sees_all_channels(&self) -> bool {
        self.role > Role::Booking
    }

    pub(crate) fn sees_channel(&self, channel: Option<&str>) -> bool {
        self.sees_all_channels() || (channel.is_some() && self.channel.as_deref() == channel)
    }

    /// How events name it.
    pub(crate) fn label(&self) -> &str {
        self.name.as_ref().unwrap_or(&self.key_id)
    }

    pub(crate) fn expect_may_force(&self, force: bool) -> Result<()> {
        if force && self.role < Role::Manager {
            return Err(Error::Forbidden("A booking key cannot force a change.".into()));
        }
        Ok(())
    }

    /// Whose idempotency keys are one set.
    pub(crate) fn retry_scope(&self) -> String {
        self.channel.as_ref().map_or_else(|| format!("key:{}", self.key_id), |channel| format!("channel:{channel}"))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Idempotency {
    /// Without quotes or control characters.
    pub key: String,
    /// A hash of the method, path, query and body.
    pub fingerprint: [u8; 32],
}

#[derive(Clone, Debug)]
pub struct Call {
    pub caller: Arc<Caller>,
    pub fleet: String,
    /// Ignored by operations that store nothing.
    pub idempotency: Option<Idempotency>,
    /// The revisions that `If-Match` names; `None` for no header, or `*`.
    pub if_match: Option<Vec<u32>>,
    /// A write then gives the answer that it would, and stores nothing.
    pub dry_run: bool,
}

impl Call {
    pub fn new(caller: Arc<Caller>, fleet: impl Into<String>) -> Self {
        Self { caller, fleet: fleet.into(), idempotency: None, if_match: None, dry_run: false }
    }

    pub(crate) fn expect_revision(&self, revision: u32) -> Result<()> {
        match &self.if_match {
            Some(revisions) if !revisions.contains(&revision) => Err(Error::Stale),
            _ => Ok(()),
        }
    }
}
