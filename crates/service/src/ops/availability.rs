use fleetfit_wire::{Availability, AvailabilityQuery};

use crate::{Call, Error, Result, Service};

impl Service {
    pub async fn availability(&self, _call: Call, _query: AvailabilityQuery) -> Result<Availability> {
        Err(Error::Internal("availability is not built yet".into()))
    }
}
