"""Survival from year to year. Arrays are [..., age, replicate], and the last age is a plus group.

They may be complex, and `survivorship` and `next_numbers` take JAX arrays too.
"""

import numpy as np

from mse_core.numerics.arrays import AnyArray, Array, ArrayT, namespace


def survivorship(survival: ArrayT) -> ArrayT:
    """Equilibrium numbers per recruit, from the share of each age that survives a year.

        l_1 = 1,  l_a = l_(a-1) s_(a-1),  l_A = l_(A-1) s_(A-1) / (1 - s_A)

    Forrest et al. (2018), equation A.3.3.
    """
    xp, oldest = namespace(survival), survival[..., -1:, :]
    steps = [xp.ones_like(oldest), survival[..., :-2, :], survival[..., -2:-1, :] / (1 - oldest)]
    numbers: ArrayT = xp.concatenate(steps, axis=-2).cumprod(axis=-2)
    return numbers


def next_numbers(survivors: ArrayT, recruits: AnyArray) -> ArrayT:
    """Numbers at the start of next year, from this year's `survivors`, N s.

        N'_1 = R,  N'_a = N_(a-1) s_(a-1),  N'_A = N_(A-1) s_(A-1) + N_A s_A

    `recruits` are by replicate, and each sex gets them. Cox et al. (2010), equations C2.17-C2.19.
    """
    xp, oldest = namespace(survivors), survivors[..., -1:, :]
    youngest, plus_group = xp.full_like(oldest, recruits), survivors[..., -2:-1, :] + oldest
    numbers: ArrayT = xp.concatenate([youngest, survivors[..., :-2, :], plus_group], axis=-2)
    return numbers


def depensatory_mortality(mortality: Array, depensation: float, depletion: Array) -> Array:
    """Natural mortality per year, which rises as the stock falls below its unfished size.

        M = M_0 (1 + depensation max(1 - B / B_0, 0))

    `mortality` is M_0, and `depletion` is total biomass over unfished, by replicate. M is M_1 in a
    stock that is all but gone, so `depensation` is M_1 / M_0 - 1.
    Forrest et al. (2018), equation 1.
    """
    return mortality * (1 + depensation * np.where(depletion.real < 1, 1 - depletion, 0))
