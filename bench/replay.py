"""A season of requests over HTTP, one at a time, and then questions to the fleet that it has filled."""

import random
from collections import Counter
from statistics import mean, median, quantiles

from . import baselines, peers
from .rig import Client, Figures, Postgres, Service
from .workloads import SHAPES, Request, Workload, generate, whole_days

#: The general solvers are not tried on larger fleets, where they only reach their time limit.
MOST_CARS_FOR_PEERS = 500
TOO_HARD_FOR_PEERS = ("sold-out", "island", "replacements")
Decision = tuple[list[Request], str]


def measure(postgres: Postgres, name: str, seed: int, peer_decisions: int) -> Figures:
    workload, rng = generate(SHAPES[name], seed), random.Random(seed)
    wants_peers = len(workload.cars) <= MOST_CARS_FOR_PEERS and name not in TOO_HARD_FOR_PEERS
    sampled = set(rng.sample(range(len(workload.requests)), peer_decisions if wants_peers else 0))
    booked: dict[str, Request] = {}
    refused, decisions, times, moved = [], [], [], 0
    verdicts: Counter[str] = Counter()

    with Service(postgres) as service:
        fleet = service.new_fleet(name, workload.document())
        for number, request in enumerate(workload.requests):
            status, answer = fleet.send("POST", "/bookings", request.body())
            times.append(fleet.last_ms)
            verdict = answer["decision"]["verdict"]
            verdicts[verdict] += 1
            if number in sampled:
                decisions.append(([*booked.values(), request], verdict))
            if status == 201:
                booked[answer["id"]] = request
                moved += answer["decision"]["moved"]
            else:
                refused.append(request)
        resident = service.resident_mib()
        audit(workload, booked, fleet)
        afresh = _plan_afresh(service, workload, list(booked.values()))
        questions = _question(fleet, workload, rng.sample(refused, min(10, len(refused)))) if name == "airport" else {}

    sold = sum(request.car_days for request in booked.values())
    gain = {best: round(100 * (sold / baselines.car_days_sold(workload, best) - 1), 1) for best in (False, True)}
    figures: Figures = {
        "requests": len(times),
        "refused": verdicts["infeasible"],
        "undecided": verdicts["undecided"],
        "moves per booking": round(moved / len(booked), 2),
        "% more car-days than first-fit": gain[False],
        "% more car-days than best-fit": gain[True],
        **timings(times),
        "resident MiB": resident,
        "the sold season as one document": afresh,
    }
    return figures | questions | _compare(workload, decisions)


def timings(times: list[float]) -> Figures:
    return {
        "median ms": round(median(times), 2),
        "mean ms": round(mean(times), 2),
        "99th percentile ms": round(quantiles(times, n=100)[-1], 1),
        "slowest ms": round(max(times)),
    }


def audit(workload: Workload, booked: dict[str, Request], fleet: Client) -> None:
    """A figure counts only if the plan behind it is sound."""
    plan = {booking["id"]: booking["vehicles"] for booking in fleet.expect("GET", "/export")["bookings"]}
    cars = {car.name: car for car in workload.cars}
    uses = Counter((car.name, day) for car in workload.cars for stop in car.services for day in range(*stop))
    for key, request in booked.items():
        assert len(plan[key]) == request.quantity and all(cars[name].model in request.models for name in plan[key])
        uses.update((name, day) for name in plan[key] for day in range(request.start, request.end))
    assert len(plan) == len(booked) and max(uses.values()) == 1


def _plan_afresh(service: Service, workload: Workload, sold: list[Request]) -> str:
    """All that was sold, with no cars named: as full as a document can be and still have a plan."""
    client, document = Client(service.port, "/v1"), workload.document() | {"bookings": [one.body() for one in sold]}
    verdict = client.expect("POST", "/feasibility?budget_ms=60000", document)["verdict"]
    assert verdict != "infeasible"
    return f"{verdict} in {client.last_ms:.0f} ms"


def _question(fleet: Client, workload: Workload, refused: list[Request]) -> Figures:
    at_once, closed, searches = [], [], []
    for start in range(0, workload.days - 7, 5):
        week = "/availability?start_date={start_date}&days={days}".format(**whole_days(start, start + 7))
        fleet.expect("GET", f"{week}&budget_ms=0")
        at_once.append(fleet.last_ms)
        closed += [model["bookable"] == model["at_most"] for model in fleet.expect("GET", week)["models"]]
    for request in refused:
        fleet.expect("POST", "/alternatives", request.body())
        searches.append(fleet.last_ms)
    replan = fleet.expect("POST", "/replan", {"dry_run": True})
    return {
        "availability at budget 0, median ms": round(median(at_once), 2),
        "availability, % of counts exact": round(100 * mean(closed)),
        "alternatives, slowest ms": round(max(searches, default=0)),
        "replan: cost before, after, lower bound": "{cost_before}, {cost_after}, {lower_bound}".format(**replan),
        "replan ms": round(fleet.last_ms),
    }


def _compare(workload: Workload, decisions: list[Decision]) -> Figures:
    figures: Figures = {}
    for solver in peers.SOLVERS if decisions else ():
        runs = [[peers.decide(workload, requests, solver, form) for requests, _ in decisions] for form in peers.FORMS]
        best = min(runs, key=lambda run: sum(took for _, took in run))
        figures |= peers.compare(solver, best, [verdict for _, verdict in decisions])
    return figures
