"""Length, weight and maturity at age. Arguments broadcast, and ages are in years."""

import numpy as np
from scipy.special import ndtr

from mse_core.numerics.arrays import Array, logistic


def von_bertalanffy(
    age: Array, asymptotic_length: float, length_at_age_1: float, rate: float
) -> Array:
    """Mean length at age, in the unit of the two lengths. `rate` (k) is per year.

        l_a = L_inf - (L_inf - L_1) exp(-k (a - 1))

    Cox et al. (2010), equation C2.2.
    """
    shortfall: Array = (asymptotic_length - length_at_age_1) * np.exp(-rate * (age - 1))
    return asymptotic_length - shortfall


def allometric_weight(length: Array, coefficient: float, exponent: float) -> Array:
    """The weight of a fish, in the unit that `coefficient` gives it.

        w = coefficient l^exponent

    Cox et al. (2010), equation C2.3.
    """
    return coefficient * length**exponent


def share_longer_than(limit: float, mean_length: Array, cv: float) -> Array:
    """The share of an age that is over a size `limit`, in the unit of `mean_length`.

        P = Phi((l - limit) / (cv l))

    Lengths at one age are normal, with an SD of `cv` times their mean.
    Cox et al. (2023), equation OM.5.
    """
    share: Array = ndtr((1 - limit / mean_length) / cv)
    return share


def length_above(limit: float, mean_length: Array, cv: float) -> Array:
    """The summed length of an age's fish that are over a `limit`, for each fish of that age.

        E[l; l > limit] = l Phi(z) + cv l phi(z),  z = (l - limit) / (cv l)

    That is the partial expectation of the normal lengths of `share_longer_than`.
    """
    z = (1 - limit / mean_length) / cv
    summed: Array = mean_length * (ndtr(z) + cv * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi))
    return summed


def log_logistic_maturity(age: Array, age_50: float, steepness: float) -> Array:
    """The share that is mature, which is half at `age_50`.

        m_a = a^steepness / (a^steepness + age_50^steepness)

    Cox et al. (2010), equation C2.4.
    """
    return logistic(steepness * np.log(age / age_50))
