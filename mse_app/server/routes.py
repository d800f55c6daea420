"""The plain routes: actions, news, downloads, and the health check."""

import io
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

import flask
from werkzeug.exceptions import InternalServerError, RequestEntityTooLarge

from mse_app.i18n import _, error_text, number
from mse_app.limits import MAX_PICTURE_BYTES, MAX_UPLOAD_BYTES, ForbiddenError, TooManyGuessesError
from mse_app.server.news import News, Topic
from mse_app.server.person import current_person
from mse_app.server.services import services
from mse_app.ui.exhibits import DOWNLOADS, Download, Exhibits
from mse_app.ui.results import Jobs, PendingError
from mse_app.ui.scope import Scope
from mse_app.ui.slots import ACTIONS, LARGE_ACTIONS, OPEN_ACTIONS, Files, Target
from mse_app.workshop.database import Seat
from mse_core.messages import InputError, unknown
from mse_core.record import Record

_STATUS: dict[type, int] = {ForbiddenError: 403, TooManyGuessesError: 429}
routes = flask.Blueprint("routes", __name__)


class Call(Record):
    view: dict[str, Any] = {}
    target: str = ""
    tab: str = ""


@contextmanager
def _called() -> Iterator[Scope]:
    """A call comes as JSON, or as one field of a form that also holds files."""
    request, served = flask.request, services()
    try:
        sent = request.get_json() if request.is_json else json.loads(request.form.get("call", ""))
    except ValueError:
        raise InputError("The request could not be read. Reload the page.") from None
    call = Call.parse(sent)
    files: dict[str, bytes] = {}
    for place, file in enumerate(request.files.getlist("file"), 1):
        # Several models' reports have one name.
        name = file.filename or ""
        files[f"{place} {name}" if name in files else name] = file.read()
    scope = served.scope(current_person(), call.tab, call.view, {Target: call.target, Files: files})
    order = scope.get(Jobs).order
    try:
        yield scope
    except PendingError:
        flask.g.hindrance = served.queue.hindrance(order)
        raise
    finally:
        served.orders.replace(f"{call.tab[:40]} call", order)


@routes.post("/api/action/<name>")
def act(name: str) -> dict[str, Any]:
    if name not in ACTIONS:
        raise unknown("action", name, ACTIONS)
    if name not in OPEN_ACTIONS:
        services().database.seat(current_person()).check_facilitator()
    with _called() as scope:
        return asdict(scope.call(ACTIONS[name]))


@routes.get("/api/news")
def news() -> dict[str, Any]:
    """How far the asker's workshop has come and, for a follower, the facilitator's screen.

    An asker who gives the counters that they know is answered when one of those has moved.
    """
    served, person, asked = services(), current_person(), flask.request.args
    followed = asked.get("followed")

    def look() -> News:
        seat = served.database.recent_seat(person)
        screen = served.stage.showing(seat.workshop) if followed is not None else None
        return seat.news | {"screen": screen if screen and screen["stamp"] != followed else None}

    if not (known := {name: asked.get(name, type=int) for name in Seat().news if name in asked}):
        return look()
    interests: dict[Topic, bool] = {
        "watchers": "contributions" in known,
        "screen": followed is not None,
    }
    topics = [topic for topic, wanted in interests.items() if wanted]
    return served.newsroom.listen(person, topics, look, known | {"screen": None})


@routes.get("/api/drawing")
def drawing() -> dict[str, bool]:
    """Lets a tab that has waited long tell a busy server from a request that was lost."""
    tab = flask.request.args.get("tab", "")
    return {"drawing": services().orders.is_drawing(current_person(), tab)}


def _download(scope: Scope, kind: str) -> Download:
    if kind not in DOWNLOADS:
        raise unknown("download", kind, DOWNLOADS)
    return scope.call(DOWNLOADS[kind])


@routes.post("/api/pictures/<kind>")
def pictures(kind: str) -> dict[str, Any]:
    """The first step of a download: what the browser must draw for it."""
    with _called() as scope:
        download = _download(scope, kind)
        return {"name": download.file_name, "pictures": scope.get(Exhibits).pictures(download)}


@routes.url_value_preprocessor
def allow_large_files(endpoint: str | None, values: dict[str, Any] | None) -> None:
    """This runs before the guard, which reads the body."""
    if endpoint == "routes.file":
        flask.request.max_content_length = MAX_PICTURE_BYTES
    is_large = endpoint == "routes.act" and values and values["name"] in LARGE_ACTIONS
    if is_large and flask.request.mimetype == "multipart/form-data":
        flask.request.max_content_length = MAX_UPLOAD_BYTES


@routes.post("/api/file/<kind>")
def file(kind: str) -> flask.Response:
    with _called() as scope:
        download = _download(scope, kind)
        content = io.BytesIO(download.build(scope.get(Files)))
    return flask.send_file(content, as_attachment=True, download_name=download.file_name)


@routes.get("/healthz")
def health() -> dict[str, Any]:
    running, queued = services().queue.load()
    return {"status": "ok", "running": running, "queued": queued}


@routes.app_errorhandler(InputError)
def refuse(error: InputError) -> tuple[dict[str, str], int]:
    return {"error": error_text(error)}, _STATUS.get(type(error), 400)


@routes.app_errorhandler(InternalServerError)
def fault(error: InternalServerError) -> tuple[dict[str, str], int]:
    kind = type(error.original_exception or error).__name__
    text = _("The server ran into a fault ({error}). Its log has the details.", error=kind)
    return {"error": text}, 500


@routes.app_errorhandler(PendingError)
def not_yet(_error: PendingError) -> tuple[dict[str, str], int]:
    if hindrance := flask.g.get("hindrance"):
        return {"wait": error_text(hindrance)}, 202
    return {"wait": _("Waiting for the simulations to finish…")}, 202


@routes.app_errorhandler(RequestEntityTooLarge)
def too_large(_error: Exception) -> tuple[dict[str, str], int]:
    most = number((flask.request.max_content_length or 0) / 1e6)
    return {"error": _("That is too large to send. The most is {most} MB.", most=most)}, 413
