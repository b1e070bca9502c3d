//! An operation on its way through a fleet's writer.

use std::sync::Arc;

use fleetfit_store::Answer;
use jiff::Timestamp;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tokio::sync::oneshot;

use crate::draft::{Attempt, Draft, Outcome, Unfinished};
use crate::{Caller, Error, Idempotency, Refusal, Result};

/// How long an operation may keep its thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Size {
    Small,
    /// Its work grows with its input, as that of an import or a large batch does.
    Large,
}

/// A job may be run several times, if its batch is not committed. Its caller hears only of the last.
pub trait Job: Send {
    fn attempt(&self) -> &Attempt;
    fn size(&self) -> Size;
    fn retry_key(&self) -> Option<&RetryKey>;
    fn is_abandoned(&self) -> bool;
    /// Returns what to keep under its retry key, or an error if the fleet in memory can no longer be trusted.
    fn run(&mut self, draft: Draft) -> Result<Option<String>>;
    /// Takes what was kept under its retry key, in place of running.
    fn replay(&mut self, kept: &Answer);
    fn finish(self: Box<Self>, committed: Result<()>);
}

#[derive(Clone, Debug)]
pub struct RetryKey {
    pub key: String,
    fingerprint: String,
    sees_all_channels: bool,
}

impl RetryKey {
    pub fn new(caller: &Caller, given: &Idempotency) -> Self {
        Self {
            key: format!("{}\n{}", caller.retry_scope(), given.key),
            fingerprint: hex::encode(given.fingerprint),
            sees_all_channels: caller.sees_all_channels(),
        }
    }

    pub fn answer(self, body: String, at: Timestamp) -> Answer {
        let Self { key, fingerprint, sees_all_channels } = self;
        Answer { key, fingerprint, body, at, sees_all_channels }
    }
}

/// A retry key, and how answers of one type are kept under it.
pub struct Retry<T> {
    pub key: RetryKey,
    encode: fn(Kept<&T, &Refusal>) -> serde_json::Result<String>,
    decode: fn(&str) -> serde_json::Result<Kept<T>>,
}

/// Only these two are kept: anything else is tried afresh.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Kept<T, R = Box<Refusal>> {
    Done(T),
    Infeasible(R),
}

impl<T: Serialize + DeserializeOwned> Retry<T> {
    pub fn new(caller: &Caller, given: &Idempotency) -> Self {
        let key = RetryKey::new(caller, given);
        Self { key, encode: |kept| serde_json::to_string(&kept), decode: |body| serde_json::from_str(body) }
    }
}

impl<T> Retry<T> {
    pub fn keep(&self, outcome: Result<&T, &Error>) -> Result<Option<String>> {
        let kept = match outcome {
            Ok(value) => Kept::Done(value),
            Err(Error::Infeasible(refusal)) => Kept::Infeasible(&**refusal),
            Err(_) => return Ok(None),
        };
        Ok(Some((self.encode)(kept)?))
    }

    pub fn recall(&self, kept: &Answer) -> Result<T> {
        // A manager's key may share a channel with a booking key, and its answer may tell of other channels.
        if kept.fingerprint != self.key.fingerprint || (kept.sees_all_channels && !self.key.sees_all_channels) {
            return Err(Error::IdempotencyMismatch);
        }
        match (self.decode)(&kept.body)? {
            Kept::Done(value) => Ok(value),
            Kept::Infeasible(refusal) => Err(Error::Infeasible(refusal)),
        }
    }
}

pub struct Task<T, F> {
    pub operation: Arc<F>,
    pub attempt: Attempt,
    pub size: Size,
    pub retry: Option<Arc<Retry<T>>>,
    pub outcome: Option<Outcome<T>>,
    pub reply: oneshot::Sender<Outcome<T>>,
}

impl<T: Send, F: Fn(&mut Draft) -> Result<T, Unfinished> + Send + Sync> Job for Task<T, F> {
    fn attempt(&self) -> &Attempt {
        &self.attempt
    }

    fn size(&self) -> Size {
        self.size
    }

    fn retry_key(&self) -> Option<&RetryKey> {
        self.retry.as_ref().map(|retry| &retry.key)
    }

    fn is_abandoned(&self) -> bool {
        self.reply.is_closed()
    }

    fn run(&mut self, draft: Draft) -> Result<Option<String>> {
        let Outcome { result, .. } = self.outcome.insert(draft.run(|draft| (self.operation)(draft)));
        match (result, &self.retry) {
            (Err(Unfinished::Failed(fault @ Error::Internal(_))), _) => Err(fault.clone()),
            (Ok(value), Some(retry)) => retry.keep(Ok(value)),
            (Err(Unfinished::Failed(error)), Some(retry)) => retry.keep(Err(error)),
            _ => Ok(None),
        }
    }

    fn replay(&mut self, kept: &Answer) {
        self.outcome = self.retry.as_ref().map(|retry| retry.recall(kept).into());
    }

    fn finish(self: Box<Self>, committed: Result<()>) {
        let outcome = match committed {
            Ok(()) => self.outcome,
            Err(error) => Some(Err(error).into()),
        };
        if let Some(outcome) = outcome {
            let _ = self.reply.send(outcome);
        }
    }
}
