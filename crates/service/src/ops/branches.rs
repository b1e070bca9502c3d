//! Branches, and the routes between them.

use std::sync::Arc;

use fleetfit_store::Branch;
use fleetfit_units::{BranchId, Route};
use fleetfit_wire::{self as wire, BranchPatch, Changed, NewBranch, NewRoutes, Page, PageQuery, Routes};

use crate::catalog::show_branch;
use crate::draft::{Force, Rules};
use crate::fleet::Fleet;
use crate::input::paging::Paging;
use crate::input::routes;
use crate::solvers::blocking;
use crate::text::{name, quoted};
use crate::{Call, Error, Result, Service};

impl Service {
    pub async fn create_branch(&self, call: Call, new: NewBranch) -> Result<wire::Branch> {
        self.write(&call, move |draft| Ok(show_branch(&draft.add_branch(&new)?))).await
    }

    pub async fn list_branches(&self, call: Call, query: PageQuery) -> Result<Page<wire::Branch>> {
        let (catalog, paging) = (self.catalog(&call).await?, Paging::read(query.limit, query.cursor.as_deref())?);
        let branches = catalog.branches.iter().filter(|branch| u64::from(branch.number.0) >= paging.first());
        Ok(paging.page(branches.map(|branch| (branch.number.0, show_branch(branch)))))
    }

    pub async fn get_branch(&self, call: Call, id: String) -> Result<wire::Branch> {
        self.read(&call, move |fleet| Ok(show_branch(find(fleet, &id)?))).await
    }

    pub async fn update_branch(&self, call: Call, id: String, patch: BranchPatch) -> Result<wire::Branch> {
        let conditions = call.clone();
        self.write(&call, move |draft| {
            let mut branch = find(draft, &id)?.clone();
            conditions.expect_revision(branch.revision)?;
            let name = name("/name", patch.name.as_deref().unwrap_or(&branch.name))?.to_owned();
            if name != branch.name {
                branch = Branch { name, revision: branch.revision + 1, ..branch };
                draft.put_branch(branch.clone());
            }
            Ok(show_branch(&branch))
        })
        .await
    }

    /// Its routes go with it, which is decided like any other change to them.
    pub async fn delete_branch(&self, call: Call, id: String) -> Result<()> {
        let (conditions, named) = (call.clone(), id.clone());
        let without_it = move |fleet: &Fleet| {
            let (branch, routes) = (find(fleet, &named)?, fleet.catalog.branches.routes());
            conditions.expect_revision(branch.revision)?;
            expect_unused(fleet, branch.number)?;
            let others = routes.iter().filter(|route| route.from != branch.number && route.to != branch.number);
            Ok(changed_routes(fleet, others.copied().collect()))
        };
        self.change_rules(&call, without_it, move |draft| {
            let branch = find(draft, &id)?.clone();
            // Again, since a booking or a block may have been made there meanwhile.
            expect_unused(draft, branch.number)?;
            draft.decide(Force::No)?.accepted(draft)?;
            draft.put_branch(Branch { deleted: true, ..branch });
            Ok(())
        })
        .await
    }

    pub async fn get_routes(&self, call: Call) -> Result<Routes> {
        let catalog = self.catalog(&call).await?;
        Ok(Routes { routes: blocking(|| catalog.branches.show_routes(catalog.branches.routes())) })
    }

    pub async fn put_routes(&self, call: Call, new: NewRoutes) -> Result<Changed<Routes>> {
        let (force, given) = (Force::from(new.force), Arc::new(new.routes));
        let table = given.clone();
        let new_rules =
            move |fleet: &Fleet| Ok(changed_routes(fleet, routes::read(&fleet.catalog.branches, &[], &table)?));
        // The table may be very large, so it is put into the answer here, and is not kept with it for retries.
        let changed = self
            .change_rules(&call, new_rules, move |draft| Ok(draft.decide(force)?.changed(draft, Routes::default())?));
        let (changed, branches) = (changed.await?, &self.catalog(&call).await?.branches);
        let as_first_given = |id: &String| branches.named(id).map_or_else(|| id.clone(), |branch| branches.id(branch));
        let show = |route: &wire::Route| wire::Route {
            from: as_first_given(&route.from),
            to: as_first_given(&route.to),
            ..*route
        };
        Ok(Changed { resource: Routes { routes: blocking(|| given.iter().map(show).collect()) }, ..changed })
    }
}

fn find<'a>(fleet: &'a Fleet, id: &str) -> Result<&'a Branch> {
    let branches = &fleet.catalog.branches;
    let branch = branches.named(id).and_then(|number| branches.get(number));
    branch.ok_or_else(|| Error::NotFound(format!("There is no branch {}.", quoted(id))))
}

fn changed_routes(fleet: &Fleet, routes: Vec<Route>) -> Option<Rules> {
    (**fleet.catalog.branches.routes() != *routes).then(|| Rules::Routes(routes.into()))
}

fn expect_unused(fleet: &Fleet, branch: BranchId) -> Result<()> {
    let (catalog, now) = (&fleet.catalog, fleet.now());
    let user = catalog.vehicles().iter().find_map(|vehicle| {
        let (schedule, id) = (fleet.schedule(vehicle.number), || quoted(&vehicle.id));
        let mut fixed = schedule.transfers.iter().filter(|transfer| !transfer.done);
        if vehicle.home == branch || vehicle.branch == branch {
            Some(format!("vehicle {} is there, or has it as its home", id()))
        } else if schedule.blocks.iter().any(|block| block.branch == branch && block.period.end > now) {
            Some(format!("vehicle {} has maintenance there", id()))
        } else {
            fixed
                .any(|it| it.from == branch || it.to == branch)
                .then(|| format!("vehicle {} has a transfer from or to it", id()))
        }
    });
    let is_booked = fleet.trips().any(|(pickup, back)| pickup == branch || back == branch);
    match user.or(is_booked.then(|| "a live booking is picked up or returned there".into())) {
        Some(user) => Err(Error::InUse(format!("The branch cannot be deleted: {user}."))),
        None => Ok(()),
    }
}
