"""Measures fleetfit from outside, on loopback, against a PostgreSQL of its own."""

import argparse
import json
from collections.abc import Callable
from pathlib import Path

from . import (
    fleets,
    front_end,
    hold_ups,
    imports,
    limits,
    plot,
    questions,
    refusals,
    replay,
    search,
    set_ups,
    sweep,
    write_path,
)
from .branches import replay as branch_replay
from .branches.seasons import FIRMS
from .rig import Figures, Postgres
from .workloads import SHAPES


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("parts", nargs="*", help="which to run; all if none is named")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--peers", type=int, default=8, help="decisions of each workload to give CP-SAT and HiGHS")
    parser.add_argument("--out", type=Path, required=True, help="where figures.json and plot.png go")
    options = parser.parse_args()
    seed = options.seed

    def replaying(name: str) -> Callable[[Postgres], Figures]:
        return lambda postgres: replay.measure(postgres, name, seed, options.peers)

    def replaying_with_branches(name: str) -> Callable[[Postgres], Figures]:
        return lambda postgres: branch_replay.measure(postgres, FIRMS[name], seed, options.peers)

    def sweeping(hires: str) -> Callable[[Postgres], Figures]:
        return lambda postgres: sweep.measure(postgres, hires, seed)

    seasons = {name: replaying(name) for name in SHAPES} | {name: replaying_with_branches(name) for name in FIRMS}
    seasons |= {f"sweep-{hires}": sweeping(hires) for hires in sweep.HIRES}
    parts = seasons | {
        "write-path": lambda postgres: write_path.measure(postgres, seed),
        "times-of-day": lambda postgres: limits.times_of_day(postgres, seed),
        "history": lambda postgres: limits.history(postgres, seed),
        "neighbours": lambda postgres: limits.neighbours(postgres, seed),
        "hold-ups": lambda postgres: hold_ups.measure(postgres, seed),
        "largest": lambda postgres: limits.largest(postgres, seed),
        "search": lambda postgres: search.measure(postgres, seed),
        "imports": lambda postgres: imports.measure(postgres, seed),
        "front-end": lambda postgres: front_end.measure(postgres, seed),
        "questions": lambda postgres: questions.measure(postgres, seed),
        "fleets": lambda postgres: fleets.measure(postgres, seed),
        "citus": lambda postgres: set_ups.citus(postgres, seed),
        "pooler": lambda postgres: set_ups.pooler(postgres, seed),
        "failover": lambda _: set_ups.failover(),
        "refusals": refusals.measure,
    }
    if unknown := set(options.parts) - parts.keys():
        parser.error(f"there is no part {unknown.pop()}; there are {', '.join(parts)}")

    options.out.mkdir(parents=True, exist_ok=True)
    saved = options.out / "figures.json"
    figures = json.loads(saved.read_text()) if options.parts and saved.exists() else {}
    for name in options.parts or parts:
        with Postgres() as postgres:
            figures[name] = parts[name](postgres)
        print(f"\n{name}", *(f"  {key:44}{value}" for key, value in figures[name].items()), sep="\n", flush=True)
        saved.write_text(json.dumps(figures, indent=2))
    plot.draw(figures, options.out / "plot.png")


main()
