"""Seeded fleets and seasons of requests. Days count from the first of next March."""

import math
import random
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from typing import Literal

from .rig import Json

FIRST_DAY = date(datetime.now(UTC).year + 1, 3, 1)
#: From the cheapest to the dearest, with each one's share of the fleet and of the demand.
MODELS = {"mini": 20, "economy": 26, "compact": 19, "estate": 11, "saloon": 9, "suv": 7, "van": 5, "luxury": 3}


@dataclass(frozen=True)
class Shape:
    cars: int
    days: int
    #: Car-days asked for, over car-days owned.
    demand: float
    days_between_services: int
    #: How long a hire usually lasts.
    hires: Literal["days", "weeks", "months"] = "days"
    #: The share of requests that accept more than one model.
    flexible: float = 0.5


SHAPES = {
    "branch": Shape(40, 90, 1.0, 40),
    "workshop": Shape(60, 90, 1.1, 14),
    "airport": Shape(500, 180, 0.8, 40),
    "sold-out": Shape(500, 180, 1.0, 40),
    "national": Shape(5000, 180, 0.8, 40),
    "island": Shape(300, 120, 1.1, 35, "weeks"),
    "replacements": Shape(150, 240, 1.1, 45, "months"),
}


def whole_days(start: int, end: int) -> Json:
    return {"start_date": (FIRST_DAY + timedelta(days=start)).isoformat(), "days": end - start}


@dataclass(frozen=True)
class Request:
    start: int
    end: int
    models: tuple[str, ...]
    quantity: int

    def body(self) -> Json:
        return whole_days(self.start, self.end) | {"models": self.models, "quantity": self.quantity}

    @property
    def car_days(self) -> int:
        return (self.end - self.start) * self.quantity


@dataclass(frozen=True)
class Car:
    name: str
    model: str
    #: In order, and apart.
    services: tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Workload:
    days: int
    cars: list[Car]
    #: In the order in which they are made.
    requests: list[Request]

    def document(self) -> Json:
        return {
            "vehicles": [{"id": car.name, "model": car.model} for car in self.cars],
            "maintenance": [{"vehicle": car.name} | whole_days(*stop) for car in self.cars for stop in car.services],
        }


def generate(shape: Shape, seed: int) -> Workload:
    rng = random.Random(seed)
    names = list(MODELS)[: 5 if shape.cars < 100 else None]
    shares = [MODELS[name] for name in names]
    owned = names + rng.choices(names, shares, k=shape.cars - len(names))
    cars = [Car(f"car-{number}", model, _services(rng, shape)) for number, model in enumerate(owned)]

    # Demand swells towards the middle of the season, and on Fridays and Saturdays.
    swell = [1 + 0.25 * (1 - (2 * day / shape.days - 1) ** 2) for day in range(shape.days)]
    appeal = [height * (1.4 if (FIRST_DAY.weekday() + day) % 7 in (4, 5) else 1) for day, height in enumerate(swell)]
    made, asked = [], 0
    while asked < shape.demand * shape.cars * shape.days:
        start = rng.choices(range(shape.days), appeal)[0]
        end = start + _length(rng, shape)
        request = Request(start, end, _models(rng, names, shares, shape.flexible), _quantity(rng))
        if request.end <= shape.days:
            made.append((start - rng.gammavariate(1.2, 20), request))
            asked += request.car_days
    return Workload(shape.days, cars, [request for _, request in sorted(made, key=lambda pair: pair[0])])


def _services(rng: random.Random, shape: Shape) -> tuple[tuple[int, int], ...]:
    stops, day = [], int(rng.uniform(0, shape.days_between_services))
    while day < shape.days:
        end = min(shape.days, day + 1 + int(rng.expovariate(0.65)))
        stops.append((day, end))
        day = end + math.ceil(shape.days_between_services * rng.uniform(0.5, 1.5))
    return tuple(stops)


def _length(rng: random.Random, shape: Shape) -> int:
    if shape.hires == "weeks":
        return 7 * rng.choices([1, 2, 3], [5, 4, 2])[0] + rng.choices([0, 3], [3, 1])[0]
    if shape.hires == "months":
        return min(60, math.ceil(rng.lognormvariate(2.4, 1.1)))
    # Mostly a few days, and often whole weeks.
    if rng.random() < 0.2:
        return 7 * rng.choices([1, 2, 3, 4], [14, 4, 1.5, 0.5])[0]
    return min(12, math.ceil(rng.lognormvariate(0.95, 0.7)))


def _models(rng: random.Random, names: list[str], shares: list[int], flexible: float) -> tuple[str, ...]:
    """Most of those that are flexible take the next model up. A few list any others."""
    manners = {"insists": 1 - flexible, "upgrades": 0.7 * flexible, "browses": 0.3 * flexible}
    first, manner = rng.choices(names, shares)[0], rng.choices(list(manners), list(manners.values()))[0]
    others = {"insists": [], "upgrades": names[names.index(first) + 1 :][:1], "browses": rng.sample(names, 2)}[manner]
    return (first, *(name for name in others if name != first))


def _quantity(rng: random.Random) -> int:
    return rng.choices([1, 2, 3, 4], [93, 3, 2, 2])[0]
