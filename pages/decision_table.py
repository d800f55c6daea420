"""Decision tables: the chance of each outcome, by constant catch and year."""

import dash
from dash import html
from werkzeug.utils import cached_property

from mse_app.compute.jobs.advice import through_queue
from mse_app.features.decide.advising import AdviceFutures
from mse_app.figures.advice import status_figure
from mse_app.figures.parts.results import Entry
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.findings.advice import chance_by_catch, critical_now
from mse_app.i18n import _
from mse_app.tables.advice import all_criteria_table, criterion_text, named_rows, probability_table
from mse_app.tables.table import Table
from mse_app.ui import sliders, widgets
from mse_app.ui.doubts import Doubts, reading_warning
from mse_app.ui.results import Jobs
from mse_app.ui.selection import Procedures, Scenarios
from mse_app.ui.shell import frame, more_settings, sidebar
from mse_app.ui.slots import Children, Provided, chart, chart_slot, panel, panel_slot
from mse_app.ui.tables import table, table_slot
from mse_app.ui.view import View
from mse_app.wording import quantity
from mse_core.advice import decision
from mse_core.advice.criteria import Criterion, criteria_for
from mse_core.messages import N_
from mse_core.stock.description import Stock

dash.register_page(
    __name__,
    path="/decision-table",
    name=N_("Decision table"),
    order=63,
    tab="decide",
)

_LONGEST = 50


def layout(**_query: object) -> Children:
    every = widgets.download_button(
        _("All seven tables for Excel"), "table", "decision-tables.xlsx", "quiet small"
    )
    left = [
        panel_slot("decision-controls"),
        more_settings("decision-more"),
        chart_slot("present-status", 150, brief=True),
        every,
    ]
    right = [
        panel_slot("largest-catch", live=True),
        table_slot("decision-table"),
        panel_slot("decision-reading"),
    ]
    return frame(__name__, sidebar(left, right), bar="advice-bar")


class _Question(Provided):
    """The decision table that the choices under `table.` ask for."""

    view: View
    stock: Stock
    scenarios: Scenarios
    procedures: Procedures
    futures: AdviceFutures
    jobs: Jobs
    doubts: Doubts

    @property
    def criterion(self) -> Criterion:
        criteria = criteria_for(self.stock.zones)
        return criteria[self.view.one("table.criterion", criteria)]

    @property
    def years(self) -> range:
        first = self.stock.last_year + 1
        horizon = self.view.whole("table.horizon", decision.DEFAULT_HORIZON, 1, _LONGEST)
        return range(first, first + horizon + 1)

    @property
    def goal(self) -> tuple[float, int]:
        years = self.years
        probability = self.view.number("table.probability", 0.9)
        return probability, self.view.whole("table.year", years[-1], years[0], years[-1])

    @property
    def catch_range(self) -> dict[str, float]:
        usual = decision.usual_catches(self.stock)
        ends = {"first": usual[0], "last": usual[-1], "step": usual[1] - usual[0]}
        return {name: self.view.number(f"table.{name}", value) for name, value in ends.items()}

    @property
    def added(self) -> list[Entry]:
        kept = {entry.id: entry for entry in self.procedures.kept}
        return [kept[chosen] for chosen in self.view.several("table.procedures", kept, [])]

    @property
    def found(self) -> decision.DecisionTable:
        found = self._table
        names = [quantity(self.stock, catch, "stock") for catch in found.catches]
        names += [entry.name for entry in self.added]
        for name, (_cell, row) in zip(names, named_rows(found, self.added), strict=True):
            self.doubts.add(name, found.doubts[row])
        return found

    @cached_property
    def _table(self) -> decision.DecisionTable:
        futures = self.futures
        return decision.decision_table(
            self.stock,
            self.scenarios.in_use,
            through_queue(lambda jobs: self.jobs.whole(*jobs), futures.count, futures.seed),
            decision.catch_steps(**self.catch_range),
            len(self.years) - 1,
            [str(entry.procedure) for entry in self.added],
            list(self.scenarios.weights.values()) if self.scenarios.grid else (),
        )


