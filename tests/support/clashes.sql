-- Counts the uses of a car that overlap a booking's, from the fleet's present on. It reads the bookings themselves, not
-- the occupancy table that the database's own constraint watches.
SELECT to_regclass('bookings') IS NOT NULL AS migrated \gset
\if :migrated
WITH uses AS (
    SELECT fleet, bookings.number, status, car, greatest(needs_from, clock) AS starts_at, needs_until AS ends_at
    FROM bookings JOIN fleets ON fleets.number = fleet, unnest(cars) AS car
    WHERE status IN ('held', 'confirmed', 'active') AND needs_until > greatest(needs_from, clock)
)
SELECT (
    SELECT count(*) FROM uses a JOIN uses b USING (fleet, car)
    WHERE a.number < b.number AND a.starts_at < b.ends_at AND b.starts_at < a.ends_at
) + (
    -- A car that is out stays with its driver, whatever the workshop expects.
    SELECT count(*) FROM uses a JOIN maintenance b USING (fleet, car)
    WHERE a.status <> 'active' AND a.starts_at < b.ends_at AND b.starts_at < a.ends_at
);
\else
SELECT 0;
\endif
