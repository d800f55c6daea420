"""How a page says what it shows and does.

A page's layout is a frame of named slots. A chart or a panel is a function that fills one, and an
action is a function that a button calls. Each is given what the types of its parameters name:

- who asks, and their workshop (`asker.py`): `Person`, `Seat`, `Workshop`, `Stock`, `Editor`
- their choices (`view.py`, `selection.py`): `View`, `Scenarios`, `Procedures`, `Period`, ...
- results (`results.py`): `KeptResults`, `HighlightedResults`, `Simulator`, `Jobs`

A chart is also given its `canvas`, and an action its button's `Target` and any `Files`. A feature
adds a type of its own with `Provided` or `provider`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from inspect import signature
from typing import Any, NewType, TypeAlias, TypeVar, dataclass_transform

import dash
from dash import dcc, html

from mse_app.figures.parts.sheet import Figure
from mse_app.i18n import _
from mse_app.ui.terms import linked

Children: TypeAlias = Any
Target = NewType("Target", str)
Files = NewType("Files", dict[str, bytes])
F = TypeVar("F", bound=Callable[..., Any])

PROVIDERS: dict[object, Callable[..., Any]] = {}


@dataclass_transform(eq_default=False)
class Provided:
    """A dataclass that slots can ask for. It is made once for a request, from its fields' types.

    Cache with werkzeug's `cached_property`. In Python 3.11 the standard one shares a lock among
    requests, and deadlocks with the database's. Do not keep `Results`: a caption learns what an
    exhibit rests on from the results that it asks for.
    """

    def __init_subclass__(cls) -> None:
        PROVIDERS[cls] = dataclass(eq=False)(cls)


def provider(make: F) -> F:
    """Lets slots ask for the type that a function returns. It is called anew for each of them."""
    PROVIDERS[signature(make).return_annotation] = make
    return make


def always() -> bool:
    return True


@dataclass(frozen=True, kw_only=True)
class Exhibit:
    """A chart or a table, with what its caption needs when it leaves the dashboard.

    A `finding` says what it shows, from the results, and then stands in the place of its `title`.
    `reading` is one sentence on how to read it. `by_period` says that it depends on the period,
    and `about` words whatever else it depends on. It is shown only where it `applies`.
    """

    title: str
    reading: str = ""
    by_period: bool = False
    simulated: bool = True
    exportable: bool = True
    finding: Callable[..., str] | None = None
    about: Callable[..., str] | None = None
    applies: Callable[..., bool] = always


@dataclass(frozen=True, kw_only=True)
class Chart(Exhibit):
    """With an `inset_height`, in pixels, it is set in a report's text, with no title or caption."""

    draw: Callable[..., Figure]
    inset_height: int = 0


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


# Starts the name of the panel that holds an exhibit's finding
FINDING = "finding-"
CHARTS: dict[str, Chart] = {}
PANELS: dict[str, Callable[..., Children]] = {}
ACTIONS: dict[str, Callable[..., Reply]] = {}
OPEN_ACTIONS: set[str] = set()
LARGE_ACTIONS: set[str] = set()

_CONFIG: Any = {"displayModeBar": False, "showSendToCloud": False, "showTips": False}
_BLANK = {
    "data": [],
    "layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}, "height": 160},
}


def chart(name: str, title: str, reading: str, **more: Any) -> Callable[[F], F]:
    def register(draw: F) -> F:
        CHARTS[name] = Chart(title=title, reading=reading, draw=draw, **more)
        return draw

    return register


def panel(name: str) -> Callable[[F], F]:
    def register(draw: F) -> F:
        PANELS[name] = draw
        return draw

    return register


def action(name: str, *, anyone: bool = False, large: bool = False) -> Callable[[F], F]:
    """Unless it is open to `anyone`, only a facilitator may call it, or sees its buttons.

    A `large` one takes files up to `MAX_UPLOAD_BYTES`.
    """

    def register(act: F) -> F:
        if anyone:
            OPEN_ACTIONS.add(name)
        if large:
            LARGE_ACTIONS.add(name)
        ACTIONS[name] = act
        return act

    return register


