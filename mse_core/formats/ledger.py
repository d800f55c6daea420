"""Accounts for every block of another program's file, so that none is passed over in silence.

A reader enters all that it meets, and then claims what it uses. Whatever is unclaimed when the
ledger is closed is named to the user, and counts as unknown unless the reader said what it is.
"""

import re
from collections.abc import Iterable, Mapping
from enum import Enum
from itertools import groupby

from mse_core.messages import N_
from mse_core.names import fold
from mse_core.stock.note import Note, remark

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
    """Blocks are known by their lines. Lines that share a name are one block."""

    def __init__(self, file: str) -> None:
        self.file = file
        self._open: dict[int, str] = {}
        self._left: dict[Unused, list[str]] = {why: [] for why in Unused}
        self._notes: list[Note] = []

    def meet(self, line: int, name: str) -> None:
        self._open[line] = name

    def use(self, *lines: int) -> None:
        for line in lines:
            self._open.pop(line, None)

    def leave(self, why: Unused, name: str, *lines: int) -> None:
        """Without `lines`, it names a column or switch within a block that is otherwise used."""
        self.use(*lines)
        self._left[why].append(name)

    def explain(self, note: Note, *lines: int) -> None:
        """For what deserves a sentence of its own, which should say what leaving it out costs."""
        self.use(*lines)
        self._notes.append(note)

    def close(self, known: Mapping[Unused, str], *, exact: bool = False) -> tuple[Note, ...]:
        """`known` holds patterns for whole names, which are folded first unless `exact`."""
        for name in dict.fromkeys(self._open.values()):
            key = name if exact else fold(name)
            fits = (why for why, pattern in known.items() if re.fullmatch(pattern, key))
            self._left[next(fits, Unused.UNKNOWN)].append(name)
        lists = (
            remark(why.value, file=self.file, names=_listed(names)).replace(
                warning=why in (Unused.UNKNOWN, Unused.MATTERS)
            )
            for why, names in self._left.items()
            if names
        )
        return tuple(dict.fromkeys([*self._notes, *lists]))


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
