//! What a manager's questions read: much of a fleet's past, in brief.

use fleetfit_units::{BookingId, BranchId, CarId, Minute, ModelId, Period};
use sqlx::query;

use crate::bookings::BookingFilter;
use crate::error::Result;
use crate::records::FleetKey;
use crate::store::Store;
use crate::time::PgTime;
use crate::trail::Spell;

/// The refused requests that share a period, a preferred model and a pickup branch.
#[derive(Clone, Copy, Debug)]
pub struct UnmetDemand {
    pub period: Period,
    pub model: ModelId,
    pub branch: BranchId,
    pub cars: u32,
}

impl Store {
    /// The spells of the completed bookings that overlap the period and were back by a moment, in no order.
    pub async fn spells_over_by(&self, fleet: FleetKey, by: Minute, period: Period) -> Result<Vec<(CarId, Spell)>> {
        // A year has hundreds of thousands, and columns of minutes are read several times as fast as rows.
        let columns = query!(
            r#"SELECT coalesce(array_agg(car) FILTER (WHERE is_plain), '{}') AS "cars!",
                   coalesce(array_agg(starts) FILTER (WHERE is_plain), '{}') AS "starts!",
                   coalesce(array_agg(ends) FILTER (WHERE is_plain), '{}') AS "ends!",
                   coalesce(array_agg(pickup_branch) FILTER (WHERE is_plain), '{}') AS "origins!",
                   coalesce(array_agg(return_branch) FILTER (WHERE is_plain), '{}') AS "destinations!",
                   array_agg(number) FILTER (WHERE NOT is_plain) AS with_former_cars
               FROM (
                   SELECT number, unnest(cars) AS car, (date_part('epoch', starts_at) / 60)::integer AS starts,
                       (date_part('epoch', greatest(ends_at, needs_until)) / 60)::integer AS ends,
                       pickup_branch, return_branch, (trail ? 'former') IS NOT TRUE AS is_plain
                   FROM bookings WHERE fleet = $1 AND status = 'completed' AND needs_until <= $2
                       AND greatest(ends_at, needs_until) > $3 AND starts_at < $4
               ) AS spells"#,
            fleet.0,
            PgTime::at(by) as _,
            PgTime::at(period.start) as _,
            PgTime::at(period.end) as _
        );
        let columns = self.pool.run(async |db| columns.fetch_one(db).await).await?;
        let spell = |row: usize| Spell {
            period: Period::new(Minute(columns.starts[row]), Minute(columns.ends[row])),
            from: BranchId(columns.origins[row] as u32),
            to: BranchId(columns.destinations[row] as u32),
        };
        let mut spells: Vec<_> =
            columns.cars.iter().enumerate().map(|(row, &car)| (CarId(car as u32), spell(row))).collect();

        let Some(numbers) = columns.with_former_cars else { return Ok(spells) };
        let numbers = Some(numbers.into_iter().map(|number| BookingId(number as u64)).collect());
        for booking in self.bookings(fleet, &BookingFilter { numbers, ..BookingFilter::default() }).await? {
            let mut cars: Vec<_> = booking.cars_ever().collect();
            cars.sort_unstable();
            cars.dedup();
            spells.extend(cars.into_iter().flat_map(|car| booking.spells(car).map(move |spell| (car, spell))));
        }
        Ok(spells)
    }

    /// What the turndowns that overlap the period asked for, in no order.
    pub async fn unmet_demand(&self, fleet: FleetKey, period: Period) -> Result<Vec<UnmetDemand>> {
        let rows = query!(
            r#"SELECT starts_at AS "starts_at: PgTime", ends_at AS "ends_at: PgTime", model, branch,
                   least(sum(quantity), 2147483647) AS "cars!"
               FROM turndowns WHERE fleet = $1 AND ends_at > $2 AND starts_at < $3 GROUP BY 1, 2, 3, 4"#,
            fleet.0,
            PgTime::at(period.start) as _,
            PgTime::at(period.end) as _
        );
        let demand = rows.map(|row| UnmetDemand {
            period: row.starts_at.until(row.ends_at),
            model: ModelId(row.model as u32),
            branch: BranchId(row.branch as u32),
            cars: row.cars as u32,
        });
        self.pool.run(async |db| demand.fetch_all(db).await).await
    }

    /// How many turndowns overlap the period and start at a moment or later, and the JSON of the oldest of them.
    pub async fn turndowns_starting_from(
        &self,
        fleet: FleetKey,
        moment: Minute,
        period: Period,
        limit: usize,
    ) -> Result<(u64, Vec<String>)> {
        let rows = query!(
            r#"SELECT body, (
                   SELECT count(*) FROM turndowns WHERE fleet = $1 AND starts_at >= $2 AND ends_at > $3 AND starts_at < $4
               ) AS "total!"
               FROM turndowns WHERE fleet = $1 AND starts_at >= $2 AND ends_at > $3 AND starts_at < $4
               ORDER BY number LIMIT $5"#,
            fleet.0,
            PgTime::at(moment) as _,
            PgTime::at(period.start) as _,
            PgTime::at(period.end) as _,
            limit as i64
        );
        let rows = self.pool.run(async |db| rows.fetch_all(db).await).await?;
        Ok((rows.first().map_or(0, |row| row.total as u64), rows.into_iter().map(|row| row.body).collect()))
    }
}
