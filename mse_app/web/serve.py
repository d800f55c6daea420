"""Serves the dashboard: by gunicorn, or by waitress on Windows."""

import contextlib
import socket
import sys
import threading
import webbrowser
from typing import Any

from mse_app import settings
from mse_app.compute.malloc import share_heaps
from mse_app.workshop.database import open_database
from mse_core.messages import InputError

# Each waiting tab holds a thread while it polls.
THREADS = 128


def serve_dashboard(host: str, port: int, *, open_browser: bool) -> None:
    _check_settings(host, port)
    shown = "127.0.0.1" if host in ("0.0.0.0", "::") else host
    url = f"http://{_bracketed(shown)}:{port}/"

    def load() -> Any:
        from mse_app.web.application import create_app
        from mse_app.web.services import services

        share_heaps()
        services()
        server = create_app().server
        server.config["HOST"] = host
        print(f"MSE Workshop is at {url} (Ctrl+C stops it)", file=sys.stderr, flush=True)
        if open_browser:
            threading.Timer(0.3, webbrowser.open, [url]).start()
        return server

    if sys.platform == "win32":
        import waitress

        waitress.serve(load(), host=host, port=port, threads=THREADS, connection_limit=1000)
    else:
        from gunicorn.app.base import BaseApplication

        class Server(BaseApplication):  # type: ignore[misc]
            def load_config(self) -> None:
                # One worker, because it owns the queue and the pool.
                options = {"workers": 1, "worker_class": "gthread", "threads": THREADS}
                quiet = {"loglevel": "warning", "control_socket_disable": True}
                timing = {"timeout": 120, "graceful_timeout": 3, "keepalive": 30}
                for name, value in {**options, **quiet, **timing}.items():
                    self.cfg.set(name, value)
                self.cfg.set("bind", f"{_bracketed(host)}:{port}")

            def load(self) -> Any:
                return load()

        Server().run()


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _check_settings(host: str, port: int) -> None:
    """Find what is wrong now, while it can still be said in one line."""
    settings.jobs()
    settings.store_bytes()
    settings.public_url()
    open_database().close()
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        with contextlib.closing(socket.create_server((host, port), family=family)):
            pass
    except OSError as error:
        raise InputError(
            "Cannot serve on host {host}, port {port}: {reason}. Try another --host or --port.",
            host=host,
            port=port,
            reason=str(error.strerror).partition(" (")[0],
        ) from None
