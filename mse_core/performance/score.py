"""One number for a procedure over weighted scenarios, with its Monte Carlo error.

The error comes from a bootstrap over futures. Every procedure and scenario is given the same
resamples, so a difference between two scores keeps the pairing of their futures.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from mse_core.numerics.arrays import Array, Mask

RESAMPLES = 400
# Two-sided 95%: a finding is sure when this share of the resamples agrees with it.
_AGREEMENT = 0.975
# A bootstrap of fewer futures understates the error too much to be believed.
FEWEST_FUTURES = 20
_ROUNDING = 1e-9
UNLIMITED = (-math.inf, math.inf)
SHARE = (0.0, 1.0)


@dataclass(frozen=True, eq=False)
class Score:
    """`resampled` holds what `value` comes to in each resample of the `futures`.

    It can only lie within its `limits`. A risk comes with what its one figure may hide.
    """

    value: float
    resampled: Array
    futures: int
    limits: tuple[float, float] = UNLIMITED
    risk: "Risk | None" = None

    @property
    def margin(self) -> float | None:
        """Half the width of the 95% interval, where there are futures enough to tell."""
        return 1.96 * float(self.resampled.std()) if self.futures >= FEWEST_FUTURES else None

    @property
    def interval(self) -> tuple[float, float]:
        """The value less and plus its margin, cut to what is possible."""
        margin = self.margin or 0
        return max(self.value - margin, self.limits[0]), min(self.value + margin, self.limits[1])


@dataclass(frozen=True)
class Risk:
    """A risk's mean over all futures, and in the `scenario` that is worst, if they differ."""

    mean: float
    worst: float
    scenario: str | None

    @classmethod
    def of(cls, values: Array, weights: Mapping[str, float], higher_is_better: bool) -> "Risk":
        """From the values that `pooled` takes."""
        means = np.array([weighted_mean(own[np.newaxis], [1]) for own in values])
        place = int(means.argmin() if higher_is_better else means.argmax())
        name = list(weights)[place] if np.ptp(means) > _ROUNDING else None
        return cls(weighted_mean(values, list(weights.values())), means[place], name)


def weighted_mean(values: Array, weights: Sequence[float]) -> float:
    """The value of `pooled` with `mean`, without its error."""
    return float(np.average(values.mean(axis=-1), axis=0, weights=weights).max())


def pooled(
    values: Array,
    weights: Sequence[float],
    *,
    mean: bool = False,
    limits: tuple[float, float] = UNLIMITED,
) -> Score:
    """The median or mean of all values [scenario, future], each weighted by its scenario.

    Of values [scenario, year, future], it is the largest of the years' means. Scenarios are pooled
    before that year is picked, and each resample picks its own.
    """
    futures = values.shape[-1]
    shares, counts = np.asarray(weights) / sum(weights), _counts(futures) / futures
    if mean:
        found = (counts @ np.tensordot(shares, values, 1).reshape(-1, futures).T).max(axis=1)
    else:
        order = values.argsort(axis=None)
        scenario, future = np.unravel_index(order, values.shape)
        below = (counts[:, future] * shares[scenario]).cumsum(axis=1)
        # Where the halves meet exactly between two values, the median is their midpoint.
        ends = [(below > 0.5 + nudge).argmax(axis=1) for nudge in (-_ROUNDING, _ROUNDING)]
        found = values.ravel()[order][ends].mean(axis=0)
    return Score(float(np.clip(found[0], *limits)), found[1:], futures, limits)


def worst(scores: Sequence[Score], higher_is_better: bool) -> tuple[int, Score]:
    """Which of several scenarios' scores is the worst, and that score."""
    sign = 1 if higher_is_better else -1
    index = int(np.argmin([sign * score.value for score in scores]))
    resampled = sign * np.min([sign * score.resampled for score in scores], axis=0)
    return index, replace(scores[index], resampled=resampled)


def is_sure(agrees: Mask, futures: int) -> bool:
    """Whether a finding stands clear of the noise, given which resamples agree with it."""
    return futures >= FEWEST_FUTURES and bool(agrees.mean() >= _AGREEMENT)


def clearly_larger(one: Score, other: Score) -> bool:
    """Whether a change is larger than another by more than the noise, on their shared futures."""
    return is_sure(np.abs(one.resampled) > np.abs(other.resampled), one.futures)


def reaches(value: Array | float, goal: Array | float, higher_is_better: bool) -> Mask:
    """At least as good as the goal. 18 years of 20 must count as 0.9, whatever the rounding."""
    ahead = np.asarray(value - goal if higher_is_better else goal - value)
    return ahead >= -_ROUNDING * np.abs(goal)


def undominated(table: Array, higher_is_better: Sequence[bool]) -> Mask:
    """The rows of [option, statistic] that no other row matches in all and beats in one."""
    return ~np.asarray(beats(table, higher_is_better).any(axis=0))


def beats(table: Array, higher_is_better: Sequence[bool]) -> Mask:
    """[i, j] is true where option i matches option j in every statistic and beats it in one."""
    signed = table * np.where(higher_is_better, 1, -1)
    matches: Mask = np.asarray(reaches(signed[:, np.newaxis], signed, True).all(axis=-1))
    return matches & ~matches.T


@lru_cache(maxsize=8)
def _counts(futures: int) -> Array:
    """How often each future is drawn, by resample. The first row is the sample itself."""
    drawn = np.random.default_rng(0).multinomial(futures, np.full(futures, 1 / futures), RESAMPLES)
    return np.vstack([np.ones(futures), drawn])
