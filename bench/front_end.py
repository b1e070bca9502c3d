"""What a booking site asks of the `airport` fleet once its season is sold: openings, searches and webhooks."""

import multiprocessing
import queue
import random
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from statistics import mean, median

from .rig import Client, Figures, Postgres, Service
from .workloads import SHAPES, generate, whole_days

DATES, SEARCHERS, BOOKINGS = 60, 16, 300


def measure(postgres: Postgres, seed: int) -> Figures:
    workload = generate(SHAPES["airport"], seed)
    with Service(postgres, flags=("--webhook-allow=127.0.0.1/32",)) as service:
        fleet = service.new_fleet("airport", workload.document())
        for request in workload.requests:
            fleet.send("POST", "/bookings", request.body())
        key = Client(service.port, "/v1").expect("POST", "/keys", {"role": "search"})["key"]
        at_rest = _easy_booking_ms(fleet)
        figures: Figures = {"an easy booking, median ms": round(at_rest, 2)}
        figures |= _openings(Client(service.port, fleet.prefix, key), fleet, workload.days, at_rest)
        return figures | _while_searching(fleet, key, workload.days, seed) | _webhooks(fleet)


def _path(first: int) -> str:
    return "/openings?start_date={start_date}&days={days}".format(**whole_days(first, first + DATES))


def _easy_booking(fleet: Client) -> str:
    """After the season, when every car is free. Gives the path that cancels it."""
    return f"/bookings/{fleet.expect('POST', '/bookings', whole_days(400, 402) | {'models': ['mini']})['id']}/cancel"


def _easy_booking_ms(fleet: Client) -> float:
    times = []
    for _ in range(BOOKINGS):
        cancel = _easy_booking(fleet)
        times.append(fleet.last_ms)
        fleet.expect("POST", cancel)
        time.sleep(0.005)
    return median(times)


def _openings(page: Client, fleet: Client, days: int, booking_ms: float) -> Figures:
    exact, first_times, repeats, settled = [], [], [], []
    for first in range(0, days - DATES + 1, 30):
        entries = [entry for day in page.expect("GET", _path(first))["days"] for entry in day["models"]]
        exact.append(100 * mean(entry["longest"] == entry["at_most"] for entry in entries))
        first_times.append(page.last_ms)
        for _ in range(20):
            page.expect("GET", _path(first))
            repeats.append(page.last_ms)
        # A change, so that nothing found so far is kept.
        fleet.expect("POST", _easy_booking(fleet))
        fleet.expect("GET", f"{_path(first)}&budget_ms=60000")
        settled.append(fleet.last_ms)
    return {
        "openings, % exact": round(mean(exact)),
        "openings, % exact from each 30th day": ", ".join(f"{share:.0f}" for share in exact),
        "openings, slowest ms": round(max(first_times)),
        "openings, ms until all are exact": ", ".join(f"{took:.0f}" for took in settled),
        "openings again, in easy bookings": round(median(repeats) / booking_ms, 1),
    }


def _search(port: int, prefix: str, key: str, days: int, seed: int) -> None:
    page, rng = Client(port, prefix, key), random.Random(seed)
    while True:
        first = rng.randrange(days - DATES)
        week = "/availability?start_date={start_date}&days={days}".format(**whole_days(first, first + 7))
        page.expect("GET", rng.choice([_path(first), week]))


def _while_searching(fleet: Client, key: str, days: int, seed: int) -> Figures:
    at_rest, fork = _easy_booking_ms(fleet), multiprocessing.get_context("fork")
    arguments = [(fleet.port, fleet.prefix, key, days, seed + number) for number in range(SEARCHERS)]
    searchers = [fork.Process(target=_search, args=each, daemon=True) for each in arguments]
    for searcher in searchers:
        searcher.start()
    time.sleep(1)
    busy = _easy_booking_ms(fleet)
    assert all(searcher.is_alive() for searcher in searchers), "a search failed"
    for searcher in searchers:
        searcher.terminate()
        searcher.join()
    return {f"a booking among {SEARCHERS} searchers, over at rest": round(busy / at_rest, 1)}


def _webhooks(fleet: Client) -> Figures:
    arrivals: queue.Queue[float] = queue.Queue()

    class Receiver(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"

        def do_POST(self) -> None:
            self.rfile.read(int(self.headers["Content-Length"]))
            arrivals.put(time.perf_counter())
            self.send_response_only(204)
            self.end_headers()

    with ThreadingHTTPServer(("127.0.0.1", 0), Receiver) as receiver:
        threading.Thread(target=receiver.serve_forever, daemon=True).start()
        fleet.expect(
            "POST", "/webhooks", {"url": f"http://127.0.0.1:{receiver.server_port}/", "types": ["booking.created"]}
        )
        waits, times = [], []
        for _ in range(BOOKINGS):
            # From before the request, since the webhook may arrive before the answer does.
            began, cancel = time.perf_counter(), _easy_booking(fleet)
            times.append(fleet.last_ms)
            waits.append((arrivals.get(timeout=30) - began) * 1000)
            fleet.expect("POST", cancel)
            time.sleep(0.005)
        receiver.shutdown()
    return {
        "an easy booking with a webhook, median ms": round(median(times), 2),
        "from a booking to its webhook, median ms": round(median(waits), 1),
    }
