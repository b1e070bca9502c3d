"""A throw-away PostgreSQL with its default durability, the service, and a client that costs little itself."""

import glob
import json
import os
import re
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self

Json = dict[str, Any]
Figures = dict[str, float | int | str]
KEY = secrets.token_hex(16)


def unused_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def wait_until(what: str, ready: Callable[[], bool]) -> None:
    deadline = time.monotonic() + 60
    while not ready():
        if time.monotonic() > deadline:
            raise TimeoutError(f"{what} did not start")
        time.sleep(0.02)


def timed(work: Callable[[], object]) -> float:
    """In milliseconds."""
    began = time.perf_counter()
    work()
    return (time.perf_counter() - began) * 1000


def program(name: str) -> str:
    folders = ["/usr/lib/postgresql/*/bin", "/opt/homebrew/opt/postgresql*/bin", "/usr/local/opt/postgresql*/bin"]
    places = [place for folder in folders for place in sorted(glob.glob(folder), reverse=True)]
    named = os.environ.get("FLEETFIT_POSTGRES_BIN", "").split(os.pathsep)
    found = shutil.which(name, path=os.pathsep.join([*filter(None, named), *places, os.environ["PATH"], "/usr/sbin"]))
    if not found:
        raise FileNotFoundError(f"{name} is not installed")
    return found


def url_at(*ports: int) -> str:
    return f"postgres://bench@{','.join(f'127.0.0.1:{port}' for port in ports)}/postgres"


class Postgres:
    def __init__(self, *settings: str, standby_of: "Postgres | None" = None) -> None:
        self.settings, self.primary = settings, standby_of

    def __enter__(self) -> Self:
        # /tmp may be in memory, where a commit would not wait for a disk.
        self.folder = Path(tempfile.mkdtemp(prefix="fleetfit-bench-", dir="/var/tmp"))
        user = "nobody" if os.geteuid() == 0 else None
        if user:
            shutil.chown(self.folder, user)
        self._quiet: Json = {
            "user": user,
            "cwd": self.folder,
            "stdout": subprocess.DEVNULL,
            "stderr": subprocess.DEVNULL,
        }
        if self.primary:
            self.spawn("pg_basebackup", "-R", "--checkpoint=fast", "-Ddata", f"--dbname={self.primary.url}").wait()
        else:
            self.spawn("initdb", "--username=bench", "--encoding=UTF8", "data").wait()
        self.port = unused_port()
        self.url: str = url_at(self.port)
        settings = ["listen_addresses=127.0.0.1", f"port={self.port}", "unix_socket_directories=", *self.settings]
        self.process = self.spawn("postgres", "-Ddata", *(f"--{setting}" for setting in settings))
        probe = [program("pg_isready"), "--quiet", "--dbname", self.url]
        wait_until("PostgreSQL", lambda: subprocess.run(probe, check=False).returncode == 0)
        return self

    def __exit__(self, *_: object) -> None:
        self.process.send_signal(signal.SIGQUIT)
        self.process.wait()
        shutil.rmtree(self.folder)

    def spawn(self, name: str, *arguments: str) -> subprocess.Popen[Any]:
        """Starts a program in the server's folder, as the server's user."""
        return subprocess.Popen([program(name), *arguments], **self._quiet)

    def ask(self, query: str) -> str:
        command = [program("psql"), "--no-psqlrc", "--no-align", "--tuples-only", f"--command={query}", self.url]
        return subprocess.check_output(command, text=True).strip()

    def run(self, *statements: str) -> None:
        commands = [f"--command={statement}" for statement in statements]
        subprocess.run([program("psql"), "--no-psqlrc", *commands, self.url], check=True, stdout=subprocess.DEVNULL)


class Service:
    def __init__(self, postgres: Postgres, binary: str = "", flags: tuple[str, ...] = (), url: str = "") -> None:
        self.postgres, self.port, self.binary = postgres, unused_port(), binary or os.environ["FLEETFIT"]
        self.flags, self.url = flags, url or postgres.url

    def __enter__(self) -> Self:
        command = [self.binary, "serve", f"--listen=127.0.0.1:{self.port}", *self.flags]
        settings = {"DATABASE_URL": self.url, "FLEETFIT_ADMIN_KEY": KEY}
        quiet: Json = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self.process = subprocess.Popen(command, env=os.environ | settings, **quiet)
        wait_until("fleetfit", self._is_ready)
        return self

    def __exit__(self, *_: object) -> None:
        self.process.terminate()
        self.process.wait()

    def _is_ready(self) -> bool:
        try:
            return Client(self.port, "").send("GET", "/readyz")[0] == 200
        except OSError:
            return False

    def client(self, fleet: str) -> "Client":
        return Client(self.port, f"/v1/fleets/{fleet}")

    def new_fleet(self, name: str, document: Json) -> "Client":
        Client(self.port, "").expect("POST", "/v1/fleets", {"id": name})
        client = self.client(name)
        client.expect("POST", "/import", document)
        return client

    def rate(self, requests: str, path: str, clients: int, seconds: int) -> float:
        """Answers a second, all of them a success. `requests` is a script for wrk."""
        script = self.postgres.folder / "requests.lua"
        script.write_text(requests)
        how = ["-t1", f"-c{clients}", f"-d{seconds}s", f"-s{script}"]
        report = subprocess.check_output(["wrk", *how, f"http://127.0.0.1:{self.port}{path}"], text=True)
        rate = re.search(r"Requests/sec:\s*([\d.]+)", report)
        assert rate and "Non-2xx" not in report, report
        return float(rate[1])

    def resident_mib(self) -> int:
        return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.process.pid)])) // 1024

    def peak_mib(self) -> int:
        """Linux only."""
        return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())[0]) // 1024


class Client:
    """HTTP/1.1 on one connection. `last_ms` is the time from the first byte sent to the last received."""

    def __init__(self, port: int, prefix: str, key: str = KEY) -> None:
        self.port, self.prefix, self.key, self.last_ms = port, prefix, key, 0.0
        self._connect()

    def _connect(self) -> None:
        self.socket = socket.create_connection(("127.0.0.1", self.port), timeout=900)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.answers, self.used = self.socket.makefile("rb"), time.monotonic()

    def send(self, method: str, path: str, body: Json | bytes = b"") -> tuple[int, Json]:
        content = body if isinstance(body, bytes) else json.dumps(body).encode()
        head = f"{method} {self.prefix}{path} HTTP/1.1\r\nHost: bench\r\nAuthorization: Bearer {self.key}\r\n"
        message = f"{head}Content-Type: application/json\r\nContent-Length: {len(content)}\r\n\r\n".encode() + content
        if time.monotonic() - self.used > 3:
            self._connect()
        began = time.perf_counter()
        self.socket.sendall(message)
        status, length = int(self.answers.readline()[9:12]), 0
        while (line := self.answers.readline()).strip():
            if line.lower().startswith(b"content-length:"):
                length = int(line[15:])
        text = self.answers.read(length)
        self.last_ms, self.used = (time.perf_counter() - began) * 1000, time.monotonic()
        return status, json.loads(text) if text.startswith(b"{") else {}

    def expect(self, method: str, path: str, body: Json | bytes = b"") -> Json:
        status, answer = self.send(method, path, body)
        if status >= 300:
            raise RuntimeError(f"{method} {path} gave {status}: {str(answer)[:500]}")
        return answer
