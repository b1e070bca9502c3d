-- What a key is for. The answers kept for retries of changes to keys are under fleet 0, which no fleet has.
ALTER TABLE api_keys ADD COLUMN name text;

-- A webhook is a place in its fleet's event log. So a commit writes nothing for it.
CREATE TABLE webhooks (
    fleet         integer NOT NULL,
    id            text COLLATE "C" NOT NULL,
    url           text NOT NULL,
    -- Null for all.
    types         text[],
    channel       text,
    secret        text NOT NULL,
    -- The secret before the last rotation, and until when it signs too.
    former_secret text,
    former_until  timestamptz,
    enabled       boolean NOT NULL,
    delivered_seq bigint NOT NULL,
    -- These five are null unless the last try failed.
    last_error    text,
    last_error_at timestamptz,
    failing_since timestamptz,
    failures      integer,
    next_try_at   timestamptz,
    -- When time alone next changes the fleet, if nothing has since delivered_seq. Null for never, and the epoch while
    -- that is not known.
    wake_at       timestamptz DEFAULT 'epoch',
    -- A random number of the one process that may send, and until when by the database's clock.
    lease         bigint,
    leased_until  timestamptz,
    created_at    timestamptz NOT NULL,
    revision      integer NOT NULL,
    PRIMARY KEY (fleet, id)
) WITH (fillfactor = 50);

-- The last event that has been deleted for its age: of each channel's bookings, and under '' of the whole fleet.
CREATE TABLE forgotten_events (
    fleet   integer NOT NULL,
    channel text NOT NULL,
    seq     bigint NOT NULL,
    PRIMARY KEY (fleet, channel)
);
