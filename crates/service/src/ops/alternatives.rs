use fleetfit_wire::{Alternatives, Request};

use crate::{Call, Error, Result, Service};

impl Service {
    pub async fn alternatives(&self, _call: Call, _request: Request) -> Result<Alternatives> {
        Err(Error::Internal("alternatives is not built yet".into()))
    }
}
