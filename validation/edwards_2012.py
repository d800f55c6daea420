"""Edwards, Haigh and Starr (2012): decision tables for Pacific Ocean Perch."""

import io
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from mse_core import Stock, decision_table, load_stock
from mse_core.api import ADVICE_REPLICATES
from mse_core.operating.model import model_of_replicates
from validation.checks import Agreement, Bound
from validation.markdown import figure, table
from validation.paper import Block, Gap, Paper, Section
from validation.sources import ROOT, printed, sample

STOCK = "pop-3cd-2012"
INPUT = "awatea/pop-3CD-20.txt"
TABLE_1 = printed("edwards-2012-percentiles").set_index("quantity")
TABLES = {"B>0.4Bmsy": "Table 2", "B>0.8Bmsy": "Table 3"}
# Each quantity's label and format, and the tolerance on its posterior median
QUANTITIES = {
    "b0": ("B0, t", ",.0f", 0.05),
    "b_now/b0": ("B2013 / B0", ".3f", 0.1),
    "msy": ("MSY, t", ",.0f", 0.1),
    "b_now": ("B2013, t", ",.0f", None),
    "v0": ("V0, t", ",.0f", None),
    "v_now": ("V2013, t", ",.0f", None),
    "bmsy": ("BMSY, t", ",.0f", None),
    "b_now/bmsy": ("B2013 / BMSY", ".2f", None),
    "umsy": ("UMSY", ".3f", None),
    "u_last/umsy": ("u2012 / UMSY", ".2f", None),
    "u_max": ("Highest u", ".3f", None),
    "steepness": ("Steepness", ".2f", None),
}
# Another processor sends the chains along other paths, as another seed does. These are about four
# standard errors of the difference between two runs: of a probability, and of the log of a median
# or of a tail as a share of log(95th / 5th percentile).
CHANCE_NOISE, MEDIAN_NOISE, TAIL_NOISE = 0.08, 0.1, 0.2


@dataclass(frozen=True)
class Imported:
    """What `import --posterior` printed, what it said, and the stock that it wrote."""

    values: "pd.Series[float]"
    said: str
    stock: Stock


@cache
def imported() -> Imported:
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / "perch"
        words = ["import", str(sample(INPUT)), "--posterior", "--out", str(out)]
        command = [sys.executable, "-m", "mse_app", *words]
        done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
        if done.returncode:
            raise RuntimeError(done.stderr)
        values = pd.read_csv(io.StringIO(done.stdout), index_col="quantity")["value"]
        return Imported(values, done.stderr, load_stock(out))


def _chances(stock: Stock | str) -> pd.DataFrame:
    """Every cell of ours, with the printed one where there is one, and the difference."""
    keys = ["criterion", "catch", "year"]
    ours = decision_table(stock, range(0, 2001, 200), 10).set_index(keys)["probability"]
    theirs = printed("edwards-2012-decision-tables").set_index(keys)["probability"]
    # A printed cell that we lack is a KeyError.
    return pd.DataFrame({"ours": ours, "printed": theirs, "error": ours[theirs.index] - theirs})


def _errors(chances: pd.DataFrame, mean: float, largest: float, noise: float = 0) -> list[Bound]:
    bounds = []
    for criterion, title in TABLES.items():
        cells = chances[chances["printed"].notna()].loc[criterion]
        errors, typical = cells["error"].abs().to_numpy(), cells["printed"].median()
        name = f"{title}, `{criterion}`"
        bounds += [
            Bound(
                f"{name}: mean error of {len(errors)} cells",
                errors.mean(),
                mean,
                ".3f",
                typical=typical,
                noise=noise,
            ),
            Bound(
                f"{name}: largest error", errors.max(), largest, ".3f", typical=typical, noise=noise
            ),
        ]
    return bounds


