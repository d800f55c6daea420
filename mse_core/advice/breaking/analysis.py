"""Every stress against every objective, searched together, and which stress matters most."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from mse_core.advice.breaking.probes import Outcome, Probe, Prober, Subject
from mse_core.advice.breaking.search import USUAL_RUNS, BreakingPoint, Result, Search
from mse_core.advice.breaking.strengths import Strengths
from mse_core.advice.measuring import Batch, Measurer
from mse_core.messages import InputError
from mse_core.performance.doubts import below_record_notes
from mse_core.performance.objective import Objective
from mse_core.performance.period import Period, parse_period
from mse_core.performance.score import Score
from mse_core.stock.description import Stock
from mse_core.stock.note import Note
from mse_core.stock.stress import STRESSES

OUTCOMES = ("avg_depletion", "avg_catch")
# For a stress as a whole, the first of these that any of its objectives has
_PRECEDENCE = (
    Result.UNFINISHED,
    Result.BREAKS,
    Result.HOLDS,
    Result.UNTESTED,
    Result.CARRIED,
    Result.NO_EFFECT,
    Result.FAILS_UNSTRESSED,
)


@dataclass(frozen=True)
class BreakingPoints:
    """`unstressed` has each objective's outcome with no stress, once that is known."""

    objectives: Sequence[Objective]
    unstressed: Sequence[Outcome | None]
    points: Sequence[BreakingPoint]

    @property
    def complete(self) -> bool:
        """Whether every search has ended."""
        return all(point.result is not Result.UNFINISHED for point in self.points)

    @property
    def progress(self) -> float:
        """About how much of the work is done, from 0 to 1."""
        return sum(point.progress for point in self.points) / len(self.points)

    def missed(self, among: Iterable[int]) -> list[int]:
        """The objectives that fail with no stress."""
        return [i for i in among if (known := self.unstressed[i]) and not known.verdict.met]

    def first_to_fail(self, among: Sequence[int]) -> list[BreakingPoint]:
        """For each stress, the point of whichever of these objectives fails first.

        The stress that gets the least far along its own range comes first.
        """
        by_stress: dict[str, list[BreakingPoint]] = {}
        for point in self.points:
            if point.objective in among:
                by_stress.setdefault(point.stress, []).append(point)

        def soonest(point: BreakingPoint) -> tuple[int, float, bool]:
            return _PRECEDENCE.index(point.result), abs(point.limit or 0), not point.close_call

        def weakest(point: BreakingPoint) -> tuple[int, float]:
            if point.result is Result.BREAKS:
                return -1, round(point.settled[0], 9)
            return _PRECEDENCE.index(point.result), not point.close_call

        def first(own: Sequence[BreakingPoint]) -> BreakingPoint:
            if (point := min(own, key=soonest)).result is not Result.UNFINISHED:
                return point
            met, missed = zip(*(one.settled for one in own), strict=True)
            return replace(point, so_far=(min(met), min(missed)))

        return sorted(map(first, by_stress.values()), key=weakest)

    def doubts(self, among: Sequence[int]) -> list[Note]:
        """About the runs on which the limits rest."""
        limits = [point.outcome for point in self.points if point.objective in among]
        return _doubts([one for one in (*(self.unstressed[i] for i in among), *limits) if one])


@dataclass(frozen=True)
class StressEffect:
    """What a stress at one strength does to each of the `OUTCOMES`.

    `changes` are shares of the unstressed figures, or None where such a figure is 0. `acts` is
    false if the futures went just as they did without it, and `carried` if the scenarios had it.
    """

    stress: str
    strength: float
    scores: Sequence[Score]
    changes: Sequence[Score | None]
    acts: bool
    carried: bool
    outcome: Outcome


def _doubts(outcomes: Sequence[Outcome]) -> list[Note]:
    share = max((one.below_record for one in outcomes), default=0)
    return [*(outcomes[0].doubts if outcomes else ()), *below_record_notes(share)]


