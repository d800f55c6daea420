"""Sets our results beside the S1 and S4 rows of Cox et al. (2010), Tables F-1 and F-4.

Run as a script, it prints the table in docs/validation.md.
"""

import io
import tempfile
from pathlib import Path

import pandas as pd

from tests.support.processes import command

KEYS = ["scenario", "years", "procedure"]
PUBLISHED = pd.read_csv(Path(__file__).parents[1] / "data" / "cox-2010-performance.csv")


def errors(home):
    """The absolute error of each row's median, at 200 replicates, with its class of procedure."""
    ran = command(home, "run", "--scenario", "S1", "--scenario", "S4", "--replicates", 200)
    assert ran.returncode == 0, ran.stderr
    table = pd.read_csv(io.StringIO(ran.stdout))
    ours = table.pivot_table(index=KEYS, columns="statistic", values="median")
    theirs = PUBLISHED.set_index(KEYS)
    found = (ours.loc[theirs.index, theirs.columns] - theirs).abs()
    found["avg_catch"] /= theirs["avg_catch"]
    found["class"] = [procedure.split(":")[0] for *_, procedure in found.index]
    return found


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        by_class = errors(folder).groupby("class")
    print(
        by_class[["avg_catch", "avg_depletion", "aav_pct", "avg_cpue"]]
        .agg(["mean", "max"])
        .round(3)
        .to_string()
    )
