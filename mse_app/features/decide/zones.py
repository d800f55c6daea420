"""The form for a workshop's limit and target, and the agencies' starting sets."""

from typing import get_args

import numpy as np
from dash import html

from mse_app.figures.parts.style import ZONES
from mse_app.i18n import _
from mse_app.tables.listing import range_cell
from mse_app.tables.table import Cell, Table
from mse_app.ui import widgets
from mse_app.ui.asker import Editor
from mse_app.ui.selection import Scenarios
from mse_app.ui.slots import Children, Provided, Reply, Target, action, aria
from mse_app.ui.terms import linked
from mse_app.ui.view import View
from mse_app.wording import objective_text, period_text
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import Aim, present
from mse_app.zone_words import zones_text
from mse_core.messages import N_, InputError, check_name
from mse_core.numerics.rounding import significant
from mse_core.operating.model import operating_model
from mse_core.performance.conventions import CONVENTIONS, UNCHECKED, Convention, is_unchecked
from mse_core.performance.period import Period
from mse_core.stock.description import Stock
from mse_core.stock.zones import CROSSED, Basis, Zones

_POINTS = {"limit": N_("Limit: Critical under"), "target": N_("Target: Healthy over")}


class ZonesForm(Provided):
    """Its choices are under `zones.`. Each basis has its own, so that 40% never becomes 0.4 t."""

    view: View
    stock: Stock

    def draw(self) -> Children:
        bases = {"bmsy": _("% of BMSY"), "b0": _("% of unfished")}
        bases["biomass"] = _(self.stock.spawning_label)
        rows = []
        for point, label in _POINTS.items():
            basis = self._basis(point)
            scale, choice = 1 if basis == "biomass" else 100, f"zones.{point}.{basis}"
            box = widgets.number_box(choice, self._value(point), scale=scale, label=_(label), min=0)
            named = aria(label=_("Unit of “{name}”", name=_(label)))
            unit = widgets.select(f"zones.{point}_basis", "", bases, basis, **named)
            rows.append(html.Div([box, unit], className="row"))
        return [
            html.P(linked(_("In use: {zones}", zones=zones_text(self.stock)))),
            html.Div(
                [*rows, widgets.button(_("Save these zones"), "save-zones")], className="leads"
            ),
        ]

    @property
    def zones(self) -> Zones:
        if min(map(self._value, _POINTS)) <= 0:
            raise InputError("The limit and the target must be above 0.")
        bases = {f"{point}_basis": self._basis(point) for point in _POINTS}
        return Zones.parse(bases | {point: self._value(point) for point in _POINTS})

    def _basis(self, point: str) -> str:
        usual = getattr(self.stock.zones, f"{point}_basis")
        return self.view.one(f"zones.{point}_basis", get_args(Basis), usual)

    def _value(self, point: str) -> float:
        """On another basis, it starts from where it is in the first scenario."""
        stock, basis = self.stock, self._basis(point)
        usual = getattr(stock.zones, point)
        if basis != getattr(stock.zones, f"{point}_basis"):
            model = operating_model(stock, stock.scenarios[0])
            base = getattr(model.reference_points, basis, 1) or 1
            usual = significant(model.zone_edges[point == "target"] / base, 2)
        return self.view.number(f"zones.{point}.{basis}", usual)


def zones_form(form: ZonesForm) -> Children:
    return form.draw()


def zones_table(stock: Stock, scenarios: Scenarios) -> Table:
    """Where the limit and target lie in each scenario, and where the stock stands."""
    rows, crossed = [], []
    for pool in scenarios.each:
        models = [operating_model(stock, scenario) for scenario in pool.scenarios]
        now = np.array([model.spawning_biomass[-1] for model in models])
        b0, bmsy = np.array([(m.reference_points.b0, m.reference_points.bmsy) for m in models]).T
        zones = ", ".join(
            _(ZONES[zone][0]) for zone in np.unique(stock.zones.zone_of(now, b0, bmsy))
        )
        cells = [range_cell(edge, "") for edge in zip(*(m.zone_edges for m in models), strict=True)]
        rows.append([Cell(pool.name), *cells, range_cell(now.tolist(), "", zones)])
        crossed += [model.scenario.name for model in models if model.zones_cross]
    titles = _("Limit"), _("Target"), _("Stock in {year}", year=stock.last_year)
    header = [_("Scenario"), *(f"{title} ({_(stock.spawning_label)})" for title in titles)]
    warning = _(CROSSED, names=", ".join(crossed))
    return Table(header, rows, warning * bool(crossed))


def convention_cards(stock: Stock, period: Period) -> Children:
    return [_card(stock, name, one, period) for name, one in CONVENTIONS.items()]


def _card(stock: Stock, name: str, convention: Convention, period: Period) -> Children:
    def button(label: str, act: str) -> Children:
        described = aria(label=f"{label}: {_(convention.title)}")
        return widgets.button(label, act, name, "small quiet", **described)

    goals = [
        html.Li(linked(objective_text(stock, one) + f" ({_(UNCHECKED)})" * is_unchecked(one)))
        for one in convention.objectives_over(period)
    ]
    buttons = [button(_("Use zones"), "use-zones"), button(_("Use objectives"), "use-objectives")]
    more = f"{_(convention.advice)} " + _("Source: {source}.", source=_(convention.source))
    parts = [
        html.H2(_(convention.title)),
        html.Div(buttons, className="buttons"),
        html.Div([html.P(zones_text(stock, convention.zones)), html.Ol(goals), html.Small(more)]),
    ]
    return html.Section(parts, className="card example")


def _set_zones(editor: Editor, stock: Stock, zones: Zones) -> Reply:
    editor.change(lambda w: w.replace(stock=w.stock.with_parts(zones=zones)))
    notice = _("The zones have changed on every tab. Before: {zones}", zones=zones_text(stock))
    return Reply(forget=("zones.",), notice=notice)


@action("save-zones")
def _save(editor: Editor, stock: Stock, form: ZonesForm) -> Reply:
    return _set_zones(editor, stock, form.zones)


@action("use-zones")
def _use_zones(editor: Editor, stock: Stock, name: Target) -> Reply:
    check_name("example", name, CONVENTIONS)
    return _set_zones(editor, stock, CONVENTIONS[name].zones)


@action("use-objectives")
def _use_objectives(editor: Editor, stock: Stock, period: Period, name: Target) -> Reply:
    check_name("example", name, CONVENTIONS)

    def replaced(workshop: Workshop) -> Workshop:
        for aim in present(workshop.objectives):
            workshop = workshop.put(aim.replace(removed=True))
        for objective in CONVENTIONS[name].objectives_over(period):
            workshop = workshop.put(Aim(serial=workshop.next_serial(Aim), objective=objective))
        return workshop

    editor.change(replaced)
    notice = _(
        "These objectives cover {years}. You can edit them, or bring back the earlier ones.",
        years=period_text(stock, period),
    )
    return Reply(forget=("aim.",), notice=notice, go="/decide")
