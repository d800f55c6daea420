"""Cohort analysis (VPA) that is tuned to surveys at age, in the manner of ADAPT.

Tables are [year, age], and the last age is a plus group. Rates are per year.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from mse_core.equations.catch import average_alive
from mse_core.numerics.arrays import Array

# A survey's age needs this many values, for its catchability and its SD.
FEWEST_VALUES = 5
# An unsurveyed year class is drawn to the mean of so many earlier years, with this log-scale SD.
SHRINK_YEARS, SHRINK_SD = 3, 0.5
# Without a floor, the fit could follow one series exactly and give it all the weight.
LEAST_SD = 0.2
_REWEIGHTINGS = 2
_FIRST_F, _MOST_F, _LOG_RANGE, _STEP = 0.4, 5, 9, 1e-6
# Stands for a catch of 0, whose F has no logarithm
_NONE = 1e-40


def back_calculate(catch: Array, mortality: Array, survivors: Array) -> tuple[Array, Array]:
    """Numbers at the start of each year and F, as [..., year, age], that take the catch exactly.

        C_a = N_a F_a (1 - exp(-Z_a)) / Z_a,  N_{a+1, next year} = N_a exp(-Z_a)

    The last two ages have one F, and the survivors of both are the next year's plus group, so both
    need a catch in every year. `survivors` is [..., age]: the numbers from the second age on, after
    the last year. Newton's method solves for log F, from Pope's approximation.
    """
    ages = catch.shape[1]
    group = np.minimum(np.arange(ages), ages - 2)
    members = 1.0 * (group[:, np.newaxis] == np.arange(ages - 1))
    numbers, fishing = np.empty((2, *survivors.shape[:-1], *catch.shape))
    for year in reversed(range(len(catch))):
        caught, natural = np.maximum(catch[year], _NONE), mortality[year]
        rate = np.log1p((caught * np.exp(-natural / 2)) @ members / survivors)[..., group]
        for _ in range(30):
            total = natural + rate
            left = caught * total / (rate * np.expm1(total))
            slope = rate * (1 / total + 1 / np.expm1(-total)) - 1
            summed = left @ members
            step = np.log(summed / survivors) * summed / ((left * slope) @ members)
            rate = rate * np.exp(-step)[..., group]
            # The error that is left is about the square of the step.
            if not np.abs(step).max() > 1e-7:
                break
        numbers[..., year, :] = caught / (rate * average_alive(natural + rate))
        fishing[..., year, :] = rate
        survivors = numbers[..., year, 1:]
    return numbers, fishing * (catch > 0)


@dataclass(frozen=True, eq=False)
class Cohorts:
    """A tuned analysis.

    Attributes:
        size_sd: The log-scale SD of the last year's size, by the delta method.
        shrunk: The places of the ages whose last year class no survey has lately seen.
        used: For each survey, whether it had a part.
    """

    numbers: Array
    fishing: Array
    size_sd: float
    shrunk: list[int]
    used: list[bool]


class _Tuning:
    """The residuals, for log survivors as [trial, age]."""

    def __init__(
        self, catch: Array, mortality: Array, surveys: Sequence[tuple[Array, float]]
    ) -> None:
        self.catch, self.mortality = catch, mortality
        values = np.array([table for table, _ in surveys])
        seen = values > 0
        # A survey's oldest age may be no plus group, and the next year's recruits are not modelled.
        seen[..., -1] = seen[:, -1, 0] = False
        self.seen = seen & (seen.sum(axis=1, keepdims=True) >= FEWEST_VALUES)
        self.counts = np.maximum(self.seen.sum(axis=1, keepdims=True), 2)
        self.logs = np.log(np.where(self.seen, values, 1))
        self.timing = np.reshape([timing for _, timing in surveys], (-1, 1, 1))
        self.sd = np.full(self.counts.shape, SHRINK_SD)
        before, last, after = self.seen.any(axis=0)[-3:]
        self.surveyed = last[:-1] | after[1:] | np.append(False, before[:-2])
        caught = catch[-1 - SHRINK_YEARS :, :-1].min(axis=0) > 0
        self.by_rate = np.flatnonzero(~self.surveyed & caught)
        # Few recruits are caught, so their F says little of their number.
        self.by_number = np.flatnonzero(~self.surveyed & (~caught | (np.arange(len(caught)) == 0)))
        # The last true age always has a catch, so the mean F of these is never 0.
        self.reference = np.flatnonzero(self.surveyed & caught).tolist() or [len(caught) - 1]

    def misfits(self, trials: Array) -> tuple[Array, Array]:
        """Of the log indices, as [trial, survey, year, age], and of the shrinkage."""
        numbers, fishing = back_calculate(self.catch, self.mortality, np.exp(trials))
        following = np.pad(trials, ((0, 0), (1, 0)))[:, np.newaxis]
        logs = np.concatenate([np.log(numbers), following], axis=1)[:, np.newaxis]
        total = np.pad(self.mortality + fishing, ((0, 0), (0, 1), (0, 0)), "edge")[:, np.newaxis]
        gaps = (self.logs - logs + self.timing * total) * self.seen
        log_catchability = gaps.sum(axis=2, keepdims=True) / self.counts
        rates, recent = fishing[:, -1 - SHRINK_YEARS :], numbers[:, -1 - SHRINK_YEARS :]
        selectivity = rates[..., self.by_rate] / rates[..., self.reference].mean(2, keepdims=True)
        drawn = np.log(np.concatenate([selectivity, recent[..., self.by_number]], axis=2))
        return (gaps - log_catchability) * self.seen, drawn[:, -1] - drawn[:, :-1].mean(axis=1)

    def residuals(self, trials: Array) -> Array:
        """In SDs."""
        gaps, drawn = self.misfits(trials)
        return np.concatenate([(gaps / self.sd)[:, self.seen], drawn / SHRINK_SD], axis=1)

    def jacobian(self, logs: Array) -> Array:
        """By forward differences."""
        table = self.residuals(_nudged(logs))
        return np.array((table[1:] - table[0]).T / _STEP)

    def reweigh(self, logs: Array) -> None:
        """Give each survey's age the SD of its own residuals."""
        squares = (self.misfits(logs[np.newaxis])[0][0] ** 2).sum(axis=1, keepdims=True)
        self.sd = np.maximum(np.sqrt(squares / (self.counts - 1)), LEAST_SD)


