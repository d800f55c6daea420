"""What a room wants of a procedure (Cox et al. 2010, section 6.1)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self, TypeAlias

import numpy as np
from pydantic import Field, model_validator

from mse_core.messages import InputError
from mse_core.numerics.arrays import Array
from mse_core.performance.period import MAX_YEARS, Period, parse_period
from mse_core.performance.score import SHARE, Risk, Score, is_sure, pooled, reaches
from mse_core.performance.statistic import Statistic
from mse_core.performance.statistics import find_statistic
from mse_core.record import Record
from mse_core.run import Run
from mse_core.stock.description import Stock

# The scenarios in use, with their weights, or by name alone if they count equally
InUse: TypeAlias = Sequence[str] | Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Verdict:
    """`lead` is how far the score is on the good side of what was asked: negative if it misses."""

    score: Score
    met: bool
    lead: float
    sure: bool


class Objective(Record):
    """A statistic over projection years `first` to `last`, which must reach a `threshold`.

    With no threshold it is to be as good as possible. With a `probability`, that share of
    futures must reach the threshold; otherwise the typical future must, or with `mean`, the
    mean. With no `weights`, it is judged in the scenarios in use.
    """

    statistic: str
    first: int = Field(ge=1, le=MAX_YEARS)
    last: int = Field(ge=1, le=MAX_YEARS)
    threshold: float | None = None
    probability: float | None = None
    mean: bool = False
    weights: dict[str, float] = {}

    @model_validator(mode="after")
    def _check(self) -> Self:
        if find_statistic(self.statistic).peak_year and self.probability is not None:
            raise InputError("That statistic is already a share of futures. Give only a threshold.")
        if self.first > self.last:
            raise InputError("An objective's first year must not come after its last.")
        if self.probability is not None and self.threshold is None:
            raise InputError("An objective with a probability needs a threshold.")
        if self.probability is not None and not 0 < self.probability <= 1:
            raise InputError("The share of futures must be above 0% and at most 100%.")
        if self.weights:
            check_weights(self.weights)
        return self

    @property
    def measure(self) -> Statistic:
        """The statistic that `statistic` names."""
        return find_statistic(self.statistic)

    @property
    def period(self) -> Period:
        """The projection years over which the statistic is taken."""
        return Period(self.first, self.last)

    @property
    def goal(self) -> float | None:
        """What the score must reach."""
        return self.threshold if self.probability is None else self.probability

    @property
    def unit(self) -> str:
        """The score's unit."""
        return self.measure.unit if self.probability is None else "%"

    @property
    def higher_is_better(self) -> bool:
        """Of the score. A probability of success is always better higher."""
        return self.probability is not None or self.measure.higher_is_better

    @property
    def by_mean(self) -> bool:
        """Whether the score is a mean over futures, as a share of them is, and not their median."""
        return self.mean or self.measure.by_mean or self.probability is not None

    def weighting(self, in_use: InUse) -> dict[str, float]:
        """Weight by scenario: its own weights above 0, or else those of the scenarios in use."""
        own = {name: weight for name, weight in self.weights.items() if weight > 0}
        return own or (dict(in_use) if isinstance(in_use, Mapping) else dict.fromkeys(in_use, 1.0))

    def values(self, runs: Mapping[str, Run], names: Sequence[str]) -> Array:
        """The statistic's values in the scenarios of these names."""
        return self.measure.values([runs[name] for name in names], self.period)

    def score(self, values: Array, weights: Sequence[float]) -> Score:
        """Pool the statistic's `values`, given a weight for each scenario."""
        limits = self.measure.limits if self.probability is None else SHARE
        return pooled(self.counted(values), weights, mean=self.by_mean, limits=limits)

    def counted(self, values: Array) -> Array:
        """With a probability, each future counts as 1 or 0."""
        if self.probability is None or self.threshold is None:
            return values
        return reaches(values, self.threshold, self.measure.higher_is_better).astype(float)

    def score_runs(self, runs: Mapping[str, Run], in_use: InUse) -> Score:
        """The score of one procedure's runs by scenario, with the worst scenario for a risk."""
        weights = self.weighting(in_use)
        values = self.values(runs, list(weights))
        score = self.score(values, list(weights.values()))
        if self.probability is None and not self.measure.is_risk:
            return score
        risk = Risk.of(self.counted(values), weights, self.higher_is_better)
        return replace(score, risk=risk)

    def verdict(self, score: Score, best: Score | None = None) -> Verdict:
        """Against the goal or, where there is none, against the `best` score."""
        up, rival = self.higher_is_better, best or score
        goal = rival.value if self.goal is None else self.goal
        goals = rival.resampled if self.goal is None else self.goal
        met = bool(reaches(score.value, goal, up))
        lead = score.value - goal if up else goal - score.value
        sure = is_sure(reaches(score.resampled, goals, up) == met, score.futures)
        mean_risk = self.by_mean and self.measure.is_risk and self.unit == "%"
        is_probability = self.probability is not None or mean_risk
        if self.goal is not None and is_probability and np.ptp(score.resampled) < 1e-9:
            # What never happened in n futures may still have a probability of 3 in n.
            sure &= abs(lead) >= 3 / score.futures
        return Verdict(score, met, lead, sure)


def check_weights(weights: Mapping[str, float]) -> None:
    """Raise `InputError` unless scenario weights can be scaled to add up to 1."""
    if min(weights.values(), default=0) < 0 or not 0 < sum(weights.values()) < 1e12:
        raise InputError("Scenario weights cannot be negative, and at least one must be above 0.")


def starting_objectives(stock: Stock) -> list[Objective]:
    """The paper's three: stay above the conservation limit, steady catch, then most catch."""
    long_term, medium_term = (_years(stock, back) for back in (1, 2))
    gloomiest = min(stock.scenarios, key=lambda s: (s.stock_recruit.steepness, s.state.depletion))
    named = stock.defaults.get("p_cons.scenario")
    guarded = next((s for s in stock.scenarios if s.name == named), gloomiest)
    return [
        Objective(statistic="p_cons", threshold=0.9, weights={guarded.name: 1}, **long_term),
        Objective(statistic="aav_pct", threshold=15, **medium_term),
        Objective(statistic="avg_catch", **medium_term),
    ]


def catch_rate_objective(stock: Stock) -> Objective:
    """The catch rate that the fleet has asked for or, failing that, the last one seen."""
    seen = stock.indices[stock.management.catch_rate].observed
    threshold = float(stock.defaults.get("avg_cpue", f"{seen[-1]:.2g}"))
    return Objective(statistic="avg_cpue", threshold=threshold, **_years(stock, 1))


def _years(stock: Stock, from_end: int) -> dict[str, Any]:
    period = parse_period(stock, stock.management.periods[-from_end:][0])
    return {"first": period.first, "last": period.last}
