"""Gives a workload places and times of day. Hours count from the start of its first day."""

import math
import random
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from itertools import product
from typing import NamedTuple

from .. import workloads
from ..rig import Json
from ..workloads import FIRST_DAY, Car, Request, Shape, whole_days

TURNAROUND_HOURS = 1
#: Long enough before the season for a car to be driven anywhere.
DAWN = -24 * 30


@dataclass(frozen=True)
class Firm:
    shape: Shape
    branches: int
    #: How long the drive between two neighbouring branches takes, on average.
    hours_apart: float
    #: The share of requests.
    one_way: float


FIRMS = {
    "riviera": Firm(Shape(50, 70, 1.05, 40), 4, 2, 0.25),
    "touring": Firm(Shape(90, 100, 1.0, 50), 7, 14, 0.45),
    "regions": Firm(Shape(600, 50, 0.9, 40), 15, 3, 0.15),
    "overland": Firm(Shape(4000, 50, 0.85, 60), 80, 3, 0.1),
}


class Way(NamedTuple):
    hours: int
    cost: int


class Stop(NamedTuple):
    """A rental or a service: it has a car from one hour and branch to another."""

    start: int
    end: int
    pickup: int
    back: int
    is_rental: bool = True


@dataclass(frozen=True)
class Trip:
    stop: Stop
    request: Request

    def body(self) -> Json:
        midnight = datetime.combine(FIRST_DAY, time())
        start, end = ((midnight + timedelta(hours=hour)).isoformat() for hour in (self.stop.start, self.stop.end))
        return {
            "starts_at": start,
            "ends_at": end,
            "models": self.request.models,
            "quantity": self.request.quantity,
            "pickup_branch": _id(self.stop.pickup),
            "return_branch": _id(self.stop.back),
        }


@dataclass(frozen=True)
class Season:
    routes: dict[tuple[int, int], Way]
    #: The quickest chain of routes from each branch to each.
    ways: list[list[Way]]
    homes: dict[Car, int]
    #: In the order in which they are asked for.
    trips: list[Trip]

    def appointments(self, car: Car) -> list[Stop]:
        """Its entry into the fleet and its services, all at home."""
        periods = [(DAWN, DAWN), *((24 * start, 24 * end) for start, end in car.services)]
        return [Stop(start, end, self.homes[car], self.homes[car], is_rental=False) for start, end in periods]

    def document(self) -> Json:
        return {
            "turnaround_minutes": 60 * TURNAROUND_HOURS,
            # So that a replan's cost is that of the transfers alone.
            "upgrade_cost_per_day": 0,
            "branches": [{"id": _id(branch)} for branch in range(len(self.ways))],
            "routes": [
                {"from": _id(here), "to": _id(there), "minutes": 60 * way.hours, "cost": way.cost}
                for (here, there), way in self.routes.items()
            ],
            "vehicles": [
                {"id": car.name, "model": car.model, "home_branch": _id(home)} for car, home in self.homes.items()
            ],
            "maintenance": [{"vehicle": car.name} | whole_days(*stop) for car in self.homes for stop in car.services],
        }


def generate(firm: Firm, seed: int) -> Season:
    workload, rng, branches = workloads.generate(firm.shape, seed), random.Random(f"places {seed}"), firm.branches
    routes = _roads(rng, firm)
    ways = _quickest(branches, routes)
    # Every fourth branch is an airport, with thrice the trade. Tourists would rather end their trip at one.
    trade = [rng.uniform(0.7, 1.3) * (3 if branch % 4 == 0 else 1) for branch in range(branches)]
    appeal = [
        [size**1.5 / way.hours**2 if way.hours else 0 for size, way in zip(trade, row, strict=True)] for row in ways
    ]

    def place(request: Request) -> Trip:
        pickup = rng.choices(range(branches), trade)[0]
        back = rng.choices(range(branches), appeal[pickup])[0] if rng.random() < firm.one_way else pickup
        start, end = 24 * request.start + rng.randint(9, 20), 24 * request.end + rng.randint(7, 17)
        return Trip(Stop(start, max(end, start + ways[pickup][back].hours), pickup, back), request)

    homes = {car: rng.choices(range(branches), trade)[0] for car in workload.cars}
    return Season(routes, ways, homes, [place(request) for request in workload.requests])


def _roads(rng: random.Random, firm: Firm) -> dict[tuple[int, int], Way]:
    """The branches stand in rows, and roads join neighbours only, so most transfers take a chain of them."""
    width = math.ceil(math.sqrt(firm.branches))
    along = [(branch - 1, branch) for branch in range(firm.branches) if branch % width]
    across = [(branch - width, branch) for branch in range(width, firm.branches)]
    hours = {pair: math.ceil(firm.hours_apart * rng.uniform(0.4, 1.4)) for pair in along + across}
    # The driver's wage and fuel, and on some roads a toll.
    return {pair: Way(took, 25 * took + rng.choice([0, 0, 15])) for pair, took in hours.items()}


def _quickest(branches: int, routes: dict[tuple[int, int], Way]) -> list[list[Way]]:
    """By Floyd and Warshall's method. Of chains that are equally quick, it takes the cheapest."""
    ways = [[Way(0 if here == there else -DAWN, 0) for there in range(branches)] for here in range(branches)]
    for (here, there), way in routes.items():
        ways[here][there] = ways[there][here] = way
    for via, here, there in product(range(branches), repeat=3):
        first, second = ways[here][via], ways[via][there]
        ways[here][there] = min(ways[here][there], Way(first.hours + second.hours, first.cost + second.cost))
    return ways


def _id(branch: int) -> str:
    return f"branch-{branch}"
