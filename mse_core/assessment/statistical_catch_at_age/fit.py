"""Fits the SCA model of Forrest et al. (2018) to every replicate."""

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
from mse_core.assessment.statistical_catch_at_age.search import descend
from mse_core.assessment.statistical_catch_at_age.setup import ScaData, sca_model
from mse_core.numerics.arrays import Array, total
from mse_core.numerics.quasi_newton import MAX_EVALUATIONS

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
        """The last fit, with the usual recruits in the new years."""
        width = objective.data.catch.shape[1]
        last = np.tile(real_data_fit(self._model, lag), width) if self._x is None else self._x
        added = objective.unknowns - len(last)
        recent = last[self._model.recruits][-_RECENT_YEARS:]
        return np.concatenate([last, np.tile(total(recent) / len(recent), (added, 1))])

    @np.errstate(all="ignore")
    def __call__(self, observations: Observations) -> Estimate:
        """Fit all replicates, starting from the last fit. Biomass is in tonnes."""
        objective = self.objective(observations)
        start = self.start(objective, observations.lag)
        years, width = objective.data.catch.shape
        last = real_data_fit(self._model, observations.lag) if self._x is None else self._x
        covariance = pilot_covariance(self._model, years, observations.lag)
        x, converged = descend(
            objective, start, covariance, self._tolerance, MAX_EVALUATIONS, len(start) - len(last)
        )
        stuck = np.flatnonzero(~converged)
        for column in stuck:
            # The rare replicate that is too unlike the pilot gets a curvature of its own.
            alone = objective.select(np.array([column]))
            x[:, [column]], converged[column] = polish(
                alone, x[:, [column]], self._tolerance, _RESCUE_RESTARTS
            )
        self._x = np.where(converged, x, start)
        if stuck.size:
            objective(self._x)

        real = width == 1 and observations.last_year == self._model.assumptions.history.last_year
        cv = _biomass_cv(objective, self._x) if real else np.nan
        state = _stock_state(objective)
        converged &= np.isfinite(state.spawning + state.b0)
        return Estimate(
            biomass=np.where(converged, state.exploitable, 0),
            cv=np.full(width, cv),
            status=np.where(converged, state.spawning / state.b0, 0),
            converged=converged,
            track=np.where(converged, state.past_spawning, 0),
            state=state,
        )


def _stock_state(objective: ScaObjective) -> StockState:
    """Next year's recruits lie on the curve. F is restated for the most heavily fished age."""
    model, peak = objective.model, objective.stock.selectivity.max(axis=0)
    stock = replace(objective.stock, selectivity=objective.stock.selectivity / peak)
    numbers = objective.cohorts.numbers[-1].copy()
    recruits = objective.cohorts.numbers[:-1, 0].copy()
    numbers[0] = stock.recruits(objective.spawning[-1])
    return StockState(
        first_year=model.assumptions.history.first_year,
        b0=stock.b0,
        steepness=stock.steepness,
        mortality=stock.mortality,
        spawning=total(model.spawning_weight[:, np.newaxis] * numbers),
        exploitable=total(model.weight[:, np.newaxis] * stock.selectivity * numbers),
        past_spawning=objective.spawning,
        past_fishing=objective.cohorts.fishing * peak,
        at_msy=stock.at_msy,
        at_spr=stock.at_spr,
        catch_at=lambda rate: stock.catch(numbers, np.minimum(rate, model.highest_rate)),
        b100=lambda: stock.b0 * total(recruits) / len(recruits) / stock.r0,
    )


def _biomass_cv(objective: ScaObjective, x: Array) -> float:
    """By the delta method, for one replicate."""
    copies = objective.select(np.zeros(len(x) + 1, dtype=np.intp))
    copies(x + _NUDGE * np.eye(len(x), len(x) + 1, k=1))
    logs = np.log(_stock_state(copies).exploitable)
    slope = (logs[1:] - logs[0]) / _NUDGE
    return float(np.sqrt(slope @ covariance_at(objective, x) @ slope))
