"""A season as cars that flow through branches and hours, for the general solvers.

A stretch is a car's time between two services. Cars in a pool of stretches can take each other's place. That is true of
one model's stretches that end at one hour and branch. To pool all of a model's stretches is a relaxation, so the least
cost of that is a lower bound.

Each rental is lengthened by the turnaround. A service needs none before it, so a stretch closes that much later.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from itertools import pairwise
from typing import Any, NamedTuple

from .. import peers
from .seasons import TURNAROUND_HOURS, Season, Stop, Trip

BOUND_SECONDS = 600
#: An hour and a branch.
Point = tuple[int, int]


class Stretch(NamedTuple):
    opens: Point
    #: None after the car's last service.
    closes: Point | None


def decide(season: Season, trips: list[Trip], solver_name: str) -> peers.Outcome:
    """Only whether there is a plan, which is less than fleetfit answers: it also looks for a cheap one."""
    solver = peers.new_solver(solver_name)
    _build(solver, season, trips, is_exact=True, has_whole_drives=solver_name == "CP-SAT")
    solver.Objective().Clear()
    return peers.solve(solver)


def least_cost(season: Season, trips: list[Trip]) -> int | None:
    """No plan for these trips costs less. None if the time ran out."""
    solver = peers.new_solver("HiGHS")
    _build(solver, season, trips, is_exact=False, has_whole_drives=False)
    solver.SetTimeLimit(BOUND_SECONDS * 1000)
    status = solver.Solve()
    assert status != solver.INFEASIBLE
    return round(solver.Objective().Value()) if status == solver.OPTIMAL else None


def _build(solver: Any, season: Season, trips: list[Trip], is_exact: bool, has_whole_drives: bool) -> None:
    """If the rentals are whole numbers, the drives can be too. HiGHS is better off not being told so."""
    pools: dict[tuple[str, Point | None], list[Stretch]] = defaultdict(list)
    for car in season.homes:
        stops = season.appointments(car)
        ends: list[Point | None] = [(stop.start + TURNAROUND_HOURS, stop.pickup) for stop in stops[1:]]
        for stop, closes in zip(stops, [*ends, None], strict=True):
            pools[car.model, closes if is_exact else None].append(Stretch((stop.end, stop.back), closes))

    groups: Counter[tuple[Stop, frozenset[str]]] = Counter()
    for trip in trips:
        groups[trip.stop, frozenset(trip.request.models)] += trip.request.quantity
    demands = {group: solver.Constraint(wanted, wanted) for group, wanted in groups.items()}
    for (model, closes), stretches in pools.items():
        opens, rentals = min(stretch.opens[0] for stretch in stretches), []
        for (stop, models), wanted in groups.items():
            if model in models and opens <= stop.start and (not closes or stop.end + TURNAROUND_HOURS <= closes[0]):
                taken = solver.Var(0, wanted, is_exact, "")
                demands[stop, models].SetCoefficient(taken, 1)
                rentals.append((stop, taken))
        _route(solver, season, stretches, rentals, has_whole_drives)


def _route(solver: Any, season: Season, pool: list[Stretch], rentals: list[tuple[Stop, Any]], is_whole: bool) -> None:
    """A car that comes free may drive to one branch, and waits there until it is wanted."""
    opening = Counter(stretch.opens for stretch in pool)
    closing = Counter(stretch.closes for stretch in pool if stretch.closes)
    returns = [(stop.end + TURNAROUND_HOURS, stop.back) for stop, _ in rentals]
    pickups = [(stop.start, stop.pickup) for stop, _ in rentals]
    freed = {point: solver.Constraint(-solver.infinity(), opening[point]) for point in sorted({*opening, *returns})}
    wanted = {point: solver.Constraint(closing[point], closing[point]) for point in sorted({*closing, *pickups})}
    for (_, taken), pickup, back in zip(rentals, pickups, returns, strict=True):
        wanted[pickup].SetCoefficient(taken, -1)
        freed[back].SetCoefficient(taken, -1)

    hours_at: dict[int, list[int]] = defaultdict(list)
    for hour, branch in wanted:
        hours_at[branch].append(hour)
    for branch, hours in hours_at.items():
        for hour, next_hour in pairwise(hours):
            waiting = solver.Var(0, len(pool), is_whole, "")
            wanted[hour, branch].SetCoefficient(waiting, -1)
            wanted[next_hour, branch].SetCoefficient(waiting, 1)
        for (hour, origin), row in freed.items():
            way = season.ways[origin][branch]
            if (first := bisect_left(hours, hour + way.hours)) < len(hours):
                driven = solver.Var(0, len(pool), is_whole, "")
                row.SetCoefficient(driven, 1)
                wanted[hours[first], branch].SetCoefficient(driven, 1)
                solver.Objective().SetCoefficient(driven, way.cost)
