//! How the fleet's time is spent, by model, branch or vehicle.
//!
//! Each car's time in the period is cut into pieces that are rented, in maintenance or idle. The pieces are sorted under
//! their keys, and a key's are added up by interval only when its rows are wanted.

mod intervals;
mod timeline;

use fleetfit_store::{Spell, UnmetDemand};
use fleetfit_units::{BranchId, CarId, Minute, Period};
use fleetfit_wire::{Page, Utilisation, UtilisationKey, UtilisationQuery, limits};

use self::intervals::Intervals;
use self::timeline::{Piece, Timeline, Use};
use super::transfers::Drive;
use crate::fleet::{Fleet, KEEP_COMPLETED_MINUTES};
use crate::input::paging::Paging;
use crate::input::period;
use crate::solvers::blocking;
use crate::{Call, Error, Result, Service};

impl Service {
    pub async fn utilisation(&self, call: Call, query: UtilisationQuery) -> Result<Page<Utilisation>> {
        let most = limits::UTILISATION_PAGE_ROWS;
        let paging = Paging::read_up_to(most, query.limit.unwrap_or(most), query.cursor.as_deref())?;
        let report = self.utilisation_report(&call, &query).await?;
        Ok(blocking(|| paging.page(report.rows_from(paging.first()))))
    }

    pub(crate) async fn utilisation_report(&self, call: &Call, query: &UtilisationQuery) -> Result<Report> {
        let survey = self.with_snapshot(call, |fleet| Survey::read(fleet, query)).await?;
        let (Survey { fleet, period, by, .. }, store) = (&survey, &self.context.store);

        // Where a car stood in the period may show only in its next journey, however much later that was.
        let read = if survey.needs_places() { Period::new(period.start, Minute::NEVER) } else { *period };
        let spells = store.spells_over_by(fleet.key, fleet.now() - KEEP_COMPLETED_MINUTES, read).await?;
        let drives = if survey.needs_places() { self.forgotten_transfers(fleet, read).await? } else { Vec::new() };
        let unmet =
            if *by == UtilisationKey::Vehicle { Vec::new() } else { store.unmet_demand(fleet.key, *period).await? };

        let intervals = Intervals::new(&fleet.catalog.zone, *period, query.interval);
        Ok(blocking(|| Report { keys: survey.sort_out(spells, drives, unmet), intervals }))
    }
}

pub(crate) struct Report {
    /// By number.
    keys: Vec<Key>,
    intervals: Intervals,
}

/// A model, a branch or a vehicle.
struct Key {
    name: String,
    /// It is deleted or was not asked for, so it has rows only if some time counts under it.
    is_hidden: bool,
    pieces: Vec<Piece>,
}

impl Key {
    fn has_rows(&self) -> bool {
        !self.is_hidden || !self.pieces.is_empty()
    }
}

impl Report {
    pub fn row_count(&self) -> usize {
        self.keys.iter().filter(|key| key.has_rows()).count() * self.intervals.len()
    }

    /// Each has a number, which stays the same while keys come and go.
    pub fn rows_from(&self, first: u64) -> impl Iterator<Item = (u64, Utilisation)> {
        let each = self.intervals.len() as u64;
        let keys = (0..).zip(&self.keys).filter(move |(number, key)| *number >= first / each && key.has_rows());
        let rows =
            keys.flat_map(move |(number, key)| (number * each..).zip(self.intervals.rows(&key.name, &key.pieces)));
        rows.skip_while(move |(number, _)| *number < first)
    }
}

/// The question, read against a snapshot.
struct Survey {
    fleet: Fleet,
    period: Period,
    by: UtilisationKey,
    branch: Option<BranchId>,
}

impl Survey {
    fn read(fleet: Fleet, query: &UtilisationQuery) -> Result<Self> {
        let period = period::read(&fleet.catalog.zone, query.period())?;
        let branch = fleet.catalog.branches.known_if_given("/branch", query.branch.as_deref())?;
        if query.by == UtilisationKey::Branch && fleet.catalog.branches.is_empty() {
            return Err(Error::invalid("/by", "must be model or vehicle: the fleet has no branches"));
        }
        Ok(Self { fleet, period, by: query.by, branch })
    }

    fn needs_places(&self) -> bool {
        self.by == UtilisationKey::Branch || self.branch.is_some()
    }

    /// Takes what has left memory. Another process may have stored cars and models that the snapshot does not know.
    fn sort_out(&self, spells: Vec<(CarId, Spell)>, drives: Vec<Drive>, unmet: Vec<UnmetDemand>) -> Vec<Key> {
        let vehicles = self.fleet.catalog.vehicles().all();
        let mut timelines: Vec<_> = vehicles.iter().map(|_| Timeline::default()).collect();
        for (car, spell) in spells.into_iter().filter(|(car, _)| car.index() < vehicles.len()) {
            timelines[car.index()].spells.push(spell);
        }
        drives.into_iter().for_each(|drive| timelines[drive.planned.car.index()].drives.push(drive));

        let mut keys = self.keys();
        let mut file = |by_model_or_car: usize, piece: Piece| {
            let number = if self.by == UtilisationKey::Branch { piece.branch.index() } else { by_model_or_car };
            if let Some(key) = keys.get_mut(number).filter(|_| self.branch.is_none_or(|only| only == piece.branch)) {
                key.pieces.push(piece);
            }
        };
        for (vehicle, timeline) in vehicles.iter().zip(timelines).filter(|(vehicle, _)| !vehicle.deleted) {
            let number =
                if self.by == UtilisationKey::Vehicle { vehicle.number.index() } else { vehicle.model.index() };
            timeline.cut(&self.fleet, vehicle, self.period, self.needs_places(), |piece| file(number, piece));
        }
        for UnmetDemand { period, model, branch, cars } in unmet {
            file(model.index(), Piece { period, used: Use::TurnedDown, branch, cars });
        }
        keys
    }

    fn keys(&self) -> Vec<Key> {
        let catalog = &self.fleet.catalog;
        let key = |name: &str, is_hidden| Key { name: name.into(), is_hidden, pieces: Vec::new() };
        match self.by {
            UtilisationKey::Model => catalog.all_models().iter().map(|it| key(&it.name, it.deleted)).collect(),
            UtilisationKey::Vehicle => catalog.vehicles().all().iter().map(|it| key(&it.id, it.deleted)).collect(),
            UtilisationKey::Branch => {
                let is_left_out = |number| self.branch.is_some_and(|only| only != number);
                catalog.branches.all().iter().map(|it| key(&it.id, it.deleted || is_left_out(it.number))).collect()
            }
        }
    }
}
