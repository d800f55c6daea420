"""Opens a stock folder, and notices edits that were made after its history was fitted."""

from pathlib import Path

from mse_core.fitting.fit import gain_from_refitting
from mse_core.formats.folder.checksum import CHECKSUM_FILE, as_changed
from mse_core.formats.folder.load import builtin_stocks, load_stock
from mse_core.messages import Amount, InputError
from mse_core.operating.model import operating_model
from mse_core.stock.description import Stock

# Twenty times the miss in depletion that a fit is allowed
_STALE = 0.02
# In log-likelihood: a move of 0.2 standard errors. Rounding a saved fit costs under 0.001.
_MOST_GAIN = 0.02


def open_stock(name_or_folder: str | Path) -> Stock:
    """A built-in stock, or a folder's, unless its history no longer ends where it says.

    A folder with no checksum of its data counts as changed if its fit is no longer the best one.
    """
    stock = load_stock(name_or_folder)
    if name_or_folder in builtin_stocks():
        return stock
    fitted = [s for s in stock.scenarios if s.deviations is not None and not s.draws]
    for scenario in fitted:
        reached = operating_model(stock, scenario).depletion[-1]
        if not abs(reached / scenario.depletion - 1) < _STALE:
            raise InputError(
                "The history of scenario {name} ends at {found}% of unfished, not at its "
                "{stated}%. Something was changed after it was fitted. "
                "Run: mse-workshop condition --stock FOLDER --write",
                name=scenario.name,
                found=Amount(f"{100 * reached:.3g}"),
                stated=Amount(f"{100 * scenario.depletion:.3g}"),
            )
    if stock.outline or not fitted or (Path(name_or_folder) / CHECKSUM_FILE).exists():
        return stock
    if stock.biology_of(fitted[0]).recruitment_sd == 0:
        return stock
    return as_changed(stock) if gain_from_refitting(stock, fitted[0]) > _MOST_GAIN else stock
