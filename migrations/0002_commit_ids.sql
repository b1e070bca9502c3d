-- A failover or a restore can lose commits, and then a version and a seq are given out a second time. So each commit
-- that changes a record gets a random id, which its events carry.

-- The commit that stored last_event.
ALTER TABLE fleets ADD COLUMN commit_id bigint NOT NULL DEFAULT 0;
-- Null for the events that are here already, which go by a hash of their text.
ALTER TABLE events ADD COLUMN commit_id bigint;

UPDATE fleets SET commit_id = hashtextextended(body, fleet) FROM events WHERE fleet = fleets.number AND seq = last_event;

-- Whether the answer was made for a key that may see the bookings of every channel. Null if that is not known.
ALTER TABLE answers ADD COLUMN sees_all_channels boolean;

DROP FUNCTION advance_fleet;

-- The guard: moves the fleet on from the state that a change was decided against, or says that it is no longer there.
CREATE FUNCTION advance_fleet(
    _fleet integer, _version bigint, _parent bigint, _commit bigint, _last_event bigint, _last_number bigint,
    _clock timestamptz
) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    UPDATE fleets SET version = version + 1, last_event = _last_event, last_number = _last_number, clock = _clock,
        commit_id = CASE WHEN _last_event = last_event THEN commit_id ELSE _commit END
    WHERE number = _fleet AND version = _version AND commit_id = coalesce(_parent, commit_id);
    RETURN FOUND;
END $$;

-- Stores a change in one round trip, or returns false having stored nothing. Each part of the change is optional, and
-- most are lists of rows. A change too large for one call goes in several, in one transaction; the first has the head.
CREATE OR REPLACE FUNCTION commit_change(_fleet integer, change jsonb) RETURNS boolean LANGUAGE plpgsql
SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    head    jsonb := change -> 'head';
    -- A process of the first release, still running during an upgrade, gives no id.
    _commit bigint := coalesce((change -> 'id')::bigint, hashtextextended(now()::text, pg_backend_pid()));
    retry   text;
    vacated record;
    deleted bigint;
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
        UPDATE fleets SET (name, time_zone, turnaround_minutes, freeze_minutes, revision) = (
            SELECT name, time_zone, turnaround_minutes, freeze_minutes, revision
            FROM jsonb_populate_record(NULL::fleets, change -> 'settings')
        ) WHERE number = _fleet;
    END IF;

    IF change ? 'models' THEN
        INSERT INTO models SELECT _fleet, number, name FROM jsonb_populate_recordset(NULL::models, change -> 'models');
    END IF;

    IF change ? 'vehicles' THEN
        INSERT INTO vehicles
        SELECT _fleet, number, id, model, in_service_from, retired_from, revision
        FROM jsonb_populate_recordset(NULL::vehicles, change -> 'vehicles')
        ON CONFLICT (fleet, number) DO UPDATE SET (model, in_service_from, retired_from, revision) =
            (excluded.model, excluded.in_service_from, excluded.retired_from, excluded.revision);
    END IF;

    IF change ? 'maintenance' THEN
        INSERT INTO maintenance
        SELECT _fleet, number, id, car, starts_at, ends_at, note, revision
        FROM jsonb_populate_recordset(NULL::maintenance, change -> 'maintenance')
        ON CONFLICT (fleet, number) DO UPDATE SET (car, starts_at, ends_at, note, revision) =
            (excluded.car, excluded.starts_at, excluded.ends_at, excluded.note, excluded.revision);
    END IF;

    IF change ? 'deleted_maintenance' THEN
        FOR deleted IN SELECT jsonb_array_elements(change -> 'deleted_maintenance')::bigint LOOP
            DELETE FROM maintenance WHERE fleet = _fleet AND number = deleted;
        END LOOP;
    END IF;

    IF change ? 'bookings' THEN
        INSERT INTO bookings
        SELECT _fleet, number, id, status, starts_at, ends_at, needs_from, needs_until, models, quantity, cars, pinned,
            reference, channel, expires_at, created_at, picked_up_at, returned_at, revision
        FROM jsonb_populate_recordset(NULL::bookings, change -> 'bookings')
        ON CONFLICT (fleet, number) DO UPDATE SET (
            status, starts_at, ends_at, needs_from, needs_until, models, quantity, cars, pinned, reference, expires_at,
            picked_up_at, returned_at, revision
        ) = (
            excluded.status, excluded.starts_at, excluded.ends_at, excluded.needs_from, excluded.needs_until,
            excluded.models, excluded.quantity, excluded.cars, excluded.pinned, excluded.reference, excluded.expires_at,
            excluded.picked_up_at, excluded.returned_at, excluded.revision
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
        SELECT _fleet, seq, subject, number, body, _commit
        FROM jsonb_populate_recordset(NULL::events, change -> 'events');
    END IF;

    IF change ? 'turndowns' THEN
        INSERT INTO turndowns (fleet, at, starts_at, ends_at, start_date, days, model, quantity, body)
        SELECT _fleet, at, starts_at, ends_at, start_date, days, model, quantity, body
        FROM jsonb_populate_recordset(NULL::turndowns, change -> 'turndowns');
    END IF;

    IF change ? 'answers' THEN
        INSERT INTO answers
        SELECT _fleet, key, fingerprint, body, at, sees_all_channels
        FROM jsonb_populate_recordset(NULL::answers, change -> 'answers');
    END IF;

    RETURN true;
END $$;
