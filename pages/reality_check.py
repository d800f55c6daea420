"""Did the world stay inside the simulations? Later observations against the projected range."""

from typing import Any

import dash
from dash import html

from mse_app.features.reality_check import findings, later
from mse_app.features.reality_check.findings import LaterCheck
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.figures.projected_range import check_figure
from mse_app.findings.past import largest_gap, scenarios_borne_out
from mse_app.i18n import _
from mse_app.tables import reality_check as tables
from mse_app.tables.table import Table
from mse_app.ui import widgets
from mse_app.ui.selection import Scenarios, Stresses, weight_boxes
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, Reply, action, chart, chart_slot, panel, panel_slot
from mse_app.ui.tables import table, table_slot
from mse_app.ui.terms import linked
from mse_app.ui.view import View
from mse_app.wording import quantity
from mse_app.workshop.database import Seat
from mse_app.workshop.document import Workshop
from mse_core.messages import N_
from mse_core.stock.description import Stock
from mse_core.stock.stress import STRESSES

dash.register_page(
    __name__, path="/reality-check", name=N_("Reality check"), order=12, tab="scenarios"
)

_CHECKED: dict[str, Any] = {
    "simulated": False,
    "about": findings.caption,
    "applies": findings.has_later,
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
def _verdict(seat: Seat, workshop: Workshop, stock: Stock, later_check: LaterCheck) -> Children:
    question = html.P(_("Did the world stay inside the simulations?"), className="question")
    if not findings.has_later(workshop):
        return [question, *_invitation(seat, workshop, stock)]
    check = later_check.found
    return [
        question,
        widgets.headline(*tables.verdict(stock, check)),
        *(html.P(text, className="warning") for text in later_check.warnings),
    ]


def _invitation(seat: Seat, workshop: Workshop, stock: Stock) -> list[Children]:
    headline = widgets.headline(
        _("Nothing has been added since {year}", year=stock.last_year),
        _("Later surveys show whether the scenarios still describe the stock."),
    )
    if not seat.facilitator:
        return [headline, html.P(_("The facilitator can add later years."))]
    buttons = html.Div(later.later_buttons(workshop), className="row")
    return [headline, html.P(later.columns_text(stock)), buttons]


@panel("check-chances")
def _chances(
    workshop: Workshop, stock: Stock, stresses: Stresses, later_check: LaterCheck
) -> Children:
    if not findings.has_later(workshop):
        return None
    check = later_check.found
    first, *others = (html.P(linked(text)) for text in tables.remarks(stock, check))
    untried = tables.rests_on_noise(check) and _NOISE not in stresses.applied
    button = widgets.button(_("Try a noisier survey"), "try-noise", css="quiet small")
    return [first, button if untried else None, *others]


@action("try-noise", anyone=True)
def _try_noise() -> Reply:
    """That one stress test, on every tab. The bar at the top says so, and takes it off again."""
    switches = {f"stress.{name}.on": name == _NOISE for name in STRESSES}
    return Reply(choose=switches | {"stress.everywhere": True})


@panel("check-controls")
def _controls(
    view: View, workshop: Workshop, stock: Stock, scenarios: Scenarios, later_check: LaterCheck
) -> Children:
    if not findings.has_later(workshop):
        return None
    levels = {text: quantity(stock, float(text), "%") for text in findings.LEVEL_OPTIONS}
    level = widgets.select(findings.LEVEL_CHOICE, _("Range"), levels, str(later_check.level))
    boxes = weight_boxes(view, findings.WEIGHT_CHOICE, scenarios.chosen)
    weights = [html.Span(_("Weights"), className="label"), html.Div(boxes, className="row")]
    return [
        html.Div(level, className="row apart"),
        html.Div(weights) if len(boxes) > 1 else None,
        html.Div(later.later_buttons(workshop), className="row"),
        html.Small(findings.source_text(findings.later_years(workshop)), className="source"),
    ]


def _together_finding(stock: Stock, later_check: LaterCheck) -> str:
    return largest_gap(stock, later_check.found)


@chart("check", N_("Later observations"), _READING, finding=_together_finding, **_CHECKED)
def _together(stock: Stock, later_check: LaterCheck, canvas: Canvas) -> Figure:
    check, past = later_check.found, 2 if canvas.narrow else 5
    return check_figure(stock, {"": check.together}, check.level, canvas, past_years=past)


def _each_finding(later_check: LaterCheck) -> str:
    return scenarios_borne_out(later_check.found)


@chart(
    "check-each", N_("Later observations, by scenario"), _READING, finding=_each_finding, **_CHECKED
)
def _each(stock: Stock, scenarios: Scenarios, later_check: LaterCheck, canvas: Canvas) -> Figure:
    check = later_check.found
    each = {pool.title: check.scenarios[pool.name] for pool in scenarios.each}
    return check_figure(stock, each, check.level, canvas, past_years=0)


@table("check-values", N_("Observed and projected"), **_CHECKED)
def _values(stock: Stock, later_check: LaterCheck) -> Table:
    return tables.values_table(stock, later_check.found)


@table("check-scenarios", N_("Could it be luck?"), **_CHECKED)
def _scenarios(stock: Stock, later_check: LaterCheck) -> Table:
    return tables.scenarios_table(stock, later_check.found)


def _source(workshop: Workshop) -> str:
    return findings.source_text(findings.later_years(workshop))


@table("later-years", N_("Later years"), simulated=False, about=_source, applies=findings.has_later)
def _data(workshop: Workshop, stock: Stock) -> Table:
    return tables.later_table(stock, findings.later_years(workshop))
