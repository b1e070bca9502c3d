"""Steers most of schemathesis's valid requests to the demo fleet. Left to chance, nearly all would end in a 404."""

import atexit
import datetime
import json
import os
import random
import urllib.parse
import urllib.request
from collections import Counter, defaultdict
from typing import Any

import schemathesis

FLEET = "demo"
PERIOD = ("start_date", "days", "starts_at", "ends_at")
PERIOD_NEEDED = ("/bookings", "/maintenance", "/alternatives", "/availability", "/calendar", "/plan", "/turndowns")


def fetch(path: str) -> list[dict[str, Any]]:
    url = f"{os.environ['FLEETFIT_URL']}/v1/fleets/{FLEET}/{path}"
    request = urllib.request.Request(url, headers={"Authorization": f"Bearer {os.environ['FLEETFIT_ADMIN_KEY']}"})
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
        return json.load(answer)["items"]


VEHICLES = fetch("vehicles")
MODELS = sorted({vehicle["model"] for vehicle in VEHICLES})
IDS = {
    "vehicles": [vehicle["id"] for vehicle in VEHICLES],
    "maintenance": [block["id"] for block in fetch("maintenance")],
    "bookings": [booking["id"] for booking in fetch("bookings?status=confirmed&status=active")],
}
statuses: dict[str, Counter[int]] = defaultdict(Counter)


def plausible(dice: random.Random, field: str, value: Any) -> Any:
    """A value that the fleet is likely to accept, or the generated one where any will do."""
    match field:
        case "models":
            return dice.sample(MODELS, dice.randint(1, 3))
        case "model":
            return dice.choice(MODELS)
        case "vehicle":
            return dice.choice(IDS["vehicles"])
        case "vehicles":
            return [dice.choice(IDS["vehicles"])]
        case "id":
            return f"new-{dice.getrandbits(32)}"
        case "time_zone":
            return dice.choice(["UTC", "Europe/Lisbon", "Australia/Lord_Howe"])
        case "quantity" | "limit" | "hold_seconds" | "turnaround_minutes" | "freeze_minutes":
            return dice.choice([1, 1, 2, 40])
        case _:
            return value


def period(dice: random.Random) -> dict[str, Any]:
    now = datetime.datetime.now(datetime.UTC).replace(second=0, microsecond=0)
    start = now + datetime.timedelta(days=dice.randint(0, 30), minutes=dice.randint(60, 1440))
    if dice.random() < 0.5:
        return {"start_date": start.date().isoformat(), "days": dice.randint(1, 9)}
    end = start + datetime.timedelta(minutes=dice.randint(1, 9000))
    return {"starts_at": start.isoformat(), "ends_at": end.isoformat()}


def steer(dice: random.Random, fields: dict[str, Any], *, dated: bool, is_request: bool) -> dict[str, Any]:
    """Leaves one field in ten as it was generated, so that odd values get past the checks of the others."""
    wild = {field: value for field, value in fields.items() if dice.random() < 0.1}
    tame = {field: plausible(dice, field, value) for field, value in fields.items() if field not in (*PERIOD, "cursor")}
    if dated or any(field in fields for field in PERIOD):
        tame |= period(dice)
    if is_request:
        tame["models"] = plausible(dice, "models", None)
    if "requests" in fields:
        tame["requests"] = [steer(dice, one, dated=True, is_request=True) for one in fields["requests"] or [{}]]
    return tame | wild


def steer_document(dice: random.Random, document: dict[str, Any], *, stands_alone: bool) -> dict[str, Any]:
    def steered(part: str) -> list[dict[str, Any]]:
        items = document.get(part, [])
        return [steer(dice, item, dated=part != "vehicles", is_request=part == "bookings") for item in items]

    own = [{"id": vehicle["id"], "model": vehicle["model"]} for vehicle in VEHICLES if stands_alone]
    parts = {
        "vehicles": own + steered("vehicles"),
        "maintenance": steered("maintenance"),
        "bookings": steered("bookings"),
    }
    return (document if dice.random() < 0.2 else {}) | parts


def keep_short(fields: Any) -> None:
    if isinstance(fields, dict):
        for field, longest, limit in (("wait_seconds", 0, 60), ("budget_ms", 200, 60_000)):
            if str(fields.get(field)).isdecimal() and longest < int(fields[field]) <= limit:
                fields[field] = longest


@schemathesis.hook
def before_call(_context: object, case: schemathesis.Case, _kwargs: dict[str, Any]) -> None:
    path, is_post = case.operation.path, case.method.upper() == "POST"
    # Seeded by the case, so that a failing one is steered the same way when it is replayed.
    dice = random.Random(repr((path, case.method, case.path_parameters, case.query, case.body)))
    is_valid = case.meta is not None and case.meta.generation.mode.is_positive
    if "{fleet}" in path and case.path_parameters.get("fleet") and dice.random() < 0.9:
        case.path_parameters["fleet"] = FLEET
        if case.path_parameters.get("id") and dice.random() < 0.9:
            case.path_parameters["id"] = urllib.parse.quote(dice.choice(IDS[path.split("/")[4]]), safe="")
    if is_valid and dice.random() < 0.9:
        case.headers.pop("If-Match", None)
        if case.headers.get("Idempotency-Key"):
            case.headers["Idempotency-Key"] = str(dice.random())
        dated = path.endswith(PERIOD_NEEDED) and "/export/" not in path
        if isinstance(case.body, dict) and path.endswith(("/import", "/feasibility")):
            case.body = steer_document(dice, case.body, stands_alone="{fleet}" not in path)
        elif isinstance(case.body, dict):
            is_request = is_post and path.endswith(("/bookings", "/alternatives"))
            case.body = steer(dice, case.body, dated=dated, is_request=is_request)
        elif case.method.upper() == "GET":
            case.query = steer(dice, case.query, dated=dated, is_request=False)
    keep_short(case.query)
    keep_short(case.body)


@schemathesis.hook
def after_call(_context: object, case: schemathesis.Case, response: schemathesis.Response) -> None:
    statuses[case.operation.label][response.status_code] += 1


@atexit.register
def show_reach() -> None:
    print("\nAnswers by route and status:")
    for route, counts in sorted(statuses.items()):
        print(f"  {route:54}", "  ".join(f"{status}: {count}" for status, count in sorted(counts.items())))
