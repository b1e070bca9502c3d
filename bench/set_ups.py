"""What it costs to put Citus or PgBouncer between fleetfit and its data, and how soon it books on a promoted standby."""

import os
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from statistics import median

from .rig import Figures, Postgres, Service, program, unused_port, url_at, wait_until
from .workloads import SHAPES, generate, whole_days

BOOKINGS = 3000
#: In a row on one side, before the other has its turn.
RUN = 100
FAILOVERS = 3
CLIENTS = 4


def citus(plain: Postgres, seed: int) -> Figures:
    """A coordinator and two workers. Like the plain server, they do without TLS."""
    shared = subprocess.check_output([program("pg_config"), "--sharedir"], text=True).strip()
    if not Path(shared, "extension/citus.control").exists():
        return {"skipped": "Citus is not installed"}
    settings = ("shared_preload_libraries=citus", "citus.node_conninfo=sslmode=prefer")
    with Postgres(*settings) as coordinator, Postgres(*settings) as first, Postgres(*settings) as second:
        for node in coordinator, first, second:
            node.run("CREATE EXTENSION citus")
        coordinator.run(f"SELECT citus_set_coordinator_host('127.0.0.1', {coordinator.port})")
        coordinator.run(*(f"SELECT citus_add_node('127.0.0.1', {worker.port})" for worker in (first, second)))
        shard = [os.environ["FLEETFIT"], "shard", f"--database-url={coordinator.url}"]
        subprocess.run(shard, check=True, stdout=subprocess.DEVNULL)
        return _beside_plain(plain, "Citus", coordinator.url, seed)


def pooler(plain: Postgres, seed: int) -> Figures:
    port = unused_port()
    (plain.folder / "pgbouncer.ini").write_text(
        f"[databases]\n* = host=127.0.0.1 port={plain.port} user=bench\n[pgbouncer]\nlisten_addr = 127.0.0.1\n"
        f"listen_port = {port}\nunix_socket_dir =\nauth_type = any\npool_mode = transaction\n"
    )
    pgbouncer = plain.spawn("pgbouncer", "pgbouncer.ini")
    try:
        probe = [program("pg_isready"), "--quiet", "--dbname", url_at(port)]
        wait_until("PgBouncer", lambda: subprocess.run(probe, check=False).returncode == 0)
        return _beside_plain(plain, "PgBouncer", url_at(port), seed)
    finally:
        pgbouncer.kill()
        pgbouncer.wait()


def _beside_plain(plain: Postgres, name: str, url: str, seed: int) -> Figures:
    """The same easy bookings on both, from one client. They take turns, since a shared machine's speed drifts."""
    workload = generate(SHAPES["airport"], seed)
    times: list[list[float]] = [[], []]
    with Service(plain) as direct, Service(plain, url=url) as other:
        fleets = [direct.new_fleet("plain", workload.document()), other.new_fleet("other", workload.document())]
        for first in range(0, BOOKINGS, RUN):
            for fleet, own_times in zip(fleets, times):
                for request in workload.requests[first : first + RUN]:
                    fleet.send("POST", "/bookings", request.body())
                    own_times.append(fleet.last_ms)
        assert all(fleet.expect("GET", f"/events?after={BOOKINGS}")["items"] for fleet in fleets)
    direct_ms, other_ms = map(median, times)
    return {
        "plain, median ms": round(direct_ms, 2),
        f"{name}, median ms": round(other_ms, 2),
        f"{name} over plain": round(other_ms / direct_ms, 2),
    }


def failover() -> Figures:
    """A primary that dies closes its connections. One that freezes, as a lost machine seems to, leaves them silent."""
    faults = {"dies": signal.SIGKILL, "freezes": signal.SIGSTOP}
    slowest = {name: max(_fail_over(fault) for _ in range(FAILOVERS)) for name, fault in faults.items()}
    return {f"the primary {name}, slowest seconds": round(seconds, 2) for name, seconds in slowest.items()}


def _fail_over(fault: signal.Signals) -> float:
    """Seconds from asking for the promotion, at once, to the next booking. It fails if one that was acknowledged is lost."""
    with ExitStack() as stack:
        primary = stack.enter_context(Postgres())
        standby = stack.enter_context(Postgres(standby_of=primary))
        primary.run("ALTER SYSTEM SET synchronous_standby_names = '*'", "SELECT pg_reload_conf()")
        wait_until("replication", lambda: primary.ask("SELECT sync_state FROM pg_stat_replication") == "sync")
        service = stack.enter_context(Service(primary, url=url_at(primary.port, standby.port)))
        service.new_fleet("busy", {"vehicles": [{"id": str(number), "model": "any"} for number in range(100)]})
        acknowledged: list[str] = []
        promoted, deadline = float("inf"), time.monotonic() + 60

        def book_until_one_is_made_after_the_promotion() -> float:
            fleet = service.client("busy")
            for turn in count():
                sent, day = time.monotonic(), turn % 3000
                if sent > deadline:
                    break
                status, answer = fleet.send("POST", "/bookings", whole_days(day, day + 1) | {"models": ["any"]})
                assert status in (201, 503), answer
                if status == 201:
                    acknowledged.append(answer["id"])
                    if sent > promoted:
                        return time.monotonic() - promoted
            raise TimeoutError("nothing was booked after the promotion")

        with ThreadPoolExecutor(CLIENTS) as pool:
            clients = [pool.submit(book_until_one_is_made_after_the_promotion) for _ in range(CLIENTS)]
            wait_until("booking", lambda: len(acknowledged) > 500)
            processes = [primary.process.pid, *map(int, primary.ask("SELECT pid FROM pg_stat_activity").split())]
            stack.callback(_signal, processes, signal.SIGKILL)
            _signal(processes, fault)
            promoted = time.monotonic()
            standby.run("SELECT pg_promote()")
            seconds = min(client.result() for client in clients)
        assert set(acknowledged) <= set(standby.ask("SELECT id FROM bookings").split()), "a booking was lost"
        return seconds


def _signal(processes: list[int], which: signal.Signals) -> None:
    for process in processes:
        try:
            os.kill(process, which)
        except ProcessLookupError:
            pass
