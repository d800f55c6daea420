"""Today's quota, rebuilding plans, decision tables and the reality check."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from mse_core.advice import decision, reality_check
from mse_core.advice.rebuilding import Outlook, Rebuilding
from mse_core.advice.release_readings import one_reading_warnings
from mse_core.advice.today import advice_today
from mse_core.advice.trial import in_this_process
from mse_core.api.common import (
    ADVICE_REPLICATES,
    DEFAULT_SEED,
    StockLike,
    check_futures,
    names_in,
    opened,
    table_of,
    warn,
)
from mse_core.fitting.variant import parse_scenarios
from mse_core.formats.folder.checksum import CHANGED
from mse_core.formats.folder.later_table import builtin_later, later_file, load_later, read_later
from mse_core.messages import InputError
from mse_core.stock.description import Stock
from mse_core.stock.doubts import stock_doubts
from mse_core.stock.later import LaterYears
from mse_core.stock.note import CAUTIONS

if TYPE_CHECKING:
    from pandas import DataFrame


class _WarningRebuilding(Rebuilding):
    """Warns of its answers, and not of the trials that led to them."""

    def outlooks(self, procedures: Sequence[str], through: int) -> list[Outlook]:
        found = super().outlooks(procedures, through)
        for outlook in found:
            warn(outlook.spelt_out(through))
        warn(one_reading_warnings(self.stock, self.scenarios, procedures))
        return found

    def plan(self, by: int, probability: float) -> Outlook:
        found = super().plan(by, probability)
        warn(found.spelt_out(by))
        return found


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
    stock = opened(stock)
    found, notes = advice_today(stock, procedure)
    doubts = [doubt for doubt in stock_doubts(stock) if doubt.template != CAUTIONS[CHANGED]]
    warn(doubts + notes)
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
    stock = opened(stock)
    check_futures(replicates, seed)
    chosen, simulate = (
        parse_scenarios(stock, names_in(scenarios)),
        in_this_process(replicates, seed),
    )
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
    stock = opened(stock)
    check_futures(replicates, seed)
    chosen = parse_scenarios(stock, names_in(scenarios))
    catches = decision.usual_catches(stock) if catches is None else catches
    simulate, rules = in_this_process(replicates, seed), names_in(procedures)
    table = decision.decision_table(stock, chosen, simulate, catches, horizon, rules)
    warn([*table.notes(), *one_reading_warnings(stock, chosen, table.procedures)])
    return table_of(table.rows(), decision.COLUMNS)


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
    loaded = opened(stock)
    years = _later(stock, loaded, later)
    check_futures(replicates, seed)
    trial = reality_check.trial_of(loaded, parse_scenarios(loaded, names_in(scenarios)), years)
    names = [scenario.name for scenario in trial.scenarios]
    weights = reality_check.check_settings(names, weights, level)
    (joined,) = in_this_process(replicates, seed)([trial])
    runs = dict(zip(names, joined.split(len(names)), strict=True))
    found = reality_check.check_runs(loaded, years, runs, weights, level)
    return table_of(found.rows(), reality_check.COLUMNS)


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
