"""The SCA model's age samples, on `lanes`: their likelihood, and a first guess from them."""

from typing import NamedTuple

import numpy as np

from mse_core.assessment.statistical_catch_at_age.cohorts import BaranovCohorts
from mse_core.assessment.statistical_catch_at_age.setup import ScaData, ScaModel
from mse_core.equations.likelihoods import OUTLIER_DENSITY, robust_normal_precision
from mse_core.numerics.arrays import Array
from mse_core.numerics.compiled import In1, In2, Indices, Lanes, Lanes3, Scratch2, Scratch3
from mse_core.numerics.lanes import anywhere, at_least, exp, finite, log, scratch, where

# So many densities can be multiplied without underflow, and so share one logarithm.
_FACTORS_AT_ONCE = 128


class AgeCompositions(NamedTuple):
    """The data's `ages` and `sizes`, and each series' selectivity `curve` and `as_landed`.

    `prepare` fills the rest. `precision` is n / (p (1 - p) + 0.1 / A) (A.5.7), or 0 for an age that
    does not count. `totals` [series, year] is 0 without a sample.
    """

    ages: Lanes3
    sizes: In1
    curve: Indices
    as_landed: In2
    proportions: Scratch3
    precision: Scratch3
    totals: Scratch2


def age_compositions(model: ScaModel, data: ScaData) -> AgeCompositions:
    """For a batch of replicates."""
    series, years, ages, _ = data.ages.shape
    landed = [model.as_landed.get(name, np.ones(ages)) for name in model.curve_of]
    fixed = np.array([*model.curve_of.values()]), np.reshape(landed, (series, ages))
    room = *scratch(2, series, years, ages), scratch(series, years)
    return AgeCompositions(data.ages, data.sizes, *fixed, *room)


def prepare(samples: AgeCompositions) -> None:
    """Work out what does not depend on the unknowns."""
    series, years, ages = samples.ages.shape
    for row in range(series):
        for year in range(years):
            given, p, total = samples.ages[row, year], samples.proportions[row, year], 0.0
            for age in range(ages):
                p[age] = where(given[age] > 0, given[age] * samples.as_landed[row, age], 0)
                total += p[age]
            samples.totals[row, year], scale = total, 1 / at_least(total, 1e-300)
            for age in range(ages):
                p[age] *= scale
                precision = robust_normal_precision(p[age], samples.sizes[row], ages)
                counts = (given[age] > 0) & (total > 0)
                samples.precision[row, year, age] = where(counts, precision, 0)


def age_term(
    samples: AgeCompositions, row: int, cohorts: BaranovCohorts, curve: Array, by_curve: Array
) -> Lanes:
    """`robust_normal` of one series. It adds to the derivatives by numbers and by the `curve`.

    A proportion that fits exactly adds nothing to the value.
    """
    _, years, ages = samples.ages.shape
    expected, slopes = cohorts.spare[0], cohorts.spare[1]
    value, likelihood, factors = 0.0, 1.0, 0
    for year in range(years):
        factors += ages
        if factors > _FACTORS_AT_ONCE:
            value, likelihood, factors = value - log(likelihood), 1.0, ages
        if not anywhere(samples.totals[row, year] > 0):
            continue
        now, precision, total = cohorts.numbers[year], samples.precision[row, year], 1e-300
        for age in range(ages):
            expected[age] = where(precision[age] > 0, curve[age] * now[age], 0)
            total += expected[age]
        scale, mean_slope = 1 / total, 0.0
        for age in range(ages):
            share = expected[age] * scale
            miss = share - samples.proportions[row, year, age]
            normal = exp(-0.5 * precision[age] * miss * miss)
            density = normal + OUTLIER_DENSITY
            likelihood *= where(precision[age] > 0, density * (1 / (1 + OUTLIER_DENSITY)), 1)
            slopes[age] = precision[age] * miss * normal / density
            mean_slope += slopes[age] * share
            if age == _FACTORS_AT_ONCE:
                value, likelihood = value - log(likelihood), 1.0
        for age in range(ages):
            by_expected = where(precision[age] > 0, (slopes[age] - mean_slope) * scale, 0)
            cohorts.adjoint[year, age] += by_expected * curve[age]
            by_curve[age] += by_expected * now[age]
    return value - log(likelihood)


def cohort_strength(
    samples: AgeCompositions, numbers: Array, curves: Array, first: int, born: int, variance: float
) -> Lanes:
    """How far the cohort `born` in a year stands out in the samples, on the log scale.

    It is measured against cohorts older than the year `first`, and shrunk by its prior `variance`.
    """
    series, years, ages = samples.ages.shape
    total, weight = 0.0, 1 / variance
    for row in range(series):
        curve = curves[samples.curve[row]]
        for year in range(born, min(years, born + ages)):
            own_gap = own_weight = old_gaps = old_weight = 0.0
            for age in range(ages):
                seen = samples.proportions[row, year, age]
                information = samples.precision[row, year, age] * seen * seen
                gap = where(seen > 0, log(seen / (curve[age] * numbers[year, age])), 0)
                if year - age == born:
                    own_gap, own_weight = gap, information
                elif year - age < first:
                    old_gaps += information * gap
                    old_weight += information
            total += where(old_weight > 0, own_weight * (own_gap - old_gaps / old_weight), 0)
            weight += own_weight
    return where(finite(total / weight), total / weight, 0)
