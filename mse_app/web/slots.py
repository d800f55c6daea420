"""How a page says what it shows and does.

A page's layout is a frame of named slots. A chart or a panel is a function that fills one
from a `Screen`. An action is a function that a button calls.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from dash import dcc, html

from mse_app.figures.sheet import Canvas, Figure
from mse_app.i18n import _
from mse_app.web.screen import Screen

Children: TypeAlias = Any
DrawChart: TypeAlias = Callable[[Screen, Canvas], Figure]
DrawPanel: TypeAlias = Callable[[Screen], Children]


@dataclass(frozen=True)
class Chart:
    """`reading` is one sentence on how to read it. `by_period` charts depend on the period."""

    title: str
    reading: str
    draw: DrawChart
    by_period: bool = False
    simulated: bool = True


@dataclass(frozen=True)
class Reply:
    """What a browser does after an action: set or forget choices, say something, go somewhere."""

    choose: dict[str, Any] = field(default_factory=dict)
    forget: tuple[str, ...] = ()
    notice: str = ""
    go: str = ""


Action: TypeAlias = Callable[[Screen, str], Reply]

CHARTS: dict[str, Chart] = {}
PANELS: dict[str, DrawPanel] = {}
ACTIONS: dict[str, Action] = {}

_CONFIG: Any = {"displayModeBar": False, "showSendToCloud": False, "showTips": False}
_BLANK = {
    "data": [],
    "layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}, "height": 160},
}


def chart(name: str, title: str, reading: str, **more: bool) -> Callable[[DrawChart], DrawChart]:
    def register(draw: DrawChart) -> DrawChart:
        CHARTS[name] = Chart(title, reading, draw, **more)
        return draw

    return register


def panel(name: str) -> Callable[[DrawPanel], DrawPanel]:
    def register(draw: DrawPanel) -> DrawPanel:
        PANELS[name] = draw
        return draw

    return register


def action(name: str) -> Callable[[Action], Action]:
    def register(act: Action) -> Action:
        ACTIONS[name] = act
        return act

    return register


def data(**values: object) -> dict[str, Any]:
    """Keyword arguments for data- attributes, which the page's script reads."""
    return {f"data-{name}": str(value) for name, value in values.items()}


def aria(**values: object) -> dict[str, Any]:
    return {f"aria-{name}": str(value) for name, value in values.items()}


def panel_slot(name: str, css: str = "", *, live: bool = False) -> html.Div:
    """A `live` panel shows results, so it is dimmed while they are out of date."""
    css = f"{css} live" if live else css
    return html.Div(id={"panel": name}, className=css, **data(slot=name))


def chart_slot(name: str, height: int = 0, *, titled: bool = True) -> html.Figure:
    """`height` is in pixels on a 720-pixel screen. With none, the chart fills what is left."""
    described = CHARTS[name]
    downloads = [
        html.Button(
            form.upper(),
            className="quiet small",
            **data(download=name, format=form),
            **aria(
                label=_(
                    "Download {title} as {format}", title=_(described.title), format=form.upper()
                )
            ),
        )
        for form in ("png", "svg")
    ]
    words: list[Children] = [html.Strong(_(described.title)), " ", html.Span(_(described.reading))]
    return html.Figure(
        [
            html.Figcaption(
                [html.P(words if titled else words[:1]), html.Div(downloads, className="downloads")]
            ),
            html.Div(
                dcc.Graph(id={"chart": name}, figure=_BLANK, config=_CONFIG, responsive=False),
                className="canvas live",
                **data(slot=name, height=height),
            ),
        ],
        className="chart",
    )
