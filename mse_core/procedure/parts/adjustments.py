"""What a rule does to its advice before the limits: multipliers, buffers and smoothing."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from mse_core.assessment.estimate import Estimate
from mse_core.messages import N_, Amount, Worded
from mse_core.numerics.arrays import Array
from mse_core.parameter import Values
from mse_core.procedure.parts.setting import Setting, amount_of, value_of

_LARGEST_SIGMA = 2
# The catch year less the assessment's year, for the first catch that an assessment sets
_FIRST_AGE = 2


class Adjustment(ABC):
    """One step from advice to advice."""

    @abstractmethod
    def apply(self, values: Values, advice: Array, estimate: Estimate, last: Array) -> Array:
        """`last` is the last limit."""

    @abstractmethod
    def words(self, values: Values) -> list[Worded]:
        """No sentence, if it has no effect."""


@dataclass(frozen=True)
class Times(Adjustment):
    """Multiplies by a share or, as a `discount`, takes that share off."""

    share: Setting
    discount: bool = False

    def _multiplier(self, values: Values) -> float:
        share = float(value_of(self.share, values))
        return 1 - share if self.discount else share

    def apply(self, values: Values, advice: Array, estimate: Estimate, last: Array) -> Array:
        return self._multiplier(values) * advice

    def words(self, values: Values) -> list[Worded]:
        multiplier = self._multiplier(values)
        said = Worded(N_("The result is multiplied by {share}."), share=Amount(multiplier, "%"))
        return [said] * (multiplier != 1)


@dataclass(frozen=True)
class AtMost(Adjustment):
    """A cap in the stock's unit, which may be off."""

    most: Setting

    def apply(self, values: Values, advice: Array, estimate: Estimate, last: Array) -> Array:
        most = value_of(self.most, values)
        return advice if most is None else np.minimum(advice, float(most))

    def words(self, values: Values) -> list[Worded]:
        if value_of(self.most, values) is None:
            return []
        most = amount_of(self.most, values, "stock")
        return [Worded(N_("The result is held to at most {most}."), most=most)]


@dataclass(frozen=True)
class Smoothing(Adjustment):
    """A mean with the last limit, which has this `weight` (Cox et al. 2010, eq. 1)."""

    weight: Setting

    def apply(self, values: Values, advice: Array, estimate: Estimate, last: Array) -> Array:
        weight = float(value_of(self.weight, values))
        return weight * last + (1 - weight) * advice

    def words(self, values: Values) -> list[Worded]:
        weight = value_of(self.weight, values)
        text = N_("The quota is {new} of the result plus {old} of the last quota.")
        return [Worded(text, new=Amount(1 - weight, "%"), old=Amount(weight, "%"))] * bool(weight)


@dataclass(frozen=True)
class Quantile(Adjustment):
    """That quantile of a normal with the estimate's CV (Cox et al. 2010, eq. 2)."""

    risk: Setting

    def apply(self, values: Values, advice: Array, estimate: Estimate, last: Array) -> Array:
        trimmed: Array = advice * np.maximum(
            1 + ndtri(value_of(self.risk, values)) * estimate.cv, 0
        )
        return trimmed

    def words(self, values: Values) -> list[Worded]:
        text = N_(
            "The result is adjusted for the estimate's uncertainty, so that the chance of its "
            "being too high is {risk}."
        )
        said = Worded(text, risk=amount_of(self.risk, values, "%"))
        return [said] * (value_of(self.risk, values) != 0.5)


@dataclass(frozen=True)
class Buffer(Adjustment):
    """The Pacific Fishery Management Council's P* buffer, which widens as an assessment ages.

        buffer = exp(min(2, sigma (1 + growth (n - 1))) z(p_star)), to three decimals

    n is the catch's year less the assessment's. It is 2 for the first quota, plus the `lag`.
    """

    p_star: Setting
    sigma: Setting
    growth: Setting

    def multiplier(self, values: Values, years_old: int) -> float:
        """For the quota that comes so many years after an assessment's first."""
        age = _FIRST_AGE + values["lag"] + years_old
        sigma = value_of(self.sigma, values) * (1 + value_of(self.growth, values) * (age - 1))
        return round(math.exp(min(sigma, _LARGEST_SIGMA) * ndtri(value_of(self.p_star, values))), 3)

    def apply(self, values: Values, advice: Array, estimate: Estimate, last: Array) -> Array:
        return self.multiplier(values, 0) * advice

    def words(self, values: Values) -> list[Worded]:
        text = N_(
            "The result is multiplied by {share}, a buffer for an accepted risk of overfishing "
            "(P*) of {risk} and an uncertainty (σ) of {sigma} that grows by {growth} a year."
        )
        terms = {
            "risk": amount_of(self.p_star, values, "%"),
            "sigma": amount_of(self.sigma, values),
            "growth": amount_of(self.growth, values, "%"),
        }
        return [Worded(text, share=Amount(self.multiplier(values, 0), "%"), **terms)]
