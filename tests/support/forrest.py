"""Sets our results beside Table C1 of Forrest, Holt and Kronlund (2018), from the real histories.

Run as a script, it prints the tables in docs/reference-rules.md:

    python -m tests.support.forrest [REPLICATES] [SETTINGS, such as assessment=perfect]
"""

import sys
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from mse_app.compute.pool import prepare_process
from mse_core import evaluate
from mse_core.importing.build import StockRequest, build_stock
from mse_core.performance.errors import relative_errors
from mse_core.performance.period import Period
from mse_core.performance.statistics import STATISTICS
from tests.own_fishery.reading import read_paths
from tests.support.needs import shared

RULES = ("msy", "spr", "historical", "b0-fmsy", "b0-fhist")
SAMPLES = {"pacific-cod": "samples/iscam/*", "rock-sole": "samples/awatea/ROL-*"}
SHORT, LONG = Period(1, 17), Period(35, 50)
# Each column's statistic, period and format
COLUMNS = {
    "b_b0": ("final_depletion", LONG, ".2f"),
    "b_bmsy": ("final_b_bmsy", LONG, ".2f"),
    "below_lrp": ("below_lrp", LONG, ".2f"),
    "short_catch": ("avg_catch", SHORT, ",.0f"),
    "short_aav": ("aav_entry_pct", SHORT, ".1f"),
    "long_catch": ("avg_catch", LONG, ",.0f"),
    "long_aav": ("aav_entry_pct", LONG, ".1f"),
}
PUBLISHED = pd.read_csv(
    Path(__file__).parents[1] / "data" / "forrest-2018-performance.csv",
    comment="#",
    index_col=["stock", "scenario", "procedure"],
)


@cache
def real_stock(name):
    return build_stock(StockRequest(reading=read_paths(shared(SAMPLES[name])), like=name)).stock


def results(name, replicates, settings="", scenarios=None):
    """By scenario and rule: the table's columns, failed fits and long-term median errors in %."""
    texts = {f"{rule}:{settings}": rule for rule in RULES}
    runs = evaluate(real_stock(name), list(texts), scenarios=scenarios, replicates=replicates).runs
    rows = {}
    for (scenario, text), run in runs.items():
        row = rows[scenario, texts[text]] = {
            column: STATISTICS[statistic].typical(STATISTICS[statistic](run, period))
            for column, (statistic, period, _) in COLUMNS.items()
        }
        row["failed"] = STATISTICS["failed_fits"](run, Period(1, 50)).sum()
        row |= {error.name: 100 * np.median(error.values) for error in relative_errors(run, LONG)}
    return pd.DataFrame.from_dict(rows, orient="index")


def main(replicates="100", settings=""):
    prepare_process()
    for name in SAMPLES:
        ours = results(name, int(replicates), settings)
        print(f"\n{name}: ours (printed)\n\n| scenario | rule | {' | '.join(COLUMNS)} |")
        for key, row in ours.iterrows():
            printed = PUBLISHED.loc[(name, *key)]
            cells = [f"{row[c]:{form}} ({printed[c]:{form}})" for c, (*_, form) in COLUMNS.items()]
            print(f"| {key[0]} | `{key[1]}` | {' | '.join(cells)} |")
        print("\nFailed fits, and long-term median relative errors in %")
        print(ours.drop(columns=list(COLUMNS)).round().to_string(), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
