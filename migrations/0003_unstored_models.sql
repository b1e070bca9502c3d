-- The first release did not store the models of an import that brought nothing else, though later rows used their
-- numbers. The events and the turndowns still have the names.

INSERT INTO models
WITH uses AS (
    SELECT fleet, model, 'vehicles' AS subject, number, '{vehicle,model}'::text[] AS path FROM vehicles
    UNION ALL
    SELECT fleet, model, 'bookings', number, ARRAY['booking', 'models', (place - 1)::text]
    FROM bookings, unnest(models) WITH ORDINALITY AS listed (model, place)
), unstored AS (
    SELECT DISTINCT ON (fleet, model) * FROM uses
    WHERE NOT EXISTS (SELECT FROM models WHERE models.fleet = uses.fleet AND models.number = uses.model)
)
SELECT DISTINCT ON (fleet, model) fleet, model, body::json #>> path
FROM unstored JOIN events USING (fleet, subject, number)
ORDER BY fleet, model, seq DESC;

INSERT INTO models
SELECT DISTINCT ON (fleet, model) fleet, model, body::json #>> '{models,0}' FROM turndowns
WHERE NOT EXISTS (SELECT FROM models WHERE models.fleet = turndowns.fleet AND models.number = turndowns.model);

-- Models are numbered without gaps. Nothing names those that are still missing.
INSERT INTO models
SELECT fleet, number, 'former model ' || number
FROM (SELECT fleet, max(number) AS last FROM models GROUP BY fleet) AS numbers, generate_series(0, last) AS number
ON CONFLICT DO NOTHING;
