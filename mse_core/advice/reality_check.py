"""Sets later observations against the range projected under the catches really taken.

Every probability is counted in the simulated futures, each treated as if it were the real one. That
keeps the correlation between years, which a binomial formula would lose.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mse_core.advice.trial import Trial
from mse_core.messages import check_name, check_range
from mse_core.numerics.arrays import Array, Columns, Mask
from mse_core.parameter import settings_text
from mse_core.performance.objective import check_weights
from mse_core.procedure.levers import levers_of
from mse_core.procedure.rules.catch_series import CATCH_SERIES, CATCHES
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.later import LaterYears
from mse_core.stock.scenario import Scenario
from mse_core.stock.stress import STRESSES

DEFAULT_LEVEL = 0.9
LEVELS = (0.5, 0.99)
# The significance level: what the simulations give less often than this puts them in doubt.
RARE = 0.05
TOGETHER = "(all)"
COLUMNS = (
    *("scenario", "series", "year", "observed", "low", "median", "high", "position"),
    *("false_alarm_one", "false_alarm_any", "p_as_many", "p_as_far", "p_shortfall"),
)
SETTLED_STRESSES = tuple(name for name, stress in STRESSES.items() if stress.settled_by_data)

_FEWEST_IN_A_TAIL = 5
_SUPPLIED = 0.999
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Comparison:
    """One observed value of an index, and the range projected for it."""

    series: str
    year: int
    observed: float
    low: float
    median: float
    high: float

    @property
    def position(self) -> Literal["below", "inside", "above"]:
        """Where the observed value lies against the range, whose ends count as inside."""
        if self.observed < self.low:
            return "below"
        return "above" if self.observed > self.high else "inside"


@dataclass(frozen=True)
class Finding:
    """The observations against one scenario, or against several together.

    The probabilities hold if the simulations are right. `false_alarm_one` is that of a given value
    falling outside, and `false_alarm_any` that of at least one. `p_as_many` is that of as many
    outside as were seen, or more, and `p_as_far` that of a value as far out as the furthest seen.
    `p_one_side` is that of all values lying on the same side of their medians.
    `p_shortfall` is the share of futures that could not supply every catch, and `first_shortfall`
    the first year in which one could not.
    """

    comparisons: tuple[Comparison, ...]
    false_alarm_one: float
    false_alarm_any: float
    p_as_many: float
    p_as_far: float
    p_one_side: float
    p_shortfall: float
    first_shortfall: int | None

    @property
    def outside(self) -> list[Comparison]:
        """The observations that fall above or below their projected range."""
        return [one for one in self.comparisons if one.position != "inside"]

    @property
    def too_few_fish(self) -> bool:
        """The catches were really taken, so a future that cannot supply them is wrong."""
        return self.p_shortfall > 1 - RARE

    @property
    def in_doubt(self) -> bool:
        """A count alone would pass one survey that found next to nothing, so distance counts."""
        unlikely = min(self.p_as_many, self.p_as_far) < RARE
        return self.too_few_fish or (bool(self.outside) and unlikely)


@dataclass(frozen=True)
class RealityCheck:
    """Each range holds the central `level` of the futures. `replicates` is for each scenario."""

    level: float
    replicates: int
    weights: dict[str, float]
    together: Finding
    scenarios: dict[str, Finding]

    @property
    def futures_needed(self) -> int:
        """With fewer, the ends of a range rest on a handful of futures."""
        return round(2 * _FEWEST_IN_A_TAIL / (1 - self.level))

    def rows(self) -> Iterator[tuple[object, ...]]:
        """Under `COLUMNS`. A scenario's probabilities are repeated on each of its rows."""
        for name, found in ((TOGETHER, self.together), *self.scenarios.items()):
            probabilities = [getattr(found, column) for column in COLUMNS[8:]]
            for one in found.comparisons:
                yield name, *(getattr(one, column) for column in COLUMNS[1:8]), *probabilities


def trial_of(stock: Stock, scenarios: Sequence[Scenario], later: LaterYears) -> Trial:
    """What to simulate: the scenarios under the catches really taken."""
    later.check_follows(stock)
    as_it_was = tuple(scenario.without_stresses(*SETTLED_STRESSES) for scenario in scenarios)
    # An unknown last catch comes after the last observation, so 0 does as well as any.
    catches = {CATCHES.name: tuple(catch or 0.0 for catch in later.catches)}
    # The years were fished by the stock's own rules, whatever its procedures' defaults.
    levers = {lever.name: lever.default for lever in levers_of(stock)}
    procedure = settings_text(CATCH_SERIES.name, catches | levers)
    return Trial(stock, as_it_was, procedure, later.years[-1])