@action("forget", anyone=True)
def _forget(prefix: Target) -> Reply:
    """Closes a form."""
    return Reply(forget=(prefix,))


def page_of(exhibit: Any) -> dict[str, Any]:
    """Dash's record of the page that a chart or a table belongs to."""
    page: dict[str, Any] = dash.page_registry[exhibit.draw.__module__]
    return page


def data(**values: object) -> dict[str, Any]:
    """Keyword arguments for data- attributes, which the page's script reads."""
    return {f"data-{name}": str(value) for name, value in values.items()}


def aria(**values: object) -> dict[str, Any]:
    return {f"aria-{name}": str(value) for name, value in values.items()}


def panel_slot(name: str, css: str = "", *, live: bool = False) -> html.Div:
    """A `live` panel shows results, so it is dimmed while they are out of date."""
    css = f"{css} live" if live else css
    return html.Div(id={"panel": name}, className=css, **data(slot=name))


def shown_when(choice: str, value: str, options: Sequence[str], *content: Children) -> html.Div:
    """Shown and drawn only while a choice has this value. It starts on the first of `options`."""
    when = data(when=choice, value=value, options=" ".join(options))
    return html.Div(content, hidden=value != options[0], **when)


def caption(
    kind: str,
    name: str,
    exhibit: Exhibit,
    formats: Sequence[str],
    brief: bool = False,
    options: str = "",
) -> html.Figcaption:
    """A `brief` one keeps how to read it in its menu, where the panel named `options` is too."""
    title = _(exhibit.title)
    heading = html.Div(title, className="finding")
    if exhibit.finding:
        heading = panel_slot(FINDING + name, "finding", live=True)
        heading.children = title
    reading = html.P(linked(_(exhibit.reading)), className="muted") if exhibit.reading else None
    downloads = [
        html.Button(
            form.upper(),
            className="quiet small",
            **data(download=kind, target=f"{name}.{form}"),
            **aria(label=_("Download {title} as {format}", title=title, format=form.upper())),
        )
        for form in formats
    ]
    explain = aria(label=_("Explain the terms in {title}", title=title)) | data(terms="")
    others: list[Children] = [
        html.Button(_("Explain the terms"), className="quiet small", **explain)
    ]
    if kind == "chart":
        link = f"/present?chart={name}"
        others.append(dcc.Link(_("Show large"), href=link, className="button quiet small large"))
    items = [
        reading if brief else None,
        panel_slot(options, "options") if options else None,
        html.Div([html.Span(_("Download"), className="label"), *downloads], className="row"),
        html.Div(others, className="row"),
    ]
    summary = html.Summary("⋯", **aria(label=_("Menu of {title}", title=title)))
    menu = html.Details([summary, html.Div(items)], className="menu dots")
    words = html.Div([heading, None if brief else reading])
    return html.Figcaption([words, menu if exhibit.exportable else None])


def plotly_loader() -> html.Div:
    """Dash fetches Plotly only for a page with a chart, and downloads need it."""
    return html.Div(dcc.Graph(figure=_BLANK, config=_CONFIG), hidden=True)


def chart_slot(
    name: str, height: int = 0, *, brief: bool = False, options: str = ""
) -> html.Figure:
    """`height` is in pixels on a 720-pixel screen. With none, the chart fills what is left."""
    described = CHARTS[name]
    return html.Figure(
        [
            caption("chart", name, described, ("png", "svg", "pdf"), brief, options),
            html.Div(
                dcc.Graph(id={"chart": name}, figure=_BLANK, config=_CONFIG, responsive=False),
                className="canvas live",
                **data(slot=name, height=height),
            ),
        ],
        className="chart",
        hidden=described.applies is not always,
    )
