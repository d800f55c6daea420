"""Writes an .rds file, with the S4 objects that the `rdata` package cannot write.

The format is R's XDR serialization, version 2: section 1.8 of R Internals (R Core Team 2022).
"""

import gzip
import io
import struct
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from mse_core.numerics.arrays import Array

_SYMBOL, _PAIR, _CHARACTERS, _INTEGERS, _REALS, _TEXTS, _LIST, _S4 = 1, 2, 9, 13, 14, 16, 19, 25
_NULL = 254
_IS_OBJECT, _HAS_ATTRIBUTES, _HAS_TAG = 1 << 8, 1 << 9, 1 << 10
_UTF8, _IS_S4, _ASCII = 1 << 15, 1 << 16, 1 << 18
# The format's version, and the versions of R that wrote it and that can read it: 4.2.2 and 2.3.0
_HEADER = b"X\n" + struct.pack(">3i", 2, 0x040202, 0x020300)
# NA is one particular NaN.
_NA = np.frombuffer(bytes.fromhex("7ff00000000007a2"), ">u8")[0]

Writable: TypeAlias = (
    "str | float | Array | tuple[str, ...] | list[Writable] | Mapping[str, Writable] | Tagged"
)


@dataclass(frozen=True)
class Tagged:
    """A value with attributes. One with no value is an S4 object, whose attributes are slots."""

    value: "Writable | None"
    attributes: Mapping[str, Writable] = field(default_factory=dict)


def s4(name: str, package: str, /, **slots: Writable) -> Tagged:
    """An object of the S4 class `name`."""
    return Tagged(None, {**slots, "class": Tagged(name, {"package": package})})


def data_frame(columns: Mapping[str, Sequence[str]], rows: Sequence[str] = ()) -> Tagged:
    """Of text columns. Without names, the rows are numbered."""
    count = len(next(iter(columns.values())))
    names: Writable = tuple(rows) or np.arange(1, count + 1)
    frame = {name: tuple(column) for name, column in columns.items()}
    return Tagged(frame, {"class": "data.frame", "row.names": names})


def rds_bytes(value: Writable) -> bytes:
    """The gzipped file, the same for the same value.

    A tuple is a vector of texts, and a list or a mapping an R list. NaN is written as NA.
    """
    packed = io.BytesIO()
    # Simulated numbers hardly pack, and the lowest level takes a fraction of the time.
    with gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=1, mtime=0) as file:
        file.write(_HEADER)
        _write(file.write, value)
    return packed.getvalue()


def _integers(*numbers: int) -> bytes:
    return struct.pack(f">{len(numbers)}i", *numbers)


def _characters(text: str) -> bytes:
    # R's texts end at a zero byte.
    raw = text.replace("\0", "").encode(errors="replace")
    return _integers(_CHARACTERS | (_ASCII if raw.isascii() else _UTF8), len(raw)) + raw


def _write(out: Callable[[bytes], object], whole: Writable) -> None:
    tagged = whole if isinstance(whole, Tagged) else Tagged(whole)
    value, attributes = tagged.value, dict(tagged.attributes)
    if isinstance(value, Mapping):
        attributes = {"names": tuple(value), **attributes}
        value = list(value.values())
    elif isinstance(value, str):
        value = (value,)
    elif isinstance(value, float | int):
        value = np.array([value], float)
    elif isinstance(value, np.ndarray) and value.ndim > 1:
        attributes = {"dim": np.array(value.shape), **attributes}
    flags = _HAS_ATTRIBUTES * bool(attributes) | _IS_OBJECT * ("class" in attributes)

    if isinstance(value, tuple):
        out(_integers(_TEXTS | flags, len(value)) + b"".join(map(_characters, value)))
    elif isinstance(value, list):
        out(_integers(_LIST | flags, len(value)))
        for item in value:
            _write(out, item)
    elif not isinstance(value, np.ndarray):
        out(_integers(_S4 | _IS_S4 | flags))
    elif value.dtype.kind == "i":
        out(_integers(_INTEGERS | flags, value.size) + value.astype(">i4").tobytes("F"))
    else:
        reals = value.astype(">f8", order="F").ravel("F")
        reals.view(">u8")[np.isnan(reals)] = _NA
        out(_integers(_REALS | flags, value.size))
        out(reals.tobytes())

    for name, attribute in attributes.items():
        out(_integers(_PAIR | _HAS_TAG, _SYMBOL) + _characters(name))
        _write(out, attribute)
    if attributes:
        out(_integers(_NULL))
