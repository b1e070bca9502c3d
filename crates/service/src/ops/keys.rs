//! API keys: making them, revoking them, and knowing them again.

use std::sync::Arc;

use fleetfit_wire::{Key, KeyWithSecret, NewKey, Page, PageQuery, Role};

use crate::input::each;
use crate::input::paging::Paging;
use crate::keys::hash;
use crate::service::Written;
use crate::text::{name, quoted};
use crate::{Call, Caller, Error, Result, Service};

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
        let caller = Arc::new(Caller { key_id: key.id, name: key.name, role: key.role, channel, fleets: key.fleets });
        self.keys.trust(hash, now, caller.clone());
        Ok(Some(caller))
    }

    /// A `booking` key with no channel gets one of its own, named by its id.
    pub async fn create_key(&self, call: Call, new: NewKey) -> Result<KeyWithSecret> {
        let made = self.store_key(&call, hex::encode(rand::random::<[u8; 6]>()), new).await?;
        made.ok_or_else(|| Error::Internal("a random key id was already in use".into()))
    }

    /// Makes an admin key if this has never been done for the database.
    pub async fn create_first_admin_key(&self) -> Result<Option<String>> {
        let new = NewKey { role: Role::Admin, name: None, channel: None, fleets: None };
        let made = self.store_key(&Call::new(Caller::admin().into(), ""), FIRST_KEY_ID.into(), new).await?;
        Ok(made.and_then(|made| made.key))
    }

    /// Oldest first, with those that are revoked. None is ever deleted, so a place in the list serves as the cursor.
    pub async fn list_keys(&self, caller: &Caller, query: PageQuery) -> Result<Page<Key>> {
        let paging = Paging::read(query.limit, query.cursor.as_deref())?;
        let keys = self.context.store.keys().await?.into_iter().filter(|key| caller.sees_all_of(&key.fleets));
        Ok(paging.page(keys.enumerate().skip(paging.first() as usize)))
    }

    pub async fn get_key(&self, caller: &Caller, id_or_key: &str) -> Result<Key> {
        let given = id_or_key.trim();
        let key = self.context.store.key(given, &hash(given)).await?.filter(|key| caller.sees_all_of(&key.fleets));
        // It may be a mistyped key, so only its start is repeated.
        let start: String = given.chars().take(15).collect();
        key.ok_or_else(|| Error::NotFound(format!("There is no key {}.", quoted(&start))))
    }

    pub async fn revoke_key(&self, call: Call, id_or_key: &str) -> Result<Key> {
        let (id, now) = (self.get_key(&call.caller, id_or_key).await?.id, self.context.clock.now());
        let revoked = self.write_directly(&call, None, async |keys| Ok(keys.revoke_key(&id, now).await?)).await?;
        self.keys.distrust(&id);
        Ok(revoked.answer)
    }

    /// `None` if the id is taken.
    async fn store_key(&self, call: &Call, id: String, new: NewKey) -> Result<Option<KeyWithSecret>> {
        let read = |pointer, given: Option<String>| given.map(|it| name(pointer, &it).map(String::from)).transpose();
        let (label, channel) = (read("/name", new.name)?, read("/channel", new.channel)?);
        let channel = channel.or_else(|| (new.role == Role::Booking).then(|| id.clone()));
        let fleets = each("/fleets", &new.fleets.unwrap_or_default(), |fleet| name("", fleet).map(String::from))?;
        if !call.caller.sees_all_of(&fleets) {
            let detail =
                "This key is limited to some fleets, so `fleets` must name one or more of those, and no other.";
            return Err(Error::Forbidden(detail.into()));
        }
        let secret = format!("ff_{id}_{}", hex::encode(rand::random::<[u8; 24]>()));
        let (role, created_at, hash) = (new.role, self.context.clock.now(), hash(&secret));
        let key = Key { id, name: label, role, channel, fleets, created_at, revoked_at: None };
        let written =
            self.write_directly(call, None, async |keys| Ok(keys.create_key(&key, &hash).await?.then_some(key)));
        let Written { answer, is_first } = written.await?;
        Ok(answer.map(|details| KeyWithSecret { details, key: is_first.then_some(secret) }))
    }
}
