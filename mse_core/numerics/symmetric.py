"""Powers of symmetric matrices, such as the covariance that goes with a Hessian."""

import numpy as np

from mse_core.numerics.arrays import Array


def positive_power(matrix: Array, exponent: float, least: float) -> Array:
    """V max(|L|, least)^exponent V', where V L V' is the symmetric part of `matrix`.

    Away from an optimum a Hessian may be flat or bend downwards. This makes it positive first.
    """
    sizes, directions = np.linalg.eigh(0.5 * (matrix + matrix.T))
    power: Array = directions * np.maximum(np.abs(sizes), least) ** exponent @ directions.T
    return power
