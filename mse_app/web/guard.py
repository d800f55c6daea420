"""What every request passes through: the check on where it came from, and the limit on guesses."""

import threading
from collections.abc import Callable
from urllib.parse import urlsplit

import flask
from cachetools import TTLCache

from mse_app import settings
from mse_app.limits import MAX_WRONG_GUESSES, ForbiddenError, TooManyGuessesError

_HEADERS = {
    "Content-Security-Policy": "frame-ancestors 'none'; base-uri 'none'; object-src 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}

_lock = threading.Lock()
_wrong_guesses: TTLCache[str, int] = TTLCache(100_000, ttl=60)


def refuse_other_sites() -> None:
    """Browsers say where a request comes from. Over plain HTTP they give only its `Origin`."""
    request = flask.request
    if request.method in ("GET", "HEAD", "OPTIONS"):
        return
    if site := request.headers.get("Sec-Fetch-Site"):
        own = site in ("same-origin", "none")
    else:
        hosts = {request.host, urlsplit(settings.public_url() or request.host_url).netloc}
        own = request.origin is None or request.origin.partition("://")[2] in hosts
    if not own:
        raise ForbiddenError("That request came from another site, so it was refused.")


def add_headers(response: flask.Response) -> flask.Response:
    response.headers.update(_HEADERS)
    if flask.request.path.startswith("/api/"):
        response.headers["Cache-Control"] = "no-store"
    return response


def limited(guess: Callable[[], bool]) -> bool:
    """Make a guess at a code or a key, unless this address has lately made too many wrong ones."""
    address = flask.request.remote_addr or ""
    with _lock:
        wrong = _wrong_guesses.get(address, 0)
        if wrong >= MAX_WRONG_GUESSES:
            raise TooManyGuessesError("Too many wrong codes. Wait a minute, and try again.")
        if not (right := guess()):
            _wrong_guesses[address] = wrong + 1
    return right
