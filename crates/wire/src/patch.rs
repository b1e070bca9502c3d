//! Telling a field that is absent from one that is `null`.

use serde::{Deserialize, Deserializer};

/// With `#[serde(default)]`: absent is `None`, and `null` is `Some(None)`.
pub fn clearable<'de, T: Deserialize<'de>, D: Deserializer<'de>>(from: D) -> Result<Option<Option<T>>, D::Error> {
    Option::deserialize(from).map(Some)
}
