//! A file of routes. The ways between branches are costly to find, so all of its rows take effect at once, at the end.

use fleetfit_sheets::{Field, Kind, Row};
use fleetfit_units::{BranchId, Route, Way};
use fleetfit_wire::{FileRow, limits};
use rustc_hash::FxHashMap;

use super::cells;
use super::findings::{Warnings, already_in};
use super::names::Names;
use super::record::{self, Update};
use super::table::{Applied, File, Numbered, Standing, Table};
use crate::Result;
use crate::draft::{Draft, Rules};
use crate::fleet::Fleet;
use crate::input::within;
use crate::text::quoted;

const NO_COST: &str = "A route has no cost, so its minutes are its cost";
const TO_ITSELF: &str = "A route from a branch to itself was left out";

pub struct Routes {
    table: Vec<Route>,
    /// Each one's place in the table, and the row that first named it.
    places: FxHashMap<(BranchId, BranchId), (usize, Option<u32>)>,
    is_changed: bool,
}

pub struct RouteRow {
    ends: (BranchId, BranchId),
    minutes: Option<u32>,
    cost: Option<u64>,
}

pub struct Change {
    before: Option<Route>,
    after: Route,
}

impl Table for Routes {
    const KIND: Kind = Kind::Routes;
    const FITS_ROW_BY_ROW: bool = false;
    type Item = RouteRow;
    type Change = Change;
    type Stored = ();

    fn read(row: &mut Row, names: &Names) -> Option<RouteRow> {
        let [from, to] = [Field::From, Field::To].map(|field| names.branch_in(row.require(field), field));
        if from.is_some() && from == to {
            return Some(RouteRow { ends: (from?, to?), minutes: None, cost: None });
        }
        let field = if row.peek(Field::Minutes).is_none() && row.has_column(Field::Hours) {
            Field::Hours
        } else {
            Field::Minutes
        };
        let minutes = row
            .require(field)
            .minutes()
            .and_then(|it| cells::check(row, field, within("", it, 1..=limits::ROUTE_MINUTES)));
        let cost = row
            .amount(Field::Cost)
            .and_then(|it| cells::check(row, Field::Cost, within("", it, 0..=limits::ROUTE_COST)));
        Some(RouteRow { ends: (from?, to?), minutes, cost })
    }

    fn begin(fleet: &Fleet, (): &(), _: &File<RouteRow>) -> Self {
        let table = fleet.catalog.branches.routes().to_vec();
        let places = table.iter().enumerate().map(|(place, route)| ((route.from, route.to), (place, None))).collect();
        Self { table, places, is_changed: false }
    }

    fn compare(
        &mut self,
        fleet: &Fleet,
        file: &File<RouteRow>,
        index: usize,
        warnings: &mut Warnings,
    ) -> Result<Standing<Change>> {
        let Numbered { row, item: RouteRow { ends: (from, to), minutes, cost }, .. } = file.rows[index];
        if from == to {
            warnings.add(TO_ITSELF, row, None);
            return Ok(Standing::LeftOut);
        }
        let listed = |ends| self.places.get(&ends).map(|&(place, earlier)| (self.table[place], earlier));
        let before = listed((from, to));
        // Until it is listed itself, a route is its reverse.
        let serving = before.or(listed((to, from))).map(|(route, _)| route.way);
        let Some(minutes) = minutes.map(|minutes| minutes as i32).or(serving.map(|way| way.minutes)) else {
            return Ok(Standing::Conflict(Field::Minutes, "The route is new, so `minutes` is needed.".into()));
        };
        // The reverse's cost serves too, unless it is only that one's minutes.
        let kept = serving.filter(|way| !file.has(Field::Cost) && (before.is_some() || way.cost != way.minutes as u64));
        let cost = cost.or(kept.map(|way| way.cost));
        let after = Route { from, to, way: Way { minutes, cost: cost.unwrap_or(minutes as u64) } };
        Ok(match before {
            Some((before, _)) if before == after => {
                self.places.entry((from, to)).and_modify(|(_, earlier)| *earlier = earlier.or(Some(row)));
                Standing::Unchanged
            }
            Some((before, earlier)) if earlier.is_some() || !file.update => {
                let (field, value) = if before.way.minutes == minutes {
                    (Field::Cost, before.way.cost)
                } else {
                    (Field::Minutes, before.way.minutes as u64)
                };
                let route = format!("The route {}", name(fleet, &after, quoted));
                Standing::Conflict(field, already_in(&route, earlier, field, &format!("is {value}")))
            }
            _ => {
                if cost.is_none() {
                    warnings.add(NO_COST, row, None);
                }
                Standing::Changes(Change { before: before.map(|(route, _)| route), after })
            }
        })
    }

    fn apply(draft: &mut Draft, Change { before, after }: &Change) -> Result<Applied> {
        let cells = |route| record::route(&draft.catalog, route);
        let update = |before| Update {
            name: name(draft, after, str::to_owned),
            before: cells(before),
            after: Some(cells(after)),
        };
        Ok(Applied { update: before.as_ref().map(update), ..Applied::default() })
    }

    fn keep(&mut self, _: &Fleet, row: &Numbered<RouteRow>, Change { after, .. }: Change, _: &mut Warnings) {
        let place = self.places.get(&row.item.ends).map_or(self.table.len(), |&(place, _)| place);
        self.places.insert(row.item.ends, (place, Some(row.row)));
        if place < self.table.len() {
            self.table[place] = after
        } else {
            self.table.push(after)
        }
        self.is_changed = true;
    }

    fn finish(&mut self, draft: &mut Draft, _: &mut Warnings) -> Result<()> {
        if self.is_changed { draft.put_rules(Rules::Routes(self.table.as_slice().into())) } else { Ok(()) }
    }

    fn show(&self, &RouteRow { ends: (from, to), .. }: &RouteRow, fleet: &Fleet) -> FileRow {
        let way = self.places.get(&(from, to)).map_or(Way::default(), |&(place, _)| self.table[place].way);
        FileRow::Route(fleet.catalog.branches.show_routes(&[Route { from, to, way }]).remove(0))
    }
}

fn name(fleet: &Fleet, route: &Route, show: fn(&str) -> String) -> String {
    let [from, to] = [route.from, route.to].map(|branch| show(&fleet.catalog.branches.id(branch)));
    format!("from {from} to {to}")
}
