"""Tells whether a folder's history was fitted to the data that the folder holds."""

import hashlib
import json
from typing import Any

from pydantic_core import to_json

from mse_core.formats.folder.format_1 import without_in_series
from mse_core.formats.folder.format_2 import LAYOUTS
from mse_core.stock.description import Stock

CHECKSUM_FILE = "fit.toml"
CHANGED, EDITED = "data-changed", "replay-edited"

# A scenario's own values are left out: a change in them shows in its final depletion.
_FITTED_TO = {"initial_depletion", "bias_ramp", "catch_timing", "size_limit", "fitting"}
_FITTED_TO |= {"biology", "gears", "fleets", "indices", "ages"}
_REPLAYED = {"b0", "steepness", "depletion", "replay"}
_UNUSED_BY_A_FIT = {"label", "unit", "sd", "fleet"}


def checksum_text(stock: Stock) -> str:
    """The content of `CHECKSUM_FILE`, or none if no history is fitted or replayed."""
    if all(s.stock_recruit.deviations is None and not s.replay for s in stock.scenarios):
        return ""
    text = f'# Of the data that the history was fitted to\nchecksum = "{_checksum(stock)}"\n'
    if replays := _replays(stock):
        text += "\n# Of the name and the figures of each scenario that is replayed\n[replays]\n"
    return text + "".join(f'{name} = "{figures}"\n' for name, figures in replays.items())


def checked_against(stock: Stock, recorded: str) -> Stock:
    """The stock, with a caution if it is not the one that `recorded` was written for."""
    edited = any(name in recorded and own not in recorded for name, own in _replays(stock).items())
    if edited and EDITED not in stock.cautions:
        stock = stock.replace(cautions=[EDITED, *stock.cautions])
    return stock if not checksum_text(stock) or _checksum(stock) in recorded else as_changed(stock)


def fingerprint(stock: Stock) -> str:
    """What a report knows a stock by: a hash of all that is stored, the same in every version."""
    return hashlib.sha256(to_json(LAYOUTS[stock.format].write(stock))).hexdigest()[:12]


def as_changed(stock: Stock, changed: bool = True) -> Stock:
    """The stock with the caution `CHANGED`, or without it."""
    others = [caution for caution in stock.cautions if caution != CHANGED]
    return stock.replace(cautions=[CHANGED] * changed + others)


def _checksum(stock: Stock) -> str:
    stored = without_in_series(LAYOUTS[stock.format].write(stock, defaults=False), _UNUSED_BY_A_FIT)
    return _digest({name: stored[name] for name in stored.keys() & _FITTED_TO})


def _replays(stock: Stock) -> dict[str, str]:
    """No fit would show a change in these. A scenario under a new name is the user's own."""
    if not any(scenario.replay for scenario in stock.scenarios):
        return {}
    return {
        _digest(one["name"]): _digest({name: one[name] for name in one.keys() & _REPLAYED})
        for one in LAYOUTS[stock.format].write(stock, defaults=False)["scenarios"]
        if "replay" in one
    }


def _digest(data: Any) -> str:
    return hashlib.sha256(json.dumps(_rounded(data), sort_keys=True).encode()).hexdigest()[:32]


def _rounded(data: Any) -> Any:
    """A spreadsheet that saves a table again may drop the last digits."""
    if isinstance(data, dict):
        return {key: _rounded(value) for key, value in data.items()}
    if isinstance(data, tuple):
        return [_rounded(value) for value in data]
    return f"{data:.8g}" if isinstance(data, int | float) else data
