"""Accounts for every block of another program's file, so that none is passed over in silence.

A reader enters all that it meets, and then claims what it uses. Whatever is unclaimed when the
ledger is closed is named to the user, and counts as unknown unless the reader said what it is.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from enum import Enum
from itertools import groupby

from mse_core.messages import N_, InputError
from mse_core.names import fold
from mse_core.stock.note import Note, remark, warning

NO_LENGTHS = N_(
    "{file}: samples of lengths are not used. What they say of selectivity, year classes and "
    "fishing pressure is lost."
)
_LONGEST_NAME = 70
_MOST_NAMES = 300


class Unused(Enum):
    """Why a block is left out, as the sentence that names such blocks."""

    UNKNOWN = N_(
        "{file}: these are not known, and are left out. Check whether they matter: {names}."
    )
    MATTERS = N_("{file}: these are left out, and could change the results: {names}.")
    IDLE = N_("{file}: these are switched off, or have no bearing on this model: {names}.")
    OUTPUT = N_("{file}: these results and copies of the data are not needed: {names}.")


class Ledger:
    """The account of one file, on which its parser is built.

    Blocks are known by their lines, and lines that share a name are one block. In the templates
    that its methods take, {file} is filled in.
    """

    def __init__(self, file: str) -> None:
        self.file = file
        self._open: dict[int, str] = {}
        self._left: dict[Unused, list[str]] = {why: [] for why in Unused}
        self._notes: list[Note] = []

    def meet(self, line: int, name: str) -> None:
        """Enter a line of the block `name`, as not yet accounted for."""
        self._open[line] = name

    def use(self, *lines: int) -> None:
        """Mark lines as read into the stock."""
        for line in lines:
            self._open.pop(line, None)

    def leave(self, why: Unused, name: str, *lines: int) -> None:
        """List a block as left out; without `lines`, a column or switch of one that is used."""
        self.use(*lines)
        self._left[why].append(name)

    def explain(self, *notes: Note) -> None:
        """Add notes that are ready made."""
        self._notes += notes

    def warn(self, template: str, *lines: int, **values: float | str) -> None:
        """Account for `lines` in a warning, which should say what leaving them out costs."""
        self.use(*lines)
        self.explain(warning(template, file=self.file, **values))

    def remark(self, template: str, *lines: int, **values: float | str) -> None:
        """Account for `lines` in a note that is no cause for worry."""
        self.use(*lines)
        self.explain(remark(template, file=self.file, **values))

    def error(self, template: str, **values: object) -> InputError:
        """An error about this file, for the caller to raise."""
        return InputError(template, file=self.file, **values)

    def unsupported(self, option: str) -> InputError:
        """The error for an option without which the file would mean something else."""
        return self.error(N_("{file} has {option}, which is not supported."), option=option)

    def lacking(self, name: str) -> InputError:
        """The error for a block that is needed, but has no usable values."""
        return self.error(N_("{file} has no values for {name}."), name=name)

    def check_maturity(self, shares: Sequence[float]) -> None:
        """Refuse an ogive that is not the share mature at each age."""
        if not 0 <= min(shares) <= max(shares) <= 1 or not any(shares):
            raise self.error(N_("{file}: maturity must be from 0 to 1, and not all 0."))

    def close(self, known: Mapping[Unused, str], *, exact: bool = False) -> tuple[Note, ...]:
        """All the notes, with a list of the blocks left out for each reason.

        `known` sorts the unclaimed blocks by patterns for whole names, folded unless `exact`.
        """
        for name in dict.fromkeys(self._open.values()):
            key = name if exact else fold(name)
            fits = (why for why, pattern in known.items() if re.fullmatch(pattern, key))
            self._left[next(fits, Unused.UNKNOWN)].append(name)
        for why, names in self._left.items():
            if names:
                tell = self.warn if why in (Unused.UNKNOWN, Unused.MATTERS) else self.remark
                tell(why.value, names=_listed(names))
        return tuple(dict.fromkeys(self._notes))


def in_numbers(file: str, column: str) -> Note:
    """The warning for an index in numbers. Importing withdraws it if it can fit one as such."""
    template = N_(
        "{file}: {column} counts fish, but is fitted as an index of biomass. Numbers fall less "
        "than weight does under fishing, so the stock may look healthier than it is."
    )
    return warning(template, file=file, column=column)


def two_sexes(file: str) -> Note:
    """The note for a two-sex assessment that is fitted with one sex."""
    template = N_(
        "{file} has two sexes. The model has one, with the life history of the first, so its "
        "spawning biomass is about twice that of females alone."
    )
    return remark(template, file=file)


def _on_one_line(name: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in name)


def _listed(names: Iterable[str]) -> str:
    """A run of names that differ only in a final year is given by its ends."""
    short = dict.fromkeys(_on_one_line(name[:_LONGEST_NAME]) for name in names)
    parts = []
    for _, alike in groupby(short, key=lambda name: re.sub(r"\d{4}$", "#", name)):
        run = list(alike)
        parts += [f"{run[0]} … {run[-1]}"] if len(run) > 3 else run
    more = len(parts) - _MOST_NAMES
    return "; ".join(parts[:_MOST_NAMES]) + (f"; … (+{more})" if more > 0 else "")
