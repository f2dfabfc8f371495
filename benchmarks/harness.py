"""A real server and a real browser on loopback, for the benchmarks and the browser tests."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).parents[1]
STARTUP_SECONDS = 120
_QUIET_BROWSER = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--disable-gpu",
    "--no-first-run",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost",
]
# Tornado's while sending, and Bokeh 3.10's while receiving.
_CLOSED_TAB = re.compile(r"WebSocketClosedError\(\)|in session\s+assert self._session is not None")


class Server(NamedTuple):
    address: str
    pid: int
    log: Path


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


@contextmanager
def running(
    module: str, port: int, log: Path, folder: Path = ROOT, **variables: str
) -> Iterator[subprocess.Popen[bytes]]:
    """Run `python -m module` until the block ends. It is ready once it listens on the port."""
    with log.open("wb") as output:
        process = subprocess.Popen(
            [sys.executable, "-m", *module.split()],
            cwd=folder,
            env=os.environ | variables,
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        deadline = time.monotonic() + STARTUP_SECONDS
        while not _listens(port):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"{module} did not start:\n{log.read_text()}")
            time.sleep(0.1)
        yield process
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()


@contextmanager
def explorer_server(root: Path = ROOT, port: int = 0, **variables: str) -> Iterator[Server]:
    """`panel serve app.py`, from this checkout or another."""
    port, variables = port or free_port(), {"PYTHONPATH": str(root)} | variables
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "log"
        command = f"panel serve app.py --address 127.0.0.1 --port {port}"
        with running(command, port, log, root, **variables) as process:
            yield Server(f"http://localhost:{port}/app", process.pid, log)


def logged_errors(log: Path) -> list[str]:
    """A server's tracebacks, except those for a tab that closed in the middle of a message."""
    entries = re.split(r"\n(?=\d{4}-\d\d-\d\d )", log.read_text())
    return [one for one in entries if "Traceback" in one and not _CLOSED_TAB.search(one)]


def chromium_path() -> str | None:
    """The shell comes first: it is the same browser, without windows to build for each tab."""
    names = "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Any]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=_QUIET_BROWSER)
        yield browser
        browser.close()


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