def _about(question: _Question) -> str:
    return question.futures.caption(question.years)


_ADVICE = {"simulated": False, "about": _about}


@panel("decision-controls")
def _controls(procedures: Procedures, question: _Question) -> Children:
    years, (probability, year) = question.years, question.goal
    events = {
        name: _(criterion.label) for name, criterion in criteria_for(question.stock.zones).items()
    }
    kept = {entry.id: entry.name for entry in procedures.kept}
    added = [entry.id for entry in question.added]
    sure, limits = _("How sure we want to be"), (0.5, 0.99, 0.01)
    rows = widgets.multi_select("table.procedures", _("Add rules as rows"), kept, added)
    return [
        widgets.select("table.criterion", _("The chance that…"), events, question.criterion.name),
        sliders.slider("table.probability", sure, probability, limits, unit="%", scale=100),
        sliders.slider("table.year", _("Year"), year, (years[0], years[-1], 1)),
        html.Div(rows, className="row"),
    ]


@panel("decision-more")
def _more(question: _Question) -> Children:
    labels = (_("Smallest catch"), _("Largest catch"), _("Step"))
    boxes = [
        widgets.number_box(f"table.{name}", value, label=label, min=0)
        for (name, value), label in zip(question.catch_range.items(), labels, strict=True)
    ]
    horizon = len(question.years) - 1
    ahead = sliders.slider("table.horizon", _("Years ahead"), horizon, (1, _LONGEST, 1))
    return [html.Div(boxes, className="row"), ahead]


@panel("decision-reading")
def _reading(scenarios: Scenarios, question: _Question) -> Children:
    return reading_warning(scenarios, question.added)


@panel("largest-catch")
def _largest(stock: Stock, question: _Question) -> Children:
    found, criterion = question.found, question.criterion
    probability, year = question.goal
    catch = found.largest_catch(criterion.name, probability, year)
    chance = quantity(stock, probability if criterion.wanted else 1 - probability, "%")
    goal = {"criterion": criterion_text(criterion), "year": year, "chance": chance}
    if criterion.wanted:
        words = _("{criterion} in {year} must be at least {chance}.", **goal)
    else:
        words = _("{criterion} in {year} must be at most {chance}.", **goal)
    if catch is None:
        return widgets.headline(_("No catch in the table keeps this probability"), words)
    if catch == found.catches[-1]:
        words += " " + _("A catch beyond the table may keep it too.")
    scenario, worst = found.worst(criterion.name, found.catches.index(catch), year)
    if (worst if criterion.wanted else 1 - worst) < probability - 1e-9:
        alone = {
            "scenario": question.scenarios.worded(scenario),
            "chance": quantity(stock, worst, "%"),
        }
        words += " " + _("In scenario {scenario} alone it is {chance}.", **alone)
    amount = quantity(stock, catch, "stock")
    headline = _("Largest catch that keeps this probability: {catch}", catch=amount)
    return widgets.headline(headline, words)


def _table_finding(stock: Stock, question: _Question) -> str:
    return chance_by_catch(stock, question.found, question.criterion, question.goal[1])


@table("decision-table", N_("Decision table"), finding=_table_finding, **_ADVICE)
def _table(stock: Stock, question: _Question) -> Table:
    found, year = question.found, question.goal[1]
    return probability_table(stock, found, question.added, question.criterion, year)


@table("decision-tables", N_("All seven decision tables"), printable=False, **_ADVICE)
def _all(stock: Stock, question: _Question) -> Table:
    return all_criteria_table(stock, question.found, question.added)


def _status_finding(question: _Question) -> str:
    return critical_now(question.found)


@chart(
    "present-status",
    N_("The stock now"),
    N_("The thick bar holds half of the futures, and the thin one 9 in 10."),
    finding=_status_finding,
    **_ADVICE,
)
def _status(stock: Stock, question: _Question, canvas: Canvas) -> Figure:
    return status_figure(stock, question.found, canvas)
