"""Makes a stock from files, and tells its reference points and its past."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from mse_core.api.common import (
    StockLike,
    names_in,
    opened,
    table_of,
    warn,
)
from mse_core.operating.model import operating_model
from mse_core.stock.description import Stock
from mse_core.stock.replay import FISH_PER_THOUSAND

if TYPE_CHECKING:
    from pandas import DataFrame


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
        *files: The files to read, or a folder of Stock Synthesis, SAM or Lowestoft files.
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
    reading = read_paths(paths, names_in(catch_columns), names_in(index_columns), decimal, pick)
    future = None if future_indices is None else names_in(future_indices)
    reading = reading.with_future(survey, future, length_column)
    request = StockRequest.parse({"reading": reading, "values": settings})
    built = build_stock(request)
    warn(built.notes)
    return built.stock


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
    return reference_table(opened(stock))


def reference_table(stock: Stock) -> "DataFrame":
    """The table of `reference_points`, without its warning about changed data."""
    rate = "fmsy" if stock.catch_timing == "continuous" else "umsy"
    quantities, rows = ("b0", "depletion", "msy", "bmsy", rate), []
    for scenario in stock.scenarios:
        model = operating_model(stock, scenario)
        values = vars(model.reference_points) | {"depletion": float(model.depletion[-1])}
        rows += [(scenario.name, name, values[name]) for name in quantities]
    return table_of(rows, ("scenario", "quantity", "value"))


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
    return history_table(opened(stock))


def history_table(stock: Stock) -> "DataFrame":
    """The table of `history`, without its warning about changed data."""
    rows = []
    for scenario in stock.scenarios:
        model = operating_model(stock, scenario)
        recruits = model.recruits / FISH_PER_THOUSAND
        series = model.spawning_biomass, recruits, model.dead_catch, model.fishing_mortality
        rows += [(scenario.name, *year) for year in zip(stock.years, *series, strict=True)]
    return table_of(rows, ("scenario", "year", "spawning_biomass", "recruits", "catch", "f"))
