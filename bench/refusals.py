"""How fast input past a limit is refused, and what that does to the service's peak memory. Linux only."""

import json
import select
import socket
import time
from statistics import median

from .rig import KEY, Figures, Json, Postgres, Service
from .workloads import FIRST_DAY

MIB = 1 << 20
REPEATS = 20

# The status expected, the route, the header that frames the body, and the body in pieces.
Case = tuple[int, str, str, list[bytes]]


def _cases() -> dict[str, Case]:
    def value(route: str, body: Json) -> Case:
        text = json.dumps(body).encode()
        return 422, route, f"Content-Length: {len(text)}", [text]

    day = {"start_date": FIRST_DAY.isoformat(), "days": 1, "models": ["mini"]}
    declared = f"Content-Length: {1024 * MIB}", [b" " * MIB] * 1024
    chunked = "Transfer-Encoding: chunked", [b"%x\r\n%s\r\n" % (MIB, b" " * MIB)] * 1024
    cars = [{"id": str(number), "model": "mini"} for number in range(50_001)]
    return {
        "a booking of 1 GiB": (413, "/bookings", *declared),
        "a document of 1 GiB": (413, "/import", *declared),
        "4 billion cars": value("/bookings", day | {"quantity": 4_000_000_000}),
        "4 billion days": value("/bookings", day | {"days": 4_000_000_000}),
        "100,000 models": value("/bookings", day | {"models": ["mini"] * 100_000}),
        "a batch of 10,000": value("/bookings/batch", {"requests": [day] * 10_000}),
        "a booking of 1 GiB, in chunks": (413, "/bookings", *chunked),
        "a document of 50,001 cars": value("/import", {"vehicles": cars}),
        "a document of 1 GiB, in chunks": (413, "/import", *chunked),
    }


def _refusal_ms(port: int, case: Case) -> float:
    """Sends until the answer comes, as curl does."""
    status, route, framing, pieces = case
    head = f"POST /v1/fleets/small{route} HTTP/1.1\r\nHost: bench\r\nAuthorization: Bearer {KEY}\r\n{framing}\r\n\r\n"
    started = time.perf_counter()
    with socket.create_connection(("127.0.0.1", port), timeout=60) as connection:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for piece in [head.encode(), *pieces]:
            if select.select([connection], [], [], 0)[0]:
                break
            connection.sendall(piece)
        answer = connection.recv(4096)
        assert int(answer.split()[1]) == status, answer
        return 1000 * (time.perf_counter() - started)


def measure(postgres: Postgres) -> Figures:
    """Each case has a new process, so that the peak is its own."""
    with Service(postgres) as service:
        service.new_fleet("small", {"vehicles": [{"id": "A", "model": "mini"}]})
        figures: Figures = {"idle, peak MiB": service.peak_mib()}
    for name, case in _cases().items():
        with Service(postgres) as service:
            service.client("small").expect("GET", "")
            times = [_refusal_ms(service.port, case) for _ in range(REPEATS)]
            figures[name] = f"median {median(times):.1f} ms, slowest {max(times):.1f} ms, peak {service.peak_mib()} MiB"
    return figures
