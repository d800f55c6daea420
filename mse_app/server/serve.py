"""Serves the dashboard: by gunicorn, or by waitress on Windows."""

import contextlib
import gc
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable
from types import FrameType
from typing import Any

from mse_app import settings
from mse_app.compute.malloc import share_heaps
from mse_app.compute.open_files import allow_open_files
from mse_app.workshop.database import open_database
from mse_core.messages import InputError

# A tab holds one thread while it listens for news, and another while it waits for results.
THREADS = 320
_LISTENING_SHARE = 0.6
_CONNECTIONS = 1000
# The databases, the log and Redis; and the pipes of each simulation process
_OWN_FILES, _FILES_PER_JOB = 48, 3
_FEWEST_FILES = 32
_WINDOWS = sys.platform == "win32"


def serve_dashboard(host: str, port: int, *, open_browser: bool) -> None:
    _check_settings(host, port)
    threads, connections = _room_for(allow_open_files())
    shown = "127.0.0.1" if host in ("0.0.0.0", "::") else host
    url = f"http://[{shown}]:{port}/" if ":" in shown else f"http://{shown}:{port}/"

    def load() -> Any:
        from mse_app.server.application import create_app
        from mse_app.server.services import services

        share_heaps()
        newsroom = services().newsroom
        newsroom.places = int(_LISTENING_SHARE * threads)
        _before_stopping(newsroom.close)
        server = create_app().server
        server.config["HOST"] = host
        # All that is loaded by now stays, so the collector need not go through it again and again.
        gc.freeze()
        # The terminal may be gone by the time that a web process is replaced.
        with contextlib.suppress(OSError):
            print(f"MSE Workshop is at {url} (Ctrl+C stops it)", file=sys.stderr, flush=True)
        if open_browser:
            threading.Timer(0.3, webbrowser.open, [url]).start()
        return server

    if _WINDOWS:
        from mse_app.server.waitress_server import run
    else:
        from mse_app.server.gunicorn_server import run
    run(load, host, port, threads, connections)


def _before_stopping(act: Callable[[], None]) -> None:
    def handle(number: int, frame: FrameType | None) -> None:
        act()
        usual[number](number, frame)

    numbers = [getattr(signal, name, signal.SIGINT) for name in ("SIGINT", "SIGTERM", "SIGQUIT")]
    usual = {n: handler for n in numbers if callable(handler := signal.getsignal(n))}
    for number in usual:
        signal.signal(number, handle)


def _room_for(files: int) -> tuple[int, int]:
    """How many threads and connections fit, since one file too many ends the web process.

    A thread may hold one file besides its connection.
    """
    processes = 0 if settings.redis_url() else settings.jobs() + 1
    own = _OWN_FILES + _FILES_PER_JOB * processes
    if (free := files - own) < _FEWEST_FILES:
        raise InputError(
            "This system allows {most} open files, and the server needs at least {least}. "
            "Raise the limit (ulimit -n), or lower MSE_WORKSHOP_JOBS.",
            most=files,
            least=own + _FEWEST_FILES,
        )
    threads = min(THREADS, free // 3)
    if threads < THREADS:
        print(
            f"This system allows only {files} open files, so a large room will be served more "
            "slowly. Raise the hard limit (ulimit -Hn) if you can.",
            file=sys.stderr,
        )
    return threads, min(_CONNECTIONS, free - threads)


def _check_settings(host: str, port: int) -> None:
    """Find what is wrong now, while it can still be said in one line."""
    settings.jobs()
    settings.store_bytes()
    settings.works_ahead()
    settings.public_url()
    settings.room_url()
    open_database().close()
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        raise InputError(
            "Cannot serve on host {host}, port {port}: {reason}. Try another --host or --port.",
            host=host,
            port=port,
            reason=str(error.strerror).partition(" (")[0],
        ) from None
