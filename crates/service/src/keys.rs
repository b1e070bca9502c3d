//! The API keys that this process has lately found valid.

use std::collections::HashMap;
use std::sync::{Arc, PoisonError, RwLock};

use jiff::{SignedDuration, Timestamp};
use sha2::{Digest, Sha256};

use crate::Caller;

/// How long a process trusts a key without asking the database again; so, how long a revoked key may still work.
const TRUST: SignedDuration = SignedDuration::from_secs(2);

/// Keys are random and long, so a fast hash will do.
type Hash = [u8; 32];

pub fn hash(key: &str) -> Hash {
    Sha256::digest(key).into()
}

#[derive(Debug)]
pub struct KnownKeys {
    configured: Option<(Hash, Arc<Caller>)>,
    /// Valid keys only, so a new key works at once and wrong ones take no memory.
    checked: RwLock<HashMap<Hash, (Timestamp, Arc<Caller>)>>,
}

impl KnownKeys {
    pub fn new(admin_key: Option<&str>) -> Self {
        Self { configured: admin_key.map(|key| (hash(key), Arc::new(Caller::admin()))), checked: RwLock::default() }
    }

    pub fn find(&self, hash: &Hash, now: Timestamp) -> Option<Arc<Caller>> {
        if let Some((_, admin)) = self.configured.as_ref().filter(|(configured, _)| configured == hash) {
            return Some(admin.clone());
        }
        let checked = self.checked.read().unwrap_or_else(PoisonError::into_inner);
        let (at, caller) = checked.get(hash)?;
        (*at <= now && now.duration_since(*at) < TRUST).then(|| caller.clone())
    }

    pub fn distrust(&self, id: &str) {
        self.checked.write().unwrap_or_else(PoisonError::into_inner).retain(|_, (_, caller)| caller.key_id != id);
    }

    pub fn trust(&self, hash: Hash, now: Timestamp, caller: Arc<Caller>) {
        self.checked.write().unwrap_or_else(PoisonError::into_inner).insert(hash, (now, caller));
    }
}
