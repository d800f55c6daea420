"""How far the ages read from otoliths stray from the true ones."""

import numpy as np

from mse_core.numerics.arrays import Array


def asymmetric_geometric(
    error: Array, not_under: float, fall_under: float, fall_over: float
) -> Array:
    """The probability of each `error`: the age read less the true age, in whole years.

        P(e) = s_r p_r (1 - p_r)^e               where e >= 0
        P(e) = (1 - s_r) p_l (1 - p_l)^(-e - 1)  where e < 0

    The share `not_under` (s_r) is read as the true age or older. Each further year of error is
    rarer by the share `fall_under` (p_l) on the young side, and `fall_over` (p_r) on the old.
    Hanselman et al. (2012), as in Cox et al. (2023), Appendix F.
    """
    over = not_under * fall_over * (1 - fall_over) ** np.maximum(error, 0)
    under = (1 - not_under) * fall_under * (1 - fall_under) ** np.maximum(-error - 1, 0)
    return np.where(error >= 0, over, under)
