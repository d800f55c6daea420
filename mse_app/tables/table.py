"""What a table holds, whatever it is shown in."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

from mse_app.figures.parts.results import Entry
from mse_app.figures.parts.style import MET, Style
from mse_app.i18n import _, number
from mse_app.money_words import in_scale, money_figure, with_scale
from mse_app.wording import scale
from mse_core.performance.score import Score

_TONES = {"met": MET, "missed": "#f9dcd8"}
_DARKEST = (134, 189, 228)


@dataclass(frozen=True)
class Cell:
    """People read `text` and `note`. A spreadsheet gets `value` and its Monte Carlo `margin`,
    or the `interval` instead, where the margin could reach past what is possible.

    `shade` runs from 0 for the worst in a column to 1 for the best. `style` is a procedure's.
    """

    text: str
    value: float | None = None
    margin: float | None = None
    note: str = ""
    shade: float | None = None
    tone: Literal["", "met", "missed", "idle"] = ""
    style: Style | None = None
    interval: tuple[float, float] | None = None

    @property
    def fill(self) -> str | None:
        if self.shade is None:
            return _TONES.get(self.tone)
        return "#" + bytes(round(255 - self.shade * (255 - end)) for end in _DARKEST).hex()


@dataclass(frozen=True)
class Table:
    """Each row's first cell names it. `warning` goes above the table, and `footnote` under it."""

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    warning: str = ""
    footnote: str = ""


def number_cell(value: float, unit: str, note: str = "") -> Cell:
    """For a column whose heading gives the unit."""
    shown = value * scale(unit)
    return Cell(money_figure(shown) if unit == "money" else number(shown), shown, note=note)


def score_cell(score: Score, unit: str) -> Cell:
    value = score.value * scale(unit)
    if score.margin is None:
        return number_cell(score.value, unit)
    margin = score.margin * scale(unit)
    low, high, least, most = (end * scale(unit) for end in (*score.interval, *score.limits))
    rounded = float(f"{margin:.2g}")
    # The figures must add up to something possible as they are printed, too.
    spills = any(
        middle - reach < least or middle + reach > most
        for middle, reach in ((value, margin), (float(f"{value:.3g}"), rounded))
    )
    largest = max(abs(value), rounded)
    say: Callable[[float], str] = partial(in_scale, like=largest) if unit == "money" else number
    if margin <= 1e-9 * abs(value):
        text = say(value)
    elif spills:
        text = f"{say(value)} ({say(low)}–{say(high)})"
    else:
        text = _("{value} ± {margin}", value=say(value), margin=say(rounded))
    text = with_scale(text, largest) if unit == "money" else text
    return Cell(text, value, margin, interval=(low, high) if spills or most < math.inf else None)


def entry_cell(entry: Entry, note: str = "") -> Cell:
    return Cell(entry.name, note=note, style=entry.style)
