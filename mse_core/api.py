"""The functions that scripts and notebooks call. `mse_core` exports them."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from mse_core.advice import decision, reality_check
from mse_core.advice.rebuilding import Outlook, Rebuilding
from mse_core.advice.release_readings import one_reading_warnings
from mse_core.advice.today import advice_today
from mse_core.advice.trial import in_this_process
from mse_core.fitting.stale import open_stock
from mse_core.fitting.variant import parse_scenarios
from mse_core.formats.folder.checksum import CHANGED
from mse_core.formats.folder.later_table import builtin_later, later_file, load_later, read_later
from mse_core.formats.folder.save import write_file
from mse_core.formats.slick import check_slick_destination
from mse_core.loop import simulate_in_batches
from mse_core.messages import AdviceWarning, InputError, check_range
from mse_core.operating.model import operating_model
from mse_core.performance.doubts import doubts_by_procedure
from mse_core.performance.period import MAX_YEARS, Period, parse_period
from mse_core.performance.slick import slick_of_runs
from mse_core.performance.summary import bias_notes, summary_columns, summary_rows
from mse_core.procedure.procedure import parse_procedure
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.doubts import stock_doubts
from mse_core.stock.later import LaterYears
from mse_core.stock.note import CAUTIONS, Note
from mse_core.stock.replay import FISH_PER_THOUSAND

if TYPE_CHECKING:
    from pandas import DataFrame

StockLike: TypeAlias = Stock | str | Path

DEFAULT_REPLICATES = 100
ADVICE_REPLICATES = 1000
DEFAULT_SEED = 1
MAX_SEED = 2**63 - 1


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
            _warn(note.replace(warning=True) for note in notes)
        rows = summary_rows(self.stock, self.runs, periods, errors=errors)
        return _table(rows, summary_columns(errors=errors))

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
        periods = {text: parse_period(self.stock, text) for text in years}
        if not periods:
            simulated = min(len(run.years) for run in self.runs.values())
            usual = {t: parse_period(self.stock, t) for t in self.stock.management.periods}
            periods = {t: p for t, p in usual.items() if p.last <= simulated}
            periods = periods or {f"1-{simulated}": Period(1, simulated)}
        return periods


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
    stock = _stock(stock)
    years = stock.management.horizon if years is None else years
    check_futures(replicates, seed)
    check_range("years", years, 1, MAX_YEARS)
    chosen = parse_scenarios(stock, _names(scenarios))
    parsed = {text: parse_procedure(stock, text) for text in _names(procedures) or stock.procedures}
    if not parsed:
        raise InputError("Name at least one procedure.")
    simulate = partial(simulate_in_batches, replicates=replicates, years=years, seed=seed)
    runs = {
        (scenario.name, text): run
        for text, procedure in parsed.items()
        for scenario, run in zip(chosen, simulate(stock, chosen, procedure), strict=True)
    }
    _warn([*doubts_by_procedure(runs), *one_reading_warnings(stock, chosen, parsed)])
    return Evaluation(stock, {(s.name, t): runs[s.name, t] for s in chosen for t in parsed})


def reference_points(stock: StockLike) -> "DataFrame":
    """Each scenario's true reference points.

    Args:
        stock: A built-in stock's name, a folder or a `Stock`.

    Returns:
        A table of `scenario`, `quantity` and `value`. The quantities are `b0` and `bmsy` (spawning
        output, in the stock's `spawning_label`), the present `depletion` (a share of B0), `msy`
        (catch per year) and the harvest rate `umsy`. A stock that is fished all through the year
        has `fmsy` (per year) in place of `umsy`.

    Example:
        >>> table = mse_core.reference_points("sablefish-2006")
        >>> float(table.set_index(["scenario", "quantity"]).value["S1", "b0"])
        151288.0
    """
    return reference_table(_stock(stock))


def reference_table(stock: Stock) -> "DataFrame":
    """The table of `reference_points`, without its warning about changed data."""
    rate = "fmsy" if stock.catch_timing == "continuous" else "umsy"
    quantities, rows = ("b0", "depletion", "msy", "bmsy", rate), []
    for scenario in stock.scenarios:
        model = operating_model(stock, scenario)
        values = vars(model.reference_points) | {"depletion": float(model.depletion[-1])}
        rows += [(scenario.name, name, values[name]) for name in quantities]
    return _table(rows, ("scenario", "quantity", "value"))


def history(stock: StockLike) -> "DataFrame":
    """Each scenario's past.

    Args:
        stock: A built-in stock's name, a folder or a `Stock`.

    Returns:
        A table by `scenario` and `year`. `spawning_biomass` is in the stock's `spawning_label`,
        `recruits` are thousands of both sexes, `catch` is all that was killed, and `f` is the
        fishing mortality per year on the most heavily fished age.

    Example:
        >>> table = mse_core.history("sablefish-2006")
        >>> list(table.columns)
        ['scenario', 'year', 'spawning_biomass', 'recruits', 'catch', 'f']
    """
    return history_table(_stock(stock))


def history_table(stock: Stock) -> "DataFrame":
    """The table of `history`, without its warning about changed data."""
    rows = []
    for scenario in stock.scenarios:
        model = operating_model(stock, scenario)
        recruits = model.recruits / FISH_PER_THOUSAND
        series = model.spawning_biomass, recruits, model.dead_catch, model.fishing_mortality
        rows += [(scenario.name, *year) for year in zip(stock.years, *series, strict=True)]
    return _table(rows, ("scenario", "year", "spawning_biomass", "recruits", "catch", "f"))


def assess(stock: StockLike, procedure: str) -> dict[str, float]:
    """Apply a procedure to the real data, for the year after the history.

    Args:
        stock: A built-in stock's name, a folder or a `Stock`.
        procedure: Such as "production:u_ref=0.06". It may not be one that sees the true stock.

    Returns:
        The rule's own `advice`, and the `catch_limit` after the procedure's limits, in the stock's
        unit. Before them come the `status` that the rule reads, if it reads one, and a fitted
        model's `biomass` with its `cv`.

    Example:
        >>> list(mse_core.assess("sablefish-2006", "index"))
        ['status', 'advice', 'catch_limit']
    """
    stock = _stock(stock)
    found, notes = advice_today(stock, procedure)
    doubts = [doubt for doubt in stock_doubts(stock) if doubt.template != CAUTIONS[CHANGED]]
    _warn(doubts + notes)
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
    """Set up a rebuilding analysis (Hamel 2005).

    Args:
        stock: A built-in stock's name, a folder or a `Stock`.
        scenarios: As for `evaluate`. By default, all of the stock's.
        agreed: Catches already agreed for the first projection years, in the stock's unit.
        replicates: The number of simulated futures in each scenario.
        seed: Picks the futures. The same seed gives the same results.
        **terms: Fields of `[rebuilding]` in `stock.toml` that overrule the stock's own, such as
            `recovery="above-in"` or `target=0.3`.

    Returns:
        An analysis to put questions to: `clock()`, `plan(2042, 0.7)` or `outlooks([...], 2050)`.

    Example:
        >>> clock = mse_core.rebuilding("pop-us-2005", replicates=10).clock()
        >>> clock.declared, round(clock.generation_time)
        (2000, 30)
    """
    stock = _stock(stock)
    check_futures(replicates, seed)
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
    """The probabilities of meeting reference points under constant catches (Edwards et al. 2012).

    Args:
        stock: A built-in stock's name, a folder or a `Stock`.
        catches: Yearly catches, in the stock's unit. By default, a range that suits the stock.
        horizon: The number of years to show after the first projection year.
        procedures: Procedures to show beside the catches.
        scenarios: As for `evaluate`. By default, all of the stock's.
        replicates: The number of simulated futures in each scenario.
        seed: Picks the futures. The same seed gives the same results.

    Returns:
        A table of the `probability` of each `criterion`, by `catch` (or procedure) and calendar
        `year`. The scenarios count equally.

    Example:
        >>> table = mse_core.decision_table("sablefish-2006", [0, 2000], 5, replicates=5)
        >>> list(table.columns)
        ['criterion', 'catch', 'year', 'probability']
    """
    stock = _stock(stock)
    check_futures(replicates, seed)
    chosen = parse_scenarios(stock, _names(scenarios))
    catches = decision.usual_catches(stock) if catches is None else catches
    simulate, rules = in_this_process(replicates, seed), _names(procedures)
    table = decision.decision_table(stock, chosen, simulate, catches, horizon, rules)
    _warn([*table.notes(), *one_reading_warnings(stock, chosen, table.procedures)])
    return _table(table.rows(), decision.COLUMNS)


def check(
    stock: StockLike,
    later: "str | Path | DataFrame | None" = None,
    *,
    level: float = reality_check.DEFAULT_LEVEL,
    scenarios: str | Sequence[str] | None = None,
    weights: Mapping[str, float] | None = None,
    replicates: int = ADVICE_REPLICATES,
    seed: int = DEFAULT_SEED,
) -> "DataFrame":
    """Compare each later observation with the range projected under the catches really taken.

    Args:
        stock: A built-in stock's name, a folder or a `Stock`.
        later: A file or a table of year, catch and indices, from the year after the history. By
            default, the stock's `later.csv`.
        level: The share of the projected values that a range holds.
        scenarios: As for `evaluate`. By default, all of the stock's.
        weights: Those of the scenarios in the pooled one, "(all)". Any not named has 1.
        replicates: The number of simulated futures in each scenario.
        seed: Picks the futures. The same seed gives the same results.

    Returns:
        A table with a row for each `scenario`, `series` and `year`, and the columns of the command
        `check`. `observed`, `low`, `median` and `high` are in the index's unit.

    Example:
        >>> table = mse_core.check("sablefish-2006", scenarios="S1", replicates=25)
        >>> table.query("scenario == 'S1'").year.tolist()
        [2007, 2008, 2009, 2010]
    """
    loaded = _stock(stock)
    years = _later(stock, loaded, later)
    check_futures(replicates, seed)
    trial = reality_check.trial_of(loaded, parse_scenarios(loaded, _names(scenarios)), years)
    names = [scenario.name for scenario in trial.scenarios]
    weights = reality_check.check_settings(names, weights, level)
    (joined,) = in_this_process(replicates, seed)([trial])
    runs = dict(zip(names, joined.split(len(names)), strict=True))
    found = reality_check.check_runs(loaded, years, runs, weights, level)
    return _table(found.rows(), reality_check.COLUMNS)


def import_stock(
    *files: str | Path,
    pick: str | None = None,
    catch_columns: str | Sequence[str] | None = None,
    index_columns: str | Sequence[str] | None = None,
    survey: str | None = None,
    future_indices: str | Sequence[str] | None = None,
    length_column: str | None = None,
    decimal: str | None = None,
    **settings: float | str | None,
) -> Stock:
    """Make a stock from tables or an assessment's files, as the command `import` does.

    Its warnings are `AdviceWarning`s. Where the command would ask, it raises an `InputError`.

    Args:
        *files: The files to read, or a Stock Synthesis model's folder.
        pick: One stock's name, from a table of several.
        catch_columns: The headings of the catch, if they are not recognised.
        index_columns: The headings of the indices of abundance, likewise.
        survey: The index that procedures read, and that goes on in the future.
        future_indices: The others that go on. By default, all that are still running.
        length_column: The heading of the catch's mean length, if it is not recognised.
        decimal: "point" or "comma", for a table whose numbers do not show which.
        **settings: The fields of `--set`, such as `natural_mortality=0.15` (per year) or
            `maturity_50=5` (years). They overrule the files. An assessment that is replayed takes
            only `recruitment_curve`.

    Returns:
        A `Stock`, with scenarios that are fitted to the history, or that replay the assessments.

    Example:
        >>> stock = mse_core.import_stock("fishery.csv", natural_mortality=0.3, maturity_50=3)
        >>> stock.years, stock.scenarios[0].name
        (range(2011, 2021), 'Base')
    """
    # Imported late: worker processes load this package too, and most never read a file.
    from mse_core.formats.files import read_paths
    from mse_core.importing.build import StockRequest, build_stock

    paths = [Path(file) for file in files]
    reading = read_paths(paths, _names(catch_columns), _names(index_columns), decimal, pick)
    future = None if future_indices is None else _names(future_indices)
    reading = reading.with_future(survey, future, length_column)
    request = StockRequest.parse({"reading": reading, "values": settings})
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


def check_futures(replicates: int, seed: int, most: int = 1_000_000) -> None:
    """Refuse a number of replicates, or a seed, that is out of range."""
    check_range("replicates", replicates, 1, most)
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
