//! A fleet's branches and routes.

use std::collections::HashMap;
use std::sync::Arc;

use fleetfit_store::Branch;
use fleetfit_units::{BranchId, Route, Way, Ways};
use fleetfit_wire as wire;

use crate::text::{fold, quoted};
use crate::{Error, Result};

#[derive(Clone, Debug, Default)]
pub struct Branches {
    /// By number, the deleted ones too.
    all: Vec<Branch>,
    by_id: HashMap<String, BranchId>,
    routes: Arc<[Route]>,
    ways: Arc<Ways>,
}

impl Branches {
    /// Whether the fleet is one pool of cars at one place, and says nothing of branches.
    pub fn is_empty(&self) -> bool {
        self.by_id.is_empty()
    }

    pub fn len(&self) -> usize {
        self.by_id.len()
    }

    /// Oldest first.
    pub fn iter(&self) -> impl Iterator<Item = &Branch> {
        self.all.iter().filter(|branch| !branch.deleted)
    }

    /// By number, the deleted ones too.
    pub fn all(&self) -> &[Branch] {
        &self.all
    }

    pub fn get(&self, number: BranchId) -> Option<&Branch> {
        self.all.get(number.index())
    }

    pub fn is_deleted(&self, number: BranchId) -> bool {
        self.get(number).is_some_and(|branch| branch.deleted)
    }

    /// The first branch takes the number at which everything already is.
    pub fn next_number(&self) -> BranchId {
        if self.is_empty() { BranchId(0) } else { BranchId(self.all.len() as u32) }
    }

    pub fn named(&self, id: &str) -> Option<BranchId> {
        self.by_id.get(&fold(id)).copied()
    }

    pub fn known(&self, pointer: &str, id: &str) -> Result<BranchId> {
        let hint = if self.is_empty() { ": the fleet has no branches" } else { "" };
        self.named(id).ok_or_else(|| Error::invalid(pointer, format!("unknown branch {}{hint}", quoted(id))))
    }

    pub fn known_if_given(&self, pointer: &str, id: Option<&str>) -> Result<Option<BranchId>> {
        id.map(|id| self.known(pointer, id)).transpose()
    }

    /// Where whatever names no branch is.
    pub fn default_branch(&self) -> BranchId {
        self.iter().next().map_or(BranchId(0), |branch| branch.number)
    }

    /// Replaces a branch or adds the next, or with `None` takes back the last one added.
    pub fn set(&mut self, number: BranchId, branch: Option<Branch>) -> Option<Branch> {
        let before = self.get(number).cloned();
        if let Some(before) = before.as_ref().filter(|before| !before.deleted) {
            self.by_id.remove(&fold(&before.id));
        }
        match branch {
            None => self.all.truncate(number.index()),
            Some(branch) => {
                self.by_id.extend((!branch.deleted).then(|| (fold(&branch.id), number)));
                if before.is_some() { self.all[number.index()] = branch } else { self.all.push(branch) }
            }
        }
        before
    }

    /// As they were given.
    pub fn routes(&self) -> &Arc<[Route]> {
        &self.routes
    }

    pub fn set_routes(&mut self, routes: Arc<[Route]>) {
        (self.ways, self.routes) = (Arc::new(Ways::new(&routes)), routes);
    }

    pub fn ways(&self) -> &Arc<Ways> {
        &self.ways
    }

    pub fn way(&self, from: BranchId, to: BranchId) -> Option<Way> {
        self.ways.between(from, to)
    }

    /// The way, or an error that blames `pointer`.
    pub fn joined(&self, pointer: &str, from: BranchId, to: BranchId) -> Result<Way> {
        self.way(from, to).ok_or_else(|| {
            let (from, to) = (quoted(&self.id(from)), quoted(&self.id(to)));
            Error::invalid(pointer, format!("no chain of routes leads from {from} to {to}"))
        })
    }

    pub fn id(&self, number: BranchId) -> String {
        self.get(number).map(|branch| branch.id.clone()).unwrap_or_default()
    }

    pub fn name(&self, number: BranchId) -> String {
        self.get(number).map(|branch| branch.name.clone()).unwrap_or_default()
    }

    /// Its id, in a fleet that has branches.
    pub fn show(&self, number: BranchId) -> Option<String> {
        (!self.is_empty()).then(|| self.id(number))
    }

    pub fn show_routes(&self, routes: &[Route]) -> Vec<wire::Route> {
        let show = |&Route { from, to, way }: &Route| wire::Route {
            from: self.id(from),
            to: self.id(to),
            minutes: way.minutes as u32,
            cost: way.cost,
        };
        routes.iter().map(show).collect()
    }
}

pub fn show_branch(branch: &Branch) -> wire::Branch {
    wire::Branch { id: branch.id.clone(), name: branch.name.clone(), revision: branch.revision }
}
