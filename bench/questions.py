"""A manager's questions: slots and scenarios on the `airport` fleet once its season is sold, and a year's utilisation."""

import random
from collections.abc import Iterator
from datetime import date
from statistics import mean, median
from urllib.parse import urlencode

from .rig import Client, Figures, Json, Postgres, Service
from .workloads import FIRST_DAY, MODELS, SHAPES, Workload, generate, whole_days

CARS_ASKED_ABOUT, MONTH = 10, 30
SLOTS = {"1 day": "length_days=1", "3 days": "length_days=3", "4 hours": "minutes=240"}
CARS, BRANCHES, CARS_PER_IMPORT = 5000, 20, 500
REPORTS = {
    "by model": "by=model",
    "by model and day": "by=model&interval=day",
    "by branch and week": "by=branch&interval=week",
    "by vehicle": "by=vehicle",
    "by vehicle and month, as CSV": "by=vehicle&interval=month&format=csv",
    "by vehicle, as xlsx": "by=vehicle&format=xlsx",
}


def measure(postgres: Postgres, seed: int) -> Figures:
    workload, rng = generate(SHAPES["airport"], seed), random.Random(seed)
    with Service(postgres) as service:
        airport = service.new_fleet("airport", workload.document())
        for request in workload.requests:
            airport.send("POST", "/bookings", request.body())
        figures = slots(airport, workload, rng) | scenarios(airport, workload, rng)
        return figures | utilisation(with_a_past_year(service, rng))


def slots(fleet: Client, workload: Workload, rng: random.Random) -> Figures:
    """For some cars, in each month of the season."""
    figures: Figures = {}
    for name, length in SLOTS.items():
        times, answers = [], []
        for first in range(0, workload.days, MONTH):
            for car in rng.sample(workload.cars, CARS_ASKED_ABOUT):
                month = urlencode(whole_days(first, first + MONTH))
                answers.append(fleet.expect("GET", f"/vehicles/{car.name}/slots?{month}&{length}"))
                times.append(fleet.last_ms)
        figures |= _summary(f"slots of {name}", times, answers)
    return figures


def scenarios(fleet: Client, workload: Workload, rng: random.Random) -> Figures:
    """Each for the whole season, and so for all of its turndowns."""

    def adding(quantity: int, model: str) -> Json:
        return {"add": [{"model": model, "quantity": quantity}]}

    def removing(count: int) -> Json:
        return {"remove": [car.name for car in rng.sample(workload.cars, count)]}

    kinds = {
        "1 car more": [adding(1, model) for model in MODELS],
        "5 cars more": [adding(5, model) for model in MODELS],
        "3 cars fewer": [removing(3) for _ in MODELS],
        "1 fewer and 5 more": [removing(1) | adding(5, model) for model in MODELS],
    }
    figures: Figures = {}
    for name, changes in kinds.items():
        times, answers = [], []
        for change in changes:
            answers.append(fleet.expect("POST", "/scenarios", whole_days(0, workload.days) | change))
            times.append(fleet.last_ms)
        figures["turndowns in a scenario"] = answers[0]["turndowns"]
        figures |= _summary(name, times, answers) | {f"{name}, most won": max(each["won"] for each in answers)}
    return figures


def _summary(name: str, times: list[float], answers: list[Json]) -> Figures:
    return {
        f"{name}, median ms": round(median(times), 1),
        f"{name}, slowest ms": round(max(times)),
        f"{name}, % complete": round(100 * mean(answer["complete"] for answer in answers)),
    }


def _last_year() -> range:
    today = (date.today() - FIRST_DAY).days
    return range(today - 365, today)


def _rentals(car: int, rng: random.Random) -> Iterator[Json]:
    """A few days at a time, from the car's home, with a day or two between."""
    year = _last_year()
    start = year.start
    while (end := start + rng.randint(1, 7)) < year.stop:
        yield whole_days(start, end) | {"vehicles": [f"V{car}"], "pickup_branch": f"B{car % BRANCHES}"}
        start = end + rng.randint(0, 2)


def with_a_past_year(service: Service, rng: random.Random) -> Client:
    """All but its last week has left memory."""
    models, year = list(MODELS), _last_year()
    cars = [{"id": f"V{n}", "model": models[n % len(models)], "home_branch": f"B{n % BRANCHES}"} for n in range(CARS)]
    services = [
        {"vehicle": car["id"]} | whole_days(day, day + 1) for car in cars for day in year[rng.randrange(40) :: 40]
    ]
    branches = [{"id": f"B{number}"} for number in range(BRANCHES)]
    fleet = service.new_fleet("national", {"branches": branches, "vehicles": cars, "maintenance": services})
    for first in range(0, CARS, CARS_PER_IMPORT):
        rentals = [rental for car in range(first, first + CARS_PER_IMPORT) for rental in _rentals(car, rng)]
        fleet.expect("POST", "/import", {"bookings": rentals})
    service.postgres.run("VACUUM ANALYZE", "CHECKPOINT")
    return fleet


def utilisation(fleet: Client) -> Figures:
    path = f"/utilisation?{urlencode(whole_days(_last_year().start, _last_year().stop))}"
    rows = fleet.expect("GET", path)["items"]
    assert sum(row["owned"] for row in rows) == CARS * len(_last_year())
    figures: Figures = {"a year's car-days rented": round(sum(row["rented"] for row in rows))}
    for name, query in REPORTS.items():
        times = []
        for _ in range(5):
            assert fleet.expect("GET", f"{path}&{query}").get("next_cursor") is None
            times.append(fleet.last_ms)
        figures[f"a year {name}, ms"] = round(median(times))
    return figures
