"""What a plan's transfers cost, and the plan of a system that never moves a booking."""

from bisect import bisect, insort
from collections import defaultdict
from heapq import nsmallest
from itertools import pairwise

from .seasons import TURNAROUND_HOURS, Season, Stop, Trip

#: The trips that were taken, each with the names of its cars.
Plan = list[tuple[Trip, list[str]]]


def audited_cost(season: Season, plan: Plan) -> int:
    """Fails unless every trip has cars of its models, and every car can make all its stops."""
    diaries, models = _diaries(season), {car.name: car.model for car in season.homes}
    for trip, cars in plan:
        assert len(cars) == trip.request.quantity and all(models[car] in trip.request.models for car in cars), trip
        for car in cars:
            insort(diaries[car], trip.stop)
    total = 0
    for car, diary in diaries.items():
        for earlier, later in pairwise(diary):
            cost = _drive(season, earlier, later)
            assert cost is not None, f"{car} cannot make {later} after {earlier}"
            total += cost
    return total


def never_moving(season: Season) -> Plan:
    """Each trip gets the free cars that add least to the transfers, and of those the ones left idle the least."""
    diaries, of_model, plan = _diaries(season), defaultdict(list), []
    for car in season.homes:
        of_model[car.model].append(car.name)
    for trip in season.trips:
        candidates = (car for model in trip.request.models for car in of_model[model])
        free = ((fit, car) for car in candidates if (fit := _fit(season, diaries[car], trip.stop)))
        chosen = [car for _, car in nsmallest(trip.request.quantity, free)]
        if len(chosen) == trip.request.quantity:
            plan.append((trip, chosen))
            for name in chosen:
                insort(diaries[name], trip.stop)
    return plan


def _diaries(season: Season) -> dict[str, list[Stop]]:
    return {car.name: season.appointments(car) for car in season.homes}


def _drive(season: Season, earlier: Stop, later: Stop) -> int | None:
    """What it costs to get a car from one stop to the next, or None if there is no time."""
    way = season.ways[earlier.back][later.pickup]
    turnaround = TURNAROUND_HOURS if earlier.is_rental and later.is_rental else 0
    return way.cost if earlier.end + turnaround + way.hours <= later.start else None


def _fit(season: Season, diary: list[Stop], stop: Stop) -> tuple[int, int] | None:
    """The cost that the stop adds and the hours idle before it, or None if the car cannot make it."""
    place = bisect(diary, stop)
    earlier = diary[place - 1]
    added = _drive(season, earlier, stop)
    if added is None:
        return None
    if place < len(diary):
        onward = _drive(season, stop, diary[place])
        if onward is None:
            return None
        added += onward - season.ways[earlier.back][diary[place].pickup].cost
    return added, stop.start - earlier.end
