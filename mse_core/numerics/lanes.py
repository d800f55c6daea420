"""Eight replicates as one number, so that a kernel reads as scalar code and runs as vector code.

In a kernel, a `Lanes` has + - * /, `abs`, comparisons and the functions here, and mixes with plain
numbers. Comparisons give masks, which have & | ~. An array of lanes has `len`, `shape` and whole
indices from 0 up: no slices and no negative ones. Too few indices give a part of it.

No operation mixes lanes but `anywhere`. So a replicate's result does not depend on its neighbours,
to the last bit, provided that a loop which goes on for their sake leaves it unchanged.
"""

import math
from typing import Any, NamedTuple, Self

import numpy as np

from mse_core.numerics.arrays import Array

WIDTH = 8
_ITEM = np.dtype(f"V{8 * WIDTH}")
# log 2 in two parts, of which the first can be multiplied by an exponent without rounding
_LOG_2_HIGH = math.floor(math.log(2) * 2**32) / 2**32
_LOG_2_LOW = 1.9082149292705877e-10
_LEAST_NORMAL = 2.0**-1022


def scratch(*shape: int) -> Array:
    """An unfilled array of lanes, each on one line of the processor's cache."""
    size = math.prod(shape) * WIDTH
    memory = np.empty(size + WIDTH)
    start = -memory.ctypes.data % _ITEM.itemsize // 8
    return memory[start : start + size].reshape(*shape, WIDTH)


class Split(NamedTuple):
    """An array [..., replicate] as `blocks` [block, ..., lane], which is how kernels take it.

    Copies of the last of the `width` replicates fill any spare lanes.
    """

    blocks: Array
    width: int

    @classmethod
    def empty(cls, *shape: int) -> Self:
        """For an array of that shape."""
        return cls(scratch(-(-shape[-1] // WIDTH), *shape[:-1]), shape[-1])

    def put(self, values: Array, *index: int | slice) -> None:
        """Fill it, or the part of it at an `index`."""
        blocks, values = self.blocks[:, *index], np.ascontiguousarray(values, float)
        whole, rest = divmod(self.width, WIDTH)
        # NumPy copies a block's lanes several times faster as one item.
        by_block = values[..., : whole * WIDTH].view(_ITEM)
        _by_replicate(blocks[:whole].view(_ITEM))[..., 0] = by_block
        if rest:
            blocks[-1, ..., :rest], blocks[-1, ..., rest:] = values[..., -rest:], values[..., -1:]

    def joined(self) -> Array:
        """The array as [..., replicate]."""
        count, *shape, _ = self.blocks.shape
        return _by_replicate(self.blocks).reshape(*shape, count * WIDTH)[..., : self.width]


def _by_replicate(blocks: Array) -> Array:
    last = blocks.ndim - 1
    return blocks.transpose(*range(1, last), 0, last)


# `lanes_llvm` gives the next six their machine code. Their bodies say what that does.


def where(mask: Any, chosen: Any, otherwise: Any) -> Any:
    """In each lane, one value or the other."""
    return np.where(mask, chosen, otherwise)


def anywhere(mask: Any) -> bool:
    """Whether it holds in any lane."""
    return bool(np.any(mask))


def sqrt(x: Any) -> Any:
    """The square root."""
    return np.sqrt(x)


def nearest_whole(x: Any) -> Any:
    """For x of a size under 2^51."""
    return np.rint(x)


def power_of_two(whole: Any) -> Any:
    """For a whole number from -1023, which gives 0, to 1024, which gives infinity."""
    return np.where(whole > -1023, np.exp2(whole), 0)


def binary_exponent(x: Any) -> Any:
    """The whole part of log2(x), for a positive x."""
    return np.frexp(x)[1] - 1.0


def at_least(x: Any, floor: Any) -> Any:
    """The larger of the two. NaN in x stays."""
    return where(x < floor, floor, x)


def at_most(x: Any, ceiling: Any) -> Any:
    """The smaller of the two. NaN in x stays."""
    return where(x > ceiling, ceiling, x)


def finite(x: Any) -> Any:
    """Where x is neither infinite nor NaN."""
    return abs(x) < math.inf


def exp(x: Any) -> Any:
    """e^x = 2^k e^r, where |r| <= log(2) / 2 and Taylor's series gives e^r to rounding.

    It is 0 below -708.7, and infinite above 709.4.
    """
    x = at_most(at_least(x, -709.0), 710.0)
    k = nearest_whole(x * (1 / (_LOG_2_HIGH + _LOG_2_LOW)))
    r = x - k * _LOG_2_HIGH - k * _LOG_2_LOW
    # Even and odd terms apart, so that the processor can work on both at once
    s = r * r
    even = 1 / 40320 + s * (1 / 3628800 + s * (1 / 479001600))
    even = 1 / 2 + s * (1 / 24 + s * (1 / 720 + s * even))
    odd = 1 / 6 + s * (1 / 120 + s * (1 / 5040 + s * (1 / 362880 + s * (1 / 39916800))))
    return (1 + (r + s * (even + r * odd))) * power_of_two(k)


def log(x: Any) -> Any:
    """log x = k log 2 + 2 atanh((m - 1) / (m + 1)), where x = 2^k m and m is within root 2 of 1.

    It is NaN unless x lies between 1e-307 and 1e307, so 0 too is impossible.
    """
    k, z = _reduced(x)
    return _log_series(k, z)


def fill_logs(logs: Array, values: Array, spare: Array) -> None:
    """`log` of a vector. In two short loops, the processor works on more items at a time."""
    for i in range(len(values)):
        spare[i], logs[i] = _reduced(values[i])
    for i in range(len(values)):
        logs[i] = _log_series(spare[i], logs[i])


def _reduced(x: Any) -> tuple[Any, Any]:
    k = binary_exponent(x * 2**0.5)
    m = x * power_of_two(-k)
    return where((x >= _LEAST_NORMAL) & (x < 1 / _LEAST_NORMAL), k, math.nan), (m - 1) / (m + 1)


def _log_series(k: Any, z: Any) -> Any:
    s = z * z
    t = s * s
    first = (2 / 3 + s * (2 / 5)) + t * (2 / 7 + s * (2 / 9))
    second = (2 / 11 + s * (2 / 13)) + t * (2 / 15 + s * (2 / 17) + t * (2 / 19))
    return k * math.log(2) + (2 * z + z * s * (first + t * t * second))
