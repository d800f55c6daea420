"""The yield of a rule that is tuned to a risk, with an error that includes the tuning's own.

Let R(x) be the risk and Y(x) the yield at the value x of a setting, both means over the futures.
The tuned yield is Y(x*), where R(x*) is the goal. Both are taken as straight between the values
that were tried, so the result does not move in the search's steps. Each resample of the futures
has its own R and Y, and so its own x*. `score.pooled` gives every run the same resamples, so the
difference between two tuned yields is paired.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from mse_core.numerics.arrays import Array, Mask, ratio
from mse_core.performance.objective import Objective, Verdict
from mse_core.performance.score import Score, reaches
from mse_core.performance.tuning import Tuning
from mse_core.procedure.procedure import Procedure

# Values are tried until this share of the resamples' own lie among close neighbours.
_COVERED = 0.99
_LEAST_RUNGS = 4
_LADDERS = 3


class UntriedError(Exception):
    """The search cannot go on until these procedures have been simulated."""

    def __init__(self, procedures: Sequence[Procedure]) -> None:
        self.procedures = procedures


def _all_of(score: Score) -> Array:
    return np.concatenate([[score.value], score.resampled])


@dataclass(frozen=True, eq=False)
class Crossing:
    """Where the risk meets its goal: first in the sample itself, and then in each resample.

    Attributes:
        values: Those that were tried, rising.
        below: The place among them of the one below the crossing.
        share: How far the crossing lies from that one to the next.
        found: Whether there is one. If not, the value that came nearest stands in.
        safe_below: Whether the goal is met on its lower side.
    """

    values: Array
    below: Array
    share: Array
    found: Mask
    safe_below: bool

    @classmethod
    def of(cls, risks: Mapping[float, Score], objective: Objective, met_at: float) -> "Crossing":
        """The one next to `met_at`. A resample takes its nearest that runs the same way."""
        assert objective.goal is not None
        values = np.array(sorted(risks))
        scores = np.array([_all_of(risks[value]) for value in values])
        met, gaps = (
            reaches(scores, objective.goal, objective.higher_is_better),
            scores - objective.goal,
        )
        distance = np.maximum(np.maximum(values[:-1] - met_at, met_at - values[1:]), 0)
        crosses = met[:-1] != met[1:]
        width = np.where(crosses[:, 0] & (distance == 0), np.diff(values), np.inf)
        own = int(width.argmin())
        crosses &= met[:-1] == met[own, 0]
        found, columns = crosses.any(axis=0), np.arange(scores.shape[1])
        below = np.where(crosses, distance[:, np.newaxis], np.inf).argmin(axis=0)
        below[0] = own
        before, after = np.abs(gaps[below, columns]), np.abs(gaps[below + 1, columns])
        nearest = np.abs(gaps).argmin(axis=0)
        stand_in = np.minimum(nearest, len(values) - 2)
        return cls(
            values,
            np.where(found, below, stand_in),
            np.where(found, ratio(before, before + after), nearest - stand_in),
            found,
            bool(met[own, 0]),
        )

    @property
    def tuned(self) -> Array:
        """The setting's value, in the sample and then in each resample."""
        return self._between(np.broadcast_to(self.values[:, np.newaxis], self._shape))

    @property
    def neighbours(self) -> tuple[float, float]:
        """The values that were tried on either side of the sample's own crossing."""
        return float(self.values[self.below[0]]), float(self.values[self.below[0] + 1])

    def score(self, scores: Mapping[float, Score]) -> Score:
        """What a score that is known at each of the `values` comes to at the crossing."""
        found = self._between(np.array([_all_of(scores[value]) for value in self.values]))
        return Score(float(found[0]), found[1:], scores[self.values[0]].futures)

    def at(self, figure: Callable[[float], float]) -> float:
        """The same for a figure without an error."""
        low, high = map(figure, self.neighbours)
        return float(low + self.share[0] * (high - low))

    def reach(self) -> tuple[float, float]:
        """The range that holds nearly all of the resamples' values."""
        low, high = np.quantile(self.tuned, [(1 - _COVERED) / 2, (1 + _COVERED) / 2])
        return float(low), float(high)

    def rungs(self) -> list[float]:
        """More values to try, if that range has wide gaps.

        They are multiples of a power of 2, so that searches with like answers try the same ones.
        """
        low, high = self.reach()
        widest = (high - low) / _LEAST_RUNGS
        inside = (self.values[1:] > low) & (self.values[:-1] < high)
        if high == low or np.diff(self.values)[inside].max(initial=0) <= widest:
            return []
        step = 2.0 ** math.floor(math.log2(widest))
        return [step * i for i in range(math.floor(low / step), math.ceil(high / step) + 1)]

    @property
    def _shape(self) -> tuple[int, int]:
        return len(self.values), len(self.below)

    def _between(self, table: Array) -> Array:
        columns = np.arange(table.shape[1])
        low, high = table[self.below, columns], table[self.below + 1, columns]
        found: Array = low + self.share * (high - low)
        return found


def find_crossing(
    tuning: Tuning, objective: Objective, known: Mapping[float, Verdict]
) -> Crossing | None:
    """Tune from the `known` verdicts, by value. None if no value just meets the objective.

    It raises `UntriedError` for those that it lacks. The answer never depends on any that it did
    not ask for.
    """
    name, used = tuning.parameter.name, {}

    def verdicts(procedures: Sequence[Procedure]) -> list[Verdict]:
        if untried := [one for one in procedures if one.values[name] not in known]:
            raise UntriedError(untried)
        used.update({one.values[name]: known[one.values[name]].score for one in procedures})
        return [known[one.values[name]] for one in procedures]

    if (value := tuning.solve(verdicts)) is None:
        return None
    low, high = tuning.limits
    for _ in range(_LADDERS):
        rungs = Crossing.of(used, objective, value).rungs()
        verdicts([tuning.at(x) for x in sorted({min(max(x, low), high) for x in rungs})])
    return Crossing.of(used, objective, value)
