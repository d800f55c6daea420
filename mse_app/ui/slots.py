"""How a page says what it shows and does.

A page's layout is a frame of named slots. A chart or a panel is a function that fills one
from a `Screen`. An action is a function that a button calls.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import dash
from dash import dcc, html

from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.i18n import _
from mse_app.ui.screen import Screen
from mse_app.ui.terms import linked

Children: TypeAlias = Any
DrawChart: TypeAlias = Callable[[Screen, Canvas], Figure]
DrawPanel: TypeAlias = Callable[[Screen], Children]


def always(_screen: Screen) -> bool:
    return True


@dataclass(frozen=True, kw_only=True)
class Exhibit:
    """A chart or a table, with what its caption needs when it leaves the dashboard.

    `reading` is one sentence on how to read it. `by_period` says that it depends on the period,
    and `about` words whatever else it depends on. It is shown only where it `applies`.
    """

    title: str
    reading: str = ""
    by_period: bool = False
    simulated: bool = True
    exportable: bool = True
    about: Callable[[Screen], str] | None = None
    applies: Callable[[Screen], bool] = always


@dataclass(frozen=True, kw_only=True)
class Chart(Exhibit):
    draw: DrawChart


@dataclass(frozen=True)
class Reply:
    """What a browser does after an action: change its choices, say something, go somewhere.

    `reset` forgets all choices but the person's own. `dialog` holds headings with their texts.
    """

    choose: dict[str, Any] = field(default_factory=dict)
    forget: tuple[str, ...] = ()
    notice: str = ""
    go: str = ""
    reset: bool = False
    dialog: Sequence[tuple[str, str]] = ()


Action: TypeAlias = Callable[[Screen, str], Reply]

CHARTS: dict[str, Chart] = {}
PANELS: dict[str, DrawPanel] = {}
ACTIONS: dict[str, Action] = {}
OPEN_ACTIONS: set[str] = set()

_CONFIG: Any = {"displayModeBar": False, "showSendToCloud": False, "showTips": False}
_BLANK = {
    "data": [],
    "layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}, "height": 160},
}


def chart(name: str, title: str, reading: str, **more: Any) -> Callable[[DrawChart], DrawChart]:
    def register(draw: DrawChart) -> DrawChart:
        CHARTS[name] = Chart(title=title, reading=reading, draw=draw, **more)
        return draw

    return register


def panel(name: str) -> Callable[[DrawPanel], DrawPanel]:
    def register(draw: DrawPanel) -> DrawPanel:
        PANELS[name] = draw
        return draw

    return register


def action(name: str, *, anyone: bool = False) -> Callable[[Action], Action]:
    """Unless it is open to `anyone`, only a facilitator may call it, or sees its buttons."""

    def register(act: Action) -> Action:
        if anyone:
            OPEN_ACTIONS.add(name)
        ACTIONS[name] = act
        return act

    return register


@action("forget", anyone=True)
def _forget(_screen: Screen, prefix: str) -> Reply:
    """Closes a form."""
    return Reply(forget=(prefix,))


def page_of(exhibit: Any) -> dict[str, Any]:
    """Dash's record of the page that a chart or a table belongs to."""
    page: dict[str, Any] = dash.page_registry[exhibit.draw.__module__]
    return page


def offered(exhibits: Mapping[str, Any], screen: Screen) -> list[str]:
    """The names of the charts or tables that apply to a screen, in the order of the tabs."""
    names = [
        name for name, exhibit in exhibits.items() if exhibit.exportable and exhibit.applies(screen)
    ]
    return sorted(names, key=lambda name: page_of(exhibits[name])["order"])


def data(**values: object) -> dict[str, Any]:
    """Keyword arguments for data- attributes, which the page's script reads."""
    return {f"data-{name}": str(value) for name, value in values.items()}


def aria(**values: object) -> dict[str, Any]:
    return {f"aria-{name}": str(value) for name, value in values.items()}


def panel_slot(name: str, css: str = "", *, live: bool = False) -> html.Div:
    """A `live` panel shows results, so it is dimmed while they are out of date."""
    css = f"{css} live" if live else css
    return html.Div(id={"panel": name}, className=css, **data(slot=name))


def exhibit_buttons(kind: str, name: str, exhibit: Exhibit, formats: Sequence[str]) -> Children:
    if not exhibit.exportable:
        return None
    title = _(exhibit.title)
    buttons: list[Children] = [
        html.Button(
            form.upper(),
            className="quiet small",
            **data(download=kind, target=f"{name}.{form}"),
            **aria(label=_("Download {title} as {format}", title=title, format=form.upper())),
        )
        for form in formats
    ]
    explain = aria(label=_("Explain the terms in {title}", title=title)) | data(terms="")
    buttons.append(html.Button("?", className="quiet small", **explain))
    if kind == "chart":
        label = _("Show {title} large", title=title)
        words = [html.Span("⤢", **aria(hidden="true")), html.Span(label, className="unseen")]
        link = f"/present?chart={name}"
        buttons.append(
            dcc.Link(words, href=link, title=label, className="button quiet small large")
        )
    return html.Div(buttons, className="downloads")


def plotly_loader() -> html.Div:
    """Dash fetches Plotly only for a page with a chart, and downloads need it."""
    return html.Div(dcc.Graph(figure=_BLANK, config=_CONFIG), hidden=True)


def chart_slot(name: str, height: int = 0, *, titled: bool = True) -> html.Figure:
    """`height` is in pixels on a 720-pixel screen. With none, the chart fills what is left."""
    described = CHARTS[name]
    downloads = exhibit_buttons("chart", name, described, ("png", "svg", "pdf"))
    words: list[Children] = [
        html.Strong(_(described.title)),
        " ",
        html.Span(linked(_(described.reading))),
    ]
    return html.Figure(
        [
            html.Figcaption([html.P(words if titled else words[:1]), downloads]),
            html.Div(
                dcc.Graph(id={"chart": name}, figure=_BLANK, config=_CONFIG, responsive=False),
                className="canvas live",
                **data(slot=name, height=height),
            ),
        ],
        className="chart",
        hidden=described.applies is not always,
    )
