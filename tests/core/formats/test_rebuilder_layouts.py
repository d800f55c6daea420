"""The rebuilding program's later layout: two sexes, two fleets and age 0, as Stock Synthesis
writes it.
"""

import numpy as np
import pytest

from mse_core.operating.model import operating_model
from tests.core.formats.test_rebuilder import REBUILD_INPUT, built, warnings

AGES = np.arange(9)
M = np.array([[0.2], [0.3]]) * np.ones(9)
WEIGHT = 0.3 * AGES * np.array([[[1.0], [1.2]], [[0.8], [0.9]]]) + 0.01
SELECTIVITY = np.array([[AGES >= 2, AGES >= 4], [AGES >= 3, AGES >= 5]]) * 1.0
SPLIT = np.array([0.25, 0.75])
FECUNDITY = 0.3 * AGES * (AGES >= 3)
UNFISHED = 500 * np.exp(-M * AGES) / np.where(AGES == 8, 1 - np.exp(-M), 1)
NUMBERS = 0.3 * UNFISHED
B0, NOW = UNFISHED[0] @ FECUNDITY, NUMBERS[0] @ FECUNDITY


def rows(*lists):
    return "\n".join(" ".join(f"{value:.9g}" for value in row) for row in lists)


FISHED = "\n".join(
    f" #wt and selex for gender,fleet: {s + 1} {f + 1}\n{rows(WEIGHT[s, f], SELECTIVITY[s, f])}"
    for s in (0, 1)
    for f in (0, 1)
)
LATER = f"""#Title, made up
2 sexes
# Number of sexes
2
# Age range to consider (minimum age; maximum age)
0 8
# Number of fleets
2
# First year of projection (Yinit)
2015
# First Year of rebuilding period (Ydecl)
2015
# Simulations
1000
# Most years
500
# Draws wanted
0
# Draws
1000
# Plus group
1
# Source of recruits
3
# Constant F
1
# F as SPR
1
# Year of recovery
-1
# Fecundity
{rows(FECUNDITY)} #females
{FISHED}
# Females
{rows(M[0], NUMBERS[0])}
# Males
{rows(M[1], NUMBERS[1])}
# When declared
{rows(*NUMBERS)}
# Their year
2015
# Years of history
4
# History, a line for each column
2012 2013 2014 2015 #years
1000 700 500 300 #recruits
{B0} {2 * NOW} {1.5 * NOW} {NOW} #spawning output
1 0 0 0
0 1 1 0
0 1 1 0
# Years with a set catch
1
2015 100
# Overrides
0
# Probability
3
# Steepness, sigma-R, autocorrelation
0.6 0.5 0
# SPR of the ABC
0.45
# Discount rate (for cumulative catch)
0.1
# Set F to FMSY once 0.4B0 is reached (1=Yes)
1
# Defintion of recovery
2
# Definition of the 40-10 rule
10 40
# User-specific projection
0 5
# Its steps
2015 1 1
-1 -1 -1
# Split of Fs
2015 0.25
 0.75
-1 1 1 1
# Target Depletion
0.25
"""


def test_two_sexes_and_two_fleets_are_fished_as_the_file_says():
    result = built(LATER)
    stock = result.stock
    model = operating_model(stock, stock.scenarios[0])
    assert (stock.biology.sexes, stock.rebuilding.target) == (2, 0.25)
    assert (model.scenario.b0, model.spawning_biomass[0]) == pytest.approx((B0, NOW), rel=1e-5)

    # Baranov's equation for each fleet and sex, at the F that the model found for the 100 t
    fishing = float(model.fishing_mortality.max()) * SPLIT[:, np.newaxis] * SELECTIVITY
    total = M + fishing.sum(axis=1)
    alive = NUMBERS * (1 - np.exp(-total)) / total
    assert (fishing * WEIGHT * alive[:, np.newaxis]).sum() == pytest.approx(100, rel=1e-5)
    assert stock.scenarios[0].record.recruits[2] == pytest.approx(700_000 * np.exp(-0.2))
    assert "'Set F to FMSY once 0.4B0 is reached' is not supported" in warnings(result)
    assert "not known" not in warnings(result)


@pytest.mark.parametrize(
    "text",
    [
        REBUILD_INPUT + "# Tag returns\n4 5\n",
        LATER + "# Tag returns\n4 5\n",
        LATER.replace("# Split of Fs", "# Tag returns\n4 5\n# Split of Fs"),
    ],
    ids=["2.8", "at the end", "among the options"],
)
def test_an_unknown_block_is_named(text):
    assert "Check whether they matter: Tag returns." in warnings(built(text))
