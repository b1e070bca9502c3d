"""A map of the undecided share: each kind of hire, with one thing about the fleet changed at a time."""

import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import mean

from . import replay, workloads
from .branches import replay as branch_replay
from .branches import seasons
from .rig import Client, Figures, Json, Postgres, Service
from .workloads import Shape

HIRES = {
    "days": Shape(100, 60, 1.1, 30),
    "weeks": Shape(100, 90, 1.1, 35, "weeks"),
    "months": Shape(100, 150, 1.1, 45, "months"),
}
#: A cell that has taken so long is stopped, and judged by the requests that it got to.
MOST_SECONDS = 300


@dataclass(frozen=True)
class Cell:
    shape: Shape
    #: The share of requests that ask for one car by name.
    pinned: float = 0
    #: With any, requests have times of day.
    branches: int = 0


def variations(shape: Shape) -> dict[str, Cell]:
    interval = shape.days_between_services
    return {
        "as it is": Cell(shape),
        "30 cars": Cell(replace(shape, cars=30)),
        "300 cars": Cell(replace(shape, cars=300)),
        "1,000 cars": Cell(replace(shape, cars=1000)),
        "demand 0.8": Cell(replace(shape, demand=0.8)),
        "demand 1.5": Cell(replace(shape, demand=1.5)),
        "services twice as often": Cell(replace(shape, days_between_services=interval // 2)),
        "services half as often": Cell(replace(shape, days_between_services=interval * 2)),
        "10% pinned": Cell(shape, pinned=0.1),
        "none flexible": Cell(replace(shape, flexible=0)),
        "all flexible": Cell(replace(shape, flexible=1)),
        "times of day": Cell(shape, branches=1),
        "5 branches": Cell(shape, branches=5),
    }


def measure(postgres: Postgres, hires: str, seed: int) -> Figures:
    figures: Figures = {}
    with Service(postgres) as service:
        for number, (name, cell) in enumerate(variations(HIRES[hires]).items()):
            play = _play_with_times if cell.branches else _play_by_days
            figures[name] = str(play(service, f"cell-{number}", cell, seed))
    return figures


class Score:
    def __init__(self, planned: int) -> None:
        self.planned = planned
        self.times: list[float] = []
        self.counts: Counter[str] = Counter()

    def play(self, fleet: Client, bodies: list[Json]) -> Iterator[tuple[int, Json]]:
        """Yields the number and the answer of each request that is booked."""
        spent = 0.0
        for number, body in enumerate(bodies):
            status, answer = fleet.send("POST", "/bookings", body)
            decision = answer["decision"]
            self.times.append(fleet.last_ms)
            self.counts[decision["verdict"]] += 1
            self.counts["by exact"] += decision["decided_by"] == "exact" and status != 201
            self.counts["uncertified"] += decision["verdict"] == "infeasible" and not decision["certified"]
            if status == 201:
                yield number, answer
            if (spent := spent + fleet.last_ms) > 1000 * MOST_SECONDS:
                return

    def __str__(self) -> str:
        asked, counts = len(self.times), self.counts
        return (
            f"{100 * counts['undecided'] / asked:.2f}% undecided, mean {mean(self.times):.1f} ms, "
            f"{asked} of {self.planned} asked, {counts['infeasible']} refused, "
            f"{counts['by exact']} by exact, {counts['uncertified']} uncertified"
        )


def _play_by_days(service: Service, name: str, cell: Cell, seed: int) -> Score:
    workload, rng = workloads.generate(cell.shape, seed), random.Random(seed)

    def body(request: workloads.Request) -> Json:
        if request.quantity > 1 or rng.random() >= cell.pinned:
            return request.body()
        car = rng.choice([car for car in workload.cars if car.model == request.models[0]])
        return request.body() | {"vehicles": [car.name], "pinned": True}

    fleet, score = service.new_fleet(name, workload.document()), Score(len(workload.requests))
    answers = score.play(fleet, [body(request) for request in workload.requests])
    replay.audit(workload, {answer["id"]: workload.requests[number] for number, answer in answers}, fleet)
    return score


def _play_with_times(service: Service, name: str, cell: Cell, seed: int) -> Score:
    season = seasons.generate(seasons.Firm(cell.shape, cell.branches, 4, 0.25 if cell.branches > 1 else 0), seed)
    fleet, score = service.new_fleet(name, season.document()), Score(len(season.trips))
    answers = list(score.play(fleet, [trip.body() for trip in season.trips]))
    cost = sum(answer["decision"]["transfer_cost"] for _, answer in answers)
    branch_replay.audit(season, {answer["id"]: season.trips[number] for number, answer in answers}, fleet, cost)
    return score
