"""The frame around every page: tabs, the scenario bar, and the line that tells what is going on."""

import dash
import dash_mantine_components as dmc
from dash import dcc, html

from mse_app.i18n import _, number
from mse_app.web import controls, widgets
from mse_app.web.screen import REPLICATE_CHOICES, Screen
from mse_app.web.slots import Children, aria, data, panel, panel_slot
from mse_app.wording import scenario_text

_SEA = ("#e7f2fa", "#d0e4f3", "#a1c8e8", "#6faadd", "#4891d3", "#2f82cd", "#0b62a4", "#0a548d")


def app_layout() -> Children:
    theme = {
        "primaryColor": "sea",
        "colors": {"sea": [*_SEA, "#094676", "#07375d"]},
        "fontFamily": "inherit",
        "respectReducedMotion": True,
    }
    return dmc.MantineProvider(dash.page_container, theme=theme, forceColorScheme="light")


def frame(name: str, *content: Children, bar: str | None = "bar") -> Children:
    """A page. Its slots are filled by one callback, in `draw.py`.

    `bar` names the panel at its top: "bar", or "period-bar" to offer the period as well.
    """
    pages = [page for page in dash.page_registry.values() if page.get("tab")]
    tabs = [
        dcc.Link(
            _(page["name"]), href=page["path"], className="here" if page["tab"] == name else ""
        )
        for page in pages
    ]
    title = next((_(page["name"]) for page in pages if page["tab"] == name), "")
    header = html.Header(
        [
            html.Div([html.B("MSE Workshop"), panel_slot("stock-title")], className="brand"),
            html.Nav(tabs, **aria(label=_("Tabs"))),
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
                    html.Div([panel_slot(bar, "row") if bar else None, status], className="bar"),
                    html.Div(id="alert", role="alert"),
                    *content,
                ]
            ),
            html.Div(id="notice", role="status"),
            dcc.Store(id="page", data={"name": name, "title": title, "words": _script_words()}),
            *(dcc.Store(id=store) for store in ("wanted", "drawn", "waiting", "progress", "ended")),
        ],
        **data(page=name),
    )


@panel("stock-title")
def _stock_title(screen: Screen) -> Children:
    return _(screen.stock.title)


@panel("bar")
def _bar(screen: Screen) -> Children:
    names = {scenario.name: scenario.name for scenario in screen.all_scenarios}
    hints = {scenario.name: scenario_text(scenario) for scenario in screen.all_scenarios}
    counts = {str(count): number(count) for count in REPLICATE_CHOICES}
    return [
        widgets.chips("scenarios", _("Scenarios"), names, screen.scenario_names, hints),
        widgets.select("replicates", _("Futures"), counts, str(screen.replicates)),
    ]


@panel("period-bar")
def _period_bar(screen: Screen) -> Children:
    return [*_bar(screen), *controls.period_picker(screen)]


def _script_words() -> dict[str, str]:
    """What the browser's script may need to say when it cannot ask the server."""
    return {
        "updating": _("Updating…"),
        "working": _("Simulating…"),
        "ready": _("Up to date"),
        "stopped": _("Not up to date"),
        "offline": _(
            "The server is not answering, so the figures may be out of date. "
            "Trying again… If this goes on, check the network and that the server is running."
        ),
        "unsent": _("The server did not answer, so that may not have been done. Please try again."),
    }
