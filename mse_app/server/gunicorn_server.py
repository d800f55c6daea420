"""gunicorn, made to behave as a program in a terminal does, and not as a daemon."""

import signal
from collections.abc import Callable
from typing import Any

from gunicorn.app.base import BaseApplication
from gunicorn.arbiter import Arbiter


class _Arbiter(Arbiter):  # type: ignore[misc]
    """gunicorn takes a terminal's signals as orders: to reload, or to add a web process."""

    def init_signals(self) -> None:
        terminals = (signal.SIGHUP, signal.SIGTTIN, signal.SIGTTOU)
        before = {number: signal.getsignal(number) for number in terminals}
        super().init_signals()
        # Under nohup, SIGHUP is ignored and must stay so.
        if before[signal.SIGHUP] != signal.SIG_IGN:
            del before[signal.SIGHUP]
        for number, handler in before.items():
            signal.signal(number, handler)

    def handle_hup(self) -> None:
        self.handle_term()


def run(load: Callable[[], Any], host: str, port: int, threads: int, connections: int) -> None:
    options = {
        "bind": f"[{host}]:{port}" if ":" in host else f"{host}:{port}",
        # One worker, because it owns the queue and the pool.
        "workers": 1,
        "worker_class": "gthread",
        "threads": threads,
        # Near this many, gunicorn stops keeping idle connections open.
        "worker_connections": connections,
        "loglevel": "warning",
        "control_socket_disable": True,
        "timeout": 120,
        "graceful_timeout": 3,
        "keepalive": 30,
    }

    class Application(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> Any:
            # A closing terminal signals every process, but the arbiter decides for them all.
            signal.signal(signal.SIGHUP, signal.SIG_IGN)
            return load()

    _Arbiter(Application()).run()
