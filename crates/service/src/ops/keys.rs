//! API keys: making them, revoking them, and knowing them again.

use std::sync::Arc;

use fleetfit_wire::{Key, Role};

use crate::input::each;
use crate::keys::hash;
use crate::text::{name, quoted};
use crate::{Caller, Error, Result, Service};

/// A fixed id, so that of several processes starting at once only one makes it.
const FIRST_KEY_ID: &str = "first";

impl Service {
    /// `None` if the key is unknown or revoked.
    pub async fn authenticate(&self, key: &str) -> Result<Option<Arc<Caller>>> {
        let (hash, now) = (hash(key), self.context.clock.now());
        if let Some(caller) = self.keys.find(&hash, now) {
            return Ok(Some(caller));
        }
        let Some(key) = self.context.store.valid_key(&hash).await? else { return Ok(None) };
        let channel = key.channel.map(Arc::from);
        let caller = Arc::new(Caller { key_id: key.id, role: key.role, channel, fleets: key.fleets });
        self.keys.trust(hash, now, caller.clone());
        Ok(Some(caller))
    }

    /// Returns the key, which is not stored. A `booking` key with no channel gets one of its own, named by its id.
    pub async fn create_key(&self, role: Role, channel: Option<String>, fleets: Vec<String>) -> Result<String> {
        let id = hex::encode(rand::random::<[u8; 6]>());
        let channel = channel.map(|channel| name("/channel", &channel).map(String::from)).transpose()?;
        let channel = channel.or_else(|| (role == Role::Booking).then(|| id.clone()));
        let fleets = each("/fleets", &fleets, |fleet| name("", fleet).map(String::from))?;
        let key = self.store_key(id, role, channel, fleets).await?;
        key.ok_or_else(|| Error::Internal("a random key id was already in use".into()))
    }

    /// Makes an admin key if this has never been done for the database.
    pub async fn create_first_admin_key(&self) -> Result<Option<String>> {
        self.store_key(FIRST_KEY_ID.into(), Role::Admin, None, Vec::new()).await
    }

    pub async fn list_keys(&self) -> Result<Vec<Key>> {
        Ok(self.context.store.keys().await?)
    }

    pub async fn revoke_key(&self, id_or_key: &str) -> Result<Key> {
        let given = name("", id_or_key)?;
        let key = self.context.store.revoke_key(given, &hash(given), self.context.clock.now()).await?;
        // It may be a mistyped key, so only its start is repeated.
        let start: String = given.chars().take(15).collect();
        key.ok_or_else(|| Error::NotFound(format!("There is no key {}.", quoted(&start))))
    }

    async fn store_key(
        &self,
        id: String,
        role: Role,
        channel: Option<String>,
        fleets: Vec<String>,
    ) -> Result<Option<String>> {
        let secret = format!("ff_{id}_{}", hex::encode(rand::random::<[u8; 24]>()));
        let key = Key { id, role, channel, fleets, created_at: self.context.clock.now(), revoked_at: None };
        Ok(self.context.store.create_key(&key, &hash(&secret)).await?.then_some(secret))
    }
}
