"""Tunes one rule to the same conservation risk under each monitoring plan, on the same futures."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mse_core.advice.measuring import LANDINGS, Batch, Measured, Measurer, Quantity
from mse_core.advice.survey.equal_risk import Crossing, UntriedError, find_crossing
from mse_core.advice.survey.plans import MonitoringPlan, blind_to_data
from mse_core.messages import InputError, joined
from mse_core.parameter import Parameter
from mse_core.performance.doubts import below_record_notes
from mse_core.performance.money import revenue_from
from mse_core.performance.objective import Objective, Verdict
from mse_core.performance.period import Period
from mse_core.performance.pooling import quantiles
from mse_core.performance.score import Score, pooled, weighted_mean
from mse_core.performance.statistic import AGENCIES, RISKS, STOCK
from mse_core.performance.statistics import STATISTICS, statistics_of
from mse_core.performance.statistics.catch import AAV_PCT, AVG_CATCH
from mse_core.performance.statistics.management import FAILED_FITS
from mse_core.performance.tuning import Tuning, tunable
from mse_core.procedure.procedure import Procedure
from mse_core.stock.description import Stock
from mse_core.stock.note import Note
from mse_core.stock.scenario import Scenario

CATCH, REVENUE = "catch", "revenue"
# A search and the values around its answer take about this many runs.
RUNS_FOR_A_PLAN = 25
_FINENESS = 100
_DOUBLINGS = 2


def measures_of(stock: Stock) -> list[str]:
    """What a plan's worth can be counted in. Revenue comes first, once there are prices."""
    return [REVENUE, CATCH] if REVENUE in statistics_of(stock) else [CATCH]


def conservation_statistics() -> list[str]:
    """The names of those that say how the stock fares."""
    return [name for name, one in STATISTICS.items() if one.group in (STOCK, RISKS, AGENCIES)]


def smooth_settings(procedure: Procedure) -> list[Parameter]:
    """Those that can be tuned to a risk exactly, main one first. A count of years cannot."""
    return [parameter for parameter in tunable(procedure) if parameter.form == "number"]


@dataclass(frozen=True)
class SurveyQuestion:
    """All that is the same under every plan.

    Attributes:
        parameter: The name of the setting that is tuned, from `low` to `high` if they are given.
        risk: What it is tuned to. It has its own weights, and is a mean or a share of futures: a
            median share of years moves in steps, and is 100% while under half the futures fail.
        weights: Those of the scenarios over which the yield is pooled, by name.
        period: The years of the yield.
    """

    stock: Stock
    scenarios: tuple[Scenario, ...]
    procedure: Procedure
    parameter: str
    risk: Objective
    weights: Mapping[str, float] = field(hash=False)
    period: Period
    low: float | None = None
    high: float | None = None

    def __post_init__(self) -> None:
        risk, settings = self.risk, smooth_settings(self.procedure)
        assert risk.by_mean and risk.weights and risk.goal is not None
        if reason := blind_to_data(self.procedure):
            raise reason
        if self.setting not in settings:
            raise InputError(
                "{name} cannot be tuned in this procedure. These can: {allowed}.",
                name=self.setting.mention,
                allowed=joined(parameter.mention for parameter in settings),
            )
        if risk.goal <= 0 or (self.is_chance and risk.goal >= 1):
            raise InputError(
                "Plans cannot be compared at no risk at all, or at a certain one, since many "
                "settings give that. Choose a level above 0 and, for a chance, under 100%."
            )
        self.tuning()

    @property
    def setting(self) -> Parameter:
        """The parameter that is tuned."""
        return self.procedure.kind.parameter(self.parameter)

    @property
    def is_chance(self) -> bool:
        """Whether the risk is a share of futures or of years, and not a size of the stock."""
        return self.risk.probability is not None or self.risk.measure.is_risk

    @property
    def years(self) -> int:
        """How many are simulated."""
        return max(self.risk.last, self.period.last)

    @property
    def quantities(self) -> tuple[Quantity, ...]:
        """What is kept of each run. None depends on a price."""
        risk, years = self.risk, (self.period.first, self.period.last)
        yields = ((name, *years) for name in (AVG_CATCH.name, LANDINGS, AAV_PCT.name))
        return (risk.statistic, risk.first, risk.last), *yields, (FAILED_FITS.name, 1, self.years)

    def tuning(self, high: float | None = None) -> Tuning:
        """A new search, up to its own highest value or another."""
        ends = {"low": self.low, "high": self.high if high is None else high}
        return Tuning(self.stock, self.procedure, self.parameter, fineness=_FINENESS, **ends)

    def solve(self, known: Mapping[float, Verdict]) -> Crossing | None:
        """As `find_crossing`. Where the answer may lie past the slider's end, it looks there."""
        tuning = self.tuning()
        for _ in range(_DOUBLINGS * (self.high is None)):
            crossing, (low, high) = find_crossing(tuning, self.risk, known), tuning.limits
            leads = {value: abs(verdict.lead) for value, verdict in tuning.tried.items()}
            furthest = crossing.reach()[1] if crossing else min(leads, key=leads.__getitem__)
            if furthest < high:
                return crossing
            tuning = self.tuning(2 * high - low)
        return find_crossing(tuning, self.risk, known)


