"""Rows of labelled bars."""

from collections.abc import Sequence

from mse_app.figures.parts.sheet import Canvas, FigureSheet, Spec
from mse_app.figures.parts.text import LINE_HEIGHT, joined, text_width, wrap

# Half the thickness of a bar, in font sizes
_HALF = 0.78


class BarRows:
    """Names at the left of the bars or, where there is no room for that, over each."""

    def __init__(self, names: Sequence[str], canvas: Canvas, bold: int | None = None) -> None:
        self._over = canvas.narrow
        width = canvas.width / canvas.font
        room = (
            width - 2.5 if self._over else min(max(text_width(n, 1) for n in names), 0.45 * width)
        )
        wrapped = [wrap(name, room, 1) for name in names]
        self._names = [joined(lines) for lines in wrapped]
        if bold is not None:
            self._names[bold] = f"<b>{self._names[bold]}</b>"
        lines = LINE_HEIGHT * max(map(len, wrapped))
        self.gutter = 0.2 if self._over else room + 1
        self.pitch = lines + 2 * _HALF + 0.4 if self._over else max(lines, 2 * _HALF) + 0.2
        self.height = self.pitch * len(names)

    def axis(self, sheet: FigureSheet, panel: int) -> Spec:
        """Writes the names too."""
        count, plain_axis = len(self._names), {"showgrid": False, "showline": False, "ticks": ""}
        if not self._over:
            ticks: Spec = {"tickvals": list(range(count)), "ticktext": self._names}
            ticks |= {"ticklabelstandoff": 6}
            return plain_axis | ticks | {"range": [count - 0.5, -0.5]}
        half = self.half(sheet)
        for row, name in enumerate(self._names):
            place = {"xanchor": "left", "yanchor": "bottom", "align": "left", "borderpad": 0}
            sheet.label(panel, name, 0, row - half, edge="x", **place)
        ends = [count - 1 + 1.2 * half, 1.2 * half - 1]
        return plain_axis | {"showticklabels": False, "range": ends}

    def half(self, sheet: FigureSheet) -> float:
        """Of a bar, in rows. Bars thicken a little where there is room to spare."""
        pitch = sheet.boxes[0].height / sheet.font / len(self._names)
        return _HALF * (1 if self._over else min(pitch / self.pitch, 1.5)) / pitch


def hints(
    sheet: FigureSheet, panel: int, x: Sequence[float], rows: Sequence[int], texts: Sequence[str]
) -> None:
    """Escaped texts for whoever points at these places, since a shaded patch can give none."""
    unseen = {"color": "rgba(0,0,0,0)", "size": 2 * sheet.font}
    sheet.add(panel, list(x), list(rows), "%{text}", text=list(texts), marker=unseen)
