"""Why did the quota change? One future, a year at a time."""

import dash
import numpy as np
from dash import html

from mse_app.compute.jobs.simulation import BLOCK
from mse_app.features.explore.today import rule_values
from mse_app.figures.future import OneFuture, future_figure
from mse_app.figures.parts.results import Entry
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.figures.parts.style import ZONES
from mse_app.figures.rule import rule_figure
from mse_app.i18n import _
from mse_app.limits import MAX_REPLICATES
from mse_app.ui import controls, widgets
from mse_app.ui.screen import Screen
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, Reply, action, chart, chart_slot, panel, panel_slot
from mse_app.wording import quantity, reason_text, scenario_text, status_label
from mse_core.advice.criteria import zone_of
from mse_core.messages import N_
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.model import model_of_replicates
from mse_core.procedure.limits import Reason
from mse_core.stock.scenario import Scenario

dash.register_page(
    __name__, path="/why", name=N_("Why did the quota change?"), order=22, tab="procedures"
)


def layout(**_query: object) -> Children:
    charts = [chart_slot("why", 340), chart_slot("why-rule", 340, titled=False)]
    return frame(
        __name__,
        panel_slot("why-controls", "row"),
        panel_slot("why-year", "row stepper"),
        panel_slot("why-steps", "steps", live=True),
        html.Div(charts, className="wide-and-narrow"),
        bar=None,
    )


def _entry(screen: Screen) -> Entry:
    return controls.chosen_entry(screen, "why.procedure")


def _scenario(screen: Screen) -> Scenario:
    scenarios = {scenario.name: scenario for scenario in screen.all_scenarios}
    return scenarios[screen.view.one("why.scenario", scenarios)]


def _number(screen: Screen) -> int:
    return screen.view.whole("why.future", 1, 1, MAX_REPLICATES)


def _years(screen: Screen) -> tuple[int, int]:
    return screen.stock.last_year + 1, screen.stock.last_year + screen.horizon


def _year(screen: Screen) -> int:
    first, last = _years(screen)
    return screen.view.whole("why.year", min(first + 9, last), first, last)


def _future(screen: Screen) -> OneFuture:
    entry, scenario = _entry(screen), _scenario(screen)
    number = _number(screen)
    results = screen.results(
        [entry],
        [scenario],
        replicates=number,
        first_block=(number - 1) // BLOCK,
        keep_assessments=True,
    )
    run = results.runs[entry.id][scenario.name].select(slice(-1, None))
    own = range(number - 1, number)
    return OneFuture(
        model_of_replicates(screen.stock, scenario, own), run, RandomStreams(screen.seed, own)
    )


def _about(screen: Screen) -> str:
    return _(
        "{name}, in future number {number}, when the quota for {year} is set.",
        name=_entry(screen).name,
        number=_number(screen),
        year=_year(screen),
    )


@panel("why-controls")
def _controls(screen: Screen) -> Children:
    scenarios = {scenario.name: scenario_text(scenario) for scenario in screen.all_scenarios}
    return [
        controls.entry_picker(screen, "why.procedure"),
        widgets.select("why.scenario", _("Scenario"), scenarios, _scenario(screen).name),
        widgets.number_box("why.future", _number(screen), label=_("Future number"), min=1),
    ]


@panel("why-year")
def _stepper(screen: Screen) -> Children:
    return [
        widgets.button(_("◀ Earlier"), "step-year", "back", "quiet"),
        widgets.slider("why.year", _("Year"), _year(screen), (*_years(screen), 1)),
        widgets.button(_("Later ▶"), "step-year", "on"),
    ]


@action("step-year", anyone=True)
def _step(screen: Screen, way: str) -> Reply:
    year = np.clip(_year(screen) + (1 if way == "on" else -1), *_years(screen))
    return Reply(choose={"why.year": int(year)})


def _assessed(future: OneFuture, year: int) -> bool:
    reason = future.run.reason[year - future.run.first_year, 0]
    return reason not in (Reason.AGREED, Reason.NO_ASSESSMENT, Reason.FAILED_FIT)


