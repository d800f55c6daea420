"""Statistics over a grid: pooled, by level and by cell, and how far each factor moves them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import TypeAlias

import numpy as np

from mse_core.parameter import value_text
from mse_core.performance.period import Period
from mse_core.performance.pooling import Measure
from mse_core.performance.score import Score, pooled
from mse_core.performance.statistics import statistics_of
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.grid import Factor, Grid, Level

_ASKED = ("procedure", "years", "statistic")
_FIGURES = (*_ASKED, "mean", "median", "p05", "p95", "mc_error")
SUMMARY_COLUMNS = ("set", "factor", "level", "weight", *_FIGURES)
CELL_COLUMNS = ("set", "scenario", "settings", "weight", *_FIGURES)
EFFECT_COLUMNS = (
    *_ASKED,
    "factor",
    "lowest_level",
    "lowest",
    "highest_level",
    "highest",
    "swing",
    "mc_error",
)

_Rows: TypeAlias = Iterator[tuple[object, ...]]


@dataclass(frozen=True, eq=False)
class Effect:
    """A factor's main effect: the statistic at each level, pooled over the other factors."""

    factor: Factor
    levels: dict[Level, Score]

    @property
    def ends(self) -> tuple[Level, Level]:
        """The levels with the lowest and the highest figure."""
        ranked = sorted(self.levels, key=lambda level: self.levels[level].value)
        return ranked[0], ranked[-1]

    @property
    def swing(self) -> Score:
        """From the lowest level to the highest, on the same resamples of the futures."""
        low, high = (self.levels[level] for level in self.ends)
        return Score(high.value - low.value, high.resampled - low.resampled, low.futures)


def typical_score(measure: Measure, runs: Mapping[str, Run], weights: Mapping[str, float]) -> Score:
    """`Measure.typical`, with its Monte Carlo error."""
    statistic = measure.statistic
    values = statistic.values([runs[name] for name in weights], measure.period)
    return pooled(values, list(weights.values()), mean=statistic.is_risk, limits=statistic.limits)


def factor_effects(grid: Grid, measure: Measure, runs: Mapping[str, Run]) -> list[Effect]:
    """Over the reference cells of one procedure's runs, with the largest swing first."""
    effects = [
        Effect(f, {level: typical_score(measure, runs, w) for level, w in grid.by_level(f).items()})
        for f in grid.varied
    ]
    return sorted(effects, key=lambda effect: -effect.swing.value)


@dataclass(frozen=True)
class GridTables:
    """`runs` are by scenario and procedure. Any but the reference cells is a robustness one.

    `settings` writes a cell's name as a scenario's text.
    """

    stock: Stock
    grid: Grid
    runs: Mapping[tuple[str, str], Run]
    periods: Mapping[str, Period]
    settings: Callable[[str], str]

    def summary(self) -> _Rows:
        """Under `SUMMARY_COLUMNS`: the reference set, its levels, and each robustness scenario."""
        yield from self._rows(("reference", "all", "all", 1.0), self.grid.weights)
        for factor in self.grid.varied:
            for level, weights in self.grid.by_level(factor).items():
                head = ("reference", factor.name, value_text(level.value), sum(weights.values()))
                yield from self._rows(head, weights)
        for name in self._robustness:
            yield from self._rows(("robustness", "scenario", self._text(name), 0.0), {name: 1})

    def cells(self) -> _Rows:
        """Under `CELL_COLUMNS`. A cell that could not be fitted has rows without figures."""
        grid = self.grid
        for name in dict.fromkeys([*grid.design.cells, *self._robustness]):
            kind = "reference" if name in grid.weights else "robustness"
            head = (name, self._text(name), grid.weights.get(name, 0.0))
            if name in grid.failures:
                yield from (("unfitted", *head, *asked, *[np.nan] * 5) for asked, *_ in self._asked)
            else:
                yield from self._rows((kind, *head), {name: 1})

    def effects(self) -> _Rows:
        """Under `EFFECT_COLUMNS`. For each statistic, the factor that moves it most comes first."""
        for asked, measure, runs in self._asked:
            for effect in factor_effects(self.grid, measure, runs):
                ends = [
                    x for e in effect.ends for x in (value_text(e.value), effect.levels[e].value)
                ]
                yield *asked, effect.factor.name, *ends, effect.swing.value, _margin(effect.swing)

    @property
    def _robustness(self) -> list[str]:
        return list(dict.fromkeys(n for n, _text in self.runs if n not in self.grid.weights))

    def _text(self, name: str) -> str:
        return self.settings(name) if name in self.grid.design.cells else name

    @property
    def _asked(self) -> Iterator[tuple[tuple[str, str, str], Measure, Mapping[str, Run]]]:
        runs: dict[str, dict[str, Run]] = {}
        for (scenario, procedure), run in self.runs.items():
            runs.setdefault(procedure, {})[scenario] = run
        every = product(runs, self.periods, statistics_of(self.stock).items())
        for text, years, (name, statistic) in every:
            yield (text, years, name), Measure(statistic, self.periods[years]), runs[text]

    def _rows(self, head: tuple[object, ...], weights: Mapping[str, float]) -> _Rows:
        for asked, measure, runs in self._asked:
            values = measure.statistic.values([runs[name] for name in weights], measure.period)
            mean = pooled(values, list(weights.values()), mean=True)
            if measure.statistic.peak_year:
                spread = [mean.value] * 3
            else:
                spread = measure.quantiles(runs, weights, [0.5, 0.05, 0.95]).tolist()
            yield *head, *asked, mean.value, *spread, _margin(mean)


def _margin(score: Score) -> float:
    """NaN if the futures are too few. Futures that all agree leave only rounding."""
    if (margin := score.margin) is None:
        return np.nan
    return margin if margin > 1e-12 * abs(score.value) else 0.0
