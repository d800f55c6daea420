"""Simulates procedures in closed loop."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from mse_core.advice.release_readings import one_reading_warnings
from mse_core.api.common import (
    DEFAULT_REPLICATES,
    DEFAULT_SEED,
    StockLike,
    check_futures,
    names_in,
    opened,
    table_of,
    warn,
)
from mse_core.fitting.variant import parse_scenarios
from mse_core.formats.folder.save import write_file
from mse_core.formats.slick import check_slick_destination
from mse_core.loop import simulate_in_batches
from mse_core.messages import InputError, check_range
from mse_core.performance.doubts import doubts_by_procedure
from mse_core.performance.period import MAX_YEARS, Period, parse_period
from mse_core.performance.slick import slick_of_runs
from mse_core.performance.summary import bias_notes, summary_columns, summary_rows
from mse_core.procedure.procedure import Procedure, parse_procedure
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.note import Note
from mse_core.stock.scenario import Scenario

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Evaluation:
    """The result of `evaluate`.

    Attributes:
        stock: The stock that was simulated.
        runs: The `Run` of each `(scenario, procedure)`, under the names that were asked for.

    Example:
        >>> result = mse_core.evaluate("sablefish-2006", "index", replicates=5, years=10)
        >>> list(result.runs)
        [('S1', 'index'), ('S2', 'index'), ('S3', 'index'), ('S4', 'index')]
        >>> list(result.summary("1-5", "2012-2016").columns)
        ['scenario', 'procedure', 'years', 'statistic', 'mean', 'median', 'p05', 'p95']
    """

    stock: Stock
    runs: dict[tuple[str, str], Run]

    def summary(self, *years: str, errors: bool = False) -> "DataFrame":
        """Every statistic's mean, median, and 5th and 95th percentiles over the replicates.

        `risk_3` is one figure for all replicates, which fills all four columns. With fewer than
        1,000 replicates it tends to be too high.

        Args:
            *years: Periods in projection years, as "21-40", or calendar years, as "2020-2025".
                With none, the stock's usual periods, as far as they were simulated.
            errors: Adds `mc_error`, half the width of the mean's 95% Monte Carlo interval, and
                warns where `risk_3` may be too high.
        """
        periods = self._periods(years)
        if errors:
            notes = bias_notes(self.stock, self.runs.values(), periods.values())
            warn(note.replace(warning=True) for note in notes)
        rows = summary_rows(self.stock, self.runs, periods, errors=errors)
        return table_of(rows, summary_columns(errors=errors))

    def write_slick(self, file: str | Path, *years: str) -> None:
        """Write the results for the viewer Slick, with all six of its charts.

        Args:
            file: Where to write. An earlier Slick file is replaced, and any other is refused.
            *years: The periods of the statistics, as for `summary`.
        """
        check_slick_destination(Path(file))
        names = list(dict.fromkeys(name for name, _ in self.runs))
        scenarios, periods = parse_scenarios(self.stock, names), self._periods(years).values()
        write_file(Path(file), slick_of_runs(self.stock, scenarios, self.runs, list(periods)))

    def _periods(self, years: Sequence[str]) -> dict[str, Period]:
        return asked_periods(self.stock, self.runs.values(), years)


def asked_periods(stock: Stock, runs: Iterable[Run], years: Sequence[str]) -> dict[str, Period]:
    """By their texts. With none, the stock's usual periods, as far as they were simulated."""
    if years:
        return {text: parse_period(stock, text) for text in years}
    last = min(len(run.years) for run in runs)
    usual = {text: parse_period(stock, text) for text in stock.management.periods}
    return {t: p for t, p in usual.items() if p.last <= last} or {f"1-{last}": Period(1, last)}


def evaluate(
    stock: StockLike,
    procedures: str | Sequence[str] | None = None,
    *,
    scenarios: str | Sequence[str] | None = None,
    replicates: int = DEFAULT_REPLICATES,
    years: int | None = None,
    seed: int = DEFAULT_SEED,
) -> Evaluation:
    """Simulate management procedures in closed loop, in this process, storing nothing.

    Args:
        stock: A built-in stock's name, a folder or a `Stock`.
        procedures: One or several, such as "index:lambda2=180". By default, the stock's own.
        scenarios: One or several. By default, all of the stock's. A scenario may be changed or
            stressed: "S1:steepness=0.5,noisy-survey=0.51".
        replicates: The number of simulated futures in each scenario.
        years: The number of years to project. By default, the stock's `management.horizon`.
        seed: Picks the futures, which are the same for every procedure.

    Returns:
        An `Evaluation`, with a `Run` for each scenario and procedure.

    Example:
        >>> result = mse_core.evaluate(
        ...     "sablefish-2006", "index:lambda2=180", scenarios="S1", replicates=5, years=10
        ... )
        >>> result.runs["S1", "index:lambda2=180"].depletion.shape
        (10, 5)
    """
    stock = opened(stock)
    parsed, years = checked_procedures(stock, procedures, replicates, years, seed)
    chosen = parse_scenarios(stock, names_in(scenarios))
    runs, notes = simulated(stock, chosen, parsed, replicates, years, seed)
    warn(notes)
    return Evaluation(stock, runs)


def checked_procedures(
    stock: Stock,
    procedures: str | Sequence[str] | None,
    replicates: int,
    years: int | None,
    seed: int,
) -> tuple[dict[str, Procedure], int]:
    """The procedures by their texts, and the years to project, once all that is asked is sound."""
    years = stock.management.horizon if years is None else years
    check_futures(replicates, seed)
    check_range("years", years, 1, MAX_YEARS)
    parsed = {
        text: parse_procedure(stock, text) for text in names_in(procedures) or stock.procedures
    }
    if not parsed:
        raise InputError("Name at least one procedure.")
    return parsed, years


def simulated(
    stock: Stock,
    chosen: Sequence[Scenario],
    parsed: Mapping[str, Procedure],
    replicates: int,
    years: int,
    seed: int,
    written: Callable[[str], str] = str,
) -> tuple[dict[tuple[str, str], Run], list[Note]]:
    """The run of each scenario and procedure, and what must be said of them.

    `written` gives the text that a script would use for a scenario's name.
    """
    simulate = partial(simulate_in_batches, replicates=replicates, years=years, seed=seed)
    runs = {
        (scenario.name, text): run
        for text, procedure in parsed.items()
        for scenario, run in zip(chosen, simulate(stock, chosen, procedure), strict=True)
    }
    doubts = doubts_by_procedure({(written(name), text): run for (name, text), run in runs.items()})
    notes = [*doubts, *one_reading_warnings(stock, chosen, parsed)]
    return {(s.name, t): runs[s.name, t] for s in chosen for t in parsed}, notes
