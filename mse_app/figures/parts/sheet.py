"""Lays out a figure in pixels: title, panels, legend and caption, with nothing clipped.

Figures are plain dictionaries in Plotly's schema, which build a hundred times faster than
`plotly.graph_objects`. Tests check them against that schema.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from mse_app.figures.parts.style import CAUTION, FONT, GRID, INK, MUTED
from mse_app.figures.parts.text import LINE_HEIGHT, joined, text_width, wrap
from mse_app.i18n import language, separators

Figure: TypeAlias = dict[str, Any]
Spec: TypeAlias = dict[str, Any]

_EDGE = 6
_KEY_WIDTH = 52


@dataclass(frozen=True)
class Canvas:
    """The room for a figure. It grows taller than `height` if its content needs that.

    Nobody can point at a `printed` one.
    """

    width: int = 1200
    height: int = 560
    font: float = 15
    title: str = ""
    caption: str = ""
    most_columns: int = 8
    printed: bool = False

    @property
    def narrow(self) -> bool:
        return self.width < 40 * self.font

    def columns(self, wanted: int, panels: int) -> int:
        return max(min(wanted, self.most_columns, panels), 1)


@dataclass(frozen=True)
class Box:
    """A panel's plotting area in pixels, from the top left."""

    left: float
    top: float
    width: float
    height: float


