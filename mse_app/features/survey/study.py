"""The question that the choices under `survey.` ask, and the search for its answer."""

import threading
import time

from cachetools import LRUCache, cached
from werkzeug.utils import cached_property

from mse_app.compute.jobs.measuring import job_for, measure_through_queue
from mse_app.features.explore.draft import Candidates
from mse_app.features.survey.plans import Plans
from mse_app.figures.parts.plan_words import plan_name
from mse_app.figures.parts.results import Entry
from mse_app.i18n import _
from mse_app.limits import MAX_SIMULATED_YEARS
from mse_app.ui import widgets
from mse_app.ui.doubts import Doubts
from mse_app.ui.long_work import LongWork
from mse_app.ui.results import Jobs, PendingError
from mse_app.ui.selection import Futures, Objectives, Procedures, Scenarios, Statistics
from mse_app.ui.slots import Children, Provided
from mse_app.ui.view import View
from mse_app.wording import objective_text, parameter_label, period_text, scale, with_unit
from mse_core.advice.measuring import Batch
from mse_core.advice.survey.plans import MonitoringPlan, blind_to_data
from mse_core.advice.survey.study import (
    CATCH,
    REVENUE,
    RUNS_FOR_A_PLAN,
    SurveyQuestion,
    SurveyStudy,
    conservation_statistics,
    measures_of,
    smooth_settings,
)
from mse_core.advice.survey.worth import SurveyWorth, survey_worth
from mse_core.messages import InputError
from mse_core.performance.objective import Objective, starting_objectives
from mse_core.performance.period import Period, parse_period
from mse_core.stock.description import Stock

# In seconds. Other people's drawings wait for this one.
_LONGEST_DRAWING = 0.3
# A job's own estimate is only for dividing up the work. As measured, a run takes so many times
# that, and so many seconds more for itself and for each simulated year.
_TIMES, _PER_RUN, _PER_YEAR = 2.5, 0.02, 4e-6


class Asking(Provided):
    view: View
    stock: Stock
    candidates: Candidates
    procedures: Procedures
    objectives: Objectives
    scenarios: Scenarios

    @cached_property
    def entry(self) -> Entry:
        return self.candidates.chosen("survey.procedure", self._usual)

    @property
    def measure(self) -> str:
        return self.view.one("survey.measure", measures_of(self.stock))

    @cached_property
    def question(self) -> SurveyQuestion:
        procedure, scenarios, risk = self.entry.procedure, self.scenarios, self._risk
        if reason := blind_to_data(procedure):
            raise reason
        if not (settings := self._settings):
            raise InputError("This rule has no setting to tune. Choose another.")
        weights = scenarios.weights
        risk = risk.replace(weights=risk.weighting(weights))
        needed = scenarios.under(scenarios.stresses.applied, {*weights, *risk.weights})
        setting = self.view.one("survey.parameter", settings)
        period = parse_period(self.stock, self.view.one("survey.period", self._periods))
        return SurveyQuestion(self.stock, tuple(needed), procedure, setting, risk, weights, period)

    def pickers(self) -> list[Children]:
        names = {REVENUE: _("Revenue"), CATCH: _("Catch")}
        measures = {name: names[name] for name in measures_of(self.stock)}
        counted = widgets.segments(self.view, "survey.measure", _("Statistic"), measures)
        rule = self.candidates.picker("survey.procedure", default=self._usual)
        return [rule, *[counted] * (len(measures) > 1)]

    def more_pickers(self) -> list[Children]:
        view, stock, (key, aim) = self.view, self.stock, self._aim
        aims = {key: objective_text(stock, one) for key, one in self._aims.items()}
        label = with_unit(stock, _("Level to tune to"), aim.unit)
        level, settings = self._level, self._settings
        return [
            widgets.pick(view, "survey.objective", _("Objective"), aims),
            widgets.number_box(f"survey.level.{key}", level, scale=scale(aim.unit), label=label),
            widgets.pick(view, "survey.parameter", _("Setting"), settings) if settings else None,
            widgets.pick(view, "survey.period", _("Years"), self._periods),
        ]

    @property
    def _usual(self) -> Entry | None:
        """The rule in force if it reads data, or else a quick one that does."""
        procedures = self.procedures
        typical = sorted(procedures.typical, key=lambda entry: entry.procedure.seconds)
        entries = filter(None, (procedures.in_force, *typical, *procedures.kept))
        return next((entry for entry in entries if not blind_to_data(entry.procedure)), None)

    @property
    def _settings(self) -> dict[str, str]:
        return {p.name: parameter_label(p) for p in smooth_settings(self.entry.procedure)}

    @property
    def _periods(self) -> dict[str, str]:
        """The whole projection comes first, since a plan can move catch from year to year."""
        stock = self.stock
        texts = str(Period(1, stock.management.horizon)), *stock.management.periods
        return {text: period_text(stock, parse_period(stock, text)) for text in texts}

    @property
    def _aims(self) -> dict[str, Objective]:
        """The room's conservation objectives, or else the usual one, by what each asks."""
        names = conservation_statistics()
        aims = [one for one in self.objectives if one.goal is not None and one.statistic in names]
        aims = aims or [starting_objectives(self.stock)[0].replace(weights={})]
        return {
            f"{one.statistic}:{one.period}:{one.threshold}:{one.probability}:{place}": one
            for place, one in enumerate(aims)
        }

    @property
    def _aim(self) -> tuple[str, Objective]:
        key = self.view.one("survey.objective", self._aims)
        return key, self._aims[key]

    @property
    def _level(self) -> float:
        key, aim = self._aim
        return self.view.number(f"survey.level.{key}", aim.goal or 0)

    @property
    def _risk(self) -> Objective:
        _key, aim = self._aim
        goal = "threshold" if aim.probability is None else "probability"
        return aim.replace(**{goal: self._level}, mean=True)


