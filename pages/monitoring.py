"""Did the world stay inside the simulations? Later observations against the projected range."""

from typing import Any

import dash
from dash import html

from mse_app.features.decide import scoring as deciding
from mse_app.features.reality_check import findings as monitoring
from mse_app.features.reality_check import later
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.figures.projected_range import check_figure
from mse_app.i18n import _
from mse_app.tables import verdict as tables
from mse_app.tables.table import Table
from mse_app.ui import widgets
from mse_app.ui.screen import Screen
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, Reply, action, chart, chart_slot, panel, panel_slot
from mse_app.ui.tables import table, table_slot
from mse_app.ui.terms import linked
from mse_app.wording import quantity, scenario_text
from mse_core.messages import N_
from mse_core.stock.stress import STRESSES

dash.register_page(
    __name__, path="/reality-check", name=N_("Reality check"), order=53, tab="projections"
)

_CHECKED: dict[str, Any] = {
    "simulated": False,
    "about": monitoring.caption,
    "applies": monitoring.has_later,
}
_NOISE = "noisy-survey"
_READING = N_("Bars are projected under the real catches. Markers were observed.")


def layout(**_query: object) -> Children:
    beside = [panel_slot("check-chances", live=True), panel_slot("check-controls")]
    return frame(
        __name__,
        panel_slot("later-form"),
        panel_slot("check-verdict", "verdict", live=True),
        html.Div([chart_slot("check", 440), html.Div(beside)], className="wide-and-narrow"),
        table_slot("check-values"),
        chart_slot("check-each", 300),
        table_slot("check-scenarios"),
        table_slot("later-years"),
        panel_slot("later-list"),
        bar="advice-bar",
    )


panel("later-form")(later.later_form)
panel("later-list")(later.later_list)


@panel("check-verdict")
def _verdict(screen: Screen) -> Children:
    question = html.P(_("Did the world stay inside the simulations?"), className="question")
    if not monitoring.has_later(screen):
        return [question, *_invitation(screen)]
    check = monitoring.check(screen)
    return [
        question,
        widgets.headline(*tables.verdict(screen.stock, check)),
        *(html.P(text, className="warning") for text in monitoring.warnings(screen)),
    ]


def _invitation(screen: Screen) -> list[Children]:
    headline = widgets.headline(
        _("Nothing has been added since {year}", year=screen.stock.last_year),
        _("Later surveys show whether the scenarios still describe the stock."),
    )
    if not screen.seat.facilitator:
        return [headline, html.P(_("The facilitator can add later years."))]
    buttons = html.Div(later.later_buttons(screen), className="row")
    return [headline, html.P(later.columns_text(screen)), buttons]


@panel("check-chances")
def _chances(screen: Screen) -> Children:
    if not monitoring.has_later(screen):
        return None
    check = monitoring.check(screen)
    first, *others = (html.P(linked(text)) for text in tables.remarks(screen.stock, check))
    untried = tables.rests_on_noise(check) and _NOISE not in screen.applied_stresses
    button = widgets.button(_("Try a noisier survey"), "try-noise", css="quiet small")
    return [first, button if untried else None, *others]


@action("try-noise", anyone=True)
def _try_noise(_screen: Screen, _target: str) -> Reply:
    """That one stress test, on every tab. The bar at the top says so, and takes it off again."""
    switches = {f"stress.{name}.on": name == _NOISE for name in STRESSES}
    return Reply(choose=switches | {"stress.everywhere": True})


@panel("check-controls")
def _controls(screen: Screen) -> Children:
    if not monitoring.has_later(screen):
        return None
    levels = {text: quantity(screen.stock, float(text), "%") for text in monitoring.LEVEL_OPTIONS}
    level = widgets.select(
        monitoring.LEVEL_CHOICE, _("Range"), levels, str(monitoring.level(screen))
    )
    boxes = deciding.weight_boxes(screen, monitoring.WEIGHT_CHOICE, screen.scenario_names)
    weights = [html.Span(_("Weights"), className="label"), html.Div(boxes, className="row")]
    return [
        html.Div(level, className="row apart"),
        html.Div(weights) if len(boxes) > 1 else None,
        html.Div(later.later_buttons(screen), className="row"),
        html.Small(monitoring.source_text(monitoring.later_years(screen)), className="source"),
    ]


@chart("check", N_("Later observations"), _READING, **_CHECKED)
def _together(screen: Screen, canvas: Canvas) -> Figure:
    check, past = monitoring.check(screen), 2 if canvas.narrow else 5
    return check_figure(screen.stock, {"": check.together}, check.level, canvas, past_years=past)


@chart("check-each", N_("Later observations, by scenario"), _READING, **_CHECKED)
def _each(screen: Screen, canvas: Canvas) -> Figure:
    check = monitoring.check(screen)
    findings = {scenario_text(s): check.scenarios[s.name] for s in screen.scenarios}
    return check_figure(screen.stock, findings, check.level, canvas, past_years=0)


@table("check-values", N_("Observed and projected"), **_CHECKED)
def _values(screen: Screen) -> Table:
    return tables.values_table(screen.stock, monitoring.check(screen))


@table("check-scenarios", N_("Could it be luck?"), **_CHECKED)
def _scenarios(screen: Screen) -> Table:
    return tables.scenarios_table(screen.stock, monitoring.check(screen))


@table(
    "later-years",
    N_("Later years"),
    simulated=False,
    about=lambda screen: monitoring.source_text(monitoring.later_years(screen)),
    applies=monitoring.has_later,
)
def _data(screen: Screen) -> Table:
    return tables.later_table(screen.stock, monitoring.later_years(screen))
