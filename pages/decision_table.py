"""Decision tables: the chance of each outcome, by constant catch and year."""

import dash
from dash import html

from mse_app.compute.jobs.advice import through_queue
from mse_app.features.decide import advising
from mse_app.figures.advice import status_figure
from mse_app.figures.parts.results import Entry
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.i18n import _
from mse_app.tables.advice import all_criteria_table, criterion_text, named_rows, probability_table
from mse_app.tables.table import Table
from mse_app.ui import controls, doubts, widgets
from mse_app.ui.layout import more_settings, sidebar
from mse_app.ui.screen import Screen
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, chart, chart_slot, panel, panel_slot
from mse_app.ui.tables import table, table_slot
from mse_app.wording import quantity
from mse_core.advice import decision
from mse_core.advice.criteria import CRITERIA, Criterion
from mse_core.messages import N_

dash.register_page(
    __name__,
    path="/decision-table",
    name=N_("Decision table"),
    order=74,
    tab="advice",
    tab_name=N_("Advice"),
)

_LONGEST = 50


def layout(**_query: object) -> Children:
    every = widgets.download_button(
        _("All seven tables for Excel"), "table", "decision-tables.xlsx", "quiet small"
    )
    left = [
        panel_slot("decision-controls"),
        more_settings("decision-more"),
        chart_slot("present-status", 150, titled=False),
        every,
    ]
    right = [
        panel_slot("largest-catch", live=True),
        table_slot("decision-table"),
        panel_slot("decision-reading"),
    ]
    return frame(__name__, sidebar(left, right), bar="advice-bar")


def _criterion(screen: Screen) -> Criterion:
    return CRITERIA[screen.view.one("table.criterion", CRITERIA)]


def _years(screen: Screen) -> range:
    first = screen.stock.last_year + 1
    horizon = screen.view.whole("table.horizon", decision.DEFAULT_HORIZON, 1, _LONGEST)
    return range(first, first + horizon + 1)


def _goal(screen: Screen) -> tuple[float, int]:
    years = _years(screen)
    probability = screen.view.number("table.probability", 0.9)
    return probability, screen.view.whole("table.year", years[-1], years[0], years[-1])


def _catch_range(screen: Screen) -> dict[str, float]:
    usual = decision.usual_catches(screen.stock)
    ends = {"first": usual[0], "last": usual[-1], "step": usual[1] - usual[0]}
    return {name: screen.view.number(f"table.{name}", value) for name, value in ends.items()}


def _added(screen: Screen) -> list[Entry]:
    chosen = screen.view.several("table.procedures", [entry.id for entry in screen.entries], [])
    return [entry for entry in screen.entries if entry.id in chosen]


def _found(screen: Screen) -> decision.DecisionTable:
    found = screen.once(
        "decision table",
        lambda: decision.decision_table(
            screen.stock,
            screen.scenarios,
            through_queue(lambda jobs: screen.whole(*jobs), advising.futures(screen), screen.seed),
            decision.catch_steps(**_catch_range(screen)),
            len(_years(screen)) - 1,
            [str(entry.procedure) for entry in _added(screen)],
        ),
    )
    names = [quantity(screen.stock, catch, "stock") for catch in found.catches]
    names += [entry.name for entry in _added(screen)]
    for name, (_cell, row) in zip(names, named_rows(found, _added(screen)), strict=True):
        doubts.add(screen, name, found.doubts[row])
    return found


def _about(screen: Screen) -> str:
    return advising.futures_caption(screen, _years(screen)[0], _years(screen)[-1])


@panel("decision-controls")
def _controls(screen: Screen) -> Children:
    years, (probability, year) = _years(screen), _goal(screen)
    events = {name: _(criterion.label) for name, criterion in CRITERIA.items()}
    procedures = {entry.id: entry.name for entry in screen.entries}
    added = [entry.id for entry in _added(screen)]
    return [
        widgets.select("table.criterion", _("The chance that…"), events, _criterion(screen).name),
        widgets.slider(
            "table.probability",
            _("How sure we want to be"),
            probability,
            (0.5, 0.99, 0.01),
            unit="%",
            scale=100,
        ),
        widgets.slider("table.year", _("Year"), year, (years[0], years[-1], 1)),
        html.Div(
            widgets.multi_select(
                "table.procedures", _("Add procedures as rows"), procedures, added
            ),
            className="row",
        ),
    ]


@panel("decision-more")
def _more(screen: Screen) -> Children:
    labels = (_("Smallest catch"), _("Largest catch"), _("Step"))
    boxes = [
        widgets.number_box(f"table.{name}", value, label=label, min=0)
        for (name, value), label in zip(_catch_range(screen).items(), labels, strict=True)
    ]
    ahead = widgets.slider(
        "table.horizon", _("Years ahead"), len(_years(screen)) - 1, (1, _LONGEST, 1)
    )
    return [html.Div(boxes, className="row"), ahead]


@panel("decision-reading")
def _reading(screen: Screen) -> Children:
    return controls.reading_warning(screen, _added(screen))


@panel("largest-catch")
def _largest(screen: Screen) -> Children:
    stock, found, criterion = screen.stock, _found(screen), _criterion(screen)
    probability, year = _goal(screen)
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
        words += " " + _(
            "In scenario {scenario} alone it is {chance}.",
            scenario=scenario,
            chance=quantity(stock, worst, "%"),
        )
    amount = quantity(stock, catch, "stock")
    return widgets.headline(
        _("Largest catch that keeps this probability: {catch}", catch=amount), words
    )


@table("decision-table", N_("Decision table"), simulated=False, about=_about)
def _table(screen: Screen) -> Table:
    found, year = _found(screen), _goal(screen)[1]
    return probability_table(screen.stock, found, _added(screen), _criterion(screen), year)


@table(
    "decision-tables",
    N_("All seven decision tables"),
    simulated=False,
    about=_about,
    printable=False,
)
def _all(screen: Screen) -> Table:
    return all_criteria_table(screen.stock, _found(screen), _added(screen))


@chart(
    "present-status",
    N_("The stock now"),
    N_("The thick bar holds half of the futures, and the thin one 9 in 10."),
    simulated=False,
    about=_about,
)
def _status(screen: Screen, canvas: Canvas) -> Figure:
    return status_figure(screen.stock, _found(screen), canvas)
