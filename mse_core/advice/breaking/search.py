"""The search along one stress for one objective, and the Monte Carlo error of what it finds."""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from mse_core.advice.breaking.probes import Outcome, Probe, Prober
from mse_core.advice.breaking.strengths import Strengths
from mse_core.performance.crossing import CLOSER_LOOKS, Asking, Crossings
from mse_core.performance.score import FEWEST_FUTURES, reaches
from mse_core.stock.stress.departure import SURVEY

# The range is first tried at the ends of so many equal parts.
_PARTS = 5
# A search that breaks takes a few more, and one that holds a few less.
USUAL_RUNS = 8


class Result(StrEnum):
    """How a search ended."""

    BREAKS = "breaks"
    HOLDS = "holds"
    NO_EFFECT = "no-effect"
    UNTESTED = "untested"
    CARRIED = "already-in-scenarios"
    FAILS_UNSTRESSED = "fails-unstressed"
    UNFINISHED = "unfinished"


@dataclass(frozen=True)
class BreakingPoint:
    """Strengths are in the stress's own unit, with their signs.

    Attributes:
        objective: Its place in the list.
        start: The strength that all the scenarios have already.
        end: The strongest that was to be tried.
        limit: It met the objective, as did every milder strength that was tried. If the result is
            `BREAKS`, one step more missed it.
        interval: The 95% Monte Carlo interval of the limit, mildest first, given futures enough.
            An end that lies beyond the range is infinite.
        holds_again: A strength beyond the limit that meets the objective after all.
        outcome: That at the limit.
        so_far: For an unfinished search, the shares of the range up to which it has been seen to
            meet the objective, and from which to miss it.
        progress: About how far the search has come, from 0 to 1.
    """

    stress: str
    objective: int
    result: Result
    start: float
    end: float
    limit: float | None = None
    interval: tuple[float, float] | None = None
    holds_again: float | None = None
    outcome: Outcome | None = None
    so_far: tuple[float, float] = (0, 1)
    progress: float = 1

    def share(self, strength: float) -> float:
        """How far a strength lies from the start to the end, from 0 to 1."""
        return min(max((strength - self.start) / (self.end - self.start), 0), 1)

    @property
    def settled(self) -> tuple[float, float]:
        """The shares of the range up to which the objective is met, and from which it is missed."""
        if self.result is Result.UNFINISHED:
            return self.so_far
        share = self.share(self.limit or 0) if self.result is Result.BREAKS else 1
        return share, share

    @property
    def close_call(self) -> bool:
        """Whether it holds throughout, but might not in other futures."""
        low = self.interval[0] if self.interval else math.inf
        return self.result is Result.HOLDS and math.isfinite(low)


