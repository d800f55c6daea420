"""The errors-in-variables Schaefer model of Cox et al. (2010), Table D-2, and its derivatives.

The unknowns are x = (log K, log B_2 .. log B_Y, r) as [unknown, replicate], with B_1 = K.
Estimating biomasses in place of the deviations omega is the same model, but its Hessian is
tridiagonal with a border of log K, r and each survey's log q.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from mse_core.equations.likelihoods import concentrated_normal, errors_in_variables, lognormal_index
from mse_core.equations.priors import Normal
from mse_core.equations.production import schaefer
from mse_core.numerics.arrays import Array, Columns, Mask, dot
from mse_core.numerics.batches import Batch
from mse_core.numerics.bordered import BorderedFactors


@dataclass(frozen=True, eq=False)
class ProductionData(Batch):
    """Catch [year, replicate], and log surveys and their presence [survey, later year, replicate].

    `rho` is the surveys' share of the variance.
    """

    catch: Array
    log_index: Array
    seen: Array
    rho: float
    r_prior: Normal
    log_k_prior: Normal


class ProductionPoint:
    """The model at one value of the unknowns. `objective` is NaN if a catch cannot be taken."""

    def __init__(self, data: ProductionData, x: Array) -> None:
        self.data, self.x = data, x
        log_biomass, self.r = x[:-1], x[-1]
        self.biomass = np.exp(log_biomass)
        self.status = self.biomass / self.biomass[0]
        self.following = schaefer(self.biomass, self.status, self.r, data.catch)
        self.process = log_biomass[1:] - np.log(self.following[:-1])
        self.surveys = data.seen.sum(axis=1)
        log_ratios = data.log_index - log_biomass[-data.seen.shape[1] :]
        self.survey, _ = lognormal_index(log_ratios, data.seen, axis=1)
        self.count = self.surveys.sum(axis=0) + len(self.process)
        observed = np.einsum("gtr,gtr->r", self.survey, self.survey)
        self.squares = errors_in_variables(observed, dot(self.process, self.process), data.rho)
        self.objective: Array = (
            concentrated_normal(self.squares, self.count)[0]
            + data.r_prior.negative_log_density(self.r)
            + data.log_k_prior.negative_log_density(x[0])
        )

    def select(self, columns: Columns) -> Callable[[Array], "ProductionPoint"]:
        """The model for some of the replicates, as a function of their unknowns."""
        return partial(ProductionPoint, self.data.select(columns))

    def newton_step(self) -> tuple[Array, Array, Array, Mask]:
        """As `NewtonPoint` asks. The forecast is log B_(Y+1), and the fallback Gauss-Newton."""
        slopes = ProductionSlopes(self)
        step, variance, convex = slopes.newton(np.ones(len(self.r), dtype=bool))
        if not convex.all():
            step = slopes.newton(convex)[0]
        return step, -dot(slopes.gradient, step), variance, convex


class ProductionSlopes:
    """Derivatives at a point, in units of the weight on squared process deviations."""

    def __init__(self, point: ProductionPoint) -> None:
        self.point = point
        r, rho = point.r, point.data.rho
        self.weight = point.count / (point.squares * (1 - rho))
        self.survey_weight = (1 - rho) / rho
        self.prior_slopes = point.data.log_k_prior.slope(point.x[0]), point.data.r_prior.slope(r)
        # Derivatives of log(next year's expected biomass) by log B, log K and r
        self.share = point.biomass / point.following
        self.crowding = self.share * point.status
        self.by_k = r * self.crowding
        self.by_b = (1 + r) * self.share - 2 * self.by_k
        self.by_r = self.share - self.crowding

        process = point.process
        scaled = np.zeros_like(point.x)
        scaled[1:-1] = process
        scaled[:-2] -= process * self.by_b[:-1]
        scaled[-1 - point.survey.shape[1] : -1] -= self.survey_weight * point.survey.sum(axis=0)
        scaled[0] += self.prior_slopes[0] / self.weight - dot(process, self.by_k[:-1])
        scaled[-1] = self.prior_slopes[1] / self.weight - dot(process, self.by_r[:-1])
        self._scaled_gradient = scaled

    @property
    def gradient(self) -> Array:
        """The objective's gradient in its own units, as [unknown, replicate]."""
        gradient: Array = self.weight * self._scaled_gradient
        return gradient

    def newton(self, exact: Mask) -> tuple[Array, Array, Mask]:
        """The Newton step, the variance of log B_(Y+1), and whether the curvature is positive.

        The curvature is the Hessian where `exact`, and the Gauss-Newton matrix elsewhere.
        """
        factors = self._factorise(exact)
        head, tail = factors.solve()
        by_border = np.array([self.by_k[-1], self.by_r[-1], *np.zeros_like(tail[2:])])
        variance = factors.inverse_form(self.by_b[-1], by_border)
        step = -np.concatenate([tail[:1], head, tail[1:2]])
        return step, variance / self.weight, factors.positive_definite

    def _factorise(self, exact: Mask) -> BorderedFactors:
        point = self.point
        by_b, by_k, by_r = self.by_b[:-1], self.by_k[:-1], self.by_r[:-1]
        process = point.process * exact
        stretch = 1 + process
        stretched_b, stretched_k = stretch * by_b, stretch * by_k
        bent_k, bent_r = process * by_k, process * self.crowding[:-1]
        seen = self.survey_weight * point.data.seen
        surveyed = slice(-seen.shape[1], None)

        diagonal = np.ones_like(point.biomass)
        diagonal[0] = 0
        diagonal[:-1] += by_b * (stretched_b - process) + 2 * bent_k
        diagonal[surveyed] += seen.sum(axis=0)
        border = np.zeros((len(diagonal), 3 + len(seen), diagonal.shape[1]))
        border[:-1, 0] = stretched_b * by_k - 2 * bent_k
        border[1:, 0] -= by_k
        border[:-1, 1] = (stretched_b - process) * by_r + bent_r
        border[1:, 1] -= by_r
        border[surveyed, 2:-1] = seen.swapaxes(0, 1)
        border[:, -1] = self._scaled_gradient[:-1]

        # The first year's biomass is K, so its row joins the border.
        border[1, 0] -= by_b[0]
        corner = np.zeros((2 + len(seen), *border.shape[1:]))
        corner[0] = border[0]
        corner[0, 0] += border[0, 0] + diagonal[0] + dot(stretched_k, by_k) + bent_k.sum(axis=0)
        corner[0, 1] += dot(stretched_k, by_r) - bent_r.sum(axis=0)
        # At the optimum, profiling out the variance bends the objective only where priors pull.
        profile = 2 / point.count * exact
        on_k, on_r = self.prior_slopes
        corner[0, 0] += (point.data.log_k_prior.sd**-2 - profile * on_k**2) / self.weight
        corner[0, 1] -= profile * on_k * on_r / self.weight
        corner[1, 1] = (point.data.r_prior.sd**-2 - profile * on_r**2) / self.weight
        corner[1, 1] += dot(stretch * by_r, by_r)
        corner[1, -1] = self._scaled_gradient[-1]
        for row, count in enumerate(point.surveys, 2):
            corner[row, row] = self.survey_weight * count
        return BorderedFactors(diagonal[1:], -by_b[1:], border[1:], corner)
