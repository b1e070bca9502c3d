"""How long an easy booking waits while one costly request runs on its fleet."""

import multiprocessing
import random
import time
from collections.abc import Iterator

from .rig import Client, Figures, Json, Postgres, Service
from .workloads import FIRST_DAY, whole_days

CARS, MODELS, BOOKINGS_EACH, DISPLACED = 5_000, 10, 40, 4_000
#: A method, a path and a body.
Call = tuple[str, str, Json]


def _fleet(rng: random.Random) -> Json:
    """The first 30 days are sold out. After them each car has a booking a week, a tenth of them upgrades."""

    def booking(car: int, start: int, end: int, first_choice: int) -> Json:
        models = [f"M{(car + offset) % MODELS}" for offset in (first_choice, first_choice + 1)]
        return whole_days(start, end) | {"models": models, "vehicles": [f"V{car}"]}

    sold_out = [booking(car, day, day + 10, 0) for car in range(CARS) for day in (0, 10, 20)]
    starts = [(car, 30 + 7 * week + rng.randrange(3)) for car in range(CARS) for week in range(BOOKINGS_EACH - 3)]
    later = [booking(car, day, day + 4, -(rng.random() < 0.1)) for car, day in starts]
    waiting = [booking(n, n % 20, n % 20 + 7, 0) | {"vehicles": [], "status": "displaced"} for n in range(DISPLACED)]
    cars = [{"id": f"V{car}", "model": f"M{car % MODELS}"} for car in range(CARS)]
    return {"vehicles": [*cars, {"id": "spare", "model": "spare"}], "bookings": sold_out + later + waiting}


def _costly(fleet: Client) -> Iterator[tuple[str, Call]]:
    everything, models = f"start_date={FIRST_DAY}&days=1096", [f"M{model}" for model in range(MODELS)]
    large = [whole_days(400 + day, 401 + day) | {"models": models, "quantity": 1000} for day in range(1000)]
    yield "check of 1,000 requests", ("POST", "/checks", {"requests": large, "budget_ms": 50})
    yield "booking of 1,000 cars", ("POST", "/bookings", large[0])
    yield "availability for three years", ("GET", f"/availability?{everything}", {})
    yield "alternatives", ("POST", "/alternatives", whole_days(0, 20) | {"models": ["M0"], "quantity": 50})
    yield "export", ("GET", "/export", {})
    yield "plan", ("GET", f"/plan?{everything}", {})
    yield "calendar", ("GET", f"/calendar?{everything}", {})
    first = fleet.expect("GET", "/bookings?limit=1")["items"][0]["id"]
    yield "cancellation with 4,000 displaced", ("POST", f"/bookings/{first}/cancel", {})
    yield "breakdown for a year", ("POST", "/maintenance", whole_days(0, 365) | {"vehicle": "V7", "force": True})
    yield "new freeze", ("PATCH", "", {"freeze_minutes": 60})
    yield "new turnaround, refused", ("PATCH", "", {"turnaround_minutes": 60})
    yield "replan, dry run", ("POST", "/replan", {"dry_run": True})
    yield "replan", ("POST", "/replan", {})


def _send(port: int, prefix: str, call: Call) -> None:
    method, path, body = call
    status, answer = Client(port, prefix).send(method, path, b"" if method == "GET" else body)
    assert status in (200, 201, 409), answer


def measure(postgres: Postgres, seed: int) -> Figures:
    figures: Figures = {}
    with Service(postgres) as service:
        fleet = service.new_fleet("busy", _fleet(random.Random(seed)))
        postgres.run("VACUUM ANALYZE", "CHECKPOINT")
        for name, call in _costly(fleet):
            # In a process of its own, or reading its answer would hold up this one.
            other = multiprocessing.get_context("fork").Process(target=_send, args=(fleet.port, fleet.prefix, call))
            other.start()
            waits: list[float] = []
            while not waits or other.is_alive():
                booking = fleet.expect("POST", "/bookings", whole_days(0, 1) | {"models": ["spare"]})
                waits.append(fleet.last_ms)
                fleet.expect("POST", f"/bookings/{booking['id']}/cancel")
                waits.append(fleet.last_ms)
                time.sleep(0.002)
            other.join()
            assert other.exitcode == 0, name
            figures[f"{name}, longest wait ms"] = round(max(waits), 1)
    return figures
