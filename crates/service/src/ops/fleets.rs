//! Fleets and their settings.

use std::sync::Arc;

use fleetfit_store::{Change, CommitId, EventRow, FleetKey, Head, Records, Settings, Subject};
use fleetfit_units::Cars;
use fleetfit_wire::{self as wire, Changed, Document, Event, FleetPatch, NewFleet, Page, PageQuery, limits};
use jiff::Timestamp;

use super::local_times::keep_local_times;
use crate::catalog::show_fleet;
use crate::draft::{NewRules, Rules, blank_event};
use crate::fleet::Fleet;
use crate::input::paging::{Paging, bad_cursor};
use crate::input::{Faults, within};
use crate::service::{Keepable, Operation};
use crate::solvers::blocking;
use crate::text::{name, quoted};
use crate::writer::{Retry, Size, no_such_fleet};
use crate::zone::Zone;
use crate::{Call, Caller, Error, Idempotency, Result, Service};

impl Service {
    pub async fn create_fleet(
        &self,
        caller: Arc<Caller>,
        idempotency: Option<Idempotency>,
        new: NewFleet,
    ) -> Result<wire::Fleet> {
        let id = name("/id", &new.id)?;
        if !caller.sees_fleet(id) {
            return Err(Error::Forbidden("This key is limited to other fleets.".into()));
        }
        let settings = FleetPatch {
            name: new.name.clone(),
            time_zone: new.time_zone.clone(),
            turnaround_minutes: new.turnaround_minutes,
            freeze_minutes: new.freeze_minutes,
            upgrade_cost_per_day: new.upgrade_cost_per_day,
            max_transfer_cost: Some(new.max_transfer_cost),
            no_show_minutes: Some(new.no_show_minutes),
            ..FleetPatch::default()
        };
        let fleet = blank_fleet(id, &settings, self.context.clock.now())?;
        let (shown, head) = (fleet.catalog.show_fleet(), Head { last_event: 1, ..fleet.head });

        let event = Event {
            kind: "fleet.created".into(),
            by: Some(caller.label().into()),
            fleet: Some(shown.clone()),
            ..blank_event(&fleet.catalog, 1, head.clock)
        };
        let event =
            EventRow { seq: 1, subject: Subject::Fleet(0), cars: Cars::new(), body: serde_json::to_string(&event)? };
        let id_of_commit = CommitId(self.context.seed() as i64);
        let mut first = Change { id: id_of_commit, events: vec![event], ..Change::default() };
        if let Some(retry) = idempotency.as_ref().map(|given| Retry::new(&caller, given)) {
            first.answers.extend(retry.keep(Ok(&shown))?.map(|body| retry.key.answer(body, head.clock)));
        }
        if self.context.store.create_fleet(id, &fleet.catalog.settings, &head, &first).await? {
            return Ok(shown);
        }

        let exists = Error::AlreadyExists(format!("There is already a fleet {}.", quoted(id)));
        if idempotency.is_none() {
            return Err(exists);
        }
        // The fleet's writer has the answer, if this is a retry.
        let call = Call { idempotency, ..Call::new(caller, id) };
        self.write(&call, move |_| Err(exists.clone().into())).await
    }

    pub async fn list_fleets(&self, caller: &Caller, query: PageQuery) -> Result<Page<wire::Fleet>> {
        let paging = Paging::read(query.limit, None)?;
        let after = hex::decode(query.cursor.unwrap_or_default()).ok().and_then(|id| String::from_utf8(id).ok());
        let after = after.filter(|id| !id.contains('\0')).ok_or_else(bad_cursor)?;
        let fleets = self.context.store.fleets(&caller.fleets, &after, paging.wanted()).await?;
        Ok(paging.page(fleets.into_iter().map(|(id, settings)| (hex::encode(&id), show_fleet(id, settings)))))
    }

    pub async fn get_fleet(&self, call: Call) -> Result<wire::Fleet> {
        self.read(&call, |fleet| Ok(fleet.catalog.show_fleet())).await
    }

    pub async fn update_fleet(&self, call: Call, patch: FleetPatch) -> Result<Changed<wire::Fleet>> {
        if patch.keep_local_times && patch.time_zone.is_none() {
            return Err(Error::invalid("/time_zone", "is required with keep_local_times"));
        }
        let (conditions, keeps_local_times, force) = (call.clone(), patch.keep_local_times, patch.force);
        let new_rules = move |fleet: &Fleet| {
            conditions.expect_revision(fleet.catalog.settings.revision)?;
            changed_settings(fleet, &patch)
        };
        self.change_rules(&call, new_rules, move |draft| {
            if let Some(former) = draft.former_zone().filter(|_| keeps_local_times) {
                keep_local_times(draft, &former, force)?;
            }
            Ok(draft.decide(force.into())?.changed(draft, draft.catalog.show_fleet())?)
        })
        .await
    }

    /// Other processes find that it is gone at their next request for it.
    pub async fn erase_fleet(&self, call: Call) -> Result<()> {
        if !call.caller.sees_fleet(&call.fleet) || name("", &call.fleet).is_err() {
            return Err(no_such_fleet(&call.fleet));
        }
        let erased = self.context.store.erase_fleet(&call.fleet, |revision| call.expect_revision(revision).is_ok());
        let (key, is_erased) = erased.await?.ok_or_else(|| no_such_fleet(&call.fleet))?;
        if !is_erased {
            return Err(Error::Stale);
        }
        self.writers.stop(&call.fleet);
        self.directories.forget(key);
        Ok(())
    }

