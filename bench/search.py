"""Searching a million bookings, in easy bookings' time; and what being searchable costs a booking."""

import itertools
import os
import random
from collections.abc import Iterator
from contextlib import ExitStack
from datetime import date
from statistics import median
from urllib.parse import quote

from .rig import Client, Figures, Json, Postgres, Service
from .workloads import FIRST_DAY, MODELS, whole_days

CARS = int(os.environ.get("BENCH_CARS", "2500"))
WEEKS = 400
GIVEN = ["Maria", "João", "Søren", "Aylin", "Chen", "Amara", "Lukas", "Inès", "Noah", "Zoë"]
SYLLABLES = ["sil", "va", "berg", "mül", "ler", "ko", "wal", "ski", "ro", "ssi", "du", "pont", "ta", "na", "ka"]


def _plate(car: int) -> str:
    return f"{chr(65 + car % 26)}{chr(65 + car // 26 % 26)}-{car % 89 + 10}-{chr(75 + car // 676 % 16)}O"


def _bookings(cars: range, rng: random.Random) -> Iterator[Json]:
    """One a week for each car. Half of them are history."""
    today = (date.today() - FIRST_DAY).days
    for car, week in itertools.product(cars, range(WEEKS)):
        day = today + 7 * (week - WEEKS // 2) + 1
        name = f"{rng.choice(GIVEN)} {''.join(rng.choices(SYLLABLES, k=4)).title()}"
        yield whole_days(day, day + 4) | {"vehicles": [f"V{car}"], "reference": f"WEB-{car * WEEKS + week} {name}"}


def _easy(rng: random.Random) -> Json:
    day = (date.today() - FIRST_DAY).days + 7 * (WEEKS // 2 + 1) + rng.randrange(2000)
    return whole_days(day, day + 3) | {"models": [rng.choice(list(MODELS))], "reference": "WEB-0 Amara Kowalski"}


def _fill(service: Service, seed: int, plates: bool) -> Client:
    models, rng = list(MODELS), random.Random(seed)
    cars = [
        {"id": f"V{car}", "model": models[car % len(models)]} | ({"plate": _plate(car)} if plates else {})
        for car in range(CARS)
    ]
    fleet = service.new_fleet("searched", {"vehicles": cars})
    for first in range(0, CARS, 125):
        fleet.expect("POST", "/import", {"bookings": list(_bookings(range(first, min(first + 125, CARS)), rng))})
    service.postgres.run("VACUUM ANALYZE", "CHECKPOINT")
    return fleet


def _ms(fleet: Client, method: str, path: str, body: Json | bytes = b"") -> float:
    fleet.expect(method, path, body)
    return fleet.last_ms


def measure(postgres: Postgres, seed: int) -> Figures:
    """With FLEETFIT_BEFORE naming another binary, the two take turns at the easy bookings, each on its own database."""
    rng = random.Random(seed)
    with ExitStack() as running:
        service = running.enter_context(Service(postgres))
        fleets = [fleet := _fill(service, seed, plates=True)]
        if before := os.environ.get("FLEETFIT_BEFORE"):
            fleets.append(_fill(running.enter_context(Service(running.enter_context(Postgres()), before)), seed, False))

        unsearched = median(_ms(fleet, "POST", "/bookings", _easy(rng)) for _ in range(1000))
        resident = service.resident_mib()
        first = _ms(fleet, "GET", "/bookings?search=nobody")
        figures: Figures = {"bookings": CARS * WEEKS, "first search, ms": round(first)}
        figures["MiB that it adds"] = service.resident_mib() - resident
        bodies = [_easy(rng) for _ in range(1000)]
        turns = [[_ms(each, "POST", "/bookings", body) for each in fleets] for body in bodies]
        easy, *earlier = (median(times) for times in zip(*turns, strict=True))
        figures["easy booking before any search, ms"] = round(unsearched, 3)
        figures["easy booking, ms"] = round(easy, 3)
        for other in earlier:
            figures["easy booking over the other binary's"] = round(easy / other, 3)

        last = fleet.expect("GET", "/bookings?sort=-created_at&limit=1")["items"][0]
        searches = {
            "nothing": "search=nobody",
            "a reference": f"search=web{CARS * WEEKS - 7}",
            "a name": f"search={quote('joao silva')}&sort=-starts_at",
            "an id": f"search={last['id'][-8:]}",
            "a plate": f"search={_plate(CARS - 1).replace('-', '').lower()}&sort=-starts_at",
            "all of them, sorted": "search=web&sort=-starts_at",
        }
        for name, query in searches.items():
            times = []
            for _ in range(9):
                fleet.expect("POST", "/bookings", _easy(rng))
                times.append(_ms(fleet, "GET", f"/bookings?{query}"))
            figures[f"finding {name}, ms"] = round(median(times), 1)
            figures[f"finding {name}, easy bookings"] = round(median(times) / easy)
        figures["a booking's history, ms"] = round(_ms(fleet, "GET", f"/events?booking={last['id']}"))
    return figures