@panel("why-steps")
def _steps(screen: Screen) -> Children:
    stock, future, year = screen.stock, _future(screen), _year(screen)
    run, procedure = future.run, _entry(screen).procedure
    step, before = year - run.first_year, year - 1 - stock.first_year
    last = run.limit[step - 1, 0] if step else stock.last_catch
    limit, advice = run.limit[step, 0], run.advice[step, 0]

    def amount(value: float, unit: str = "stock") -> str:
        return quantity(stock, value, unit)

    spawning = future.spawning[before]
    zone = zone_of(spawning, run.bmsy)[0]
    truth = _("Zone: {zone}. Nobody can see this.", zone=_(ZONES[zone][0]))
    seen = max(before - int(procedure.values.get("lag", 0)), 0)
    survey, change = future.survey[seen], ""
    if (earlier := future.survey[:seen][np.isfinite(future.survey[:seen])]).size:
        change = _("The one before was {value}.", value=amount(earlier[-1], "survey"))
    size = _("{share} of unfished", share=amount(spawning / run.b0[0], "%"))
    cards = [
        (_("The truth in {year}", year=year - 1), size, truth),
        (
            _("The survey of {year}", year=stock.first_year + seen),
            amount(survey, "survey") if np.isfinite(survey) else _("None"),
            change,
        ),
        (_("The estimate"), *_estimate(screen, future, year)),
        (_("The rule"), *_rule(screen, future, year)),
        (
            _("The quota for {year}", year=year),
            amount(limit),
            _("Last year: {quota}.", quota=amount(last))
            + " "
            + reason_text(stock, Reason(int(run.reason[step, 0])), advice, limit),
        ),
    ]
    return html.Ol(
        [
            html.Li([html.Span(title), html.B(value), html.Small(words)])
            for title, value, words in cards
        ]
    )


def _estimate(screen: Screen, future: OneFuture, year: int) -> tuple[str, str]:
    stock, run, kind = screen.stock, future.run, _entry(screen).procedure.kind
    step = year - run.first_year
    if not kind.feedback or not _assessed(future, year):
        return _("None"), ""
    if not run.estimated_biomass[step, 0] and kind.shape:
        status = quantity(stock, run.estimated_status[step, 0], kind.shape.status_unit)
        return status, status_label(stock, kind.shape)
    truth = quantity(stock, run.exploitable_biomass[step, 0], "stock")
    return quantity(stock, run.estimated_biomass[step, 0], "stock"), _(
        "Fishable stock in {year}. It is really {truth}.", year=year, truth=truth
    )


def _rule(screen: Screen, future: OneFuture, year: int) -> tuple[str, str]:
    stock, procedure, step = screen.stock, _entry(screen).procedure, year - future.run.first_year
    if not _assessed(future, year):
        return _("Not applied"), ""
    advice, shape = quantity(stock, future.run.advice[step, 0], "stock"), procedure.kind.shape
    if shape is None:
        return advice, ""
    status = future.run.estimated_status[step]
    return advice, _(
        "{rate}: {value}, at a status of {status}.",
        rate=_(shape.rate_label),
        value=quantity(
            stock, shape.rate(rule_values(screen, procedure), status)[0], shape.rate_unit
        ),
        status=quantity(stock, status[0], shape.status_unit),
    )


@chart(
    "why",
    N_("One future"),
    N_("The procedure sees the survey, never the truth."),
    about=_about,
)
def _chart(screen: Screen, canvas: Canvas) -> Figure:
    return future_figure(_future(screen), _entry(screen), _year(screen), canvas)


@chart("why-rule", N_("On the rule"), N_("The dot is where the estimate falls."), about=_about)
def _on_the_rule(screen: Screen, canvas: Canvas) -> Figure:
    future, year = _future(screen), _year(screen)
    status = float(future.run.estimated_status[year - future.run.first_year, 0])
    entry, known = _entry(screen), status if _assessed(future, year) else None
    values = rule_values(screen, entry.procedure)
    return rule_figure(screen.stock, entry, values, known, str(year), canvas)
