-- As commit_change, for a change with one booking and one event. It inserts each row with VALUES, which Citus sends
-- straight to the fleet's shard, where it would plan an INSERT … SELECT for every shard.
CREATE FUNCTION commit_booking(_fleet integer, change jsonb) RETURNS boolean LANGUAGE plpgsql
SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    head    jsonb := change -> 'head';
    _commit bigint := (change -> 'id')::bigint;
    booking bookings := jsonb_populate_record(NULL::bookings, change #> '{bookings, 0}');
    event   events := jsonb_populate_record(NULL::events, change #> '{events, 0}');
    stay    occupancy;
    answer  answers;
BEGIN
    IF change - '{id, head, unused_keys, bookings, occupied, events, answers}'::text[] <> '{}' THEN
        RETURN commit_change(_fleet, change);
    END IF;

    FOR place IN 0 .. coalesce(jsonb_array_length(change -> 'unused_keys'), 0) - 1 LOOP
        answer.key := change -> 'unused_keys' ->> place;
        PERFORM FROM answers WHERE key = answer.key AND fleet = _fleet;
        IF FOUND THEN
            RETURN false;
        END IF;
    END LOOP;

    IF NOT advance_fleet(
        _fleet, (head -> 'version')::bigint, (head -> 'commit')::bigint, _commit, (head -> 'last_event')::bigint,
        (head -> 'last_number')::bigint, (head ->> 'clock')::timestamptz
    ) THEN
        RETURN false;
    END IF;

    booking.fleet := _fleet;
    booking.pickup_branch := coalesce(booking.pickup_branch, 0);
    booking.return_branch := coalesce(booking.return_branch, 0);
    INSERT INTO bookings VALUES (booking.*) ON CONFLICT (fleet, number) DO NOTHING;
    IF NOT FOUND THEN
        RETURN commit_change(_fleet, change - '{head, unused_keys}'::text[]);
    END IF;

    event.fleet := _fleet;
    event.commit_id := _commit;
    INSERT INTO events VALUES (event.*);

    FOR place IN 0 .. coalesce(jsonb_array_length(change -> 'occupied'), 0) - 1 LOOP
        stay := jsonb_populate_record(NULL::occupancy, change -> 'occupied' -> place);
        stay.fleet := _fleet;
        INSERT INTO occupancy VALUES (stay.*);
    END LOOP;

    FOR place IN 0 .. coalesce(jsonb_array_length(change -> 'answers'), 0) - 1 LOOP
        answer := jsonb_populate_record(NULL::answers, change -> 'answers' -> place);
        answer.fleet := _fleet;
        INSERT INTO answers VALUES (answer.*);
    END LOOP;

    RETURN true;
END $$;