def check_settings(
    names: Sequence[str], weights: Mapping[str, float] | None, level: float
) -> dict[str, float]:
    """Gives each scenario's weight, which is 1 unless it is named."""
    check_range("level", level, *LEVELS, "%")
    for name in weights or ():
        check_name("scenario", name, names)
    whole = dict.fromkeys(names, 1.0) | dict(weights or {})
    check_weights(whole)
    return whole


def check_runs(
    stock: Stock,
    later: LaterYears,
    runs: Mapping[str, Run],
    weights: Mapping[str, float] | None = None,
    level: float = DEFAULT_LEVEL,
    groups: Mapping[str, Mapping[str, float]] | None = None,
) -> RealityCheck:
    """`runs` are those of `trial_of`, by scenario.

    Each scenario is checked by itself too or, if there are any, each of the weighted `groups`.
    """
    weights = check_settings(list(runs), weights, level)

    def against(chosen: Mapping[str, float]) -> Finding:
        return _finding(stock, later, [runs[name] for name in chosen], [*chosen.values()], level)

    replicates = min(run.replicates for run in runs.values())
    together = against({name: weight for name, weight in weights.items() if weight})
    apart = {name: against(own) for name, own in (groups or {n: {n: 1} for n in runs}).items()}
    return RealityCheck(level, replicates, weights, together, apart)


def _finding(
    stock: Stock, later: LaterYears, runs: list[Run], weights: list[float], level: float
) -> Finding:
    counts = np.array([run.replicates for run in runs])
    shares = np.repeat(np.array(weights) / sum(weights) / counts, counts)
    indices, tail = np.concatenate([run.indices for run in runs], axis=-1), (1 - level) / 2
    comparisons, outside, sides, distances, furthest = [], [], [], [], 0.0
    for name, year, observed in later.observations:
        values = indices[year - later.first_year, stock.continuing_indices.index(name)]
        order = values.argsort()
        low, below = _lower_end(values, order, shares, tail)
        negated_high, above = _lower_end(-values, order[::-1], shares, tail)
        median, _ = _lower_end(values, order, shares, 0.5)
        one = Comparison(name, year, observed, low, median, -negated_high)
        comparisons.append(one)
        outside.append(below | above)
        sides.append(np.sign(values - median))
        distances.append(_distance(values, one))
        furthest = max(furthest, float(_distance(np.array(observed), one)))
    flags, seen = np.sum(outside, axis=0), sum(one.position != "inside" for one in comparisons)

    def p_value(as_extreme: Mask) -> float:
        # The real world counts as one more future, so a probability is never given as 0. Scenarios
        # share their random draws, so pooling them adds no futures.
        return float((counts.min() * (shares @ as_extreme) + 1) / (counts.min() + 1))

    short = np.hstack([run.catch < _SUPPLIED * run.limit for run in runs])
    return Finding(
        tuple(comparisons),
        false_alarm_one=float(shares @ flags) / len(comparisons),
        false_alarm_any=float(shares @ (flags > 0)),
        p_as_many=p_value(flags >= seen),
        p_as_far=p_value(np.max(distances, axis=0) >= furthest),
        p_one_side=p_value(np.abs(np.sum(sides, axis=0)) == len(sides)),
        p_shortfall=float(shares @ short.any(axis=0)),
        first_shortfall=later.first_year + int(short.any(axis=1).argmax()) if short.any() else None,
    )


def _lower_end(values: Array, order: Columns, shares: Array, tail: float) -> tuple[float, Mask]:
    """The weighted quantile, and which futures fall below the quantile of the others.

    A future is left out of the range that it is set against, as the real world is. Otherwise few
    futures would understate the false alarms.
    """
    ordered, cumulative = values[order], shares[order].cumsum()
    end = ordered[np.searchsorted(cumulative, tail - _ROUNDING)]
    up_to = np.empty_like(shares)
    up_to[order] = cumulative[np.searchsorted(ordered, ordered, side="right") - 1]
    return float(end), up_to - shares < tail - _ROUNDING


def _distance(values: Array, range_: Comparison) -> Array:
    """On the log scale, with 0 at the median and 1 at either end of the range."""
    away = np.log(values) - np.log(range_.median)
    ends = np.log(np.where(away < 0, range_.low, range_.high)) - np.log(range_.median)
    distance: Array = np.abs(away) / np.maximum(np.abs(ends), _ROUNDING)
    return distance
