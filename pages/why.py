"""Why did the quota change? One future, a year at a time."""

import dash
import numpy as np
from dash import html

from mse_app.compute.jobs.simulation import BLOCK
from mse_app.features.explore.draft import Candidates
from mse_app.features.explore.keeping import in_words
from mse_app.features.explore.today import Assessments
from mse_app.figures.future import OneFuture, future_figure
from mse_app.figures.parts.results import Entry
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.figures.parts.style import ZONES
from mse_app.figures.rule import rule_figure
from mse_app.findings.one_future import so_far
from mse_app.i18n import _
from mse_app.limits import MAX_REPLICATES
from mse_app.rule_words import limit_unit, reason_text, rule_summary, status_label
from mse_app.ui import sliders, widgets
from mse_app.ui.results import Simulator
from mse_app.ui.selection import Scenarios, projected_years
from mse_app.ui.shell import folded, frame
from mse_app.ui.slots import (
    Children,
    Provided,
    Reply,
    Target,
    action,
    chart,
    chart_slot,
    panel,
    panel_slot,
)
from mse_app.ui.view import View
from mse_app.wording import quantity, scenario_text
from mse_core.messages import N_
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.model import model_of_replicates
from mse_core.procedure.limits import Reason
from mse_core.procedure.procedure import Procedure
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario

dash.register_page(
    __name__, path="/why", name=N_("Why did the quota change?"), order=23, tab="explore"
)


def layout(**_query: object) -> Children:
    charts = [chart_slot("why", 340), chart_slot("why-rule", 340, brief=True)]
    return frame(
        __name__,
        panel_slot("why-controls", "row"),
        panel_slot("why-year", "row stepper"),
        panel_slot("why-steps", "steps", live=True),
        html.Div(charts, className="wide-and-narrow"),
        folded(_("The rule in words"), panel_slot("why-words", "in-words")),
        bar=None,
    )


