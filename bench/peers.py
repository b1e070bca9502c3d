"""The same decision given to a general solver, as the strongest model that we know: fleetfit's own exact one.

Stretches between services of one model that end on one day are a pool, and equal requests a group, which takes out the
symmetry that makes a variable for each booking and car hopeless. Each solver gets the form that suits it.
"""

import time
from collections import Counter, defaultdict
from statistics import mean
from typing import Any

from ortools.linear_solver import pywraplp

from .rig import Figures
from .workloads import Request, Workload

SOLVERS = {"CP-SAT": "CP_SAT", "HiGHS": "HIGHS"}
FORMS = ("rows", "flow")
LIMIT_SECONDS = 20
Pool = tuple[str, int]
#: The verdict, or None if time ran out, and the solver's milliseconds. Building the model is not counted.
Outcome = tuple[bool | None, float]


def new_solver(name: str) -> Any:
    solver = pywraplp.Solver.CreateSolver(SOLVERS[name])
    if name == "CP-SAT":
        solver.SetNumThreads(8)  # With fewer it leaves out some of its strategies.
    else:
        solver.SetSolverSpecificParametersAsString("output_flag=false")
    return solver


def decide(workload: Workload, requests: list[Request], solver_name: str, form: str) -> Outcome:
    solver, openings = new_solver(solver_name), _pools(workload)

    groups: Counter[tuple[int, int, frozenset[str]]] = Counter()
    for request in requests:
        groups[request.start, request.end, frozenset(request.models)] += request.quantity
    served: dict[Pool, list[tuple[int, int, Any]]] = defaultdict(list)
    for (start, end, models), wanted in groups.items():
        demand = solver.Constraint(wanted, wanted)
        for (model, closes), opens in openings.items():
            if model in models and min(opens) <= start and end <= closes:
                taken = solver.IntVar(0, wanted, "")
                demand.SetCoefficient(taken, 1)
                served[model, closes].append((start, end, taken))
    for pool, stays in served.items():
        (_capacity_rows if form == "rows" else _flow)(solver, openings[pool], stays)
    return solve(solver)


def solve(solver: Any) -> Outcome:
    solver.SetTimeLimit(LIMIT_SECONDS * 1000)
    began = time.perf_counter()
    status = solver.Solve()
    verdict = (
        None if status not in (solver.OPTIMAL, solver.FEASIBLE, solver.INFEASIBLE) else status != solver.INFEASIBLE
    )
    return verdict, (time.perf_counter() - began) * 1000


def compare(name: str, outcomes: list[Outcome], verdicts: list[str]) -> Figures:
    """A solver's figures, provided that it agrees with fleetfit's verdicts."""
    for (theirs, _), ours in zip(outcomes, verdicts, strict=True):
        assert theirs is None or ours == "undecided" or theirs == (ours == "feasible"), f"{name} disagrees"
    return {
        f"{name} mean ms": round(mean(took for _, took in outcomes)),
        f"{name} out of time": f"{sum(theirs is None for theirs, _ in outcomes)} of {len(outcomes)}",
    }


def _pools(workload: Workload) -> dict[Pool, list[int]]:
    """For each pool, the days on which its stretches open."""
    openings: dict[Pool, list[int]] = defaultdict(list)
    for car in workload.cars:
        edges = [0, *(day for stop in car.services for day in stop), workload.days]
        for opens, closes in zip(edges[::2], edges[1::2], strict=True):
            if opens < closes:
                openings[car.model, closes].append(opens)
    return openings


def _capacity_rows(solver: Any, opens: list[int], stays: list[tuple[int, int, Any]]) -> None:
    rows = {day: solver.Constraint(0, sum(since <= day for since in opens)) for day in {stay[0] for stay in stays}}
    for start, end, taken in stays:
        for day in rows.keys() & range(start, end):
            rows[day].SetCoefficient(taken, 1)


def _flow(solver: Any, opens: list[int], stays: list[tuple[int, int, Any]]) -> None:
    """On each day the idle cars are those idle before, and those that come, less those that leave."""
    rows, idle = {}, None
    for day in sorted({*opens, *(stay[0] for stay in stays), *(stay[1] for stay in stays)}):
        rows[day] = solver.Constraint(opens.count(day), opens.count(day))
        if idle is not None:
            rows[day].SetCoefficient(idle, -1)
        idle = solver.IntVar(0, len(opens), "")
        rows[day].SetCoefficient(idle, 1)
    for start, end, taken in stays:
        rows[start].SetCoefficient(taken, 1)
        rows[end].SetCoefficient(taken, -1)