def _nudged(logs: Array) -> Array:
    return np.vstack([logs, logs + _STEP * np.eye(len(logs))])


def tuned_cohorts(
    catch: Array, mortality: Array, surveys: Sequence[tuple[Array, float]], weight: Array
) -> Cohorts | None:
    """The survivors that fit the surveys best, or None if the surveys do not determine them.

        minimise the sum of ((log I_sya - log q_sa - log N_ya + t_s Z_ya) / sd_sa)^2

    Each survey is its values I, with NaN for none, and the share t of the year that has gone. It
    runs a year past the catch, where Z is taken to stay as it was. Each log q is its series' mean
    residual. `weight` is what a fish of each age adds to the last year's size.
    """
    if not surveys or len(catch) < FEWEST_VALUES:
        return None
    tuning = _Tuning(catch, mortality, surveys)
    if not tuning.surveyed.any():
        return None
    # An age that is hardly caught is no scarcer than the older ones.
    usual = np.maximum.accumulate(catch[-FEWEST_VALUES:].mean(axis=0)[::-1])[::-1]
    logs = np.log(usual[:-1] / np.expm1(_FIRST_F))
    bounds = logs - _LOG_RANGE, logs + _LOG_RANGE
    if not np.isfinite(tuning.residuals(logs[np.newaxis])).all():
        return None
    for turn in range(1 + _REWEIGHTINGS):
        if turn:
            tuning.reweigh(logs)
        fit = least_squares(
            lambda x: tuning.residuals(x[np.newaxis])[0], logs, tuning.jacobian, bounds, max_nfev=60
        )
        logs = fit.x
    numbers, fishing = back_calculate(catch, mortality, np.exp(_nudged(logs)))
    sizes = np.log(numbers[:, -1] @ weight)
    slopes = (sizes[1:] - sizes[0]) / _STEP
    _, strengths, directions = np.linalg.svd(fit.jac, full_matrices=False)
    sd = float(np.linalg.norm(directions @ slopes / np.maximum(strengths, 1e-12)))
    if not (fit.success and sd < 1 and fishing[0, -1].max() < _MOST_F) or fit.active_mask.any():
        return None
    shrunk, used = np.flatnonzero(~tuning.surveyed), tuning.seen.any(axis=(1, 2))
    return Cohorts(numbers[0], fishing[0], sd, shrunk.tolist(), used.ravel().tolist())
