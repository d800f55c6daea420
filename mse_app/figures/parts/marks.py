"""Marks that several figures share: zones, bands, legend keys and axis ranges."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

import numpy as np

from mse_app.figures.parts.sheet import Canvas, FigureSheet, Spec
from mse_app.figures.parts.style import CAUTION, INK, MUTED, ZONES
from mse_app.figures.parts.text import LINE_HEIGHT, joined, text_width, wrap
from mse_app.i18n import _
from mse_core.numerics.arrays import Array
from mse_core.operating.model import OperatingModel
from mse_core.performance.statistic import Statistic

# Gives the range of a named axis that must hold some values, from zero or not
Framing: TypeAlias = Callable[[str, Sequence[float], bool], list[float]]

YEAR_AXIS = {"tickformat": "d", "showgrid": False}


def rounded(values: Array | Sequence[float]) -> list[float]:
    """Five digits of the largest value: more than a screen can show, and little to send."""
    array = np.asarray(values, dtype=float)
    largest = np.nanmax(np.abs(array), initial=0)
    digits = min(4 - int(np.floor(np.log10(largest))), 15) if largest else 0
    numbers: list[float] = array.round(max(digits, 0)).tolist()
    return numbers


def year_axis(years: Sequence[int]) -> Spec:
    """Over a few years, Plotly would put ticks between them, and so repeat each year."""
    whole = {"dtick": math.ceil(len(years) / 4)} if len(years) < 20 else {}
    return YEAR_AXIS | whole


def worst_marks(colour: str = INK) -> Spec:
    """How the worst scenario is drawn beside a pooled risk."""
    marker = {"symbol": "x-thin", "size": 9, "line": {"color": colour, "width": 2}}
    return {"marker": marker}


def worst_key() -> tuple[str, Spec]:
    return _("Mean in the worst scenario"), worst_marks()


def span(values: Iterable[float], *, from_zero: bool = False, pad: float = 0.07) -> list[float]:
    """An axis range with room for markers, even when all values are the same."""
    listed = list(values) or [0]
    low, high = min(listed + [0] * from_zero), max(listed + [0] * from_zero)
    if from_zero and not any(listed):
        return [-pad, 1]
    margin = pad * (high - low) if high - low > 1e-6 * abs(high) else 0.1 * abs(high) or 1
    return [0 if from_zero and low == 0 else low - margin, high + margin]


def tight_span(_axis: str, values: Sequence[float], from_zero: bool = False) -> list[float]:
    """The `Framing` of a figure that does not move."""
    return span(values, from_zero=from_zero)


def overlay_note(sheet: FigureSheet, note: str) -> None:
    """Over the first panel, where it moves no axis by coming and going."""
    if note:
        lines = joined(wrap(note, sheet.canvas.width - 8 * sheet.font, sheet.font))
        look: Spec = {
            "font": {"size": sheet.font, "color": CAUTION, "weight": "bold"},
            "align": "left",
        }
        place = {"edge": "xy", "xanchor": "left", "yanchor": "top", "bgcolor": "white"}
        sheet.label(0, lines, 0, 1, **place, **look)


def shade_zones(
    sheet: FigureSheet, panel: int, axis: str, points: Sequence[float], limits: Sequence[float]
) -> None:
    """The Critical, Cautious and Healthy zones, divided at the limit and target `points`."""
    edges = np.clip([-np.inf, *points, np.inf], limits[0], limits[1])
    for (_name, colour), start, stop in zip(ZONES, edges, edges[1:], strict=False):
        if stop > start:
            sheet.band(panel, axis, float(start), float(stop), colour)


def shade_depletion_zones(
    sheet: FigureSheet, panel: int, axis: str, model: OperatingModel, limits: Sequence[float]
) -> None:
    """The same, on an axis in percent of unfished."""
    points = [100 * edge / model.reference_points.b0 for edge in model.zone_edges]
    shade_zones(sheet, panel, axis, points, limits)


def zone_keys() -> list[tuple[str, Spec]]:
    return [patch_key(_(name), colour) for name, colour in ZONES]


def patch_key(name: str, colour: str) -> tuple[str, Spec]:
    marker = {"symbol": "square", "size": 16, "color": colour, "line": {"color": MUTED, "width": 1}}
    return name, {"marker": marker}


def line_key(name: str, colour: str, dash: str = "solid", width: float = 2.5) -> tuple[str, Spec]:
    return name, {"line": {"color": colour, "dash": dash, "width": width}}


def side_by_side(count: int) -> list[float]:
    """Offsets that keep this many dots apart, within one unit of an axis."""
    return [0.8 * ((i + 0.5) / count - 0.5) for i in range(count)]


class Rows:
    """Names down the left of a panel, wrapped so that none is cut. Sizes are in font sizes."""

    def __init__(self, names: Sequence[str], canvas: Canvas) -> None:
        longest = max(text_width(name, 1) for name in names)
        room = min(longest, (0.4 if canvas.narrow else 0.28) * canvas.width / canvas.font)
        self._names = [wrap(name, room, 1) for name in names]
        self.gutter = room + 0.5

    def height(self, least_row: float = 0) -> float:
        return len(self._names) * max(least_row, LINE_HEIGHT * max(map(len, self._names)) + 0.2)

    def axis(self) -> Spec:
        count = len(self._names)
        ticks = {"tickvals": list(range(count)), "ticktext": list(map(joined, self._names))}
        return ticks | {"range": [count - 0.5, -0.5]}


def which_is_better(statistic: Statistic) -> str:
    return _("higher is better") if statistic.higher_is_better else _("lower is better")
