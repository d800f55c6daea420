"""What every request passes through: checks on its origin and shape, and the limit on guesses."""

import threading
from collections.abc import Callable
from urllib.parse import urlsplit

import flask
from cachetools import TTLCache

from mse_app import settings
from mse_app.i18n import _
from mse_app.limits import MAX_WRONG_GUESSES, ForbiddenError, TooManyGuessesError
from mse_core.formats.text.nesting import check_json
from mse_core.messages import InputError

_HEADERS = {
    "Content-Security-Policy": "frame-ancestors 'none'; base-uri 'none'; object-src 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
# Dash wraps the browser's choices in a few levels of its own.
_MAX_DEPTH = 32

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


def refuse_absurd_json() -> None:
    """Before any route or callback parses it: a JSON body, or the `call` of a form with files."""
    request = flask.request
    # Dash would unpack a compressed body unchecked. Our pages send none.
    if request.content_encoding not in (None, "", "identity"):
        raise InputError("The request could not be read. Reload the page.")
    sent = request.get_data() if request.is_json else request.form.get("call", "").encode()
    check_json(_("The request"), sent, _MAX_DEPTH)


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
