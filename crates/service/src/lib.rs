//! What each operation means. This crate is internal to the `fleetfit` binary.
#![allow(unused)]

mod call;
mod clock;
mod config;
mod error;

use std::sync::Arc;

pub use call::{Call, Caller, Idempotency};
pub use clock::Clock;
pub use config::Config;
pub use error::{Error, Refusal, Result};
use fleetfit_wire::*;

/// Cheap to clone. Needs a multi-threaded runtime. An operation goes on to its end even if its future is dropped mid-commit.
#[derive(Clone)]
pub struct Service;

/// Decides a document with no database and no clock. Blocks.
pub fn check_document(document: Document, method: Method, budget: std::time::Duration) -> Result<Feasibility> {
    unimplemented!()
}

impl Service {
    /// Connects and migrates.
    pub async fn start(config: Config) -> Result<Self> {
        unimplemented!()
    }
    /// Ends long polls at once. Call it when shutdown begins.
    pub fn stop_waiting(&self) {
        unimplemented!()
    }
    /// Stops the fleets' writers and closes the connections. Call it when no request is left.
    pub async fn close(&self) {
        unimplemented!()
    }
    /// Adds the service's own figures.
    pub fn register_metrics(&self, registry: &mut prometheus_client::registry::Registry) {
        unimplemented!()
    }
    pub async fn create_fleet(
        &self,
        caller: Arc<Caller>,
        idempotency: Option<Idempotency>,
        new: NewFleet,
    ) -> Result<Fleet> {
        unimplemented!()
    }
    pub async fn list_fleets(&self, caller: &Caller, query: PageQuery) -> Result<Page<Fleet>> {
        unimplemented!()
    }
    pub async fn get_fleet(&self, call: Call) -> Result<Fleet> {
        unimplemented!()
    }
    pub async fn update_fleet(&self, call: Call, patch: FleetPatch) -> Result<Changed<Fleet>> {
        unimplemented!()
    }
    pub async fn create_vehicle(&self, call: Call, new: NewVehicle) -> Result<Changed<Vehicle>> {
        unimplemented!()
    }
    pub async fn list_vehicles(&self, call: Call, query: VehicleQuery) -> Result<Page<Vehicle>> {
        unimplemented!()
    }
    pub async fn get_vehicle(&self, call: Call, id: String) -> Result<Vehicle> {
        unimplemented!()
    }
    pub async fn update_vehicle(&self, call: Call, id: String, patch: VehiclePatch) -> Result<Changed<Vehicle>> {
        unimplemented!()
    }
    pub async fn create_maintenance(&self, call: Call, new: NewMaintenance) -> Result<Changed<Maintenance>> {
        unimplemented!()
    }
    pub async fn list_maintenance(&self, call: Call, query: MaintenanceQuery) -> Result<Page<Maintenance>> {
        unimplemented!()
    }
    pub async fn get_maintenance(&self, call: Call, id: String) -> Result<Maintenance> {
        unimplemented!()
    }
    pub async fn update_maintenance(
        &self,
        call: Call,
        id: String,
        patch: MaintenancePatch,
    ) -> Result<Changed<Maintenance>> {
        unimplemented!()
    }
    pub async fn delete_maintenance(&self, call: Call, id: String) -> Result<()> {
        unimplemented!()
    }
    pub async fn create_booking(&self, call: Call, new: NewBooking) -> Result<Changed<Booking>> {
        unimplemented!()
    }
    pub async fn create_batch(&self, call: Call, new: NewBatch) -> Result<Batch> {
        unimplemented!()
    }
    pub async fn list_bookings(&self, call: Call, query: BookingQuery) -> Result<Page<Booking>> {
        unimplemented!()
    }
    pub async fn get_booking(&self, call: Call, id: String) -> Result<Booking> {
        unimplemented!()
    }
    pub async fn amend_booking(&self, call: Call, id: String, patch: BookingPatch) -> Result<Changed<Booking>> {
        unimplemented!()
    }
    pub async fn cancel_booking(&self, call: Call, id: String) -> Result<Booking> {
        unimplemented!()
    }
    pub async fn confirm_booking(&self, call: Call, id: String) -> Result<Booking> {
        unimplemented!()
    }
    pub async fn pick_up_booking(&self, call: Call, id: String, handover: Handover) -> Result<Booking> {
        unimplemented!()
    }
    pub async fn return_booking(&self, call: Call, id: String, handover: Handover) -> Result<Booking> {
        unimplemented!()
    }
    pub async fn check(&self, call: Call, check: Check) -> Result<Checked> {
        unimplemented!()
    }
    pub async fn alternatives(&self, call: Call, request: Request) -> Result<Alternatives> {
        unimplemented!()
    }
    pub async fn availability(&self, call: Call, query: AvailabilityQuery) -> Result<Availability> {
        unimplemented!()
    }
    pub async fn calendar(&self, call: Call, query: DaysQuery) -> Result<Calendar> {
        unimplemented!()
    }
    pub async fn plan(&self, call: Call, query: PlanQuery) -> Result<Plan> {
        unimplemented!()
    }
    pub async fn replan(&self, call: Call, replan: Replan) -> Result<Replanned> {
        unimplemented!()
    }
    pub async fn turndowns(&self, call: Call, query: TurndownQuery) -> Result<Turndowns> {
        unimplemented!()
    }
    pub async fn events(&self, call: Call, query: EventQuery) -> Result<Page<Event>> {
        unimplemented!()
    }
    pub async fn import_document(&self, call: Call, document: Document) -> Result<Imported> {
        unimplemented!()
    }
    pub async fn export_document(&self, call: Call) -> Result<Document> {
        unimplemented!()
    }
    pub async fn feasibility(&self, document: Document, query: FeasibilityQuery) -> Result<Feasibility> {
        unimplemented!()
    }
    pub async fn authenticate(&self, key: &str) -> Result<Option<Arc<Caller>>> {
        unimplemented!()
    }
    pub async fn ready(&self) -> Result<()> {
        unimplemented!()
    }
    pub async fn create_key(&self, role: Role, channel: Option<String>, fleets: Vec<String>) -> Result<String> {
        unimplemented!()
    }
    pub async fn create_first_admin_key(&self) -> Result<Option<String>> {
        unimplemented!()
    }
    pub async fn list_keys(&self) -> Result<Vec<Key>> {
        unimplemented!()
    }
    pub async fn revoke_key(&self, id_or_key: &str) -> Result<Key> {
        unimplemented!()
    }
}
