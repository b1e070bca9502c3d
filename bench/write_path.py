"""An easy booking beside the least that any system must do for one: an insert that an exclusion constraint checks."""

import re
import subprocess
from statistics import median

from .rig import KEY, Figures, Postgres, Service, program
from .workloads import FIRST_DAY, SHAPES, generate

SECONDS = 5
CLIENTS = 32
CARS = 500

TABLE = """CREATE EXTENSION IF NOT EXISTS btree_gist;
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
    postgres.run(TABLE)
    insert_ms, inserts = _pgbench(postgres, 1)[0], _pgbench(postgres, CLIENTS)[1]
    postgres.run("DROP TABLE reservations", "CHECKPOINT")
    with Service(postgres) as service:
        workload, times = generate(SHAPES["airport"], seed), []
        fleet = service.new_fleet("one-client", workload.document())
        for request in workload.requests[: len(workload.requests) // 2]:
            fleet.send("POST", "/bookings", request.body())
            times.append(fleet.last_ms)
        bookings = _wrk(service)
    return {
        "insert, median ms": round(insert_ms, 3),
        "booking over HTTP, median ms": round(median(times), 3),
        "booking over insert": round(median(times) / insert_ms, 2),
        f"inserts a second, {CLIENTS} clients": round(inserts),
        f"bookings a second, {CLIENTS} clients": round(bookings),
        "bookings over inserts": round(bookings / inserts, 2),
    }


def _pgbench(postgres: Postgres, clients: int) -> tuple[float, float]:
    """The median milliseconds, and inserts a second."""
    script, log = postgres.folder / "insert.sql", postgres.folder / f"times-{clients}"
    script.write_text(INSERT)
    how = ["--no-vacuum", "--protocol=prepared", f"--client={clients}", f"--time={SECONDS}", f"--file={script}"]
    subprocess.run(
        [program("pgbench"), *how, "--log", f"--log-prefix={log}", postgres.url], check=True, capture_output=True
    )
    lines = [line for file in postgres.folder.glob(f"{log.name}.*") for line in file.read_text().splitlines()]
    return median(int(line.split()[2]) for line in lines) / 1000, len(lines) / SECONDS


def _wrk(service: Service) -> float:
    service.new_fleet("many-clients", {"vehicles": [{"id": str(number), "model": "any"} for number in range(CARS)]})
    script = service.postgres.folder / "bookings.lua"
    script.write_text(REQUESTS)
    url = f"http://127.0.0.1:{service.port}/v1/fleets/many-clients/bookings"
    report = subprocess.check_output(["wrk", "-t1", f"-c{CLIENTS}", f"-d{SECONDS}s", f"-s{script}", url], text=True)
    rate = re.search(r"Requests/sec:\s*([\d.]+)", report)
    assert rate and "Non-2xx" not in report, report
    return float(rate[1])
