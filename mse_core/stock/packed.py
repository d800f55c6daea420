"""Tables by year, sex and age, small enough to travel with a stock in every task."""

import base64
import binascii
import math
import zlib
from functools import lru_cache
from typing import Annotated, Any, TypeAlias

import numpy as np
from pydantic import AfterValidator, BeforeValidator

from mse_core.messages import InputError
from mse_core.numerics.arrays import Array

# 300 years of two sexes and 200 ages, with a row and a column to spare
MAX_VALUES = 125_000
# Values are kept to a hundredth of a percent. Those under the smallest are 0.
_STEP = 1e-4
_SMALLEST, _LARGEST = 1e-20, 1e20


def pack(values: Array) -> str:
    """A table [year, sex, age] of values that are not negative, as text.

    Each value becomes a count of steps on the log scale. Differences of those along the years and
    then the ages are mostly near 0, and deflate well as planes of bytes. The text is the three
    lengths and the base64 of the deflated planes, with spaces between.
    """
    if values.ndim != 3 or not 0 < values.size <= MAX_VALUES:
        raise InputError("A table by year, sex and age holds 1 to {most} values.", most=MAX_VALUES)
    if not ((values >= 0) & (values < _LARGEST)).all():
        raise InputError("A table by year, sex and age has a value that is negative or missing.")
    steps = np.rint(np.log(np.maximum(values, _SMALLEST) / _SMALLEST) / _STEP).astype(np.int64)
    changes = np.diff(np.diff(steps, axis=0, prepend=0), axis=2, prepend=0)
    folded = np.where(changes < 0, -2 * changes - 1, 2 * changes).astype("<u4")
    planes = folded.reshape(-1, 1).view(np.uint8).T.tobytes()
    return " ".join([*map(str, values.shape), base64.b64encode(zlib.compress(planes, 9)).decode()])


@lru_cache(maxsize=128)
def unpack(text: str) -> Array:
    """The table that `pack` was given, read-only."""
    try:
        *lengths, data = text.split(" ")
        years, sexes, ages = shape = tuple(map(int, lengths))
        if min(shape) < 1 or (size := math.prod(shape)) > MAX_VALUES:
            raise ValueError(shape)
        planes = zlib.decompressobj().decompress(base64.b64decode(data), 4 * size + 1)
        folded = np.frombuffer(planes, np.uint8).reshape(4, size).T.copy().view("<u4")
        counts = folded.astype(np.int64).reshape(years, sexes, ages)
        steps = np.where(counts % 2, -(counts + 1) // 2, counts // 2).cumsum(axis=2).cumsum(axis=0)
        if steps.min() < 0 or steps.max() * _STEP > math.log(2 * _LARGEST / _SMALLEST):
            raise ValueError(shape)
    except (ValueError, binascii.Error, zlib.error):
        raise InputError("A table by year, sex and age is damaged.") from None
    values: Array = np.where(steps > 0, _SMALLEST * np.exp(steps * _STEP), 0)
    values.flags.writeable = False
    return values


def _packed(given: Any) -> Any:
    return pack(given) if isinstance(given, np.ndarray) else given


def _checked(text: str) -> str:
    unpack(text)
    return text


# A field that takes an array, or the text that `pack` made of one
Packed: TypeAlias = Annotated[str, BeforeValidator(_packed), AfterValidator(_checked)]
