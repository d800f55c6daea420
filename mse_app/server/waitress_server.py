"""waitress, for Windows, where gunicorn does not run."""

import time
from collections.abc import Callable
from typing import Any

from waitress.server import TcpWSGIServer

# Python's select() on Windows takes 512 sockets, and with one more the server would end.
_MOST_SOCKETS = 500
_CROWDED = 0.8
_IDLE_SECONDS = 2


class _Server(TcpWSGIServer):  # type: ignore[misc]
    """A browser keeps up to six connections, so idle ones must make way for newcomers."""

    def readable(self) -> bool:
        if len(self.active_channels) > _CROWDED * self.adj.connection_limit:
            self.maintenance(time.time() + self.adj.channel_timeout - _IDLE_SECONDS)
        return bool(super().readable())


def run(load: Callable[[], Any], host: str, port: int, threads: int, connections: int) -> None:
    _Server(
        load(),
        host=host,
        port=port,
        threads=threads,
        connection_limit=min(connections, _MOST_SOCKETS),
        # The app decides whether to trust these, as it does under gunicorn.
        clear_untrusted_proxy_headers=False,
    ).run()
