-- What a desk puts right: swaps, undone steps, no-shows, and cars that are renamed, deleted or cleaned early.
-- No column here has an index, and a plain booking leaves its own null, so that it costs what it did.

ALTER TABLE fleets
    ADD COLUMN no_show_minutes integer,
    -- When that was last changed. What had started by then is never a no-show.
    ADD COLUMN no_show_since timestamptz;

-- The rows of deleted models and vehicles stay, since both are numbered without gaps.
ALTER TABLE models ADD COLUMN deleted boolean NOT NULL DEFAULT false;
ALTER TABLE vehicles
    ADD COLUMN deleted boolean NOT NULL DEFAULT false,
    ADD COLUMN plate text,
    ADD COLUMN metadata jsonb,
    -- Whatever it had come back from by then needs no more turnaround.
    ADD COLUMN ready_at timestamptz,
    -- The id by which events with no list of cars know it. Null while that is sure to be its id.
    ADD COLUMN first_id text;

-- The id of the first block of its series.
ALTER TABLE maintenance ADD COLUMN series text;

ALTER TABLE bookings
    ADD COLUMN metadata jsonb,
    -- The cars that it has given back, the steps that can be undone, and why it was cancelled.
    ADD COLUMN trail jsonb;

-- The cars that the event concerns. Null for the events that are here already.
ALTER TABLE events ADD COLUMN cars integer[];

-- Stores a change in one round trip, or returns false having stored nothing. Each part of the change is optional, and
-- most are lists of rows. A change too large for one call goes in several, in one transaction; the first has the head.
-- A row that names no branch is at number 0.
CREATE OR REPLACE FUNCTION commit_change(_fleet integer, change jsonb) RETURNS boolean LANGUAGE plpgsql
SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    head    jsonb := change -> 'head';
    -- A process of the first release, still running during an upgrade, gives no id.
    _commit bigint := coalesce((change -> 'id')::bigint, hashtextextended(now()::text, pg_backend_pid()));
    retry   text;
    vacated record;
    removed bigint;
