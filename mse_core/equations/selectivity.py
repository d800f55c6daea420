"""Selectivity curves, unscaled. Arguments broadcast, and ages or lengths share one unit."""

import math

import numpy as np

from mse_core.numerics.arrays import AnyArray, Array, logistic, namespace

LOGIT_95 = math.log(19)


def logistic_ogive(x: Array, x_50: float | Array, x_95: float | Array) -> Array:
    """The share selected, or mature, at an age or length `x`: 50% at `x_50` and 95% at `x_95`.

        s = 1 / (1 + exp(-log(19) (x - x_50) / (x_95 - x_50)))

    Forrest et al. (2018), equations A.2.2 and A.2.3.
    """
    return logistic(LOGIT_95 * (x - x_50) / (x_95 - x_50))


def double_logistic(
    length: Array, rise_length: AnyArray, rise_slope: AnyArray, dome_width: float, fall_slope: float
) -> Array:
    """A rising logistic limb times a falling one, which is `dome_width` cm further on.

        s = 1 / (1 + exp(-b_2 (l - b_1))) / (1 + exp(b_4 (l - b_1 - b_3)))

    b_1 to b_4 are the arguments after `length`, in order: lengths in cm, and slopes per cm.
    Cox et al. (2010), equation C2.5.
    """
    rise = logistic(rise_slope * (length - rise_length))
    return rise * logistic(-fall_slope * (length - rise_length - dome_width))


def normal_dome(length: Array, peak_length: float, sd: float) -> Array:
    """A dome that is 1 at `peak_length`. All arguments are in cm.

        s = exp(-((l - peak) / sd)^2 / 2)

    Cox et al. (2023), equation OM.4.
    """
    return np.exp(-0.5 * ((length - peak_length) / sd) ** 2)


def log_half_gaussian(age: AnyArray, full_age: AnyArray, log_variance: AnyArray) -> AnyArray:
    """The log of a curve that rises to 1 at `full_age` and stays there. Ages are in years.

        log s = -min(a - full_age, 0)^2 / exp(log_variance)

    As a log it can be rescaled where s itself would underflow. It takes JAX arrays too.
    Edwards et al. (2012), equation B.7.
    """
    xp = namespace(full_age, log_variance)
    return -(xp.minimum(age - full_age, 0) ** 2) / xp.exp(log_variance)