def from_printed_figures() -> Iterator[Block]:
    chances, stock = _chances(STOCK), load_stock(STOCK)
    yield f"""`{STOCK}` is [built from printed
        percentiles](../reference/built-in-stocks.md#pop-3cd-2012), and run with
        {ADVICE_REPLICATES:,} replicates. Its depletion is put in, and its reference points are
        not; the second table has their percentiles."""
    yield _errors(chances, 0.08, 0.14)
    model = model_of_replicates(stock, stock.scenarios[0], range(ADVICE_REPLICATES))
    depletion = model.spawning_by_draw[-1] / model.dynamics.b0
    at_msy, rows = model.msy, []
    for name, draws in (
        ("b_now/b0", depletion),
        ("msy", at_msy.catch),
        ("bmsy", at_msy.spawning_biomass),
        ("umsy", at_msy.harvest_rate),
    ):
        label, form, _ = QUANTITIES[name]
        for percent, column in ((5, "p05"), (50, "median"), (95, "p95")):
            ours, theirs = float(np.percentile(draws, percent)), TABLE_1[column][name]
            tolerance = 0.02 if name == "b_now/b0" else 0.1 if percent == 50 else None
            rows += [Agreement(f"{label}: {percent}th", ours, theirs, form, relative=tolerance)]
    for year, theirs in ((2013, 0.52), (2023, 0.67)):
        ours = chances["ours"]["B>0.4B0", 600, year]
        rows += [Agreement(f"`B>0.4B0` at 600 t, in {year}", ours, theirs, ".2f")]
    yield rows
    higher = (chances["error"].dropna() > 0).mean()
    yield Gap(
        f"""our chance is the higher one in {higher:.0%} of the cells, so `{STOCK}` makes a catch
        look safer than the assessment did."""
    )


def from_the_input_file() -> Iterator[Block]:
    run = imported()
    values, chances = run.values, _chances(run.stock)
    medians, tails = [], []
    for name, (label, form, tolerance) in QUANTITIES.items():
        low, median, high = (values[f"{column}:{name}"] for column in TABLE_1.columns)
        width, theirs = np.log(high / low), TABLE_1["median"][name]
        noise = MEDIAN_NOISE * width * median
        medians.append(Agreement(label, median, theirs, form, relative=tolerance, noise=noise))
        ours = " to ".join(figure(end, form, TAIL_NOISE * width * end) for end in (low, high))
        tails.append(
            [label, ours, f"{TABLE_1['p05'][name]:{form}} to {TABLE_1['p95'][name]:{form}}"]
        )
    yield """[`import --posterior`](posterior.md) on the assessment's own file, with the default
        chains. Medians against Table 1, and for steepness against the paper's text:"""
    yield medians
    yield table(["5th to 95th percentile", "Ours", "Printed"], tails)
    size = min(values["ess_bulk"], values["ess_tail"])
    yield [
        *_errors(chances, 0.07, 0.17, CHANCE_NOISE),
        Bound("Largest R-hat", values["r_hat"], 1.01, ".3f", noise=0.01),
        Bound("Smallest effective sample size", size, 400, ",.0f", over=True, noise=size),
    ]
    cells = [(c, *cell) for c in TABLES for cell in ((0, 2013), (2000, 2023))]
    yield table(
        ["Chance", "Ours", "Printed"],
        (
            [
                f"`{cell[0]}` at {cell[1]:,} t, in {cell[2]}",
                figure(chances["ours"][cell], ".2f", CHANCE_NOISE),
                f"{chances['printed'][cell]:.2f}",
            ]
            for cell in cells
        ),
    )
    lean = figure(chances["error"].mean(), "+.2f", CHANCE_NOISE)
    yield Gap(f"our chances are off by {lean} on average, and so more cautious than the paper's.")
    weights = " and ".join(
        f"{weight:.2f} ({str(name).partition(':')[2]})"
        for name, weight in values.filter(like="age_weight:").items()
    )
    yield f"""**The errors lean one way.** Our posterior has more small stocks and a lower steepness
        than the paper's, and the cause is not known. A chance near 0.8 has a sampling error of
        {(0.8 * 0.2 / values["draws"]) ** 0.5:.3f}, so another seed or processor can bring Table 3
        close to its limit. {figure(values["divergences"], ".0f", noise=60)} paths diverged, and the
        age weights were {weights}."""


PAPER = Paper(
    "Edwards, Haigh and Starr (2012)",
    "[Decision tables](../guides/decision-tables.md) for Pacific Ocean Perch in area 3CD.",
    (
        Section("Perch from the printed figures", from_printed_figures),
        Section(
            "Perch from the input file",
            from_the_input_file,
            slow=True,
            samples=[INPUT],
            modules=["numpyro"],
        ),
    ),
)