BEGIN
    IF change ? 'unused_keys' THEN
        -- Loops here and below look rows up one by one: a join planned while a table was small would go on scanning it.
        FOR retry IN SELECT jsonb_array_elements_text(change -> 'unused_keys') LOOP
            IF EXISTS (SELECT FROM answers WHERE key = retry AND fleet = _fleet) THEN
                RETURN false;
            END IF;
        END LOOP;
    END IF;

    IF head IS NOT NULL AND NOT advance_fleet(
        _fleet, (head -> 'version')::bigint, (head -> 'commit')::bigint, _commit, (head -> 'last_event')::bigint,
        (head -> 'last_number')::bigint, (head ->> 'clock')::timestamptz
    ) THEN
        RETURN false;
    END IF;

    IF change ? 'settings' THEN
        UPDATE fleets SET (
            name, time_zone, turnaround_minutes, freeze_minutes, revision, upgrade_cost_per_day, max_transfer_cost,
            no_show_minutes, no_show_since
        ) = (
            SELECT name, time_zone, turnaround_minutes, freeze_minutes, revision, upgrade_cost_per_day, max_transfer_cost,
                no_show_minutes, no_show_since
            FROM jsonb_populate_record(fleets, change -> 'settings')
        ) WHERE number = _fleet;
    END IF;

    IF change ? 'branches' THEN
        INSERT INTO branches
        SELECT _fleet, number, id, name, deleted, revision FROM jsonb_populate_recordset(NULL::branches, change -> 'branches')
        ON CONFLICT (fleet, number) DO UPDATE SET (id, name, deleted, revision) =
            (excluded.id, excluded.name, excluded.deleted, excluded.revision);
    END IF;

    IF change ? 'routes' THEN
        INSERT INTO routes
        SELECT _fleet, origins, destinations, minutes, costs FROM jsonb_populate_record(NULL::routes, change -> 'routes')
        ON CONFLICT (fleet) DO UPDATE SET (origins, destinations, minutes, costs) =
            (excluded.origins, excluded.destinations, excluded.minutes, excluded.costs);
    END IF;

    IF change ? 'models' THEN
        INSERT INTO models
        SELECT _fleet, number, name, coalesce(deleted, false) FROM jsonb_populate_recordset(NULL::models, change -> 'models')
        ON CONFLICT (fleet, number) DO UPDATE SET (name, deleted) = (excluded.name, excluded.deleted);
    END IF;

    IF change ? 'vehicles' THEN
        INSERT INTO vehicles
        SELECT _fleet, number, id, model, in_service_from, retired_from, revision, coalesce(home, 0), coalesce(branch, 0),
            coalesce(deleted, false), plate, metadata, ready_at
        FROM jsonb_populate_recordset(NULL::vehicles, change -> 'vehicles')
        ON CONFLICT (fleet, number) DO UPDATE SET (
            id, model, in_service_from, retired_from, revision, home, branch, deleted, plate, metadata, ready_at, first_id
        ) = (
            excluded.id, excluded.model, excluded.in_service_from, excluded.retired_from, excluded.revision, excluded.home,
            excluded.branch, excluded.deleted, excluded.plate, excluded.metadata, excluded.ready_at,
            coalesce(vehicles.first_id, vehicles.id)
        );
    END IF;

    IF change ? 'maintenance' THEN
        INSERT INTO maintenance
        SELECT _fleet, number, id, car, starts_at, ends_at, note, revision, coalesce(branch, 0), series
        FROM jsonb_populate_recordset(NULL::maintenance, change -> 'maintenance')
        ON CONFLICT (fleet, number) DO UPDATE SET (car, starts_at, ends_at, note, revision, branch) =
            (excluded.car, excluded.starts_at, excluded.ends_at, excluded.note, excluded.revision, excluded.branch);
    END IF;

    IF change ? 'deleted_maintenance' THEN
        FOR removed IN SELECT jsonb_array_elements(change -> 'deleted_maintenance')::bigint LOOP
            DELETE FROM maintenance WHERE fleet = _fleet AND number = removed;
        END LOOP;
    END IF;

    IF change ? 'transfers' THEN
        INSERT INTO transfers
        SELECT _fleet, number, id, car, origin, destination, starts_at, ends_at, minutes, cost, turnaround_left, done,
            arrival_recorded
        FROM jsonb_populate_recordset(NULL::transfers, change -> 'transfers')
        ON CONFLICT (fleet, number) DO UPDATE SET (starts_at, ends_at, turnaround_left, done, arrival_recorded) =
            (excluded.starts_at, excluded.ends_at, excluded.turnaround_left, excluded.done, excluded.arrival_recorded);
    END IF;

    IF change ? 'deleted_transfers' THEN
        FOR removed IN SELECT jsonb_array_elements(change -> 'deleted_transfers')::bigint LOOP
            DELETE FROM transfers WHERE fleet = _fleet AND number = removed;
        END LOOP;
    END IF;

    IF change ? 'bookings' THEN
        INSERT INTO bookings
        SELECT _fleet, number, id, status, starts_at, ends_at, needs_from, needs_until, models, quantity, cars, pinned,
            reference, channel, expires_at, created_at, picked_up_at, returned_at, revision,
            coalesce(pickup_branch, 0), coalesce(return_branch, 0), metadata, trail
        FROM jsonb_populate_recordset(NULL::bookings, change -> 'bookings')
        ON CONFLICT (fleet, number) DO UPDATE SET (
            status, starts_at, ends_at, needs_from, needs_until, models, quantity, cars, pinned, reference, expires_at,
            picked_up_at, returned_at, revision, pickup_branch, return_branch, metadata, trail
        ) = (
            excluded.status, excluded.starts_at, excluded.ends_at, excluded.needs_from, excluded.needs_until,
            excluded.models, excluded.quantity, excluded.cars, excluded.pinned, excluded.reference, excluded.expires_at,
            excluded.picked_up_at, excluded.returned_at, excluded.revision, excluded.pickup_branch, excluded.return_branch,
            excluded.metadata, excluded.trail
        );
    END IF;

    IF change ? 'vacated' THEN
        FOR vacated IN SELECT * FROM jsonb_populate_recordset(NULL::occupancy, change -> 'vacated') LOOP
            DELETE FROM occupancy
            WHERE car = vacated.car AND fleet = _fleet AND during && vacated.during
                AND booking IS NOT DISTINCT FROM vacated.booking;
        END LOOP;
    END IF;

    IF change ? 'occupied' THEN
        INSERT INTO occupancy
        SELECT _fleet, car, during, booking FROM jsonb_populate_recordset(NULL::occupancy, change -> 'occupied');
    END IF;

    IF change ? 'events' THEN
        INSERT INTO events
        SELECT _fleet, seq, subject, number, body, _commit, cars
        FROM jsonb_populate_recordset(NULL::events, change -> 'events');
    END IF;

    IF change ? 'turndowns' THEN
        INSERT INTO turndowns (fleet, at, starts_at, ends_at, start_date, days, model, quantity, body, branch)
        SELECT _fleet, at, starts_at, ends_at, start_date, days, model, quantity, body, coalesce(branch, 0)
        FROM jsonb_populate_recordset(NULL::turndowns, change -> 'turndowns');
    END IF;

    IF change ? 'answers' THEN
        INSERT INTO answers
        SELECT _fleet, key, fingerprint, body, at, sees_all_channels
        FROM jsonb_populate_recordset(NULL::answers, change -> 'answers');
    END IF;

    RETURN true;
END $$;