@dataclass(frozen=True, eq=False)
class Point:
    """One value of the setting under one plan. `yields` and `apart` are by measure.

    `risks` and `apart` give each scenario's own. `swings` is the median yearly change in catch, in
    percent, and `unread` the share of years in which the rule had no estimate.
    """

    verdict: Verdict
    risks: dict[str, float]
    yields: dict[str, Score]
    apart: dict[str, dict[str, float]]
    swings: float
    unread: float
    doubts: list[Note]

    @classmethod
    def of(cls, question: SurveyQuestion, measured: Sequence[Measured]) -> "Point":
        """From what was measured in each of the question's scenarios."""
        risk, names, stock = question.risk, list(question.weights), question.stock
        guarded, shares = risk.weighting(names), list(question.weights.values())
        by_name = {s.name: one.values for s, one in zip(question.scenarios, measured, strict=True)}
        risks = np.array([by_name[name][0] for name in guarded])
        _risks, catch, landings, swings, failed = zip(*map(by_name.__getitem__, names), strict=True)
        yields = {CATCH: np.array(catch)}
        if REVENUE in measures_of(stock):
            yields[REVENUE] = revenue_from(stock, np.array(landings))
        below = max(float(one.below_record.mean()) for one in measured)
        return cls(
            risk.verdict(risk.score(risks, list(guarded.values()))),
            {name: risk.score(risks[[i]], [1]).value for i, name in enumerate(guarded)},
            {measure: pooled(found, shares, mean=True) for measure, found in yields.items()},
            {m: dict(zip(names, v.mean(axis=1).tolist(), strict=True)) for m, v in yields.items()},
            float(quantiles(swings, shares, [0.5])[0]),
            weighted_mean(np.array(failed), shares) / question.years,
            [*measured[0].doubts, *below_record_notes(below)],
        )


class Tuned(NamedTuple):
    """A finished search. It has no `crossing` if no value gives the risk that was asked for."""

    points: Mapping[float, Point]
    crossing: Crossing | None

    @property
    def nearest(self) -> Point:
        """The point next to the crossing, or else the one whose risk came closest."""
        among = self.crossing.neighbours if self.crossing else sorted(self.points)
        return min((self.points[value] for value in among), key=lambda one: abs(one.verdict.lead))


class _Search:
    """Under one plan. It asks for the same values whatever order their results come in."""

    def __init__(self, question: SurveyQuestion, plan: MonitoringPlan) -> None:
        self._question, self._scenarios = question, tuple(map(plan.applied_to, question.scenarios))
        self._asked: dict[float, Batch] = {}
        self.points: dict[float, Point] = {}
        self.tuned: Tuned | None = None

    def wanted(self) -> dict[float, Batch]:
        """By the value of the setting. Nothing, once it is `tuned`."""
        while not self.tuned:
            if waiting := {x: batch for x, batch in self._asked.items() if x not in self.points}:
                return waiting
            self._go_on()
        return {}

    def _go_on(self) -> None:
        question, points = self._question, self.points.copy()
        known = {value: point.verdict for value, point in points.items()}
        try:
            self.tuned = Tuned(points, question.solve(known))
        except UntriedError as untried:
            self._asked = {
                one.values[question.parameter]: Batch(
                    str(one), self._scenarios, question.quantities
                )
                for one in untried.procedures
            }


class SurveyStudy:
    """The searches under any plans, side by side. Threads may share it."""

    def __init__(self, question: SurveyQuestion) -> None:
        self.question = question
        self._searches: dict[MonitoringPlan, _Search] = {}

    def advance(self, plans: Iterable[MonitoringPlan], measurer: Measurer) -> bool:
        """Take each plan's search a step on, in one batch. False if none could go on."""
        wanted = [(s, *run) for s in self._each(plans) for run in s.wanted().items()]
        found = measurer([batch for _search, _value, batch in wanted]) if wanted else []
        for (search, value, _batch), measured in zip(wanted, found, strict=True):
            if measured:
                search.points[value] = Point.of(self.question, measured)
        return any(found)

    def is_tuned(self, plans: Iterable[MonitoringPlan]) -> bool:
        """Whether the search under each of them has ended."""
        return not any(search.wanted() for search in self._each(plans))

    def progress(self, plans: Iterable[MonitoringPlan]) -> float:
        """Roughly, the share of the work that is done."""
        searches = self._each(plans)
        shares = [1 if s.tuned else min(len(s.points) / RUNS_FOR_A_PLAN, 0.95) for s in searches]
        return sum(shares) / len(shares)

    def tuned(self, plan: MonitoringPlan) -> Tuned:
        """The search under a plan, which must have ended."""
        found = self._searches[plan].tuned
        assert found
        return found

    def _each(self, plans: Iterable[MonitoringPlan]) -> list[_Search]:
        for plan in (plans := dict.fromkeys(plans)):
            if plan not in self._searches:
                self._searches.setdefault(plan, _Search(self.question, plan))
        return [self._searches[plan] for plan in plans]
