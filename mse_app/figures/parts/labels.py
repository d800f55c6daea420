"""Writes names beside points, clear of the points and of each other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np

from mse_app.figures.parts.sheet import FigureSheet, Spec
from mse_app.figures.parts.style import INK
from mse_app.figures.parts.text import LINE_HEIGHT, joined, text_width

Point: TypeAlias = tuple[float, float]
# The first four fields of a place
_Box: TypeAlias = tuple[float, float, float, float]

# Across and up, in the order in which they are tried
_WAYS = ((1, 1), (1, 0), (-1, -1), (-1, 0), (0, 1), (0, -1), (1, -1), (-1, 1))
# Where a leader line is checked, as shares of its length
_ALONG = (0.35, 0.6, 0.85)


@dataclass(frozen=True)
class Label:
    """`size` and `gap`, the room that its marker needs, are in font sizes.

    It may stand in any of so many `rings` round its point, all but the first with a leader line.
    """

    text: str
    at: Point
    size: float = 0.95
    colour: str = INK
    bold: bool = False
    gap: float = 0.8
    rings: int = 6
    look: Spec = field(default_factory=dict)
    first_way: tuple[int, int] = _WAYS[0]


class _Place(NamedTuple):
    """In pixels: a middle, half a width and a height, and the leader line from the point."""

    x: float
    y: float
    across: float
    up: float
    leader_x: float
    leader_y: float


class _Wish(NamedTuple):
    """A label in pixels: its point, `half` its width and height, and the size of its `panel`."""

    at: Point
    half: Point
    gap: float
    rings: int
    ways: tuple[tuple[int, int], ...]
    font: float
    panel: Point

    def places(self) -> Iterator[_Place]:
        (x, y), (across, up), (width, height) = self.at, self.half, self.panel
        for ring in range(self.rings):
            gap = (self.gap + 0.9 * ring) * self.font
            for side, rise in self.ways:
                reach = gap * (0.55 if side and rise else 1)
                a, b = x + side * (across + reach), y + rise * (up + reach)
                if not side:
                    a = min(max(a, across), width - across)
                if across <= a <= width - across and up <= b <= height - up:
                    # A leader heads for the label's middle, and stops at its edge.
                    inside = min(across / (abs(a - x) or 1e-9), up / (abs(b - y) or 1e-9))
                    share = (1 - inside) * bool(ring)
                    yield _Place(a, b, across, up, share * (a - x), share * (b - y))


class Labeller:
    """For one panel, whose axes run `across` and `up`. What is written first has first choice."""

    def __init__(
        self, sheet: FigureSheet, panel: int, across: Sequence[float], up: Sequence[float]
    ) -> None:
        self._sheet, self._panel, self._ranges = sheet, panel, (across, up)
        self._size = sheet.boxes[panel].width, sheet.boxes[panel].height
        # Leader lines keep clear of the words alone.
        self._words: list[_Box] = [(-1e6, -1e6, 0, 0)]
        self._marks: list[_Box] = []
        self._points: list[Point] = []

    def avoid(self, points: Sequence[Point], gap: float = 0.45) -> None:
        half = gap * self._sheet.font
        self._marks += [(*self._pixels(point), half, half) for point in points]

    def avoid_marks(self, points: Sequence[Point]) -> None:
        """Points that could be taken for the one that a label names."""
        self.avoid(points)
        self._points += map(self._pixels, points)

    def corner(self, text: str, right: bool, top: bool) -> None:
        font = self._sheet.font * 0.9
        across, up = text_width(text, font) / 2 + 2, font * LINE_HEIGHT / 2
        x, y = self._size[0] - across if right else across, self._size[1] - up if top else up
        self._words.append((x, y, across, up))
        place = {"xanchor": "right" if right else "left", "yanchor": "top" if top else "bottom"}
        self._sheet.label(self._panel, joined([text]), int(right), int(top), edge="xy", **place)

    def reserve(self, label: Label, *, insist: bool = False) -> _Place | None:
        """Takes room for a label, if there is any. To `insist` is to cover the least."""
        font, lines = self._sheet.font * label.size, label.text.split("\n")
        padding = label.look.get("borderpad", 0)
        longest = max(text_width(line, font * (1.06 if label.bold else 0.98)) for line in lines)
        half = longest / 2 + padding + 2, len(lines) * font * 0.62 + padding
        at, ways = self._pixels(label.at), (label.first_way, *_WAYS)
        wish = _Wish(at, half, label.gap, label.rings, ways, self._sheet.font, self._size)
        found = _best_place(wish, tuple(self._words), tuple(self._marks), tuple(self._points))
        if found is None or not (found[1] or insist):
            return None
        place = found[0]
        self._words.append(place[:4])
        self._marks += [
            (at[0] + share * place.leader_x, at[1] + share * place.leader_y, 1, 1)
            for share in _ALONG
        ]
        return place

    def release(self, place: _Place | None) -> None:
        if place:
            self._words.remove(place[:4])

    def write(self, label: Label, *, insist: bool = False) -> bool:
        """Whether there was room."""
        if (place := self.reserve(label, insist=insist)) is None:
            return False
        x, y = self._pixels(label.at)
        right, up = round(place.x - x), round(place.y - y)
        look: Spec = {"xshift": right, "yshift": up}
        if place.leader_x or place.leader_y:
            look = {"showarrow": True, "arrowhead": 0, "arrowwidth": 1, "arrowcolor": "#98a3ae"}
            look |= {"ax": right, "ay": -up, "standoff": 5}
        size, weight = self._sheet.font * label.size, "bold" if label.bold else "normal"
        look |= {"font": {"size": size, "color": label.colour, "weight": weight}, "borderpad": 0}
        a, b = label.at
        self._sheet.label(self._panel, joined(label.text.split("\n")), a, b, **look | label.look)
        return True

    def _pixels(self, point: Point) -> Point:
        x, y = (
            size * (value - low) / (high - low)
            for value, size, (low, high) in zip(point, self._size, self._ranges, strict=True)
        )
        return x, y


@lru_cache(maxsize=2000)
def _best_place(
    wish: _Wish, written: tuple[_Box, ...], marks: tuple[_Box, ...], named: tuple[Point, ...]
) -> tuple[_Place, bool] | None:
    """The place that covers least, and whether it is clear. Few change while a slider moves."""
    if not (places := list(wish.places())):
        return None
    ours, words, boxes = np.array(places), np.array(written), np.array([*written, *marks])
    overlap = ours[:, None, 2:4] + boxes[:, 2:] - np.abs(ours[:, None, :2] - boxes[:, :2])
    covered = overlap.clip(0).prod(axis=-1).sum(axis=1)
    leaders = wish.at + ours[:, None, 4:] * np.array(_ALONG)[:, None]
    crossed = (np.abs(leaders[:, :, None] - words[:, :2]) < words[:, 2:]).all(axis=-1)
    covered += crossed.any(axis=(1, 2)) * ours[:, 4:].any(axis=1)
    # With no leader, a name must lie clearly nearer to its own mark than to any other.
    if len(points := np.array(named).reshape(-1, 2)):
        apart = np.hypot(*(np.abs(ours[:, None, :2] - points) - ours[:, None, 2:4]).clip(0).T)
        others = np.hypot(*(points - wish.at).T) > 1
        muddled = (apart[others] < (wish.gap + 0.4) * wish.font).any(axis=0)
        covered += muddled * ~ours[:, 4:].any(axis=1)
    best = int(covered.argmin())
    return places[best], not covered[best] > 0
