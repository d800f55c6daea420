"""Takes objectives in order, and drops each procedure at the first that it misses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from mse_core.performance.objective import Objective, Verdict
from mse_core.performance.score import Score


@dataclass(frozen=True, eq=False)
class FunnelStage:
    """Every procedure has a score here. Those that came this far have a verdict."""

    objective: Objective
    scores: Mapping[str, Score]
    verdicts: dict[str, Verdict]

    @property
    def survivors(self) -> list[str]:
        """The procedures that met this objective and all before it."""
        return [name for name, verdict in self.verdicts.items() if verdict.met]


@dataclass(frozen=True, eq=False)
class Funnel:
    """Objectives applied in order of priority (Cox et al. 2010, section 6.1)."""

    stages: tuple[FunnelStage, ...]

    @property
    def last_reached(self) -> FunnelStage:
        """The last stage that any procedure came to."""
        return [stage for stage in self.stages if stage.verdicts][-1]

    @property
    def survivors(self) -> list[str]:
        """The procedures that met every objective."""
        return self.stages[-1].survivors

    @property
    def ranking(self) -> list[str]:
        """Those that came furthest first, and among them the nearest to going on."""

        def standing(name: str) -> tuple[int, float]:
            verdicts = [stage.verdicts[name] for stage in self.stages if name in stage.verdicts]
            return sum(verdict.met for verdict in verdicts), verdicts[-1].lead

        return sorted(self.stages[0].scores, key=standing, reverse=True)

    @property
    def unsure(self) -> list[str]:
        """The procedures with a pass or a miss that is within Monte Carlo noise."""
        doubts = {n for s in self.stages for n, verdict in s.verdicts.items() if not verdict.sure}
        return [name for name in self.ranking if name in doubts]


def run_funnel(steps: Sequence[tuple[Objective, Mapping[str, Score]]]) -> Funnel:
    """Each step is an objective with every procedure's score on it. There is at least one."""
    stages, left = [], list(steps[0][1])
    for objective, scores in steps:
        sign = 1 if objective.higher_is_better else -1
        best = max((scores[name] for name in left), key=lambda s: sign * s.value, default=None)
        verdicts = {name: objective.verdict(scores[name], best) for name in left}
        if objective.goal is None and not all(verdict.sure for verdict in verdicts.values()):
            # A lead is no surer than the gap to the next in line.
            verdicts = {n: replace(v, sure=v.sure and not v.met) for n, v in verdicts.items()}
        stages.append(FunnelStage(objective, scores, verdicts))
        left = stages[-1].survivors
    return Funnel(tuple(stages))