class _Story(Provided):
    """The procedure, scenario, future and year that are being followed."""

    view: View
    stock: Stock
    scenarios: Scenarios
    candidates: Candidates
    simulator: Simulator

    @property
    def entry(self) -> Entry:
        return self.candidates.chosen("why.procedure")

    @property
    def scenario(self) -> Scenario:
        scenarios = {scenario.name: scenario for scenario in self.scenarios.all}
        return scenarios[self.view.one("why.scenario", scenarios)]

    @property
    def number(self) -> int:
        return self.view.whole("why.future", 1, 1, MAX_REPLICATES)

    @property
    def year(self) -> int:
        first, last = projected_years(self.stock)
        return self.view.whole("why.year", min(first + 9, last), first, last)

    @property
    def future(self) -> OneFuture:
        entry, scenario, number = self.entry, self.scenario, self.number
        block = {"replicates": number, "first_block": (number - 1) // BLOCK}
        results = self.simulator.results([entry], [scenario], keep_assessments=True, **block)
        run = results.runs[entry.id][scenario.name].select(slice(-1, None))
        own = range(number - 1, number)
        model = model_of_replicates(self.stock, scenario, own)
        return OneFuture(model, run, RandomStreams(self.simulator.futures.seed, own))


def _about(story: _Story) -> str:
    return _(
        "{name}, in future number {number}, when the quota for {year} is set.",
        name=story.entry.name,
        number=story.number,
        year=story.year,
    )


@panel("why-controls")
def _controls(scenarios: Scenarios, candidates: Candidates, story: _Story) -> Children:
    names = {scenario.name: scenario_text(scenario) for scenario in scenarios.all}
    return [
        candidates.picker("why.procedure"),
        widgets.select("why.scenario", _("Scenario"), names, story.scenario.name),
        widgets.number_box("why.future", story.number, label=_("Future number"), min=1),
    ]


@panel("why-words")
def _words(stock: Stock, story: _Story) -> Children:
    return in_words(stock, story.entry.procedure)


@panel("why-year")
def _stepper(stock: Stock, story: _Story) -> Children:
    return [
        widgets.button(_("◀ Earlier"), "step-year", "back", "quiet"),
        sliders.slider("why.year", _("Year"), story.year, (*projected_years(stock), 1)),
        widgets.button(_("Later ▶"), "step-year", "on"),
    ]


@action("step-year", anyone=True)
def _step(stock: Stock, story: _Story, way: Target) -> Reply:
    year = np.clip(story.year + (1 if way == "on" else -1), *projected_years(stock))
    return Reply(choose={"why.year": int(year)})


def _assessed(future: OneFuture, year: int) -> bool:
    reason = future.run.reason[year - future.run.first_year, 0]
    held = Reason.AGREED, Reason.NO_ASSESSMENT, Reason.FAILED_FIT, Reason.OLDER_ASSESSMENT
    return reason not in held


@panel("why-steps")
def _steps(stock: Stock, story: _Story, assessments: Assessments) -> Children:
    future, year = story.future, story.year
    run, procedure = future.run, story.entry.procedure
    step, before = year - run.first_year, year - 1 - stock.first_year
    advice, limit, unit = _decided(run, procedure, step)
    last = procedure.first_quota(stock) if unit == "stock" else 1
    if step and limit_unit(procedure, step - 1) == unit:
        last = _decided(run, procedure, step - 1)[1]
    title = N_("The quota for {year}") if unit == "stock" else N_("The effort for {year}")

    def amount(value: float, unit: str = "stock") -> str:
        return quantity(stock, value, unit)

    spawning = future.spawning[before]
    zone = stock.zones.zone_of(spawning, run.b0, run.bmsy)[0]
    truth = _("Zone: {zone}. Nobody can see this.", zone=_(ZONES[zone][0]))
    seen = max(before - procedure.lag(step), 0)
    survey, change = future.survey[seen], ""
    if (earlier := future.survey[:seen][np.isfinite(future.survey[:seen])]).size:
        change = _("The one before was {value}.", value=amount(earlier[-1], "survey"))
    size = _("{share} of unfished", share=amount(spawning / run.b0[0], "%"))
    surveyed = amount(survey, "survey") if np.isfinite(survey) else _("None")
    earlier_quota = _("Last year: {quota}.", quota=amount(last, unit))
    reason = reason_text(stock, Reason(int(run.reason[step, 0])), advice, limit, unit)
    cards = [
        _card(_("The truth in {year}", year=year - 1), size, truth),
        _card(_("The survey of {year}", year=stock.first_year + seen), surveyed, change),
        _card(_("The estimate"), *_estimate(stock, story, future, year)),
        _card(_("The rule"), *_rule(stock, story, assessments, future, year)),
        _card(_(title, year=year), amount(limit, unit), f"{earlier_quota} {reason}"),
    ]
    return html.Ol(cards)


def _decided(run: Run, procedure: Procedure, step: int) -> tuple[float, float, str]:
    """The advice and the limit, and their unit. A run keeps those of effort as catches."""
    advice, limit, unit = run.advice[step, 0], run.limit[step, 0], limit_unit(procedure, step)
    if unit == "stock":
        return advice, limit, unit
    return run.effort[step, 0] * advice / limit if limit else 0, run.effort[step, 0], unit


def _card(title: str, value: str, words: str) -> Children:
    return html.Li([html.Span(title), html.B(value), html.Small(words)])


def _estimate(stock: Stock, story: _Story, future: OneFuture, year: int) -> tuple[str, str]:
    run, kind = future.run, story.entry.procedure.kind
    step = year - run.first_year
    if not kind.feedback or not _assessed(future, year):
        return _("None"), ""
    if not run.estimated_biomass[step, 0] and kind.shape:
        status = quantity(stock, run.estimated_status[step, 0], kind.shape.status_unit)
        others = [
            _("{name}: {label}", name=_(label), label=quantity(stock, reading[0], unit))
            for (label, unit), reading in zip(kind.rule.also_reads, run.readings[step], strict=True)
        ]
        return status, ". ".join([status_label(stock, kind.shape), *others])
    truth = quantity(stock, run.exploitable_biomass[step, 0], "stock")
    words = _("Fishable stock in {year}. It is really {truth}.", year=year, truth=truth)
    return quantity(stock, run.estimated_biomass[step, 0], "stock"), words


def _rule(
    stock: Stock, story: _Story, assessments: Assessments, future: OneFuture, year: int
) -> tuple[str, str]:
    procedure, step = story.entry.procedure, year - future.run.first_year
    if not _assessed(future, year):
        return _("Not applied"), ""
    given, _limit, unit = _decided(future.run, procedure, step)
    advice, shape = quantity(stock, given, unit), procedure.kind.shape
    if shape is None:
        return advice, ""
    status = future.run.estimated_status[step]
    rate = shape.rate(assessments.rule_values(procedure), status)[0]
    return advice, _(
        "{rate}: {value}, at a status of {status}.",
        rate=_(shape.rate_label),
        value=quantity(stock, rate, shape.rate_unit),
        status=quantity(stock, status[0], shape.status_unit),
    )


def _finding(story: _Story) -> str:
    return so_far(story.future, story.entry, story.year)


@chart(
    "why",
    N_("One future"),
    N_("The rule sees the survey, never the truth."),
    about=_about,
    finding=_finding,
)
def _chart(story: _Story, canvas: Canvas) -> Figure:
    return future_figure(story.future, story.entry, story.year, canvas)


def _rule_finding(stock: Stock, story: _Story) -> str:
    return rule_summary(stock, story.entry.procedure)


@chart(
    "why-rule",
    N_("On the rule"),
    N_("The dot is where the estimate falls."),
    about=_about,
    finding=_rule_finding,
)
def _on_the_rule(stock: Stock, story: _Story, assessments: Assessments, canvas: Canvas) -> Figure:
    future, year = story.future, story.year
    status = float(future.run.estimated_status[year - future.run.first_year, 0])
    entry, known = story.entry, status if _assessed(future, year) else None
    values = assessments.rule_values(entry.procedure)
    return rule_figure(stock, entry, values, known, str(year), canvas)
