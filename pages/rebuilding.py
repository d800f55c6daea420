"""Rebuilding plans: how hard the stock can be fished and still recover in time."""

import dash
from dash import html
from werkzeug.utils import cached_property

from mse_app.compute.jobs.advice import RebuildingJob
from mse_app.features.decide.advising import AdviceFutures
from mse_app.figures.advice import delay_figure, rebuilding_figure
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.findings.advice import one_more_year, own_strategy
from mse_app.i18n import _, ngettext, note_text
from mse_app.tables.advice import strategy_table, worst_outlook
from mse_app.tables.table import Table
from mse_app.ui import sliders, widgets
from mse_app.ui.doubts import Doubts
from mse_app.ui.form import Form
from mse_app.ui.results import Jobs, PendingError
from mse_app.ui.selection import Scenarios
from mse_app.ui.shell import frame, more_settings, sidebar
from mse_app.ui.slots import Children, Provided, chart, chart_slot, panel, panel_slot
from mse_app.ui.tables import table, table_slot
from mse_app.ui.view import View
from mse_app.wording import quantity
from mse_core.advice.clock import Clock
from mse_core.advice.delay import Delay, delays, hardest_rung, ladder
from mse_core.advice.rebuilding import LONGEST_PLAN, Outlook, spr_strategy, usual_strategies
from mse_core.advice.recovery import PROBABILITY, RECOVERY, TARGET
from mse_core.fitting.variant import vary
from mse_core.messages import N_
from mse_core.performance.pooling import EQUALLY
from mse_core.procedure.limits import AGREED
from mse_core.procedure.rules.constant_spr import SPR
from mse_core.stock.description import Stock
from mse_core.stock.scenario import RECRUITMENT

dash.register_page(__name__, path="/rebuilding", name=N_("Rebuilding"), order=64, tab="decide")

_SHORTEST_VIEW = 50


def layout(**_query: object) -> Children:
    left = [
        html.H2(_("The goal")),
        panel_slot("rebuilding-year"),
        panel_slot("rebuilding-controls"),
        more_settings("rebuilding-more"),
        panel_slot("rebuilding-clock", "apart", live=True),
    ]
    right = [
        panel_slot("rebuilding-outcome", live=True),
        chart_slot("rebuilding", 330),
        table_slot("strategies"),
        chart_slot("delay", 280),
    ]
    return frame(__name__, sidebar(left, right), bar="advice-bar")


def _form(view: View, stock: Stock) -> Form:
    terms = stock.rebuilding
    parameters = [PROBABILITY, SPR, TARGET, RECOVERY, AGREED]
    if all(scenario.stock_recruit.record for scenario in stock.scenarios):
        parameters.append(RECRUITMENT)
    usual = terms.model_dump() | {"spr": terms.spr or 0.7, "agreed": None}
    usual[RECRUITMENT.name] = stock.scenarios[0].stock_recruit.source
    return Form(view, stock, "plan", parameters, usual)


class _Plan(Provided):
    """The rebuilding questions. Each is a job of its own, so a slider reruns few."""

    view: View
    stock: Stock
    scenarios: Scenarios
    futures: AdviceFutures
    jobs: Jobs
    doubts: Doubts

    def __post_init__(self) -> None:
        stock = self.stock
        self.values = values = _form(self.view, stock).checked
        source = {name: value for name, value in values.items() if name == RECRUITMENT.name}
        self._base = RebuildingJob(
            stock=stock,
            scenarios=tuple(vary(stock, scenario, source) for scenario in self.scenarios.in_use),
            replicates=self.futures.count,
            seed=self.futures.seed,
            terms=stock.rebuilding.replace(target=values["target"], recovery=values["recovery"]),
            agreed=values["agreed"] or (),
            weights=tuple(self.scenarios.weights.values()) if self.scenarios.grid else EQUALLY,
        )

    @cached_property
    def clock(self) -> Clock:
        return self._base.clock(self.jobs.whole(self._base))

    @property
    def years(self) -> range:
        """Those that are drawn, and that the goal can be set to."""
        return self.years_given(self.clock.t_max)

    @property
    def by(self) -> int:
        return self.year_given(self.clock.t_max)

    def years_given(self, t_max: int | None) -> range:
        stock = self.stock
        last = max(stock.last_year + _SHORTEST_VIEW, t_max or 0, stock.rebuilding.by or 0)
        return range(stock.last_year + 1, min(last, stock.last_year + LONGEST_PLAN) + 1)

    def year_given(self, t_max: int | None) -> int:
        years = self.years_given(t_max)
        usual = self.stock.rebuilding.by or t_max or years[-1]
        return self.view.whole("plan.by", usual, years[0], years[-1])

    @cached_property
    def others(self) -> dict[str, Outlook]:
        own = _("Your SPR")
        texts = {_(label): text for label, text in usual_strategies(self.stock).items()}
        texts = {own: spr_strategy(self.values["spr"])} | texts
        return dict(zip(texts, self._outlooks(list(texts.values())), strict=True))

    @property
    def best_probability(self) -> float:
        return self._outlooks(["no-fishing"])[0].probability(self.by)

    @cached_property
    def solved(self) -> Outlook | None:
        """None, if not even a closed fishery would meet the goal."""
        if self.best_probability < self.values["probability"]:
            return None
        job = self._base.for_plan(self.by, self.values["probability"])
        return job.outlook(self.jobs.whole(job))

    @property
    def outlooks(self) -> dict[str, Outlook | None]:
        found = {_("Just meets the goal"): self.solved, **self.others}
        for name, outlook in found.items():
            self.doubts.add(name, outlook.doubts if outlook else ())
        return found

    @property
    def delays(self) -> list[Delay]:
        rungs = self._outlooks(ladder(self.stock.rebuilding))
        found = delays(rungs, self.values["probability"])
        self.doubts.add(_("What delay buys"), hardest_rung(rungs, found).doubts)
        return found

    def _outlooks(self, texts: list[str]) -> list[Outlook]:
        jobs = [self._base.for_outlook(text, self.years[-1]) for text in texts]
        results = self.jobs.whole(*jobs)
        return [job.outlook(results) for job in jobs]