class FigureSheet:
    """Panels in a grid. `keys` are the legend's entries: names, with how each is drawn.

    `gutter` is the room to the left of each panel, and `foot` the room under it, in font sizes.
    With `shared_y`, only the first panel of a row has the full gutter and the tick labels.
    The legend may stand beside the panels of a canvas that is over `side_from` font sizes wide.
    """

    def __init__(
        self,
        canvas: Canvas,
        titles: Sequence[str],
        *,
        keys: Sequence[tuple[str, Spec]] = (),
        columns: int = 2,
        x_title: str = "",
        y_title: str = "",
        gutter: float = 3.7,
        foot: float = 1.9,
        least_height: float = 8,
        shared_y: bool = False,
        side_legend: bool = True,
        note: str = "",
        narrow_columns: int = 1,
        side_from: float = 65,
    ) -> None:
        self.canvas, self._shared_y = canvas, shared_y
        self.font = font = canvas.font
        self.traces: list[Spec] = []
        self.shapes: list[Spec] = []
        self.annotations: list[Spec] = []
        self.layout: Spec = {}
        self.columns = canvas.columns(narrow_columns if canvas.narrow else columns, len(titles))
        rows = math.ceil(len(titles) / self.columns)
        line, inner = font * LINE_HEIGHT, canvas.width - 2 * _EDGE

        heading = wrap(canvas.title, inner, font * 1.4) if canvas.title else []
        caption = wrap(canvas.caption, inner, font * 0.85) if canvas.caption else []
        notes = wrap(note, inner, font) if note else []
        top = _EDGE / 2 + len(heading) * line * 1.45 + len(notes) * line
        bottom = len(caption) * line * 0.85 + (_EDGE * 2 if caption else 0)
        beside = side_legend and canvas.width > side_from * 0.95 * font
        legend = _Legend(keys, canvas, canvas.height - top - bottom if beside else 0)
        right = canvas.width - _EDGE - legend.side_width - font

        tall = max(canvas.height - top - bottom - legend.foot, max(rows * least_height, 13) * font)
        y_lines = wrap(y_title, tall, font)
        left = _EDGE + (len(y_lines) * line if y_title else 0)
        x_lines = wrap(x_title, right - left, font) if x_title else []
        gaps = [gutter * font] + [(1.1 if shared_y else gutter + 0.8) * font] * (self.columns - 1)
        width = (right - left - sum(gaps)) / self.columns
        wrapped = [wrap(title, width, font) if title else [] for title in titles]
        head = max(map(len, wrapped)) * line + _EDGE
        under = len(x_lines) * line + legend.foot + bottom
        height = max((canvas.height - top - under) / rows - head - foot * font, least_height * font)
        row_height = head + height + foot * font
        self.height = math.ceil(top + rows * row_height + under - 1e-6)
        self.boxes = [
            Box(
                left + sum(gaps[: i % self.columns + 1]) + i % self.columns * width,
                top + i // self.columns * row_height + head,
                width,
                height,
            )
            for i in range(len(titles))
        ]

        end = top + rows * row_height
        for box, lines in zip(self.boxes, wrapped, strict=True):
            self._write(lines, box.left, box.top - 2, "left", "bottom", bold=True)
        self._write(heading, _EDGE, 0, "left", "top", size=1.4, bold=True)
        self._write(notes, _EDGE, top, "left", "bottom", colour=CAUTION, bold=True)
        self._write(x_lines, (self.boxes[0].left + right) / 2, end - 2, "center", "top")
        self._write(caption, _EDGE, self.height - 2, "left", "bottom", size=0.85, colour=MUTED)
        if y_title:
            middle = (top + head + end - foot * font) / 2
            middle = max(middle, max(text_width(text, font) for text in y_lines) / 2)
            self._write(y_lines, 0, middle, "left", "middle", angle=-90)
        self._keys = legend.traces
        self.layout["legend"] = legend.layout(
            *self._at(canvas.width - legend.side_width, top + head)
            if legend.side_width
            else self._at(_EDGE, end + len(x_lines) * line + _EDGE)
        )

    def axes(self, panel: int, x: Spec | None = None, y: Spec | None = None) -> None:
        """Give a panel its axes."""
        across, up = self.domain(panel)
        common = {
            "gridcolor": GRID,
            "linecolor": MUTED,
            "showline": True,
            "zeroline": False,
            "fixedrange": True,
            "ticks": "outside",
            "ticklen": 3,
            "tickangle": 0,
            # There is room for five digits, so an axis that reaches 100,000 reads 100k.
            "exponentformat": "B" if language() == "en" else "SI",
            "minexponent": 4,
            "separatethousands": True,
        }
        box = self.boxes[panel]
        x_ticks = {"nticks": max(int(box.width / self.font / 4), 3)}
        y_ticks: Spec = {"nticks": min(max(int(box.height / self.font / 1.9), 3), 8)}
        if self._shared_y:
            y_ticks["showticklabels"] = panel % self.columns == 0
        suffix = _suffix(panel)
        self.layout[f"xaxis{suffix}"] = {
            **common, **x_ticks, "domain": across, "anchor": f"y{suffix}", **(x or {})
        }  # fmt: skip
        self.layout[f"yaxis{suffix}"] = {
            **common, **y_ticks, "domain": up, "anchor": f"x{suffix}", **(y or {})
        }  # fmt: skip

    def domain(self, panel: int) -> tuple[list[float], list[float]]:
        box = self.boxes[panel]
        left, top = self._at(box.left, box.top)
        right, bottom = self._at(box.left + box.width, box.top + box.height)
        return [left, right], [bottom, top]

    def add(self, panel: int, x: object, y: object, hover: str = "", **look: object) -> None:
        """A trace, drawn with whichever of a `line` and a `marker` it has.

        `hover` is a template of Plotly's. With none, the pointer passes over the trace.
        """
        suffix = _suffix(panel)
        trace: Spec = {"x": x, "y": y, "xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
        trace |= {"hovertemplate": f"{hover}<extra></extra>"} if hover else {"hoverinfo": "skip"}
        self.traces.append(trace | {"showlegend": False} | _with_mode(look))

    def band(self, panel: int, axis: str, start: float, stop: float, colour: str) -> None:
        """Shade a range of one axis, right across the panel."""
        fill = {"type": "rect", "fillcolor": colour, "line": {"width": 0}, "layer": "below"}
        self.shapes.append(self._across(panel, axis, start, stop) | fill)

    def patch(self, panel: int, x: Sequence[float], y: Sequence[float], colour: str) -> None:
        """Shade a range of both axes."""
        self.band(panel, "x", x[0], x[1], colour)
        self.shapes[-1] |= {"yref": "y" + _suffix(panel), "y0": y[0], "y1": y[1]}

    def rule(self, panel: int, axis: str, at: float, dash: str = "dot") -> None:
        """Draw a line right across the panel."""
        line = {"type": "line", "line": {"color": MUTED, "width": 1.3, "dash": dash}}
        self.shapes.append(self._across(panel, axis, at, at) | line)

    def label(
        self, panel: int, text: str, x: float, y: float, *, edge: str = "", **more: Any
    ) -> None:
        """Write escaped text in a panel. On the axes named in `edge`, 0 and 1 are its edges."""
        refs = {f"{a}ref": a + _suffix(panel) + (" domain" if a in edge else "") for a in "xy"}
        font = {"size": self.font * 0.9, "color": INK}
        self.annotations.append(
            {"text": text, "x": x, "y": y, "showarrow": False, "font": font, **refs, **more}
        )

    def figure(self) -> Figure:
        layout = {
            "width": self.canvas.width,
            "height": self.height,
            "margin": {"l": 0, "r": 0, "t": 0, "b": 0, "autoexpand": False},
            "font": {"family": FONT, "size": self.font, "color": INK},
            "separators": separators(),
            "paper_bgcolor": "white",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "hovermode": "closest",
            "hoverlabel": {"font": {"size": self.font}, "align": "left"},
            "dragmode": False,
            "showlegend": bool(self._keys),
            "shapes": self.shapes,
            "annotations": self.annotations,
            **self.layout,
        }
        if "xaxis" not in layout:
            layout["xaxis"] = layout["yaxis"] = {"visible": False, "fixedrange": True}
        return {"data": self.traces + self._keys, "layout": layout}

    def _at(self, x: float, y: float) -> tuple[float, float]:
        return round(x / self.canvas.width, 5), round(1 - y / self.height, 5)

    def _across(self, panel: int, axis: str, start: float, stop: float) -> Spec:
        other, suffix = "y" if axis == "x" else "x", _suffix(panel)
        return {
            **{f"{axis}ref": axis + suffix, f"{axis}0": start, f"{axis}1": stop},
            **{f"{other}ref": f"{other}{suffix} domain", f"{other}0": 0, f"{other}1": 1},
        }

    def _write(
        self,
        lines: list[str],
        x: float,
        y: float,
        x_anchor: str,
        y_anchor: str,
        *,
        size: float = 1,
        bold: bool = False,
        colour: str = INK,
        angle: int = 0,
    ) -> None:
        if lines:
            weight = "bold" if bold else "normal"
            self.annotations.append(
                {
                    **dict(zip("xy", self._at(x, y), strict=True)),
                    **{"xref": "paper", "yref": "paper", "xanchor": x_anchor, "yanchor": y_anchor},
                    "text": joined(lines),
                    "showarrow": False,
                    "align": "center" if angle or x_anchor == "center" else "left",
                    "textangle": angle,
                    "font": {"size": self.font * size, "color": colour, "weight": weight},
                }
            )


class _Legend:
    """Beside the panels if it fits there, and otherwise in columns under them."""

    def __init__(self, keys: Sequence[tuple[str, Spec]], canvas: Canvas, side_room: float) -> None:
        self._font = font = canvas.font * 0.95
        names = [wrap(name, 14 * font, font) for name, _ in keys]
        self.side_width = self.foot = 0.0
        self._entry_width = 0.0
        if keys and sum(map(self._height, names)) + 3 * font <= side_room:
            self.side_width = self._widest(names) + _KEY_WIDTH
        elif keys:
            room = canvas.width - 4 * _EDGE
            names = [wrap(name, min(19 * font, room - _KEY_WIDTH), font) for name, _ in keys]
            per_row = len(names)
            if sum(self._widest([name]) + _KEY_WIDTH for name in names) > room:
                per_row = max(int(room / (self._widest(names) + _KEY_WIDTH)), 1)
                self._entry_width = 0.999 / per_row
            rows = [names[i : i + per_row] for i in range(0, len(names), per_row)]
            self.foot = sum(max(map(self._height, row)) for row in rows) + 3 * _EDGE
        self.traces = [
            {"x": [None], "y": [None], "name": joined(name), **_with_mode(look)}
            for name, (_, look) in zip(names, keys, strict=True)
        ]

    def layout(self, x: float, y: float) -> Spec:
        place = {"x": x, "y": y, "xanchor": "left", "yanchor": "top", "maxheight": 10_000}
        look = {"font": {"size": self._font}, "tracegroupgap": 0, "traceorder": "normal"}
        if self.side_width:
            return place | look
        columns = {"entrywidthmode": "fraction", "entrywidth": self._entry_width}
        return place | look | {"orientation": "h"} | (columns if self._entry_width else {})

    def _height(self, lines: list[str]) -> float:
        return max(len(lines) * self._font * LINE_HEIGHT, 16) + 3

    def _widest(self, names: list[list[str]]) -> float:
        return max(text_width(line, self._font) for lines in names for line in lines)


def two_row_columns(panels: int) -> int:
    """Two rows of square panels fill a projector's screen, and a third would run off it."""
    return min(max(math.ceil(panels / 2), 2), 4)


def one_row_columns(panels: int) -> int:
    """Up to five panels of time series fit in a row. More make rows of about equal length."""
    return {5: 5, 6: 3}.get(panels, 4)


def message_figure(canvas: Canvas, text: str) -> Figure:
    """Words in the place of a chart that has nothing to show."""
    sheet = FigureSheet(canvas, [""], least_height=2)
    sheet.label(0, joined(wrap(text, 0.9 * canvas.width, canvas.font)), 0.5, 0.5, edge="xy")
    return sheet.figure()


def _with_mode(look: Spec) -> Spec:
    mode = "+".join(f"{part}s" for part in ("line", "marker") if part in look)
    return look if "type" in look else {"type": "scatter", "mode": mode, **look}


def _suffix(panel: int) -> str:
    return str(panel + 1) if panel else ""
