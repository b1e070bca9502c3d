"""A thousand fleets in one process: what they take of memory and disk, and how fast they book beside one fleet alone."""

import random
from statistics import median

from .rig import KEY, Figures, Json, Postgres, Service, timed
from .workloads import FIRST_DAY, Shape, generate, whole_days

FLEETS = 1000
SHAPE = Shape(cars=50, days=90, demand=0, days_between_services=40)
ROUNDS = 5
SECONDS = 4
CLIENTS = 32

# Each is for one day, of any model, in the eight years after the season, so that none is refused.
REQUESTS = """wrk.method = "POST"
    wrk.headers["Authorization"] = "Bearer {key}"
    local messages, sent = {{}}, 0
    function init()
        math.randomseed({seed})
        for n = 1, 50000 do
            local day = string.format("%d-%02d-%02d", {year} + n % 8, math.random(12), math.random(28))
            local path = "/v1/fleets/" .. {fleet} .. "/bookings"
            messages[n] = wrk.format(nil, path, nil, '{{"start_date":"' .. day .. '","days":1,"models":[{models}]}}')
        end
    end
    function request()
        sent = sent + 1
        return messages[sent % #messages + 1]
    end"""


def _season(seed: int) -> Json:
    """A fleet whose cars are booked for about two thirds of the next season."""
    workload, rng, bookings = generate(SHAPE, seed), random.Random(seed), []
    for car in workload.cars:
        day = 0
        while (day := day + rng.randrange(4)) < SHAPE.days:
            end = day + rng.randint(1, 7)
            if not any(day < last and first < end for first, last in car.services):
                bookings.append(whole_days(day, end) | {"vehicles": [car.name]})
            day = end
    return workload.document() | {"bookings": bookings}


def measure(postgres: Postgres, seed: int) -> Figures:
    document = _season(seed)
    models = ",".join(sorted({f'"{car["model"]}"' for car in document["vehicles"]}))

    def size() -> int:
        return int(postgres.ask("SELECT pg_database_size(current_database())"))

    with Service(postgres) as service:
        empty_bytes, empty_mib = size(), service.resident_mib()
        for number in range(FLEETS):
            service.new_fleet(f"fleet-{number}", document)
    postgres.run("VACUUM ANALYZE", "CHECKPOINT")
    stored_bytes = size() - empty_bytes

    with Service(postgres) as service:

        def rate(fleet: str, turn: int) -> float:
            script = REQUESTS.format(key=KEY, seed=seed + turn, year=FIRST_DAY.year + 1, fleet=fleet, models=models)
            return service.rate(script, "/", CLIENTS, SECONDS)

        front = service.client("fleet-")
        load_ms = timed(lambda: [front.expect("GET", str(number)) for number in range(FLEETS)])
        loaded_mib, rounds = service.resident_mib(), []
        for turn in range(ROUNDS):
            service.new_fleet(f"alone-{turn}", document)
            rounds.append((rate(f'"fleet-" .. (math.random({FLEETS}) - 1)', turn), rate(f'"alone-{turn}"', turn)))
        return {
            "bookings in each fleet": len(document["bookings"]),
            "resident MiB with all loaded": loaded_mib,
            "peak MiB, after the bookings below": service.peak_mib(),
            "KiB of memory for a fleet": round((loaded_mib - empty_mib) * 1024 / FLEETS),
            "KiB of disk for a fleet": round(stored_bytes / 1024 / FLEETS),
            "ms to load a fleet": round(load_ms / FLEETS, 1),
            f"bookings a second, over {FLEETS} fleets": round(median(many for many, _ in rounds)),
            "bookings a second, on one fleet": round(median(one for _, one in rounds)),
            "many fleets over one": round(median(many / one for many, one in rounds), 2),
        }
