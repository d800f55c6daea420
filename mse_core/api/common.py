"""What the functions of the API share: their defaults, arguments, warnings and tables."""

import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from mse_core.fitting.stale import open_stock
from mse_core.formats.folder.checksum import CHANGED
from mse_core.messages import AdviceWarning, check_range
from mse_core.stock.description import Stock
from mse_core.stock.note import CAUTIONS, Note

if TYPE_CHECKING:
    from pandas import DataFrame

StockLike: TypeAlias = Stock | str | Path

DEFAULT_REPLICATES = 100
ADVICE_REPLICATES = 1000
DEFAULT_SEED = 1
MAX_SEED = 2**63 - 1


def check_futures(replicates: int, seed: int, most: int = 1_000_000) -> None:
    """Refuse a number of replicates, or a seed, that is out of range."""
    check_range("replicates", replicates, 1, most)
    check_range("seed", seed, 0, MAX_SEED)


def opened(stock: StockLike) -> Stock:
    """The stock, with a warning at the line that called the API if its data have changed."""
    stock = stock if isinstance(stock, Stock) else open_stock(stock)
    if CHANGED in stock.cautions:
        warnings.warn(CAUTIONS[CHANGED], AdviceWarning, stacklevel=3)
    return stock


def names_in(names: str | Sequence[str] | None) -> list[str]:
    """One name or several, each once."""
    return [names] if isinstance(names, str) else list(dict.fromkeys(names or ()))


def warn(notes: Iterable[Note]) -> None:
    """At the line that called the API."""
    for note in notes:
        if note.warning:
            warnings.warn(note.text(), AdviceWarning, stacklevel=3)


def table_of(rows: Iterable[Sequence[object]], columns: Sequence[str]) -> "DataFrame":
    """The rows as a table of pandas."""
    # Imported late: worker processes load this package too, and never need pandas.
    from pandas import DataFrame

    return DataFrame(list(rows), columns=list(columns))