def _goal_text(stock: Stock, plan: _Plan) -> str:
    return _(
        "The goal is {target} of unfished by {year}, with a chance of {chance}.",
        target=quantity(stock, plan.values["target"], "%"),
        year=plan.by,
        chance=quantity(stock, plan.values["probability"], "%"),
    )


def _about(stock: Stock, plan: _Plan) -> str:
    return f"{_goal_text(stock, plan)} {plan.futures.caption(plan.years)}"


_ADVICE = {"simulated": False, "about": _about}


@panel("rebuilding-year")
def _year(plan: _Plan) -> Children:
    def slider(by: int, years: range) -> Children:
        return sliders.slider("plan.by", _("Year to rebuild by"), by, (years[0], years[-1], 1))

    try:
        return slider(plan.by, plan.years)
    except PendingError:
        # Wrapped, because a control that differs only in its value is not sent again.
        plain = html.Div(slider(plan.year_given(None), plan.years_given(None)))
        raise PendingError(lambda: plain) from None


@panel("rebuilding-controls")
def _controls(view: View, stock: Stock) -> Children:
    form = _form(view, stock)
    return [sliders.control(form, PROBABILITY), html.H2(_("Your SPR")), sliders.control(form, SPR)]


@panel("rebuilding-more")
def _more(view: View, stock: Stock) -> Children:
    form = _form(view, stock)
    return [sliders.control(form, parameter) for parameter in form.parameters[2:]]


@panel("rebuilding-clock")
def _clock(plan: _Plan) -> Children:
    clock = plan.clock
    lines = [
        ngettext(
            "A generation takes {count} year.",
            "A generation takes {count} years.",
            round(clock.generation_time),
        )
    ]
    if clock.t_min is None:
        lines.append(_("Even with no fishing, the stock does not rebuild."))
    else:
        lines += [
            ngettext(
                "With no fishing since {start}, rebuilding takes {count} year (Tmin).",
                "With no fishing since {start}, rebuilding takes {count} years (Tmin).",
                round(clock.t_min),
                start=clock.declared,
            ),
            _("United States rules allow until {year} (Tmax).", year=clock.t_max),
        ]
    return [html.H2(_("The time allowed")), *map(html.P, lines)]


@panel("rebuilding-outcome")
def _outcome(stock: Stock, plan: _Plan) -> Children:
    if (solved := plan.solved) is None:
        facts = {"year": plan.by, "chance": quantity(stock, plan.best_probability, "%")}
        words = _("Even with no fishing, the chance by {year} is {chance}.", **facts)
        return widgets.headline(_("The goal cannot be met"), words)
    headline = _(
        "An SPR of {spr} meets the goal, with a catch of {catch} in {year}",
        spr=quantity(stock, solved.spr or 0, "%"),
        catch=quantity(stock, solved.first_catch, "stock"),
        year=solved.first_catch_year,
    )
    notes = [html.P(note_text(note), className="warning") for note in solved.notes]
    words = _goal_text(stock, plan)
    if worst_outlook(stock, solved, plan.by):
        scenario, least = solved.worst(plan.by)
        alone = {"scenario": plan.scenarios.worded(scenario), "chance": quantity(stock, least, "%")}
        words += " " + _("In scenario {scenario} alone it is {chance}.", **alone)
    return [widgets.headline(headline, words), *notes]


def _chart_finding(stock: Stock, plan: _Plan) -> str:
    return own_strategy(stock, plan.others[_("Your SPR")], plan.by, plan.values["probability"])


@chart(
    "rebuilding",
    N_("The road to recovery"),
    N_("A strategy meets the goal if its line passes above the star."),
    finding=_chart_finding,
    **_ADVICE,
)
def _chart(stock: Stock, plan: _Plan, canvas: Canvas) -> Figure:
    goal = plan.by, plan.values["probability"]
    return rebuilding_figure(stock, plan.outlooks, goal, plan.years[-1], canvas)


@table("strategies", N_("Rebuilding strategies"), **_ADVICE)
def _table(stock: Stock, plan: _Plan) -> Table:
    return strategy_table(stock, plan.outlooks, plan.by)


def _delay_finding(stock: Stock, plan: _Plan) -> str:
    return one_more_year(stock, plan.delays, plan.by)


@chart(
    "delay",
    N_("What delay buys"),
    N_("A later deadline allows more catch now, at the same chance. Values are interpolated."),
    finding=_delay_finding,
    **_ADVICE,
)
def _delay(stock: Stock, plan: _Plan, canvas: Canvas) -> Figure:
    return delay_figure(stock, plan.delays, plan.by, canvas)
