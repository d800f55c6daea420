"""The functions that scripts and notebooks call. `mse_core` exports them."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from mse_core.advice import decision
from mse_core.advice import reality_check as monitoring
from mse_core.advice.rebuilding import Outlook, Rebuilding
from mse_core.advice.release_readings import one_reading_warnings
from mse_core.advice.today import advice_today
from mse_core.advice.trial import in_this_process
from mse_core.fitting.variant import parse_scenarios
from mse_core.formats.folder.checksum import CHANGED
from mse_core.formats.folder.later_table import builtin_later, later_file, load_later, read_later
from mse_core.importing.opening import open_stock
from mse_core.loop import simulate_in_batches
from mse_core.messages import AdviceWarning, InputError, check_range
from mse_core.operating.model import operating_model
from mse_core.performance.doubts import doubts_by_procedure
from mse_core.performance.period import MAX_YEARS, parse_period
from mse_core.performance.summary import SUMMARY_COLUMNS, summary_rows
from mse_core.procedure.procedure import parse_procedure
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.doubts import stock_doubts
from mse_core.stock.later import LaterYears
from mse_core.stock.note import CAUTIONS, Note

if TYPE_CHECKING:
    from pandas import DataFrame

StockLike: TypeAlias = Stock | str | Path

DEFAULT_REPLICATES = 100
ADVICE_REPLICATES = 1000
DEFAULT_SEED = 1
MAX_SEED = 2**63 - 1


@dataclass(frozen=True)
class Evaluation:
    """`runs[scenario, procedure]` holds the trajectories, under the names that were asked for."""

    stock: Stock
    runs: dict[tuple[str, str], Run]

    def summary(self, *years: str) -> "DataFrame":
        """Every statistic for periods such as "21-40" or "2020-2025", over the replicates.

        With none given, it covers the stock's usual periods, as far as they were simulated.
        """
        periods = {text: parse_period(self.stock, text) for text in years}
        if not periods:
            simulated = min(len(run.years) for run in self.runs.values())
            usual = {t: parse_period(self.stock, t) for t in self.stock.management.periods}
            periods = {t: p for t, p in usual.items() if p.last <= simulated} or {
                f"1-{simulated}": parse_period(self.stock, f"1-{simulated}")
            }
        return _table(summary_rows(self.stock, self.runs, periods), SUMMARY_COLUMNS)


class _WarningRebuilding(Rebuilding):
    """Warns of its answers, and not of the trials that led to them."""

    def outlooks(self, procedures: Sequence[str], through: int) -> list[Outlook]:
        found = super().outlooks(procedures, through)
        for outlook in found:
            _warn(outlook.spelt_out(through))
        _warn(one_reading_warnings(self.stock, self.scenarios, procedures))
        return found

    def plan(self, by: int, probability: float) -> Outlook:
        found = super().plan(by, probability)
        _warn(found.spelt_out(by))
        return found


def evaluate(
    stock: StockLike,
    procedures: str | Sequence[str] | None = None,
    *,
    scenarios: str | Sequence[str] | None = None,
    replicates: int = DEFAULT_REPLICATES,
    years: int | None = None,
    seed: int = DEFAULT_SEED,
) -> Evaluation:
    """Simulate procedures such as "index:lambda2=180" in this process, storing nothing.

    Procedures, scenarios and the number of years default to the stock's own. A scenario may
    be changed or stressed: "S1:steepness=0.5,noisy-survey=0.51".
    """
    stock = _stock(stock)
    years = stock.management.horizon if years is None else years
    _check_futures(replicates, seed)
    check_range("years", years, 1, MAX_YEARS)
    chosen = parse_scenarios(stock, _names(scenarios))
    parsed = {text: parse_procedure(stock, text) for text in _names(procedures) or stock.procedures}
    if not parsed:
        raise InputError("Name at least one procedure.")
    runs: dict[tuple[str, str], Run] = {}
    for text, procedure in parsed.items():
        found = simulate_in_batches(
            stock, chosen, procedure, replicates=replicates, years=years, seed=seed
        )
        runs |= {(s.name, text): run for s, run in zip(chosen, found, strict=True)}
    _warn([*doubts_by_procedure(runs), *one_reading_warnings(stock, chosen, parsed)])
    return Evaluation(
        stock, {(s.name, text): runs[s.name, text] for s in chosen for text in parsed}
    )


def reference_points(stock: StockLike) -> "DataFrame":
    """Each scenario's `b0`, present `depletion`, `msy`, `bmsy` and `umsy`.

    A stock that is fished all through the year has `fmsy` in place of `umsy`.
    """
    return reference_table(_stock(stock))


def reference_table(stock: Stock) -> "DataFrame":
    rate = "fmsy" if stock.catch_timing == "continuous" else "umsy"
    rows = []
    for scenario in stock.scenarios:
        model = operating_model(stock, scenario)
        points = model.reference_points
        values = {
            "b0": points.b0,
            "depletion": float(model.depletion[-1]),
            "msy": points.msy,
            "bmsy": points.bmsy,
            rate: getattr(points, rate),
        }
        rows += [(scenario.name, *item) for item in values.items()]
    return _table(rows, ("scenario", "quantity", "value"))


def assess(stock: StockLike, procedure: str) -> dict[str, float]:
    """Apply a procedure to the real data.

    Gives next year's `biomass` and its `cv` (from a model), the `status` that the rule reads,
    the rule's own `advice`, and the `catch_limit` after the procedure's limits.
    """
    stock = _stock(stock)
    found, notes = advice_today(stock, procedure)
    _warn(
        [*(doubt for doubt in stock_doubts(stock) if doubt.template != CAUTIONS[CHANGED]), *notes]
    )
    return found


def rebuilding(
    stock: StockLike,
    *,
    scenarios: str | Sequence[str] | None = None,
    agreed: Sequence[float] = (),
    replicates: int = ADVICE_REPLICATES,
    seed: int = DEFAULT_SEED,
    **terms: object,
) -> Rebuilding:
    """An analysis to put questions to: `clock()`, `plan(2042, 0.7)` or `outlooks([...], 2050)`.

    `terms` such as `recovery="above-in"` or `target=0.3` overrule the stock's own.
    """
    stock = _stock(stock)
    _check_futures(replicates, seed)
    chosen, simulate = parse_scenarios(stock, _names(scenarios)), in_this_process(replicates, seed)
    own_terms = stock.rebuilding.replace(**terms)
    return _WarningRebuilding(stock, chosen, simulate, own_terms, tuple(agreed))


def decision_table(
    stock: StockLike,
    catches: Sequence[float] | None = None,
    horizon: int = decision.DEFAULT_HORIZON,
    *,
    procedures: str | Sequence[str] | None = None,
    scenarios: str | Sequence[str] | None = None,
    replicates: int = ADVICE_REPLICATES,
    seed: int = DEFAULT_SEED,
) -> "DataFrame":
    """The `probability` of each `criterion`, by constant `catch` (or procedure) and `year`."""
    stock = _stock(stock)
    _check_futures(replicates, seed)
    chosen = parse_scenarios(stock, _names(scenarios))
    table = decision.decision_table(
        stock,
        chosen,
        in_this_process(replicates, seed),
        decision.usual_catches(stock) if catches is None else catches,
        horizon,
        _names(procedures),
    )
    _warn([*table.notes(), *one_reading_warnings(stock, chosen, table.procedures)])
    return _table(table.rows(), decision.COLUMNS)


def check(
    stock: StockLike,
    later: "str | Path | DataFrame | None" = None,
    *,
    level: float = monitoring.DEFAULT_LEVEL,
    scenarios: str | Sequence[str] | None = None,
    weights: Mapping[str, float] | None = None,
    replicates: int = ADVICE_REPLICATES,
    seed: int = DEFAULT_SEED,
) -> "DataFrame":
    """Each later observation against the range projected under the catches really taken.

    `later` is a table of year, catch and indices, and defaults to the stock's `later.csv`. The
    scenario "(all)" pools the others by their `weights`, which are 1 unless they are named.
    """
    loaded = _stock(stock)
    years = _later(stock, loaded, later)
    _check_futures(replicates, seed)
    trial = monitoring.trial_of(loaded, parse_scenarios(loaded, _names(scenarios)), years)
    names = [scenario.name for scenario in trial.scenarios]
    weights = monitoring.check_settings(names, weights, level)
    procedure = parse_procedure(loaded, trial.procedure)
    runs = simulate_in_batches(
        loaded, trial.scenarios, procedure, replicates=replicates, years=trial.years, seed=seed
    )
    found = monitoring.check_runs(
        loaded, years, dict(zip(names, runs, strict=True)), weights, level
    )
    return _table(found.rows(), monitoring.COLUMNS)


def import_stock(
    *files: str | Path,
    pick: str | None = None,
    catch_columns: str | Sequence[str] | None = None,
    index_columns: str | Sequence[str] | None = None,
    survey: str | None = None,
    decimal: str | None = None,
    **settings: float | str | None,
) -> Stock:
    """The stock that the command `import` makes of these files. `settings` are those of `--set`."""
    # Imported late: worker processes load this package too, and most never read a file.
    from mse_core.formats.files import read_paths
    from mse_core.importing.build import StockRequest, build_stock

    paths = [Path(file) for file in files]
    reading = read_paths(paths, _names(catch_columns), _names(index_columns), decimal, pick)
    request = StockRequest.parse({"reading": reading.replace(survey=survey), "values": settings})
    built = build_stock(request)
    _warn(built.notes)
    return built.stock


def _later(given: StockLike, stock: Stock, later: "str | Path | DataFrame | None") -> LaterYears:
    if isinstance(later, str | Path):
        return load_later(stock, Path(later))[0]
    if later is not None:
        # The years may be the frame's index.
        text = later.to_csv(index=later.index.name is not None)
        return read_later(stock, "later", text.encode())[0]
    if not isinstance(given, Stock):
        return load_later(stock, later_file(given))[0]
    if own := builtin_later(stock):
        return own
    raise InputError("{field} is missing.", field="later")


def _warn(notes: Iterable[Note]) -> None:
    """At the line that called the API."""
    for note in notes:
        if note.warning:
            warnings.warn(note.text(), AdviceWarning, stacklevel=3)


def _check_futures(replicates: int, seed: int) -> None:
    check_range("replicates", replicates, 1, 1_000_000)
    check_range("seed", seed, 0, MAX_SEED)


def _stock(stock: StockLike) -> Stock:
    stock = stock if isinstance(stock, Stock) else open_stock(stock)
    if CHANGED in stock.cautions:
        warnings.warn(CAUTIONS[CHANGED], AdviceWarning, stacklevel=3)
    return stock


def _names(names: str | Sequence[str] | None) -> list[str]:
    return [names] if isinstance(names, str) else list(dict.fromkeys(names or ()))


def _table(rows: Iterable[Sequence[object]], columns: Sequence[str]) -> "DataFrame":
    # Imported late: worker processes load this package too, and never need pandas.
    from pandas import DataFrame

    return DataFrame(list(rows), columns=list(columns))
