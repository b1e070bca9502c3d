//! The caller's own strings on a booking or a vehicle.

use std::collections::BTreeMap;
use std::sync::Arc;

use fleetfit_store::Metadata;
use fleetfit_wire::limits;

use crate::input::Faults;
use crate::text::{free_text, name};
use crate::{Error, Result};

pub fn read(given: Option<&BTreeMap<String, String>>) -> Result<Metadata> {
    let Some(given) = given.filter(|given| !given.is_empty()) else { return Ok(None) };
    if given.len() > limits::METADATA_VALUES {
        return Err(Error::invalid("/metadata", format!("must have at most {} values", limits::METADATA_VALUES)));
    }
    let mut faults = Faults::default();
    for (key, value) in given {
        if name("", key).is_err() {
            let detail = format!("each name must have from 1 to {} characters, on one line", limits::NAME_CHARS);
            return Err(Error::invalid("/metadata", detail));
        }
        let pointer = format!("/metadata/{}", key.replace('~', "~0").replace('/', "~1"));
        faults.note(match value.chars().count() > limits::METADATA_CHARS {
            true => Err(Error::invalid(pointer, format!("must be at most {} characters long", limits::METADATA_CHARS))),
            false => free_text(&pointer, Some(value)),
        })?;
    }
    faults.finish().map(|()| Some(Arc::new(given.clone())))
}

/// `current`, unless the patch gives other metadata or none.
pub fn patch(given: &Option<Option<BTreeMap<String, String>>>, current: &Metadata) -> Result<Metadata> {
    given.as_ref().map_or_else(|| Ok(current.clone()), |given| read(given.as_ref()))
}