class Search:
    """It goes as far as the prober's known outcomes let it, and then says what is `wanted`."""

    def __init__(self, prober: Prober, objective: int, strengths: Strengths) -> None:
        self._prober, self._objective, self._strengths = prober, objective, strengths
        self._start = strengths.start(prober.subject.stock, prober.scenarios_in(Probe(objective)))
        self._scan = (
            np.linspace(self._start, strengths.last, _PARTS + 1).round().astype(int).tolist()
        )
        self._seen, self._steps = Crossings(), self._search()
        self._asked: list[int] = []
        self._result = Result.UNFINISHED

    def wanted(self) -> list[Probe]:
        """Nothing, once it has ended."""
        known = self._prober.known
        while self._result is Result.UNFINISHED:
            for place in self._asked:
                if outcome := known.get(self._probe(place)):
                    self._seen.verdicts[place] = outcome.verdict
            if unknown := self._seen.unknown(self._asked):
                return [self._probe(place) for place in unknown]
            try:
                self._asked = list(next(self._steps))
            except StopIteration as end:
                self._result = end.value
        return []

    def point(self) -> BreakingPoint:
        """What it has found so far."""
        strengths, result, verdicts = self._strengths, self._result, self._seen.verdicts
        at = strengths.at
        head = strengths.stress.name, self._objective, result, at(self._start), at(strengths.last)
        if result is Result.UNFINISHED:
            progress = min(len(verdicts) / (USUAL_RUNS + 2), 0.9)
            return BreakingPoint(*head, so_far=self._so_far(), progress=progress)
        if result not in (Result.BREAKS, Result.HOLDS):
            return BreakingPoint(*head)
        limit, ends = self._met_so_far()[-1], self._interval()
        again = [place for place in sorted(verdicts) if place > limit and verdicts[place].met]
        # Noise alone can turn a verdict back and forth within the interval.
        again = [place for place in again if not ends or place > ends[1] or verdicts[place].sure]
        return BreakingPoint(
            *head,
            at(limit),
            ends and (at(ends[0]), at(ends[1])),
            at(again[0]) if again else None,
            self._outcome(limit),
        )

    def _search(self) -> Asking[Result]:
        start, last, seen = self._start, self._strengths.last, self._seen
        yield [start]
        if not seen.verdicts[start].met:
            return Result.FAILS_UNSTRESSED
        if start >= last:
            return Result.CARRIED
        yield [last]
        if self._outcome(last).same_as(self._outcome(start)):
            return Result.UNTESTED if self._is_bypassed() else Result.NO_EFFECT
        yield self._scan
        for _ in range(CLOSER_LOOKS):
            yield [place for dip in self._dips() for place in seen.around(dip)]
        yield from self._to_first_miss()
        # The interval is read off straight lines between strengths, so its ends are tried too.
        yield [int(end) for end in self._interval() or () if math.isfinite(end)]
        yield from self._to_first_miss()
        return Result.BREAKS if seen.brackets() else Result.HOLDS

    def _is_bypassed(self) -> bool:
        """A shortcut assessment reads no survey, though the one that it stands for would."""
        procedure = self._prober.subject.procedure
        stands_in = procedure.sees_truth and procedure.kind.indicator.from_data is not None
        return stands_in and self._strengths.stress.group == SURVEY

    def _to_first_miss(self) -> Asking[None]:
        if brackets := self._seen.brackets():
            yield from self._seen.close_in(*brackets[0])

    def _met_so_far(self) -> list[int]:
        """The places before the first miss."""
        verdicts = self._seen.verdicts
        miss = min((place for place in verdicts if not verdicts[place].met), default=math.inf)
        return sorted(place for place in verdicts if place < miss)

    def _so_far(self) -> tuple[float, float]:
        verdicts, start, last = self._seen.verdicts, self._start, self._strengths.last
        if not (met := self._met_so_far()) or start >= last:
            return 0, 1
        skipped = min((place for place in self._scan if place not in verdicts), default=last + 1)
        ends = max(p for p in met if p < skipped), min(verdicts.keys() - met, default=last)
        return (ends[0] - start) / (last - start), (ends[1] - start) / (last - start)

    def _dips(self) -> list[int]:
        """Where the lead sinks and recovers, by so much that it may pass 0 nearby."""
        places = self._met_so_far()
        leads = [self._seen.verdicts[place].lead for place in places]
        return [
            place
            for place, before, lead, after in zip(
                places[1:], leads, leads[1:], leads[2:], strict=False
            )
            if lead < min(before, after) and lead < max(before, after) - lead
        ]

    def _interval(self) -> tuple[float, float] | None:
        """In places. Each resample of the futures has a first miss, between the places tried."""
        verdicts, objective = self._seen.verdicts, self._prober.objectives[self._objective]
        if verdicts[self._start].score.futures < FEWEST_FUTURES:
            return None
        assert objective.goal is not None
        places = np.array(sorted(verdicts))
        scores = np.array([verdicts[place].score.resampled for place in places])
        missed = ~reaches(scores, objective.goal, objective.higher_is_better)
        after, each = missed.argmax(axis=0), np.arange(scores.shape[1])
        before = np.maximum(after - 1, 0)
        ahead, behind = (np.abs(scores[row, each] - objective.goal) for row in (before, after))
        share = np.nan_to_num(ahead / np.maximum(ahead + behind, 1e-300))
        gap = places[after] - places[before]
        limits = places[before] + np.minimum(np.floor(share * gap), np.maximum(gap - 1, 0))
        ranked = np.sort(np.where(missed.any(axis=0), limits, np.inf))
        tail, met = len(ranked) // 40, self._met_so_far()
        limit = met[-1] if len(met) < len(places) else math.inf
        # No resample shows a miss that no future had, but the verdict knows that there may be one.
        blind = [
            p for p in met if not verdicts[p].sure and np.ptp(verdicts[p].score.resampled) < 1e-9
        ]
        return float(min(ranked[tail], limit, *blind)), float(max(ranked[-tail - 1], limit))

    def _probe(self, place: int) -> Probe:
        if place == self._start:
            return Probe(self._objective)
        return Probe(self._objective, self._strengths.stress.name, self._strengths.at(place))

    def _outcome(self, place: int) -> Outcome:
        return self._prober.known[self._probe(place)]
