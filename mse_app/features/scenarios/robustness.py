"""The kept rules in the robustness scenarios. Each scenario is judged alone, and none is pooled."""

from collections.abc import Mapping, Sequence
from itertools import product

from mse_app.features.decide.scoring import Scoring
from mse_app.figures.parts.results import Entry, Results
from mse_app.grid_words import is_cell, level_text
from mse_app.i18n import _
from mse_app.tables.robustness import Case, Robustness
from mse_app.ui.results import PendingError, Simulator
from mse_app.ui.selection import Futures, Procedures, Scenarios
from mse_app.ui.slots import Provided
from mse_app.wording import scenario_text
from mse_app.workshop.document import Workshop
from mse_core.performance.objective import Objective
from mse_core.performance.period import Period
from mse_core.performance.pooling import Measure
from mse_core.performance.statistics.catch import AVG_CATCH
from mse_core.performance.statistics.depletion import AVG_DEPLETION

# Cells that were marked one by one share a column when there are more.
_MOST_SINGLE_CELLS = 2


def has_robustness(scenarios: Scenarios) -> bool:
    return bool(scenarios.robustness)


class RobustnessCheck(Provided):
    workshop: Workshop
    scenarios: Scenarios
    procedures: Procedures
    futures: Futures
    simulator: Simulator
    scoring: Scoring

    def found(self, period: Period, entries: Sequence[Entry] = ()) -> Robustness:
        """Of the kept rules, unless others are given. It waits for every future."""
        entries, apart = entries or self.procedures.kept, self.scenarios.robustness
        goals = {i: o for i, o in enumerate(self.scoring.objectives, 1) if o.goal is not None}
        count = self.futures.count_in(len(apart))
        pooled = self.simulator.partial(entries)
        judged = self.scoring.runs_for([*goals.values()], entries) if goals else pooled
        alone = self.simulator.partial(entries, apart, replicates=count)
        if not (pooled.complete and judged.complete and alone.complete):
            raise PendingError

        def case(entry: Entry, weights: Mapping[str, float], *sources: Results, own: bool) -> Case:
            shown, scored = (results.runs[entry.id] for results in sources)
            verdicts = {}
            for place, goal in goals.items():
                aim: Objective = goal.replace(weights=weights) if own else goal
                verdicts[place] = aim.verdict(self.scoring.score(aim, scored))
            size, catch = (
                Measure(s, period).typical(shown, weights) for s in (AVG_DEPLETION, AVG_CATCH)
            )
            return Case(verdicts, size, catch)

        weights = self.scenarios.pool.weights
        return Robustness(
            stock=self.workshop.stock,
            period=period,
            goals=goals,
            reference={e: case(e, weights, pooled, judged, own=False) for e in entries},
            apart={
                e: {s.name: case(e, {s.name: 1}, alone, alone, own=True) for s in apart}
                for e in entries
            },
            groups=self._groups,
            futures=count,
        )

    def caution(self, entry: Entry, period: Period) -> list[str]:
        """For a report's first page, if the rule misses an objective in any of them."""
        if not self.scenarios.robustness:
            return []
        cases = self.found(period, [entry]).apart[entry].values()
        words = _(
            "Robustness scenarios, which count in no figure here: it misses an objective in "
            "{count} of {all}.",
            count=(missed := sum(not case.passes for case in cases)),
            all=len(cases),
        )
        return [words] * bool(missed)

    @property
    def _groups(self) -> dict[str, list[str]]:
        """The scenarios under each column's heading."""
        apart, grid = self.scenarios.robustness, self.workshop.grid
        groups = {scenario_text(one): [one.name] for one in apart if not is_cell(one)}
        if grid is None:
            return groups
        for factor, one in product(grid.design.factors, apart):
            if (level := grid.design.cells.get(one.name, {}).get(factor.name)) and level.robustness:
                # A stress test on every tab may have made it harsher.
                level = level.replace(value=one.stresses.get(factor.name, level.value))
                groups.setdefault(level_text(factor, level), []).append(one.name)
        rest = [one for one in apart if not any(one.name in names for names in groups.values())]
        if len(rest) > _MOST_SINGLE_CELLS:
            return groups | {_("Others of the grid"): [one.name for one in rest]}
        return groups | {scenario_text(one): [one.name] for one in rest}
