//! Tables of routes.

use fleetfit_units::{Route, Way};
use fleetfit_wire::{self as wire, limits};
use rustc_hash::FxHashSet;

use crate::catalog::Branches;
use crate::input::{Faults, each, within};
use crate::{Error, Result};

/// The routes of `kept`, and then those given.
pub fn read(branches: &Branches, kept: &[Route], given: &[wire::Route]) -> Result<Vec<Route>> {
    if kept.len() + given.len() > limits::ROUTES_PER_FLEET {
        return Err(Error::invalid("/routes", format!("a fleet may have at most {} routes", limits::ROUTES_PER_FLEET)));
    }
    let mut listed: FxHashSet<_> = kept.iter().map(|route| (route.from, route.to)).collect();
    let added = each("/routes", given, |route| {
        let mut faults = Faults::default();
        let from = faults.note(branches.known("/from", &route.from))?;
        let to = faults.note(branches.known("/to", &route.to))?;
        let minutes = faults.note(within("/minutes", route.minutes, 1..=limits::ROUTE_MINUTES))?;
        let cost = faults.note(within("/cost", route.cost, 0..=limits::ROUTE_COST))?;
        let (Some(from), Some(to), Some(minutes), Some(cost)) = (from, to, minutes, cost) else {
            return Err(faults.take());
        };
        if from == to {
            return Err(Error::invalid("/to", "is the same branch as from, and a route must lead to another"));
        }
        if !listed.insert((from, to)) {
            return Err(Error::invalid("", "there is already a route from this branch to that one"));
        }
        Ok(Route { from, to, way: Way { minutes: minutes as i32, cost } })
    })?;
    Ok([kept, &added].concat())
}
