"""The two server callbacks behind every page: one draws it, the other follows its simulations.

The browser sends its choices and a fingerprint of what each slot shows. It gets back the slots
that changed, and is told which ones are out of date. `assets/screen.js` is the other half.
"""

import logging
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, ctx, no_update
from pydantic import Field

from mse_app.compute.order import Urgency
from mse_app.figures.parts.sheet import Canvas
from mse_app.i18n import _, error_text
from mse_app.limits import UnavailableError
from mse_app.server.patches import FigureParts, fingerprint
from mse_app.server.person import current_person
from mse_app.server.services import services
from mse_app.server.turns import Line, Turn
from mse_app.ui.asker import Person
from mse_app.ui.memory import Memory
from mse_app.ui.results import Jobs, NotAControlError, PendingError
from mse_app.ui.scope import Scope
from mse_app.ui.selection import Scenarios
from mse_app.ui.slots import CHARTS, FINDING, PANELS, Exhibit
from mse_app.ui.tables import TABLES, show_table
from mse_app.workshop.database import Seat
from mse_core.messages import InputError
from mse_core.record import Record
from mse_core.stock.description import Stock
from mse_core.stock.economics import NO_ECONOMICS

logger = logging.getLogger(__name__)


class Wanted(Record):
    """`epoch` changes when choices change other than through their controls.

    `path` is given when the person has moved or chosen something, for others to follow.
    If any panel among `controls` has changed, the answer holds those alone, and comes at once.
    `folded` slots are out of sight, and are not drawn. With `patches`, a figure may come in part.
    `as_projector` asks for the facilitator's choices in place of a participant's own.
    """

    stamp: int
    tab: str = Field(max_length=40)
    view: dict[str, Any]
    epoch: int = 0
    path: str | None = Field(default=None, pattern=r"^/[\w-]*(\?chart=[\w-]+)?$")
    have: dict[str, str] = {}
    controls: tuple[str, ...] = ()
    folded: tuple[str, ...] = ()
    patches: bool = False
    as_projector: bool = False
    sizes: dict[str, tuple[int, int]] = {}
    font: float = Field(default=15, ge=8, le=60)

    def canvas(self, name: str) -> Canvas:
        width, height = self.sizes.get(name, (Canvas.width, Canvas.height))
        return Canvas(min(max(width, 240), 5000), min(max(height, 100), 5000), self.font)


class Drawing:
    """One pass over the slots of a page."""

    def __init__(self, scope: Scope, wanted: Wanted) -> None:
        self._scope, self._wanted = scope, wanted
        self.have: dict[str, str] = {}
        self.stale: list[str] = []
        self.absent: list[str] = []
        self.error: InputError | None = None

    def controls(self, panels: Sequence[str]) -> dict[str, Any]:
        """The controls that can be drawn without any result."""
        jobs = self._scope.get(Jobs)
        drawn, jobs.controls_only = {}, True
        for name in (name for name in panels if name in self._wanted.controls):
            with suppress(NotAControlError):
                drawn[name] = self.panel(name)
        jobs.controls_only = False
        return drawn

    def chart(self, name: str) -> Any:
        def draw() -> Any:
            return self._scope.call(CHARTS[name].draw, canvas=self._wanted.canvas(name))

        if (figure := self._fill(name, draw)) is no_update:
            return no_update
        parts, shown = FigureParts(figure), self._wanted.have.get(name, "")
        if parts.fingerprint == shown:
            return no_update
        self.have[name] = parts.fingerprint
        return parts.since(shown) if self._wanted.patches else parts.whole

    def panel(self, name: str) -> Any:
        def draw() -> Any:
            scenarios = self._scope.get(Scenarios)
            if table := TABLES.get(name):
                return show_table(scenarios.keyed(self._scope.call(table.draw)), _(table.title))
            if name.startswith(FINDING) and (exhibit := _exhibit(name)) and exhibit.finding:
                return scenarios.worded(self._scope.call(exhibit.finding)) or _(exhibit.title)
            return self._scope.call(PANELS[name])

        if (content := self._fill(name, draw)) is no_update:
            return no_update
        if (found := fingerprint([self._wanted.epoch, content])) == self._wanted.have.get(name):
            return no_update
        self.have[name] = found
        return content

    def _fill(self, name: str, draw: Callable[[], Any]) -> Any:
        exhibit, stand_in = _exhibit(name), no_update
        if name in self._wanted.folded:
            self.stale.append(name)
            return no_update
        try:
            if exhibit and not self._scope.call(exhibit.applies):
                self.absent.append(name)
                return no_update
            return draw()
        except NotAControlError:
            raise
        except PendingError as pending:
            if pending.meanwhile is not None and name not in self._wanted.have:
                stand_in = pending.meanwhile()
        except InputError as error:
            self.error = self.error or error
        except Exception:
            logger.exception("Drawing %s failed", name)
            self.error = self.error or InputError(
                "Part of this page could not be drawn. The server's log has the details."
            )
        self.stale.append(name)
        return stand_in


