"""Array types. Wherever an array has a replicate axis, it is the last one."""

from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

# Complex as well as real, because conditioning takes complex-step derivatives.
Array: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[np.bool_]
Columns: TypeAlias = NDArray[np.intp]
# A number, or an array of NumPy or of JAX, which only the posterior may import.
AnyArray: TypeAlias = Any
ArrayT = TypeVar("ArrayT", bound=AnyArray)


def namespace(*arrays: AnyArray) -> Any:
    """The module whose functions suit these arrays: `jax.numpy` if any is JAX's, or else NumPy."""
    for array in arrays:
        if not isinstance(array, (np.ndarray, np.generic, float, int)):
            return array.__array_namespace__()
    return np


def ratio(numerator: Array, denominator: Array) -> Array:
    """Divide, giving 0 where the denominator is not positive."""
    positive = denominator.real > 0
    return np.where(positive, numerator / np.where(positive, denominator, 1), 0)


def logistic(x: Array) -> Array:
    """1 / (1 + exp(-x)). SciPy's takes no complex numbers."""
    share: Array = 1 / (1 + np.exp(-np.where(x.real < -200, -200, x)))
    return share


def total(values: Array) -> Array:
    """The sum over the first axis, in order. NumPy would sum a lone replicate in pairs."""
    whole: Array = values.cumsum(axis=0)[-1] if len(values) else values.sum(axis=0)
    return whole


def take(values: Array, columns: Columns) -> Array:
    """Some of the replicates. Plain indexing would put the replicate axis first in memory."""
    return values if len(columns) == values.shape[-1] else values.take(columns, axis=-1)
