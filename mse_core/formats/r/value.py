"""An object from an R file, seen as lists, numbers and texts."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from mse_core.numerics.arrays import Array

if TYPE_CHECKING:
    from rdata.parser import RObject


@dataclass(frozen=True, eq=False)
class RValue:
    """Whatever is absent, or is not of the kind asked for, gives an empty answer and no error.

    `value["name"]` is an item of a list, and `value.attribute("name")` a slot of an S4 object.
    """

    _object: "RObject | None" = None

    @property
    def _kind(self) -> str:
        return "NILVALUE" if self._object is None else self._object.info.type.name

    def __bool__(self) -> bool:
        return self._kind != "NILVALUE"

    @cached_property
    def attributes(self) -> dict[str, "RValue"]:
        """By name. `rdata`'s own conversion drops some, such as an array's units."""
        return dict(RValue(self._object and self._object.attributes).items())

    def attribute(self, name: str) -> "RValue":
        """An attribute or a slot."""
        return self.attributes.get(name, RValue())

    @property
    def classes(self) -> list[str]:
        """The names of its classes, if it has any."""
        return self.attribute("class").texts()

    def items(self) -> Iterator[tuple[str, "RValue"]]:
        """The names and items of a list. An item without a name has an empty one."""
        cell = self._object
        if cell and self._kind == "VEC":
            names = iter(self.attribute("names").texts())
            yield from ((next(names, ""), RValue(item)) for item in cell.value)
        while cell and cell.info.type.name == "LIST":
            is_named = cell.tag and cell.tag.info.type.name == "SYM"
            name = cell.tag.value.value if cell.tag and is_named else None
            yield _decoded(name), RValue(cell.value[0])
            cell = cell.value[1]

    @cached_property
    def _by_name(self) -> dict[str, "RValue"]:
        return dict(self.items())

    def __getitem__(self, name: str) -> "RValue":
        return self._by_name.get(name, RValue())

    def numbers(self) -> Array:
        """In the shape of its dimensions, with NaN for NA."""
        values = self._flat()
        shape = self.attribute("dim")._flat()
        if 0 < len(shape) <= 8 and (shape >= 0).all() and np.prod(shape) == len(values) > 0:
            return values.reshape(shape.astype(int), order="F")
        return values

    def _flat(self) -> Array:
        if self._object is None or self._kind not in ("REAL", "INT", "LGL"):
            return np.zeros(0)
        values = np.ma.filled(np.ma.asarray(self._object.value).astype(float), np.nan)
        # R's NA is a signalling NaN, on which NumPy's arithmetic warns.
        return np.where(np.isnan(values), np.nan, values)

    def number(self, default: float = np.nan) -> float:
        """The first number, or `default`."""
        first = self._flat()[:1]
        return float(first[0]) if np.isfinite(first).any() else default

    def texts(self) -> list[str]:
        """Numbers are written out, and NA is empty."""
        if self._object and self._kind == "STR":
            return [_decoded(text) for text in self._object.value]
        return [f"{number:.15g}" for number in self._flat()[:100_000]]

    def text(self) -> str:
        """The first text, on one line."""
        return " ".join("".join(self.texts()[:1]).split())

    def labels(self, dimension: int) -> list[str]:
        """The names along one dimension of an array."""
        names = [names for _, names in self.attribute("dimnames").items()]
        return names[dimension].texts() if dimension < len(names) else []


def _decoded(text: object) -> str:
    """R marks only some texts with their encoding. Those that are not UTF-8 come from Windows."""
    if not isinstance(text, bytes):
        return ""
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("cp1252", "replace")