    /// Puts in force the rules that `new_rules` gives, if any, and goes on with `operation`.
    pub(super) async fn change_rules<T: Keepable>(
        &self,
        call: &Call,
        new_rules: impl Fn(&Fleet) -> Result<Option<Rules>> + Send + Sync + 'static,
        operation: impl Operation<T>,
    ) -> Result<T> {
        let prepare = move |fleet: Fleet| Ok(new_rules(&fleet)?.map(|rules| NewRules::prepare(fleet, rules)));
        // A fault is left for the writer to tell, since a retry gets its kept answer even so.
        let first_try = self.with_snapshot(call, |fleet| Ok(Arc::new((fleet.catalog.clone(), prepare(fleet))))).await?;
        let lent = first_try.clone();
        let changed = self.write_sized(call, Size::Large, self.context.decision_budget, move |draft| {
            let again = (!Arc::ptr_eq(&lent.0, &draft.catalog)).then(|| prepare(Fleet::clone(draft)));
            if let Some(rules) = again.as_ref().unwrap_or(&lent.1).as_ref().map_err(Error::clone)? {
                draft.put_prepared_rules(rules)?;
            }
            operation(draft)
        });
        let changed = changed.await;
        // It has the last of one of the two plans, which is better freed here than by the writer.
        blocking(|| drop(first_try));
        changed
    }
}

pub(super) fn default_settings(id: &str) -> Settings {
    Settings {
        name: id.into(),
        time_zone: "UTC".into(),
        turnaround_minutes: 0,
        freeze_minutes: 0,
        upgrade_cost_per_day: 1,
        max_transfer_cost: None,
        no_show_minutes: None,
        no_show_since: None,
        revision: 1,
    }
}

/// A fleet with no vehicles, in memory alone.
pub(super) fn blank_fleet(id: &str, given: &FleetPatch, clock: Timestamp) -> Result<Fleet> {
    let (settings, _) = patched(default_settings(id), given)?;
    Fleet::new(id.into(), Records::new(FleetKey(0), Head::new(clock), settings))
}

/// `None` if the patch changes nothing.
pub(super) fn changed_settings(fleet: &Fleet, patch: &FleetPatch) -> Result<Option<Rules>> {
    let (mut settings, zone) = patched(fleet.catalog.settings.clone(), patch)?;
    if settings.no_show_minutes != fleet.catalog.settings.no_show_minutes {
        settings.no_show_since = settings.no_show_minutes.map(|_| fleet.head.clock);
    }
    let is_changed = settings != fleet.catalog.settings;
    Ok(is_changed.then(|| Rules::Settings(Settings { revision: settings.revision + 1, ..settings }, zone)))
}

/// The settings of a document.
pub(super) fn settings_of(document: &Document) -> FleetPatch {
    FleetPatch {
        time_zone: document.time_zone.clone(),
        turnaround_minutes: document.turnaround_minutes,
        freeze_minutes: document.freeze_minutes,
        upgrade_cost_per_day: document.upgrade_cost_per_day,
        max_transfer_cost: document.max_transfer_cost.map(Some),
        no_show_minutes: document.no_show_minutes.map(Some),
        ..FleetPatch::default()
    }
}

pub(super) fn read_zone(name: &str) -> Result<Zone> {
    let unknown = || format!("unknown time zone {}: give an IANA name, such as Europe/Lisbon", quoted(name));
    Zone::named(name.trim()).ok_or_else(|| Error::invalid("/time_zone", unknown()))
}

fn patched(current: Settings, patch: &FleetPatch) -> Result<(Settings, Zone)> {
    let minutes =
        |pointer, given: Option<u32>, current: i32, most| within(pointer, given.unwrap_or(current as u32), 0..=most);
    let mut faults = Faults::default();
    let name = faults.note(name("/name", patch.name.as_ref().unwrap_or(&current.name)))?;
    let zone = faults.note(read_zone(patch.time_zone.as_ref().unwrap_or(&current.time_zone)))?;
    let turnaround = minutes(
        "/turnaround_minutes",
        patch.turnaround_minutes,
        current.turnaround_minutes,
        limits::TURNAROUND_MINUTES,
    );
    let freeze = minutes("/freeze_minutes", patch.freeze_minutes, current.freeze_minutes, limits::FREEZE_MINUTES);
    let upgrade = patch.upgrade_cost_per_day.unwrap_or(current.upgrade_cost_per_day);
    let upgrade = within("/upgrade_cost_per_day", upgrade, 0..=limits::UPGRADE_COST_PER_DAY);
    let limit = patch.max_transfer_cost.unwrap_or(current.max_transfer_cost);
    let limit = limit.map(|limit| within("/max_transfer_cost", limit, 0..=limits::TRANSFER_COST)).transpose();
    let no_show = patch.no_show_minutes.unwrap_or(current.no_show_minutes.map(|minutes| minutes as u32));
    let no_show = no_show.map(|minutes| within("/no_show_minutes", minutes, 1..=limits::NO_SHOW_MINUTES)).transpose();
    let no_show_minutes = faults.note(no_show)?.flatten().map(|minutes| minutes as i32);
    let (Some(name), Some(zone), Some(turnaround), Some(freeze), Some(upgrade_cost_per_day), Some(max_transfer_cost)) =
        (name, zone, faults.note(turnaround)?, faults.note(freeze)?, faults.note(upgrade)?, faults.note(limit)?)
    else {
        return Err(faults.take());
    };
    faults.finish()?;
    let settings = Settings {
        name: name.into(),
        time_zone: zone.name().into(),
        turnaround_minutes: turnaround as i32,
        freeze_minutes: freeze as i32,
        upgrade_cost_per_day,
        max_transfer_cost,
        no_show_minutes,
        no_show_since: current.no_show_since,
        revision: current.revision,
    };
    Ok((settings, zone))
}
