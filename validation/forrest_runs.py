"""The closed loops of Forrest, Holt and Kronlund (2018), and their errors against Table C1."""

from collections.abc import Collection, Iterable
from functools import cache

import numpy as np
import pandas as pd

from mse_core import Stock, evaluate
from mse_core.formats.files import read_files
from mse_core.importing.build import StockRequest, build_stock
from mse_core.performance.errors import relative_errors
from mse_core.performance.period import Period
from mse_core.performance.statistics import STATISTICS
from validation import cox_2010
from validation.checks import Bound
from validation.sources import printed, sample

COD, SOLE = "pacific-cod", "rock-sole"
SAMPLES = {COD: ("iscam/Pcod.dat", "iscam/iscam.rep"), SOLE: ("awatea/ROL-5CD-08.txt",)}
RULES = ("msy", "spr", "historical", "b0-fmsy", "b0-fhist")
REPLICATES = 100
SHORT, LONG = Period(1, 17), Period(35, 50)
# Each column's statistic, period, heading and format
COLUMNS = {
    "b_b0": ("final_depletion", LONG, "B / B0", ".2f"),
    "b_bmsy": ("final_b_bmsy", LONG, "B / BMSY", ".2f"),
    "below_lrp": ("below_lrp", LONG, "Chance under 0.4 BMSY", ".2f"),
    "short_catch": ("avg_catch", SHORT, "Catch, short term", ",.0f"),
    "short_aav": ("aav_entry_pct", SHORT, "AAV, short term", ".1f"),
    "long_catch": ("avg_catch", LONG, "Catch, long term", ",.0f"),
    "long_aav": ("aav_entry_pct", LONG, "AAV, long term", ".1f"),
}

# For each column with a verdict: its error's format, and the limits on its mean and on any row.
# They are those of other papers' checks, and so owe nothing to the errors here.
_CATCH, _DEPLETION, _AAV = (about[1:] for about in cox_2010.STATISTICS.values())
LIMITS = {
    "b_b0": _DEPLETION,
    "below_lrp": (".3f", 0.07, 0.17),
    "short_catch": _CATCH,
    "short_aav": _AAV,
    "long_catch": _CATCH,
    "long_aav": _AAV,
}


@cache
def real_stock(name: str) -> Stock:
    reading = read_files([(path.name, path.read_bytes()) for path in map(sample, SAMPLES[name])])
    return build_stock(StockRequest(reading=reading, like=name)).stock


@cache
def results(name: str, settings: str = "", stress: str = "") -> pd.DataFrame:
    """By scenario and rule: the table's columns, failed fits and long-term median errors."""
    texts = {f"{rule}:{settings}": rule for rule in RULES}
    stock = real_stock(name)
    scenarios = {f"{s.name}:{stress}": s.name for s in stock.scenarios}
    runs = evaluate(stock, list(texts), scenarios=list(scenarios), replicates=REPLICATES).runs
    rows = {}
    for (scenario, text), run in runs.items():
        row = rows[scenarios[scenario], texts[text]] = {
            column: STATISTICS[statistic].typical(STATISTICS[statistic](run, period))
            for column, (statistic, period, *_) in COLUMNS.items()
        }
        row["failed"] = STATISTICS["failed_fits"](run, Period(1, LONG.last)).sum()
        row |= {error.name: float(np.median(error.values)) for error in relative_errors(run, LONG)}
    return pd.DataFrame.from_dict(rows, orient="index")


def table_c1(name: str) -> pd.DataFrame:
    rows = printed("forrest-2018-performance")
    return rows[rows["stock"] == name].set_index(["scenario", "procedure"])


def errors(name: str, ours: pd.DataFrame, column: str) -> pd.Series:
    """By row of Table C1: relative for catches, and else absolute. A row that we lack is NaN."""
    theirs = table_c1(name)[column]
    found = ours[column].reindex(theirs.index)
    return found / theirs - 1 if LIMITS[column][0].endswith("%") else found - theirs


def against_table_c1(
    name: str, ours: pd.DataFrame, missed: Collection[str], columns: Iterable[str] = LIMITS
) -> list[Bound]:
    """Each column's mean and worst error. `missed` names the known misses, as "b_b0 mean"."""
    bounds = []
    for column in columns:
        form, mean, worst = LIMITS[column]
        off = errors(name, ours, column).abs().to_numpy()
        bounds += [
            Bound(
                f"{COLUMNS[column][2]}: {label}",
                value,
                limit,
                form,
                typical=table_c1(name)[column].median(),
                known_miss=f"{column} {label.split()[0]}" in missed,
            )
            for label, value, limit in (
                ("mean error", off.mean(), mean),
                ("worst row", off.max(), worst),
            )
        ]
    return bounds
