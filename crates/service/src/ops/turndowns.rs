//! The booking requests that were refused.

use fleetfit_wire::{Day, Turndown, TurndownQuery, TurndownTotal, Turndowns};

use crate::input::paging::Paging;
use crate::input::period;
use crate::{Call, Result, Service};

impl Service {
    pub async fn turndowns(&self, call: Call, query: TurndownQuery) -> Result<Turndowns> {
        let (fleet, catalog) = self.read(&call, |fleet| Ok((fleet.key, fleet.catalog.clone()))).await?;
        let (store, zone) = (&self.context.store, &catalog.zone);
        let branch = catalog.branches.known_if_given("/branch", query.branch.as_deref())?;
        let paging = Paging::read(query.limit, query.cursor.as_deref())?;
        let period = period::read_or_always(zone, query.period())?;

        let rows = store.turndowns(fleet, period, branch, paging.after.unwrap_or(0), paging.wanted()).await?;
        let rows: Result<Vec<(u64, Turndown)>> =
            rows.iter().map(|(number, body)| Ok((*number, serde_json::from_str(body)?))).collect();
        let page = paging.page(rows?);

        let totals = store
            .turndown_totals(fleet, period, branch, (zone.date_of(period.start), zone.date_of(period.end - 1)))
            .await?;
        // Read again, so that it has every model that the totals name, unless a failover has just lost one.
        let catalog = self.catalog(&call).await?;
        let totals = totals.into_iter().filter(|total| total.model.index() < catalog.all_models().len()).map(|total| {
            TurndownTotal {
                model: catalog.model_name(total.model).into(),
                date: Day(total.date),
                requests: total.requests,
                cars: total.cars,
            }
        });
        Ok(Turndowns { items: page.items, next_cursor: page.next_cursor, totals: totals.collect() })
    }
}
