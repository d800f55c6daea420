"""Compresses each of Dash's scripts once, and not again for every phone that joins."""

import gzip
import threading

import flask

_ROUTE = "/_dash-component-suites/"
_lock = threading.Lock()
_compressed: dict[tuple[int, int], bytes] = {}


def compress_once(response: flask.Response) -> flask.Response:
    request = flask.request
    if not (request.path.startswith(_ROUTE) and request.accept_encodings["gzip"]):
        return response
    if response.status_code == 200 and "Content-Encoding" not in response.headers:
        script = response.get_data()
        # By content, since any number of addresses lead to one script.
        key = len(script), hash(script)
        with _lock:
            if key not in _compressed:
                _compressed[key] = gzip.compress(script, 4)
        response.set_data(_compressed[key])
        response.headers["Content-Encoding"] = "gzip"
    return response
