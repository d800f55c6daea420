"""Finds where, along a row of whole steps, an objective turns from met to missed."""

from collections.abc import Generator, Sequence
from itertools import pairwise
from typing import TypeAlias, TypeVar

import numpy as np

from mse_core.performance.objective import Verdict

T = TypeVar("T")
# Yields the places whose verdicts it needs before it can go on, and returns what it found. Whoever
# drives it decides where those are simulated, and so can advance many searches in one batch.
Asking: TypeAlias = Generator[Sequence[int], None, T]

CLOSER_LOOKS = 3
# Interpolation has this many tries to halve the gap.
_PATIENCE = 3


class Crossings:
    """The `verdicts` so far, by place. The same verdicts always lead to the same next place."""

    def __init__(self) -> None:
        self.verdicts: dict[int, Verdict] = {}

    def unknown(self, places: Sequence[int]) -> list[int]:
        """Those that have no verdict yet, each once."""
        return [place for place in dict.fromkeys(places) if place not in self.verdicts]

    def brackets(self) -> list[tuple[int, int]]:
        """The neighbours whose verdicts differ, in rising order."""
        met = {place: self.verdicts[place].met for place in sorted(self.verdicts)}
        return [(low, high) for low, high in pairwise(met) if met[low] != met[high]]

    def around(self, place: int) -> list[int]:
        """Halfway to each of its neighbours, where a peak or a dip may hide."""
        places = sorted(self.verdicts)
        i = places.index(place)
        return [(a + b) // 2 for a, b in pairwise(places[max(i - 1, 0) : i + 2])]

    def close_in(self, low: int, high: int) -> Asking[int]:
        """Narrow a bracket to one step, and give the end of it that meets the objective."""
        widths: list[int] = []
        while (width := high - low) > 1:
            # Interpolation can creep up from one side, and then halving takes a turn.
            creeps = len(widths) >= _PATIENCE and width > widths[-_PATIENCE] / 2
            share = 0.5 if creeps else self._likely_share(low, high)
            widths.append(width)
            place = min(max(low + round(share * width), low + 1), high - 1)
            yield [place]
            if self.verdicts[place].met == self.verdicts[low].met:
                low = place
            else:
                high = place
        return low if self.verdicts[low].met else high

    def _likely_share(self, low: int, high: int) -> float:
        """How far from `low` to `high` the lead is 0, on a parabola with the next nearest value."""
        leads = {(at - low) / (high - low): one.lead for at, one in self.verdicts.items()}
        first, last = leads.pop(0), leads.pop(1)
        if not (min(abs(first), abs(last)) >= 1e-12 and np.isfinite(first - last)):
            return 0.5
        straight = abs(first) / (abs(first) + abs(last))
        if not (others := [share for share, lead in leads.items() if np.isfinite(lead)]):
            return straight
        third = min(others, key=lambda share: abs(share - straight))
        bend = (leads[third] - first - (last - first) * third) / (third * (third - 1))
        roots = np.roots([bend, last - first - bend, first])
        return next((float(r.real) for r in roots if not r.imag and 0 < r.real < 1), straight)
