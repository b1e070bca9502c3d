"""A firm moves in with a file of bookings that names no cars, and sends it again with 1% changed; at two sizes."""

from dataclasses import replace
from statistics import median

from .rig import Figures, Postgres, Service
from .workloads import SHAPES, Request, generate

SIZES = (10_000, 100_000)
REPEATS = 3
#: Low enough for all of it to fit, since a file is taken whole or not at all.
DEMAND = 0.6
BOOKINGS_PER_CAR = 18
#: One row in so many changes: by turns it is a day longer, or cancelled.
CHANGE_EVERY = 100


def measure(postgres: Postgres, seed: int) -> Figures:
    small, large = (_measure(postgres, seed, rows) for rows in SIZES)
    figures: Figures = {}
    for name in small:
        for rows, size in zip(SIZES, (small, large), strict=True):
            figures[f"{rows:,} bookings, {name}"] = round(size[name])
        figures[f"ten times the rows, {name} times"] = round(large[name] / small[name], 1)
    figures["update over first import"] = round(large["update ms"] / large["import ms"], 2)
    return figures


def _measure(postgres: Postgres, seed: int, rows: int) -> dict[str, float]:
    """Median times, and the highest peaks of memory."""
    workload = generate(replace(SHAPES["airport"], cars=rows // BOOKINGS_PER_CAR, demand=DEMAND), seed)
    requests = workload.requests[:rows]
    first, second = (_file(requests, changed) for changed in (False, True))
    runs = []
    for repeat in range(REPEATS):
        with Service(postgres) as service:
            fleet = service.new_fleet(f"import-{rows}-{repeat}", workload.document())
            assert fleet.expect("POST", "/import/bookings", first)["created"] == rows
            imported = (fleet.last_ms, service.peak_mib())
            report = fleet.expect("POST", "/import/bookings?update=true", second)
            assert (report["created"], report["updated"]) == (0, rows // CHANGE_EVERY)
            runs.append((*imported, fleet.last_ms, service.peak_mib()))
    import_ms, import_mib, update_ms, update_mib = zip(*runs, strict=True)
    return {
        "import ms": median(import_ms),
        "import peak MiB": max(import_mib),
        "update ms": median(update_ms),
        "update peak MiB": max(update_mib),
    }


def _file(requests: list[Request], changed: bool) -> bytes:
    lines = ["reference,start,days,models,quantity,status"]
    for number, request in enumerate(requests):
        turn = number % (2 * CHANGE_EVERY) if changed else None
        body, status = request.body(), "cancelled" if turn == CHANGE_EVERY else "confirmed"
        days = body["days"] + (turn == 0)
        lines.append(f"R{number},{body['start_date']},{days},{'|'.join(request.models)},{request.quantity},{status}")
    return "\n".join(lines).encode()
