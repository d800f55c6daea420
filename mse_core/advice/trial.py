"""What the advice asks to have simulated. The caller decides where and how that is done."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

from mse_core.loop import simulate_in_batches
from mse_core.procedure.procedure import parse_procedure
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario


@dataclass(frozen=True)
class Trial:
    """A procedure's text, to be run from the first projection year through `last_year`."""

    stock: Stock
    scenarios: tuple[Scenario, ...]
    procedure: str
    last_year: int

    @property
    def years(self) -> int:
        """The number of projection years."""
        return self.last_year - self.stock.last_year


# Gives a run for each trial, with the scenarios joined so that they count equally. The same
# question always asks for the same trials in the same order, so this may raise for want of a
# result, and a later call picks up from the stored ones.
Simulate: TypeAlias = Callable[[Sequence[Trial]], Sequence[Run]]


def in_this_process(
    replicates: int, seed: int, check: Callable[[], None] = lambda: None
) -> Simulate:
    """`replicates` are for each scenario. `check` may raise, to stop the work."""

    simulate = partial(simulate_in_batches, replicates=replicates, seed=seed, each_year=check)

    def run(trial: Trial) -> Run:
        procedure = parse_procedure(trial.stock, trial.procedure)
        return Run.join(simulate(trial.stock, trial.scenarios, procedure, years=trial.years))

    return lambda trials: [run(trial) for trial in trials]
