use fleetfit_wire::{Replan, Replanned};

use crate::{Call, Error, Result, Service};

impl Service {
    pub async fn replan(&self, _call: Call, _replan: Replan) -> Result<Replanned> {
        Err(Error::Internal("replan is not built yet".into()))
    }
}