class Breaking:
    """All the searches. Each of the `objectives` has a goal, and names its own weights.

    `stresses` gives the strongest to try of each, or None for the end of its slider. The same
    question always asks for the same runs, so with the same `known` it picks up where it stopped.
    """

    def __init__(
        self,
        subject: Subject,
        objectives: Sequence[Objective],
        stresses: Mapping[str, float | None],
        known: dict[Probe, Outcome] | None = None,
    ) -> None:
        if not objectives or any(objective.goal is None for objective in objectives):
            raise InputError("A breaking point needs an objective with a threshold.")
        known = {} if known is None else known
        self._prober = prober = Prober(subject, objectives, known)
        stock = subject.stock
        ranges = [Strengths.of(stock, STRESSES[name], most) for name, most in stresses.items()]
        self._searches = [Search(prober, i, one) for one in ranges for i in range(len(objectives))]

    def advance(self, measure: Measurer) -> bool:
        """Take every search a step on, in one batch. False if none could go on."""
        wanted = self._wanted()
        return bool(wanted) and self._prober.learn(wanted, measure)

    def solve(self, measure: Measurer) -> BreakingPoints:
        """As far as `measure` has results for."""
        while self.advance(measure):
            pass
        return self.found()

    def found(self) -> BreakingPoints:
        """As far as it has come."""
        self._wanted()
        objectives, known = self._prober.objectives, self._prober.known
        unstressed = [known.get(Probe(i)) for i in range(len(objectives))]
        return BreakingPoints(objectives, unstressed, [one.point() for one in self._searches])

    def workload(self) -> list[tuple[Batch, int]]:
        """The unstressed runs, each with about how many like it the whole search takes."""
        count = len(self._prober.objectives)
        batches = (batch for i in range(count) for batch in self._prober.batches(Probe(i)))
        return [(b, USUAL_RUNS * len(self._searches) // count) for b in dict.fromkeys(batches)]

    def _wanted(self) -> list[Probe]:
        return list(dict.fromkeys(probe for one in self._searches for probe in one.wanted()))


def effects_period(stock: Stock) -> Period:
    """The years over which effects are compared: the stock's last period, since they build up."""
    return parse_period(stock, stock.management.periods[-1])


def effects(
    subject: Subject,
    weights: Mapping[str, float],
    strengths: Mapping[str, float],
    measure: Measurer,
    known: dict[Probe, Outcome] | None = None,
) -> list[StressEffect] | None:
    """Each stress alone, on the pooled medians of the `OUTCOMES`. None until all are in.

    The one that moves stock size most comes first.
    """
    period = effects_period(subject.stock)
    span = {"first": period.first, "last": period.last, "weights": dict(weights)}
    outcomes = [Objective.parse({"statistic": name} | span) for name in OUTCOMES]
    known = {} if known is None else known
    prober = Prober(subject, outcomes, known)
    calm = [Probe(i) for i in range(len(outcomes))]
    stressed = [[Probe(p.objective, *test) for p in calm] for test in strengths.items()]
    while wanted := [p for probes in (calm, *stressed) for p in probes if p not in known]:
        if not prober.learn(wanted, measure):
            return None

    def effect(probes: Sequence[Probe]) -> StressEffect:
        scores = [known[probe].verdict.score for probe in probes]
        changes = list(map(_change, (known[probe].verdict.score for probe in calm), scores))
        acts = not known[probes[0]].same_as(known[calm[0]])
        carried = prober.scenarios_in(probes[0]) == prober.scenarios_in(calm[0])
        _objective, stress, strength = probes[0]
        return StressEffect(stress, strength, scores, changes, acts, carried, known[probes[0]])

    return by_size(map(effect, stressed), 0)


def by_size(found: Iterable[StressEffect], outcome: int) -> list[StressEffect]:
    """The largest change in one of the `OUTCOMES` first, whatever its sign."""

    def size(effect: StressEffect) -> tuple[float, bool]:
        change = effect.changes[outcome]
        return abs(change.value) if change else 0, effect.acts

    return sorted(found, key=size, reverse=True)


def gravest_doubts(found: Iterable[StressEffect]) -> list[Note]:
    """About the runs on which the effects rest."""
    return _doubts([effect.outcome for effect in found])


def _change(calm: Score, stressed: Score) -> Score | None:
    if calm.value <= 0 or calm.resampled.min() <= 0:
        return None
    resampled = stressed.resampled / calm.resampled - 1
    return Score(stressed.value / calm.value - 1, resampled, calm.futures, (-1, math.inf))
