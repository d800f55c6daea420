"""What a fit may change, and what holds it back besides the data."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from mse_core.equations.priors import autoregressive_innovations
from mse_core.equations.selectivity import double_logistic
from mse_core.fitting.estimated import estimates, prior_residuals, with_estimates
from mse_core.fitting.likelihood import HistoryFit
from mse_core.fitting.sensitivity import sensitivities
from mse_core.formats.form import logistic_rise
from mse_core.numerics.arrays import Array, Columns, Mask, take
from mse_core.numerics.least_squares import (
    COMPLEX_STEP,
    Check,
    Solution,
    covariance,
    minimise,
    no_check,
    nudged,
    slopes_along,
)
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.past import past_of, replay
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario
from mse_core.stock.schedules import Schedules

# Log-scale SDs of the priors. They are wide, and matter only where the data say nothing.
SIZE_SD = 1.5
_GEAR_SDS = (0.5, 1.0)
# A penalty starts at this share of the largest harvest rate, so that every catch is taken.
PENALISED_SHARE = 0.9
_PENALTY_SD = 0.02
# The SD that holds a deviation at its centre
_HELD_SD = 1e-4


@dataclass(frozen=True, eq=False)
class HistoryProblem:
    """The unknowns are the deviations, log B0 if it is fitted, one for each of the scenario's
    priors, and two for each gear.

    Those after the deviations are measured from the scenario's B0, and from the ages at 50% and
    95% in `gears`, on which their priors centre. `centres` are the deviations' prior means.
    `slack` is how closely the scenario's depletion is held, on the log scale, if it is at all.
    """

    stock: Stock
    scenario: Scenario
    centres: Array
    slack: float | None = None
    gears: dict[str, tuple[float, float]] = field(default_factory=dict)
    use_data: bool = True

    @classmethod
    def of(cls, stock: Stock, scenario: Scenario) -> "HistoryProblem":
        """Deviations centre on 0, or on half their variance to undo the lognormal correction."""
        uncorrected = stock.bias_ramp or stock.fitting.median_curve
        centre = uncorrected * stock.biology_of(scenario).recruitment_variance / 2
        return cls(stock, scenario, np.full(len(stock.years) - 1, centre))

    @cached_property
    def prior_sds(self) -> Array:
        """The SD of the normal prior on each unknown, on the log scale."""
        size = [SIZE_SD] * self.scenario.fit_b0
        sd = self.stock.biology_of(self.scenario).recruitment_sd
        # The scenario's own priors have residuals of their own.
        own = [np.inf] * len(self.scenario.priors)
        recruitment = np.where(self._varies, sd, _HELD_SD)
        return np.array([*recruitment, *size, *own, *_GEAR_SDS * len(self.gears)])

    @cached_property
    def _varies(self) -> Mask:
        """Which deviations are free."""
        return np.array(self.stock.years[1:]) >= (self.stock.fitting.first_deviation or 0)

    @property
    def _estimated(self) -> slice:
        start = len(self.centres) + self.scenario.fit_b0
        return slice(start, start + len(self.scenario.priors))

    def with_estimates(self, x: Array) -> Scenario:
        """The scenario with the parameters that it gives priors set as at one point."""
        return with_estimates(self.stock, self.scenario, x[self._estimated])

    def scenario_at(self, x: Array, depletion: float) -> Scenario:
        """The scenario with the B0 and the deviations of one point, and this `depletion`."""
        deviations = x[: len(self.centres)].tolist()
        return self.scenario.replace(b0=self.b0(x), depletion=depletion, deviations=deviations)

    @cached_property
    def prior_means(self) -> Array:
        """Where the prior on each unknown centres."""
        return np.pad(self.centres, (0, len(self.prior_sds) - len(self.centres)))

    @cached_property
    def highest_rate(self) -> float:
        """The share of its fish that a fleet may take in a year before the penalty starts."""
        return PENALISED_SHARE * Dynamics.of(self.stock, self.scenario).highest_rate

    def prior_residuals(self, x: Array) -> Array:
        """How far each unknown is from its prior, in SDs. What carries over counts once."""
        gamma = self.stock.biology_of(self.scenario).recruitment_autocorrelation
        gaps, count = x - self.prior_means[:, np.newaxis], len(self.centres)
        gaps[:count] = autoregressive_innovations(gaps[:count], gamma)
        own = prior_residuals(self.scenario, x[self._estimated])
        return np.concatenate([gaps * (1 / self.prior_sds[:, np.newaxis]), own])

    def b0(self, x: Array) -> float:
        """The unfished spawning biomass at one point, in the stock's unit."""
        return self.scenario.b0 * float(np.exp(x[len(self.centres)] if self.scenario.fit_b0 else 0))

    def gear_ages(self, x: Array) -> dict[str, tuple[Array, Array]]:
        """The ages in years at 50% and 95% selectivity, for each gear that is fitted."""
        ages = {}
        for row, (name, (half, most)) in enumerate(self.gears.items()):
            shift, stretch = np.exp(x[len(x) - 2 * (len(self.gears) - row) :][:2])
            ages[name] = half * shift, half * shift + (most - half) * stretch
        return ages

    def dynamics(self, x: Array) -> Dynamics:
        """The operating model's parameters at points `x` [unknown, replicate]."""
        drawn = estimates(self.scenario, x[self._estimated])
        schedules, biology = Schedules.of(self.stock, self.scenario, drawn), self.stock.biology
        if self.gears:
            lengths = biology.lengths()[..., np.newaxis]
            ones = np.ones(x.shape[1])
            curves = {name: np.atleast_3d(s) * ones for name, s in schedules.selectivity.items()}
            for name, ages in self.gear_ages(x).items():
                half, slope = logistic_rise(biology.growth_curve, *ages)
                curve = double_logistic(lengths, half, slope, dome_width=0, fall_slope=0)
                curves[name] = curve / curve[:1, -1:]
            schedules = replace(schedules, selectivity=curves)
        dynamics = Dynamics.of(self.stock, self.scenario, schedules, drawn)
        if self.scenario.fit_b0:
            return dynamics.with_size_times(np.exp(x[len(self.centres)]))
        return dynamics

    def history(self, x: Array) -> HistoryFit:
        """The history at points `x` [unknown, replicate], beside the data."""
        dynamics = self.dynamics(x)
        past = replay(self.stock, dynamics, x[: len(self.centres)])
        return HistoryFit(self.stock, self.scenario, dynamics, past)

    @np.errstate(all="ignore")
    def depletion(self, x: Array) -> float:
        """Where the history ends at one point of the unknowns, within what a scenario may state."""
        return float(np.clip(np.nan_to_num(self.history(x[:, np.newaxis]).depletion[0]), 1e-3, 2))

    def solve(self, starts: Array, tolerance: float, check: Check) -> Solution:
        """The least-squares fit from the best of `starts` [unknown, replicate]."""
        return minimise(self, starts, tolerance, check, self.jacobian)

    def __call__(self, x: Array) -> tuple[Array, Array]:
        """Residuals of the data, the priors, each year's harvest rate, and the depletion."""
        fit = self.history(x)
        misfits = fit.informative if self.use_data else []
        residuals = self._residuals(x, fit)
        others = residuals[sum(len(misfit.weighted) for misfit in misfits) :]
        objective = 0.5 * (others**2).sum(axis=0) + sum(m.negative_log_likelihood for m in misfits)
        return residuals, objective

    def jacobian(self, x: Array, check: Check = no_check) -> Array:
        """The slope of each residual against each unknown."""

        def replayed(unknowns: Columns) -> Array:
            points = nudged(x, unknowns)
            return self._residuals(points, self.history(points))

        count, biology = len(self.centres), self.stock.biology
        if count < 2 * biology.sexes * biology.max_age:
            return slopes_along(replayed, range(len(x)), check)
        dynamics, landings = self.dynamics(x[:, np.newaxis]), self.stock.landings
        numbers, by_deviation = sensitivities(self.stock, dynamics, x[:count, np.newaxis])

        def chained(unknowns: Columns) -> Array:
            shifted = numbers + 1j * COMPLEX_STEP * take(by_deviation, unknowns)
            past = past_of(dynamics, shifted, landings)
            fit = HistoryFit(self.stock, self.scenario, dynamics, past)
            return self._residuals(nudged(x, unknowns), fit)

        parts = (chained, range(count)), (replayed, range(count, len(x)))
        return np.hstack([slopes_along(how, these, check) for how, these in parts if these])

    def _residuals(self, x: Array, fit: HistoryFit) -> Array:
        excess = fit.harvest_rates / self.highest_rate
        miss = np.log(fit.depletion / self.scenario.depletion)[np.newaxis]
        return np.concatenate(
            [
                *(misfit.weighted for misfit in (fit.informative if self.use_data else [])),
                self.prior_residuals(x),
                np.log(np.where(excess.real > 1, excess, 1)) / _PENALTY_SD,
                miss / (self.slack or np.inf),
            ]
        )

    def without_size_prior(self, solution: Solution) -> float:
        """The objective on which fits of different sizes can be compared."""
        shift = solution.x[len(self.centres)] if self.scenario.fit_b0 else 0
        return solution.objective - 0.5 * float(shift / SIZE_SD) ** 2

    def ramped(self, solution: Solution) -> "HistoryProblem":
        """Centre each deviation on half its variance given the data.

        The most likely recruitment is the median, which is under the mean. Left at that, years
        without data would run the stock down, and B0 would be raised to make up for it.
        """
        if not self.stock.bias_ramp:
            return self
        variances = np.diag(covariance(solution.jacobian[: -len(self.stock.years) - 1]))
        return replace(self, centres=variances[: len(self.centres)] / 2)

    def starts(self, *guesses: Array) -> Array:
        """Each guess at a range of sizes, or else of recruitments, so that some take the catch."""
        shifts = np.array([0, -0.3, -0.1, 0.02, 0.05, 0.1, 0.2, 0.4, 0.7, 1.2, 2, 3])
        return np.concatenate([self.shifted(guess, shifts) for guess in guesses], axis=1)

    def shifted(self, x: Array, shifts: Array) -> Array:
        """Points with log B0, or else every free deviation, moved by each of the `shifts`."""
        direction = np.zeros(len(self.prior_sds))
        direction[len(self.centres) if self.scenario.fit_b0 else np.flatnonzero(self._varies)] = 1
        return x[:, np.newaxis] + np.outer(direction, shifts)


@np.errstate(all="ignore")
def size_for(stock: Stock, scenario: Scenario, depletion: float) -> float:
    """The smallest B0 at which average recruitment supplies the catches and leaves that much.

    No more is asked than 90% of what no fishing at all would leave.
    """
    largest = stock.landings.sum(axis=1).max() or 1
    dynamics = Dynamics.of(stock, scenario.replace(b0=largest))
    limit = PENALISED_SHARE * dynamics.highest_rate
    centre = stock.biology_of(scenario).recruitment_variance / 2
    low, high = np.log(1e-3), np.log(1e6)
    for attempt in range(5):
        logs = np.linspace(low, high, 33)
        average = np.full((len(stock.years) - 1, len(logs)), centre)
        sized = dynamics.with_size_times(np.exp(logs))
        fit = HistoryFit(stock, scenario, sized, replay(stock, sized, average))
        if not attempt:
            depletion = min(depletion, 0.9 * fit.depletion[-1])
        enough = (fit.harvest_rates.max(axis=0) <= limit) & (fit.depletion >= depletion)
        last_short = max(np.flatnonzero(~enough[:-1]), default=0)
        low, high = logs[last_short : last_short + 2]
    return float(largest * np.exp(high))
