-- Every table but api_keys is keyed by fleet. There are no foreign keys: commit_change writes all of a fleet's rows
-- under the lock of its row in fleets, and each foreign key would cost every booking another look-up.

CREATE EXTENSION IF NOT EXISTS btree_gist;

CREATE TABLE fleets (
    number             integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    id                 text COLLATE "C" NOT NULL UNIQUE,
    name               text NOT NULL,
    time_zone          text NOT NULL,
    turnaround_minutes integer NOT NULL,
    freeze_minutes     integer NOT NULL,
    revision           integer NOT NULL,
    -- Rises with every commit. A change is stored only if it was decided against the current version.
    version            bigint NOT NULL DEFAULT 0,
    last_event         bigint NOT NULL DEFAULT 0,
    -- The last number given to a booking or a block of maintenance.
    last_number        bigint NOT NULL DEFAULT 0,
    -- The time of the last commit. It never goes back, whatever the clocks of the processes do.
    clock              timestamptz NOT NULL
) WITH (fillfactor = 20);

CREATE TABLE models (
    fleet  integer NOT NULL,
    number integer NOT NULL,
    name   text NOT NULL,
    PRIMARY KEY (fleet, number)
);

CREATE TABLE vehicles (
    fleet           integer NOT NULL,
    number          integer NOT NULL,
    id              text NOT NULL,
    model           integer NOT NULL,
    in_service_from date,
    retired_from    date,
    revision        integer NOT NULL,
    PRIMARY KEY (fleet, number)
);

CREATE TABLE maintenance (
    fleet     integer NOT NULL,
    number    bigint NOT NULL,
    id        text NOT NULL,
    car       integer NOT NULL,
    starts_at timestamptz NOT NULL,
    ends_at   timestamptz NOT NULL,
    note      text,
    revision  integer NOT NULL,
    PRIMARY KEY (fleet, number)
);

CREATE TABLE bookings (
    fleet        integer NOT NULL,
    number       bigint NOT NULL,
    id           text COLLATE "C" NOT NULL,
    status       text NOT NULL,
    starts_at    timestamptz NOT NULL,
    ends_at      timestamptz NOT NULL,
    -- When it needs its cars: later than starts_at if it got them later, and past ends_at while it is overdue.
    needs_from   timestamptz NOT NULL,
    needs_until  timestamptz NOT NULL,
    models       integer[] NOT NULL,
    quantity     integer NOT NULL,
    -- For a displaced booking, the cars that it had.
    cars         integer[] NOT NULL,
    pinned       boolean NOT NULL,
    reference    text COLLATE "C",
    channel      text,
    expires_at   timestamptz,
    created_at   timestamptz NOT NULL,
    picked_up_at timestamptz,
    returned_at  timestamptz,
    revision     integer NOT NULL,
    PRIMARY KEY (fleet, number),
    UNIQUE (id, fleet)
);

-- Finds the live bookings, and those of a period, without reading the years before.
CREATE INDEX bookings_by_end ON bookings (fleet, greatest(ends_at, needs_until));
-- A hash, since a reference may be longer than a B-tree entry.
CREATE INDEX bookings_by_reference ON bookings (hashtextextended(reference, fleet)) WHERE reference IS NOT NULL;

-- The last line of defence: the database itself refuses to have a car in two places. Derived, because blocks may overlap
-- each other, a late car may overlap its service, and imported history may be untidy. It holds the bookings that have
-- cars, and each car's merged maintenance less the time that the car is out.
CREATE TABLE occupancy (
    fleet   integer NOT NULL,
    car     integer NOT NULL,
    during  tstzrange NOT NULL,
    -- Null for maintenance.
    booking bigint,
    CONSTRAINT one_place_at_a_time EXCLUDE USING gist (car WITH =, fleet WITH =, during WITH &&)
        DEFERRABLE INITIALLY DEFERRED
);

CREATE TABLE events (
    fleet   integer NOT NULL,
    seq     bigint NOT NULL,
    -- The table and number of the row that changed, by which another process catches up.
    subject text NOT NULL,
    number  bigint NOT NULL,
    -- The event's JSON, as the API gives it.
    body    text NOT NULL,
    PRIMARY KEY (fleet, seq)
);

CREATE TABLE turndowns (
    fleet      integer NOT NULL,
    number     bigint GENERATED ALWAYS AS IDENTITY,
    at         timestamptz NOT NULL,
    starts_at  timestamptz NOT NULL,
    ends_at    timestamptz NOT NULL,
    start_date date NOT NULL,
    days       integer NOT NULL,
    -- The preferred one.
    model      integer NOT NULL,
    quantity   integer NOT NULL,
    body       text NOT NULL,
    PRIMARY KEY (fleet, number)
);

-- What was answered under each Idempotency-Key.
CREATE TABLE answers (
    fleet       integer NOT NULL,
    key         text COLLATE "C" NOT NULL,
    fingerprint text NOT NULL,
    body        text NOT NULL,
    at          timestamptz NOT NULL,
    PRIMARY KEY (key, fleet)
);

CREATE INDEX answers_by_age ON answers (at);

CREATE TABLE api_keys (
    id         text PRIMARY KEY,
    hash       bytea NOT NULL UNIQUE,
    role       text NOT NULL,
    channel    text,
    -- All fleets if empty.
    fleets     text[] NOT NULL,
    created_at timestamptz NOT NULL,
    revoked_at timestamptz
);

-- The guard: moves the fleet on from the version that a change was decided against, or says that it is too late.
CREATE FUNCTION advance_fleet(
    _fleet integer, _version bigint, _last_event bigint, _last_number bigint, _clock timestamptz
) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    UPDATE fleets SET version = version + 1, last_event = _last_event, last_number = _last_number, clock = _clock
    WHERE number = _fleet AND version = _version;
    RETURN FOUND;
END $$;

-- Stores a change in one round trip, or returns false having stored nothing. Each part of the change is optional, and
-- most are lists of rows. A change too large for one call goes in several, in one transaction; the first has the head.
CREATE FUNCTION commit_change(_fleet integer, change jsonb) RETURNS boolean LANGUAGE plpgsql
SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    head    jsonb := change -> 'head';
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
        _fleet, (head -> 'version')::bigint, (head -> 'last_event')::bigint, (head -> 'last_number')::bigint,
        (head ->> 'clock')::timestamptz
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
        SELECT _fleet, seq, subject, number, body FROM jsonb_populate_recordset(NULL::events, change -> 'events');
    END IF;

    IF change ? 'turndowns' THEN
        INSERT INTO turndowns (fleet, at, starts_at, ends_at, start_date, days, model, quantity, body)
        SELECT _fleet, at, starts_at, ends_at, start_date, days, model, quantity, body
        FROM jsonb_populate_recordset(NULL::turndowns, change -> 'turndowns');
    END IF;

    IF change ? 'answers' THEN
        INSERT INTO answers
        SELECT _fleet, key, fingerprint, body, at FROM jsonb_populate_recordset(NULL::answers, change -> 'answers');
    END IF;

    RETURN true;
END $$;
