"""The frame around every page: tabs, the scenario bar, and the line that tells what is going on."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import dcc, html

from mse_app.i18n import LANGUAGES, _, language, ngettext
from mse_app.ui import doubts, widgets
from mse_app.ui.banners import banners
from mse_app.ui.selection import Futures, Scenarios, Years, weight_boxes
from mse_app.ui.slots import Children, aria, data, panel, panel_slot
from mse_app.ui.terms import terms_for_script
from mse_app.ui.view import View
from mse_app.wording import period_text
from mse_app.workshop.database import Seat
from mse_core.messages import N_
from mse_core.stock.description import Stock

_SEA = ("#e7f2fa", "#d0e4f3", "#a1c8e8", "#6faadd", "#4891d3", "#2f82cd", "#0b62a4", "#0a548d")


def app_layout() -> Children:
    theme = {
        "primaryColor": "sea",
        "colors": {"sea": [*_SEA, "#094676", "#07375d"]},
        "fontFamily": "inherit",
        "respectReducedMotion": True,
    }
    # Setting its `href` is how `assets/actions.js` moves to another page.
    address = dcc.Location(id="address", refresh="callback-nav")
    return dmc.MantineProvider(
        [address, dash.page_container], theme=theme, forceColorScheme="light"
    )


def frame(
    module: str,
    *content: Children,
    bar: str | None = "bar",
    extra: Children = None,
    choose: Mapping[str, object] | None = None,
    watching: bool | Sequence[str] = False,
    as_projector: bool = False,
) -> Children:
    """The page that a module registered. Its slots are filled by one callback, in `draw.py`.

    Pages that share a `tab` are its parts, and the first gives it its `tab_name`. `bar` names
    the panel in the menu at the top: "bar", or "period-bar" to offer the period and weights too.
    `extra` goes beside it. `choose` sets choices on arrival. A `watching` page redraws when
    others contribute: always, or while one of the switches that it names is on. One drawn
    `as_projector` has the facilitator's choices for everyone.
    """
    name = module.rpartition(".")[2]
    pages = sorted(
        (p for p in dash.page_registry.values() if p.get("tab")), key=itemgetter("order")
    )
    here = dash.page_registry[module]
    groups = {tab: list(parts) for tab, parts in groupby(pages, itemgetter("tab"))}
    tabs = [
        _link(first.get("tab_name", first["name"]), first["path"], tab == here.get("tab"))
        for tab, (first, *_others) in groups.items()
    ]
    links = [_link(p["name"], p["path"], p is here) for p in groups.get(here.get("tab"), [])]
    parts = html.Nav(links, className="parts", **aria(label=_("Parts of this tab")))
    title = _(here.get("name", ""))
    others = {code: name for code, name in LANGUAGES.items() if code != language()}
    tools = [
        html.Button(_("Tour"), **data(tour="start")),
        dcc.Link(_("Glossary"), href="/glossary"),
        *(html.Button(name, lang=code, **data(language=code)) for code, name in others.items()),
    ]
    page = {
        "title": title,
        "language": language(),
        "choose": choose or {},
        "watching": watching,
        "as_projector": as_projector,
        "path": here.get("tab") and here["path"],
        "words": _script_words(),
        "terms": terms_for_script(),
    }
    header = html.Header(
        [
            html.Div([html.B("MSE Workshop"), panel_slot("stock-title")], className="brand"),
            _phone_tabs(here["path"]),
            html.Nav(tabs, className="tabs", **aria(label=_("Tabs"))),
            html.Div(tools, className="tools"),
        ]
    )
    status = html.Div(
        [html.Span(id="status-text"), html.Progress(id="status-bar", **aria(label=_("Progress")))],
        className="status",
        role="status",
    )
    return html.Div(
        [
            header,
            html.Main(
                [
                    html.H1(title, className="unseen"),
                    html.Div(
                        [
                            parts if len(links) > 1 else None,
                            extra,
                            _settings(bar) if bar else None,
                            panel_slot("seat", "row seat"),
                            status,
                        ],
                        className="bar",
                    ),
                    html.Div(id="alert", role="alert"),
                    panel_slot("banners"),
                    *content,
                    panel_slot(doubts.SLOT, "doubts", live=True),
                ]
            ),
            html.Div(id="notice", role="status"),
            dcc.Store(id="page", data=page),
            *(dcc.Store(id=store) for store in ("wanted", "drawn", "waiting", "progress", "ended")),
        ],
        **data(page=name),
    )


def sidebar(controls: list[Children], outcome: list[Children], css: str = "") -> Children:
    columns = [html.Div(controls, className="tuning"), html.Div(outcome)]
    return html.Div(columns, className=f"sidebar {css}")


def folded(summary: str, *content: Children) -> Children:
    """Out of sight at first. Results in it are drawn only while it is open."""
    return html.Details([html.Summary(summary), *content], className="more")


def under_chart(panel: str, *, live: bool = False) -> Children:
    """A panel for which a chart that fills the screen leaves room."""
    return html.Div(panel_slot(panel, live=live), className="under-chart", **data(below=""))


def more_settings(panel: str, *content: Children) -> Children:
    return folded(_("More settings"), panel_slot(panel), *content)


def tour_step(place: int, text: str) -> dict[str, Any]:
    """Keyword arguments that make an element of the home page a stop on the tour."""
    return data(stop=place, says=text)


def _settings(panel: str) -> Children:
    summary = html.Summary(
        [html.Span(_("Settings"), className="name"), panel_slot(f"{panel}-summary")]
    )
    return html.Details([summary, panel_slot(panel)], className="menu settings")


def _phone_tabs(path: str) -> Children:
    """What a participant does. The six tabs are behind the last button."""
    links = [_link(N_("Try"), "/", path == "/"), _link(N_("Vote"), "/poll", path == "/poll")]
    more = html.Button("☰", **data(tabs=""), **aria(label=_("All tabs"), expanded="false"))
    follow = panel_slot("follow")
    return html.Nav([*links, follow, more], className="phone", **aria(label=_("Taking part")))


def _link(name: str, path: str, here: bool) -> Children:
    return dcc.Link(_(name), href=path, className="here" if here else "")


@panel("stock-title")
def _stock_title(stock: Stock) -> Children:
    return _(stock.title)


@panel("seat")
def _seat(seat: Seat, view: View) -> Children:
    stressed = widgets.button(_("Under stress ✕"), "forget", "stress.everywhere", "small caution")
    follow = widgets.switch("my.follow", _("Follow"), view.flag("my.follow"))
    return [stressed] * view.flag("stress.everywhere") + [follow] * (not seat.facilitator)


@panel("follow")
def _follow(seat: Seat, view: View) -> Children:
    if seat.code is None:
        return dcc.Link(_("Join"), href="/room")
    on = aria(pressed=str(view.flag("my.follow")).lower())
    return None if seat.facilitator else widgets.button(_("Follow"), "follow", **on)


panel("banners")(banners)


def bar_controls(view: View, scenarios: Scenarios, futures: Futures) -> list[Children]:
    return [*scenarios.chips(), futures.picker()]


def bar_summary(scenarios: Scenarios, futures: Futures) -> str:
    names = scenarios.names
    many = ngettext("{count} scenario", "{count} scenarios", len(names))
    count = ngettext("{count} future", "{count} futures", futures.count)
    if scenarios.grid:
        return _("{scenarios} × {futures}", scenarios=many, futures=count)
    return f"{', '.join(names) if len(names) < 4 else many} · {count}"


panel("bar")(bar_controls)
panel("bar-summary")(bar_summary)


@panel("period-bar")
def _period_bar(view: View, scenarios: Scenarios, futures: Futures, years: Years) -> Children:
    *chips, count = bar_controls(view, scenarios, futures)
    label = html.Span(_("Weight of each scenario"), className="label")
    boxes = [label, *weight_boxes(view, "weight", scenarios.chosen)]
    weights = html.Div(boxes, className="row weights") if len(boxes) > 2 else None
    return [*chips, weights, html.Div([count, *years.picker()], className="row")]


@panel("period-bar-summary")
def _period_summary(stock: Stock, scenarios: Scenarios, futures: Futures, years: Years) -> str:
    parts = [bar_summary(scenarios, futures), period_text(stock, years.period)]
    weighted = (
        len(set(scenarios.pool.weights.values())) > 1
        or scenarios.pool.scenarios != scenarios.in_use
    )
    return " · ".join(parts + [_("weighted")] * weighted)


def _script_words() -> dict[str, str]:
    """What the browser's script may need to say when it cannot ask the server."""
    return {
        "updating": _("Updating…"),
        "working": _("Simulating…"),
        "close": _("Close"),
        "next": _("Next"),
        "tour": _("Tour"),
        "glossary": _("Glossary"),
        "drawing": _("Drawing figures:"),
        "sending": _("Sending the files:"),
        "reading": _("Reading the files…"),
        "ready": _("Up to date"),
        "stopped": _("Not up to date"),
        "offline": _(
            "The server is not answering, so the figures may be out of date. "
            "Trying again… If this goes on, check the network and that the server is running."
        ),
        "busy": _("Server busy…"),
        "silent": _(
            "No answer has come for a while, so the figures may be out of date. The server may be "
            "very busy, or out of reach. Still trying…"
        ),
        "fault": _("The server answered with an error. Its log has the details."),
        "unsent": _("The server did not answer, so that may not have been done. Please try again."),
    }
