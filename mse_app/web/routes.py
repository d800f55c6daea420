"""The plain routes: actions, figures for download, and the health check."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any, TypeVar

import flask
from werkzeug.exceptions import RequestEntityTooLarge

from mse_app.i18n import _, error_text, number
from mse_app.limits import MAX_REQUEST_BYTES
from mse_app.web.download import download_figure
from mse_app.web.person import current_person
from mse_app.web.screen import PendingError, Screen
from mse_app.web.services import services
from mse_app.web.slots import ACTIONS
from mse_app.web.view import View
from mse_core.messages import InputError, unknown
from mse_core.record import Record

T = TypeVar("T")
routes = flask.Blueprint("routes", __name__)


class Call(Record):
    view: dict[str, Any] = {}
    target: str = ""
    tab: str = ""


def _with_screen(use: Callable[[Screen, str], T]) -> T:
    call, person, orders = Call.parse(flask.request.get_json()), current_person(), services().orders
    screen = Screen(person, View(call.view), orders.get(person, call.tab))
    try:
        return use(screen, call.target)
    finally:
        orders.replace(f"{call.tab[:40]} call", screen.order)


@routes.post("/api/action/<name>")
def act(name: str) -> dict[str, Any]:
    if name not in ACTIONS:
        raise unknown("action", name, ACTIONS)
    return asdict(_with_screen(ACTIONS[name]))


@routes.post("/api/figure")
def figure() -> dict[str, Any]:
    return _with_screen(download_figure)


@routes.get("/healthz")
def health() -> dict[str, Any]:
    running, queued = services().queue.load()
    return {"status": "ok", "running": running, "queued": queued}


@routes.app_errorhandler(InputError)
def refuse(error: InputError) -> tuple[dict[str, str], int]:
    return {"error": error_text(error)}, 400


@routes.app_errorhandler(PendingError)
def not_yet(_error: PendingError) -> tuple[dict[str, str], int]:
    return {"wait": _("Waiting for the simulations to finish…")}, 202


@routes.app_errorhandler(RequestEntityTooLarge)
def too_large(_error: Exception) -> tuple[dict[str, str], int]:
    most = number(MAX_REQUEST_BYTES / 1e6)
    return {"error": _("That is too large to send. The most is {most} MB.", most=most)}, 413
