"""An easy booking beside the least that any system must do for one: an insert that an exclusion constraint checks."""

import subprocess
from statistics import median

from .rig import KEY, Figures, Postgres, Service, program
from .workloads import FIRST_DAY, SHAPES, generate

ROUNDS = 5
SECONDS = 4
CLIENTS = 32
CARS = 500

TABLE = """SET client_min_messages = warning;
    CREATE EXTENSION IF NOT EXISTS btree_gist;
    CREATE SEQUENCE slots;
    CREATE TABLE reservations (id bigint PRIMARY KEY, car integer, during tstzrange,
        EXCLUDE USING gist (car WITH =, during WITH &&))"""

INSERT = f"""INSERT INTO reservations
    SELECT n, n % {CARS}, tstzrange(day, day + interval '3 days')
    FROM nextval('slots') n, LATERAL (SELECT timestamptz '2030-01-01' + n / {CARS} * interval '4 days' AS day) start;"""

# Nine years of three-day bookings leave the fleet mostly free for as long as the run lasts.
REQUESTS = f"""wrk.method = "POST"
    wrk.headers["Authorization"] = "Bearer {KEY}"
    local messages, sent = {{}}, 0
    function init()
        for n = 1, 20000 do
            local day = string.format("%d-%02d-%02d", {FIRST_DAY.year + 1} + n % 8, math.random(12), math.random(28))
            messages[n] = wrk.format(nil, nil, nil, '{{"start_date":"' .. day .. '","days":3,"models":["any"]}}')
        end
    end
    function request()
        sent = sent + 1
        return messages[sent % #messages + 1]
    end"""


def measure(postgres: Postgres, seed: int) -> Figures:
    """The two take turns, since a shared machine's speed drifts. Each figure is the median of the rounds."""
    rounds = [_round(postgres, seed, f"round-{number}") for number in range(ROUNDS)]
    return {key: round(median(figures[key] for figures in rounds), 2) for key in rounds[0]}


def _round(postgres: Postgres, seed: int, name: str) -> dict[str, float]:
    workload, times = generate(SHAPES["airport"], seed), []
    postgres.run(TABLE, "CHECKPOINT")
    with Service(postgres) as service:
        insert_ms = _pgbench(postgres, 1)[0]
        fleet = service.new_fleet(f"{name}-one-client", workload.document())
        for request in workload.requests[: len(workload.requests) // 2]:
            fleet.send("POST", "/bookings", request.body())
            times.append(fleet.last_ms)
        inserts, bookings = _pgbench(postgres, CLIENTS)[1], _wrk(service, f"{name}-many-clients")
    postgres.run("DROP TABLE reservations", "DROP SEQUENCE slots")
    return {
        "insert, median ms": insert_ms,
        "booking over HTTP, median ms": median(times),
        "booking over insert": median(times) / insert_ms,
        f"inserts a second, {CLIENTS} clients": inserts,
        f"bookings a second, {CLIENTS} clients": bookings,
        "bookings over inserts": bookings / inserts,
    }


def _pgbench(postgres: Postgres, clients: int) -> tuple[float, float]:
    """The median milliseconds, and inserts a second."""
    script, log = postgres.folder / "insert.sql", postgres.folder / "times"
    script.write_text(INSERT)
    how = ["--no-vacuum", "--protocol=prepared", f"--client={clients}", f"--time={SECONDS}", f"--file={script}"]
    subprocess.run(
        [program("pgbench"), *how, "--log", f"--log-prefix={log}", postgres.url], check=True, capture_output=True
    )
    (written,) = postgres.folder.glob(f"{log.name}.*")
    lines = written.read_text().splitlines()
    written.unlink()
    return median(int(line.split()[2]) for line in lines) / 1000, len(lines) / SECONDS


def _wrk(service: Service, fleet: str) -> float:
    service.new_fleet(fleet, {"vehicles": [{"id": str(number), "model": "any"} for number in range(CARS)]})
    return service.rate(REQUESTS, f"/v1/fleets/{fleet}/bookings", CLIENTS, SECONDS)