def _exhibit(slot: str) -> Exhibit | None:
    name = slot.removeprefix(FINDING)
    return CHARTS.get(name) or TABLES.get(name)


def draw(request: dict[str, Any]) -> tuple[list[Any], list[Any], dict[str, Any]]:
    wanted, person = Wanted.parse(request), current_person()
    served = services()
    # The projector has a line of its own.
    line = Line() if served.database.recent_seat(person).projects else served.drawings
    with served.orders.drawing(person, wanted.tab), Turn(line) as turn:
        return _draw(wanted, person, turn)


def _draw(
    wanted: Wanted, person: Person, turn: Turn
) -> tuple[list[Any], list[Any], dict[str, Any]]:
    served = services()
    view = wanted.view
    if wanted.as_projector and not (seat := served.database.seat(person)).facilitator:
        screen = served.stage.showing(seat.workshop)
        own = {name: value for name, value in view.items() if name.startswith("my.")}
        view = screen["view"] | own if screen else view
    scope = served.scope(person, wanted.tab, view, {})
    drawing, seat, jobs = Drawing(scope, wanted), scope.get(Seat), scope.get(Jobs)
    jobs.while_waiting = turn.given_up
    if seat.projects:
        jobs.order.urgency = Urgency.PROJECTOR
    if wanted.path and seat.projects:
        served.stage.show(seat.workshop, wanted.path, wanted.view)
    role = {"shared": seat.code is not None, "facilitator": bool(seat.facilitator)}
    report = {
        "stamp": wanted.stamp,
        "have": drawing.have,
        "seat": seat.news | role | {"stock": _fishery(scope.get(Stock))},
    }
    chart_names = [slot["id"]["chart"] for slot in ctx.outputs_list[0]]
    panel_names = [slot["id"]["panel"] for slot in ctx.outputs_list[1]]
    controls = drawing.controls(panel_names)
    if any(content is not no_update for content in controls.values()):
        panels = [controls.get(name, no_update) for name in panel_names]
        return [no_update] * len(chart_names), panels, report | {"more": True}
    try:
        charts = [drawing.chart(name) for name in chart_names]
        panels = [no_update if name in controls else drawing.panel(name) for name in panel_names]
    finally:
        served.orders.replace(wanted.tab, jobs.order)
    served.work_ahead(scope, wanted.tab)
    error, hindrance = drawing.error, served.queue.hindrance(jobs.order)
    warning = error_text(hindrance) if hindrance else ""
    if served.queue.store.trouble and not warning:
        warning = _(
            "Results cannot be saved to the cache folder, so some will be computed twice. "
            "Free some disk space on the server."
        )
    report |= {
        "stale": drawing.stale,
        "absent": drawing.absent,
        "folded": wanted.folded,
        "seen": scope.get(Memory).kept,
        "progress": jobs.order.progress,
        "follow": {"tab": wanted.tab, "hindered": bool(hindrance)} if jobs.unfinished else None,
        "error": error_text(error) if error else "",
        "retry": isinstance(error, UnavailableError),
        "warning": warning,
    }
    return charts, panels, report


@lru_cache(maxsize=32)
def _fishery(stock: Stock) -> str:
    """Browsers forget their choices when this changes, which new grades must not make them do."""
    return stock.with_parts(economics=NO_ECONOMICS).simulated_digest[:16]


def follow(report: Callable[[Any], None], waiting: dict[str, Any]) -> int:
    """Report progress until the simulations end, stall or resume. A redraw may renew the order."""
    served = services()
    while order := served.orders.get(current_person(), str(waiting["tab"])):
        if order.settled and not order.released:
            break
        report(order.progress)
        served.queue.wait(order, 0.8, any_news=True)
        if bool(served.queue.hindrance(order)) != bool(waiting.get("hindered")):
            break
    return int(waiting["stamp"])


def register_callbacks(app: Dash) -> None:
    app.callback(
        Output({"chart": ALL}, "figure"),
        Output({"panel": ALL}, "children"),
        Output("drawn", "data"),
        Input("wanted", "data"),
        prevent_initial_call=True,
    )(draw)
    app.callback(
        Output("ended", "data"),
        Input("waiting", "data"),
        background=True,
        interval=30,
        progress=Output("progress", "data"),
        prevent_initial_call=True,
    )(follow)
    # Dash calls this for a new page only if it has an output on that page.
    app.clientside_callback(
        ClientsideFunction("screen", "opened"), Output("page", "clear_data"), Input("page", "data")
    )
    in_browser = partial(app.clientside_callback, prevent_initial_call=True)
    for store in ("drawn", "progress", "ended"):
        in_browser(ClientsideFunction("screen", store), Input(store, "data"))
    in_browser(ClientsideFunction("actions", "clicked"), Input({"chart": ALL}, "clickData"))
    in_browser(
        ClientsideFunction("sliders", "chose"),
        Input({"choice": ALL, "via": ALL, "scale": ALL}, "value"),
        Input({"toggle": ALL}, "checked"),
    )
