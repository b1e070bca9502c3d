"""A firm moves in: a file of bookings that names no cars, at two sizes."""

from dataclasses import replace
from statistics import median

from .rig import Figures, Postgres, Service
from .workloads import SHAPES, Request, generate

REPEATS = 3
#: Low enough for all of it to fit, since a file is taken whole or not at all.
DEMAND = 0.6
BOOKINGS_PER_CAR = 18


def measure(postgres: Postgres, seed: int) -> Figures:
    figures: Figures = {}
    for rows in (10_000, 100_000):
        workload = generate(replace(SHAPES["airport"], cars=rows // BOOKINGS_PER_CAR, demand=DEMAND), seed)
        file = "\n".join(["start,days,models,quantity", *map(_row, workload.requests[:rows])]).encode()
        times, peaks = [], []
        for repeat in range(REPEATS):
            with Service(postgres) as service:
                fleet = service.new_fleet(f"import-{rows}-{repeat}", workload.document())
                assert fleet.expect("POST", "/import/bookings", file)["created"] == rows
                times.append(fleet.last_ms)
                peaks.append(service.peak_mib())
        figures |= {f"{rows:,} bookings, median ms": round(median(times)), f"{rows:,} bookings, peak MiB": max(peaks)}
    return figures


def _row(request: Request) -> str:
    return "{start_date},{days},".format(**request.body()) + f"{'|'.join(request.models)},{request.quantity}"
