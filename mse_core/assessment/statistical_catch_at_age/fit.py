"""Fits the SCA model of Forrest et al. (2018) to every replicate at once."""

from dataclasses import replace

import numpy as np

from mse_core.assessment.estimate import Estimate, StockState
from mse_core.assessment.observations import Assumptions, Observations
from mse_core.assessment.statistical_catch_at_age.objective import ScaObjective
from mse_core.assessment.statistical_catch_at_age.pilot import (
    covariance_at,
    pilot_covariance,
    polish,
    real_data_fit,
)
from mse_core.assessment.statistical_catch_at_age.setup import ScaData, sca_model
from mse_core.numerics.arrays import Array, dot, ratio
from mse_core.numerics.quasi_newton import Curvature, minimise

# The square of the largest step, in standard errors, that a converged fit may have left. It is
# this small because the pilot's curvature can understate a step along M a thousandfold.
STEP_TOLERANCE = 1e-9
_NUDGE = 1e-6
_RECENT_YEARS = 5
_RESCUE_RESTARTS = 4


class ScaAssessment:
    """The statistical catch-at-age model of Forrest et al. (2018), Tables A4 and A5.

    Biomass is next year's exploitable biomass. Its CV is worked out only for the real data, and
    is NaN afterwards, since no rule reads it. Status is next year's spawning biomass over B0.
    `tightening` divides the tolerance, for checks.
    """

    def __init__(self, assumptions: Assumptions, tightening: float = 1) -> None:
        self._model = sca_model(assumptions)
        self._tolerance = STEP_TOLERANCE / tightening
        self._x: Array | None = None

    def objective(self, observations: Observations) -> ScaObjective:
        """The negative log posterior, given these observations."""
        return ScaObjective(self._model, ScaData.of(self._model, observations))

    @np.errstate(all="ignore")
    def start(self, objective: ScaObjective, lag: int = 0) -> Array:
        """The last fit, with a first guess at the recruits of the new years."""
        years, width = objective.data.catch.shape
        last = np.tile(real_data_fit(self._model, lag), width) if self._x is None else self._x
        added = self._model.recruits.start + years - 1 - len(last)
        usual = last[self._model.recruits][-_RECENT_YEARS:].mean(axis=0)
        x = np.concatenate([last, np.tile(usual, (added, 1))])
        if added and objective.data.ages:
            x[-added:] += _seen_in_ages(objective, x, added)
        return x

    @np.errstate(all="ignore")
    def __call__(self, observations: Observations) -> Estimate:
        """Fit all replicates, starting from the last fit. Biomass is in tonnes."""
        objective = self.objective(observations)
        start = self.start(objective, observations.lag)
        years, width = objective.data.catch.shape
        curvature = Curvature(pilot_covariance(self._model, years, observations.lag))
        optimum = minimise(objective, start, curvature, np.full(width, self._tolerance))
        x, converged = optimum.polished, optimum.converged
        for column in np.flatnonzero(~converged):
            # The rare replicate that is too unlike the pilot gets a curvature of its own.
            alone = objective.select(np.array([column]))
            x[:, [column]], converged[column] = polish(
                alone, x[:, [column]], self._tolerance, _RESCUE_RESTARTS
            )
        self._x = np.where(converged, x, start)

        real = width == 1 and observations.last_year == self._model.assumptions.history.last_year
        cv = _biomass_cv(objective, self._x) if real else np.nan
        state = _stock_state(objective, self._x)
        converged &= np.isfinite(state.spawning + state.b0)
        return Estimate(
            biomass=np.where(converged, state.exploitable, 0),
            cv=np.full(width, cv),
            status=np.where(converged, state.spawning / state.b0, 0),
            converged=converged,
            track=np.where(converged, state.past_spawning, 0),
            state=state,
        )


def _seen_in_ages(objective: ScaObjective, x: Array, added: int) -> Array:
    """How far the newest cohorts stand out from older ones in the age samples, on the log scale.

    From a guess far off, the robust likelihood would dismiss those samples as outliers.
    """
    objective.project(x)
    priors, numbers = objective.model.assumptions.priors, objective.cohorts.numbers
    first = len(objective.data.catch) - added
    total, weight = np.zeros((2, added, x.shape[1]))
    for series in objective.data.ages:
        for year in range(max(first, series.years.start), series.years.stop):
            row, new = year - series.years.start, min(year - first + 1, numbers.shape[1])
            seen = series.proportions[row]
            information = series.precision[row] * seen**2
            expected = objective.curves[series.curve] * numbers[year]
            gaps = np.log(np.where(seen > 0, seen / expected, 1))
            old = information[new:].sum(axis=0)
            gaps -= ratio(dot(information[new:], gaps[new:]), old)
            cohorts = year - first - np.arange(new)
            total[cohorts] += (old > 0) * information[:new] * gaps[:new]
            weight[cohorts] += information[:new]
    shift: Array = total / (weight + 1 / ((1 - priors.survey_share) * priors.total_variance))
    return np.nan_to_num(shift, posinf=0, neginf=0)


def _stock_state(objective: ScaObjective, x: Array) -> StockState:
    """Next year's recruits lie on the curve. F is restated for the most heavily fished age."""
    objective.project(x)
    model, peak = objective.model, objective.stock.selectivity.max(axis=0)
    stock = replace(objective.stock, selectivity=objective.stock.selectivity / peak)
    numbers = objective.cohorts.numbers[-1].copy()
    numbers[0] = stock.recruits(objective.spawning[-1])
    return StockState(
        first_year=model.assumptions.history.first_year,
        b0=stock.b0,
        steepness=stock.steepness,
        mortality=stock.mortality,
        spawning=model.spawning_weight @ numbers,
        exploitable=model.weight @ (stock.selectivity * numbers),
        past_spawning=objective.spawning,
        past_fishing=objective.cohorts.fishing * peak,
        at_msy=stock.at_msy,
        at_spr=stock.at_spr,
        catch_at=lambda rate: stock.catch(numbers, np.minimum(rate, model.highest_rate)),
    )


def _biomass_cv(objective: ScaObjective, x: Array) -> float:
    """By the delta method, for one replicate."""
    copies = objective.select(np.zeros(len(x) + 1, dtype=np.intp))
    logs = np.log(_stock_state(copies, x + _NUDGE * np.eye(len(x), len(x) + 1, k=1)).exploitable)
    slope = (logs[1:] - logs[0]) / _NUDGE
    return float(np.sqrt(slope @ covariance_at(objective, x) @ slope))