@cached(LRUCache(24), lock=threading.Lock())
def _study(question: SurveyQuestion, _futures: int, _seed: int) -> SurveyStudy:
    """It outlasts a drawing, so that each goes on from where the last one stopped."""
    return SurveyStudy(question)


class Studying(Provided):
    view: View
    asking: Asking
    plans: Plans
    futures: Futures
    jobs: Jobs
    doubts: Doubts
    statistics: Statistics

    @cached_property
    def refusal(self) -> InputError | None:
        """Why the question cannot be answered, if it cannot."""
        try:
            if not self.plans.others:
                return InputError("Add a plan to compare with today's.")
            self._study.is_tuned(self._all)
        except InputError as error:
            return error
        return None

    @property
    def applies(self) -> bool:
        """Whether there is an answer, or one is on its way."""
        return not self.refusal and (self.work.running or self._study.is_tuned(self._all))

    @cached_property
    def work(self) -> LongWork:
        question, futures = self.asking.question, self.futures
        batch = Batch(str(question.procedure), question.scenarios, question.quantities)
        job = job_for(question.stock, futures.count, futures.seed, batch)
        each = _TIMES * job.seconds + _PER_RUN + _PER_YEAR * job.simulated_years
        seconds = each * RUNS_FOR_A_PLAN * len(set(self._all))
        return LongWork(self.view, "survey", (job.keys, question.parameter), seconds)

    @property
    def progress(self) -> float:
        return self._study.progress(self._all)

    @cached_property
    def is_done(self) -> bool:
        """Goes on for a moment, if it is to run. The browser then asks again."""
        study, plans, futures, jobs = self._study, self._all, self.futures, self.jobs
        measurer = measure_through_queue(
            jobs.need, study.question.stock, futures.count, futures.seed
        )
        deadline = time.monotonic() + _LONGEST_DRAWING
        while self.work.running and study.advance(plans, measurer):
            ordered = sum(jobs.order.years_by_part.values())
            if time.monotonic() > deadline or ordered > MAX_SIMULATED_YEARS / 2:
                # The next step's runs are ordered, so that the workers do not stand idle.
                study.advance(plans, measurer)
                jobs.unfinished |= not study.is_tuned(plans)
                break
        return study.is_tuned(plans)

    @property
    def found(self) -> SurveyWorth:
        if not self.is_done:
            raise PendingError
        worth = self._worth
        if worth.measure == REVENUE:
            # The page and its captions then say whose prices they are.
            self.statistics.shown.add(self.statistics.known[REVENUE])
        self.doubts.add(_("Today's plan"), worth.today.doubts)
        for one in worth.plans:
            self.doubts.add(plan_name(one.plan, worth.today.plan), one.doubts)
        return worth

    @cached_property
    def _worth(self) -> SurveyWorth:
        return survey_worth(self._study, self.plans.today, self.plans.others, self.asking.measure)

    @cached_property
    def _study(self) -> SurveyStudy:
        return _study(self.asking.question, self.futures.count, self.futures.seed)

    @cached_property
    def _all(self) -> list[MonitoringPlan]:
        return [self.plans.today, *self.plans.others]
