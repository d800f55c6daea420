"""Functions of numbers that are real, or else carry a derivative as a tiny imaginary part.

For such a number f(a + ib) is f(a) + ib f'(a) to rounding. That needs only the real function, which
is many times quicker than the complex one. The columns of a Jacobian all have the same a, so one
column of it will do.
"""

import numpy as np

from mse_core.numerics.arrays import Array

# BLAS may round one column of a product otherwise than the next.
_ROUNDING = 1e-13


def real_part(x: Array) -> Array:
    """Of a complex array whose replicates have the same to rounding, this has one replicate."""
    real: Array = x.real
    if x.dtype.kind != "c" or not x.ndim:
        return real
    first = real[..., :1].copy()
    return first if (np.abs(real - first) <= _ROUNDING * np.abs(first)).all() else real


def carried(value: Array, slope: Array, x: Array) -> Array:
    """f(x), from the `value` and `slope` of f at the `real_part` of a complex x."""
    result = np.empty_like(x)
    result.real = value
    np.multiply(slope, x.imag, out=result.imag)
    return result


def exp(x: Array) -> Array:
    """e^x."""
    value: Array = np.exp(real_part(x))
    return carried(value, value, x) if x.dtype.kind == "c" else value


def power(x: Array, exponent: float) -> Array:
    """For an x that is not negative. At 0 it has no slope."""
    real = real_part(x)
    value: Array = real**exponent
    if x.dtype.kind != "c":
        return value
    return carried(value, exponent * value / np.where(real > 0, real, np.inf), x)
