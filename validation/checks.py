"""The kinds of row that get a verdict.

`known_miss` changes no verdict. It says that the page explains the miss, and the tests then hold
the row to being missed. `noise` is how far another processor may move a figure that is sampled.
A check is `loose` if it could be met by a figure that is out by a factor of two.
"""

from dataclasses import KW_ONLY, dataclass
from typing import ClassVar, TypeAlias

from validation.markdown import figure


@dataclass(frozen=True)
class Agreement:
    """Ours against a printed figure. Without a tolerance it is only reported."""

    HEADER: ClassVar = ("Quantity", "Ours", "Printed", "Off by", "Tolerance")

    name: str
    ours: float
    printed: float
    form: str = ",.0f"
    _: KW_ONLY
    relative: float | None = None
    absolute: float | None = None
    known_miss: bool = False
    noise: float = 0

    @property
    def excess(self) -> float:
        return self.ours / self.printed - 1

    @property
    def met(self) -> bool | None:
        if self.relative is not None:
            return bool(abs(self.excess) <= self.relative)
        if self.absolute is not None:
            return bool(abs(self.ours - self.printed) <= self.absolute)
        return None

    @property
    def loose(self) -> bool:
        if self.relative is not None:
            return self.relative >= 0.5
        return self.absolute is not None and self.absolute >= abs(self.printed) / 2

    def cells(self) -> tuple[str, ...]:
        if self.relative is None and self.absolute is not None:
            off = figure(self.ours - self.printed, f"+z{self.form}", self.noise)
            tolerance = f"{self.absolute:g}"
        else:
            off = figure(self.excess, "+z.1%", self.noise / self.printed)
            tolerance = "" if self.relative is None else f"{100 * self.relative:g}%"
        ours = figure(self.ours, self.form, self.noise)
        # As the paper has it, without digits that it did not print
        printed = format(self.printed, ",g" if "," in self.form else "g")
        return self.name, ours, printed, off, tolerance


@dataclass(frozen=True)
class Bound:
    """A measure, such as the mean error over a printed table, that must stay under a limit.

    It is a relative error if its `form` is a percentage, and with `factor` a ratio. An absolute
    error over a table gives that table's median figure as `typical`.
    """

    HEADER: ClassVar = ("Measure", "Ours", "Must be")

    name: str
    ours: float
    limit: float
    form: str
    _: KW_ONLY
    over: bool = False
    factor: bool = False
    typical: float | None = None
    known_miss: bool = False
    noise: float = 0

    @property
    def met(self) -> bool:
        return bool(self.ours > self.limit if self.over else self.ours < self.limit)

    @property
    def loose(self) -> bool:
        if self.factor:
            return self.limit >= 2
        if self.form.endswith("%"):
            return self.limit >= 0.5
        return self.typical is not None and self.limit >= self.typical / 2

    def cells(self) -> tuple[str, ...]:
        limit = f"{100 * self.limit:g}%" if self.form.endswith("%") else f"{self.limit:g}"
        side = "Over" if self.over else "Under"
        return self.name, figure(self.ours, self.form, self.noise), f"{side} {limit}"


@dataclass(frozen=True)
class Claim:
    """A statement, and whether our results bear it out."""

    HEADER: ClassVar = ("Finding",)
    loose: ClassVar = False

    name: str
    holds: object
    _: KW_ONLY
    known_miss: bool = False

    @property
    def met(self) -> bool:
        return bool(self.holds)

    def cells(self) -> tuple[str, ...]:
        return (self.name,)


Check: TypeAlias = Agreement | Bound | Claim
