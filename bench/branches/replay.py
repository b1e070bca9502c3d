"""A season with branches over HTTP, one request at a time, and then a replan."""

import random
from collections import Counter

from .. import peers
from ..replay import timings
from ..rig import Client, Figures, Postgres, Service
from . import flow, plans
from .seasons import Firm, Season, Trip, generate

#: On larger fleets the general solvers only reach their time limit.
MOST_CARS_FOR_PEERS = 100
MOST_CARS_FOR_BOUND = 1000


def measure(postgres: Postgres, firm: Firm, seed: int, peer_decisions: int) -> Figures:
    season, rng = generate(firm, seed), random.Random(seed)
    wants_peers = firm.shape.cars <= MOST_CARS_FOR_PEERS
    sampled = set(rng.sample(range(len(season.trips)), peer_decisions if wants_peers else 0))
    booked: dict[str, Trip] = {}
    decisions, times, cost = [], [], 0
    verdicts: Counter[str] = Counter()

    with Service(postgres) as service:
        fleet = service.new_fleet("season", season.document())
        for number, trip in enumerate(season.trips):
            status, answer = fleet.send("POST", "/bookings", trip.body())
            times.append(fleet.last_ms)
            verdict = answer["decision"]["verdict"]
            verdicts[verdict] += 1
            if number in sampled:
                decisions.append(([*booked.values(), trip], verdict))
            if status == 201:
                booked[answer["id"]] = trip
                cost += answer["decision"]["transfer_cost"]
        resident = service.resident_mib()
        audit(season, booked, fleet, cost)
        replan, replan_ms = fleet.expect("POST", "/replan", {}), fleet.last_ms
        audit(season, booked, fleet, replan["cost_after"])

    baseline = plans.never_moving(season)
    sold, sold_by_baseline = list(booked.values()), [trip for trip, _ in baseline]
    figures: Figures = {
        "requests": len(times),
        "refused": verdicts["infeasible"],
        "undecided": verdicts["undecided"],
        "% more car-days than never moving": round(100 * (_car_days(sold) / _car_days(sold_by_baseline) - 1), 1),
        **timings(times),
        "resident MiB": resident,
        "transfers' cost as booked": cost,
        "after a replan": replan["cost_after"],
        "the replan's own lower bound": replan["lower_bound"],
        "replan ms": round(replan_ms),
        "transfers' cost, never moving": plans.audited_cost(season, baseline),
    }
    if firm.shape.cars <= MOST_CARS_FOR_BOUND:
        bound, baseline_bound = flow.least_cost(season, sold), flow.least_cost(season, sold_by_baseline)
        assert bound is None or bound <= replan["cost_after"]
        figures["bound for what fleetfit sold"] = "out of time" if bound is None else bound
        figures["bound for what never moving sold"] = "out of time" if baseline_bound is None else baseline_bound
    for solver in peers.SOLVERS if decisions else ():
        outcomes = [flow.decide(season, trips, solver) for trips, _ in decisions]
        figures |= peers.compare(solver, outcomes, [verdict for _, verdict in decisions])
    return figures


def audit(season: Season, booked: dict[str, Trip], fleet: Client, claimed_cost: int) -> None:
    """A figure counts only if the plan behind it is sound, and costs what the service said."""
    cars = {booking["id"]: booking["vehicles"] for booking in fleet.expect("GET", "/export")["bookings"]}
    assert cars.keys() == booked.keys()
    cost = plans.audited_cost(season, [(trip, cars[key]) for key, trip in booked.items()])
    assert cost == claimed_cost, f"the transfers cost {cost}, not {claimed_cost}"


def _car_days(trips: list[Trip]) -> int:
    return sum(trip.request.car_days for trip in trips)
