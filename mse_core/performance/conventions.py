"""Starting sets of zones and objectives, after the conventions of some agencies."""

import tomllib
from pathlib import Path

from mse_core.messages import N_
from mse_core.performance.objective import Objective
from mse_core.performance.period import Period
from mse_core.record import Record
from mse_core.stock.zones import Zones

UNCHECKED = N_("example from memory, unchecked")


class _Goal(Record):
    statistic: str
    threshold: float | None = None
    unchecked: bool = False


class Convention(Record):
    """One table of conventions.toml. `advice` says what to change for a real stock."""

    title: str
    advice: str
    source: str
    zones: Zones
    unchecked_zones: bool = False
    objectives: tuple[_Goal, ...]

    def objectives_over(self, period: Period) -> list[Objective]:
        """In order. A threshold is on the mean over futures, as a probability is."""
        return [
            Objective(
                statistic=goal.statistic,
                threshold=goal.threshold,
                mean=goal.threshold is not None,
                first=period.first,
                last=period.last,
            )
            for goal in self.objectives
        ]


CONVENTIONS = {
    name: Convention.parse(table)
    for name, table in tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8")).items()
}


def is_unchecked(part: Objective | Zones) -> bool:
    """Whether it still has the figures of an example that were never checked against a source."""
    if isinstance(part, Zones):
        return any(one.unchecked_zones and one.zones == part for one in CONVENTIONS.values())
    goals = (goal for one in CONVENTIONS.values() for goal in one.objectives if goal.unchecked)
    return any((g.statistic, g.threshold) == (part.statistic, part.threshold) for g in goals)
