"""What should not slow the service down: times of day, years of history, a busy neighbour, and sheer size."""

import random
import threading
from dataclasses import replace
from datetime import timedelta
from statistics import mean, median

from .rig import Client, Figures, Json, Postgres, Service, timed
from .workloads import FIRST_DAY, MODELS, SHAPES, Request, Workload, generate, whole_days


def _play(fleet: Client, bodies: list[Json]) -> list[float]:
    times = []
    for body in bodies:
        status, answer = fleet.send("POST", "/bookings", body)
        assert status in (201, 409), answer
        times.append(fleet.last_ms)
    return times


def _easy_half(workload: Workload) -> list[Json]:
    return [request.body() for request in workload.requests[: len(workload.requests) // 2]]


def times_of_day(postgres: Postgres, seed: int) -> Figures:
    """The same requests, leaving at any minute before noon of their first day and back at any after noon of their last."""
    workload, rng = generate(SHAPES["airport"], seed), random.Random(seed)

    def at(day: int, first_hour: int) -> str:
        return f"{FIRST_DAY + timedelta(days=day)}T{first_hour + rng.randrange(12):02}:{rng.randrange(60):02}"

    def spread(request: Request) -> Json:
        times = {"starts_at": at(request.start, 0), "ends_at": at(request.end - 1, 12)}
        return times | {"models": request.models, "quantity": request.quantity}

    figures: Figures = {}
    for name, body in [("whole days", Request.body), ("times of day", spread)]:
        with Service(postgres) as service:
            fleet = service.new_fleet(name.replace(" ", "-"), workload.document())
            times = _play(fleet, [body(request) for request in workload.requests])
        figures |= {f"{name}, median ms": round(median(times), 2), f"{name}, mean ms": round(mean(times), 2)}
    return figures


def history(postgres: Postgres, seed: int) -> Figures:
    """Two fleets with the same live bookings, one of them after ten years of finished ones. They take turns."""
    workload, names = generate(SHAPES["airport"], seed), ("new", "old")
    past = range(-3650 - 500, -500, 7)
    with Service(postgres) as service:
        fleets = [service.new_fleet(name, workload.document()) for name in names]
        for car in workload.cars:
            finished = [whole_days(day, day + 5) | {"vehicles": [car.name]} for day in past]
            fleets[1].expect("POST", "/import", {"bookings": finished})
        postgres.run("VACUUM ANALYZE", "CHECKPOINT")
        times = [[_play(fleet, [body])[0] for fleet in fleets] for body in _easy_half(workload)]
    starts = [[_start_ms(postgres, name)[0] for name in names] for _ in range(15)]
    figures: Figures = {"finished bookings": len(past) * len(workload.cars)}
    for column, name in enumerate(("no history", "ten years")):
        figures[f"{name}, median booking ms"] = round(median(row[column] for row in times), 3)
        figures[f"{name}, median load ms"] = round(median(row[column] for row in starts), 1)
    return figures


def _start_ms(postgres: Postgres, name: str) -> tuple[float, int]:
    """The first request to a new process, which loads the fleet; and the MiB that it then holds."""
    with Service(postgres) as service:
        fleet = service.client(name)
        fleet.expect("GET", "")
        return fleet.last_ms, service.resident_mib()


def neighbours(postgres: Postgres, seed: int) -> Figures:
    """Easy bookings on one fleet while four clients keep the solvers busy with replans of another."""
    workload, stop = generate(SHAPES["airport"], seed), threading.Event()
    with Service(postgres) as service:
        _play(service.new_fleet("busy", workload.document()), [request.body() for request in workload.requests])

        def keep_busy() -> None:
            fleet = service.client("busy")
            while not stop.is_set():
                fleet.send("POST", "/replan", {"dry_run": True})

        idle = _play(service.new_fleet("before", workload.document()), _easy_half(workload))
        clients = [threading.Thread(target=keep_busy) for _ in range(4)]
        for client in clients:
            client.start()
        try:
            busy = _play(service.new_fleet("during", workload.document()), _easy_half(workload))
        finally:
            stop.set()
            for client in clients:
                client.join()
    return {"idle, median ms": round(median(idle), 3), "beside hard decisions, median ms": round(median(busy), 3)}


def _booked_weekly(service: Service, name: str, cars: int, rng: random.Random) -> Client:
    """Each car has a booking in each of 50 weeks."""
    models = rng.choices(list(MODELS), list(MODELS.values()), k=cars)
    fleet = service.new_fleet(name, {"vehicles": [{"id": str(n), "model": m} for n, m in enumerate(models)]})
    for first in range(0, cars, 500):
        starts = [(car, 7 * week + rng.randrange(3)) for car in range(first, first + 500) for week in range(50)]
        bookings = [whole_days(day, day + 4) | {"vehicles": [str(car)]} for car, day in starts]
        fleet.expect("POST", "/import", {"bookings": bookings})
    return fleet


def largest(postgres: Postgres, seed: int) -> Figures:
    """20,000 cars with 1,000,000 live bookings: loading them, and booking one more, in turns with 500 cars."""
    rng = random.Random(seed)
    with Service(postgres) as service:
        fleets = [_booked_weekly(service, "largest", 20_000, rng)]
        after_import = service.resident_mib()
        fleets.append(_booked_weekly(service, "small", 500, rng))
        postgres.run("VACUUM ANALYZE", "CHECKPOINT")
        requests = generate(SHAPES["airport"], seed).requests[:2000]
        bodies = [replace(request, end=request.start + 1).body() for request in requests]
        large_ms, small_ms = map(median, zip(*([_play(fleet, [body])[0] for fleet in fleets] for body in bodies)))
    copy_ms = min(timed(lambda: postgres.run("COPY vehicles TO STDOUT", "COPY bookings TO STDOUT")) for _ in range(3))
    load_ms, loaded = min(_start_ms(postgres, "largest") for _ in range(3))
    return {
        "resident MiB after the import": after_import,
        "resident MiB after a restart": loaded,
        "median booking ms": round(large_ms, 2),
        "over that with 500 cars": round(large_ms / small_ms, 2),
        "load ms": round(load_ms),
        "COPY ms": round(copy_ms),
        "load over COPY": round(load_ms / copy_ms, 1),
    }
