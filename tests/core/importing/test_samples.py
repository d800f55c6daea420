"""Other people's real files, from import to evaluation."""

from functools import cache

import numpy as np
import pytest

from mse_core import evaluate
from mse_core.importing.build import StockRequest, build_stock
from mse_core.operating.model import operating_model
from tests.support.needs import shared
from tests.support.own_files import read_paths

SABLEFISH = "data/sablefish-2006/[ail]*.csv"
# First year, last year, indices, age series
STOCKS = {
    "samples/tables/pol_albacore.txt": (1967, 1989, 1, 0),
    "samples/tables/*SWO_SA.csv": (1950, 2015, 8, 0),
    "samples/tables/Cobia.csv": (1950, 2011, 1, 1),
    "samples/tables/Data_Example.xlsx": (1950, 2011, 1, 1),
    "samples/awatea/pop-3CD-20.txt": (1940, 2012, 3, 2),
    "samples/awatea/ROL-5CD-08.txt": (1945, 2013, 4, 3),
    "samples/iscam/*": (1956, 2013, 3, 2),
    SABLEFISH: (1965, 2006, 4, 2),
}


@cache
def built(pattern):
    return build_stock(StockRequest(reading=read_paths(shared(pattern)))).stock


@pytest.mark.parametrize("pattern", STOCKS)
def test_a_sample_imports_and_its_procedures_manage_it(pattern):
    stock = built(pattern)
    assert (stock.first_year, stock.last_year, len(stock.indices), len(stock.ages)) == STOCKS[
        pattern
    ]
    cobia = pattern.endswith(("Cobia.csv", "Data_Example.xlsx"))
    assert (stock.cautions, len(stock.scenarios)) == (("size-undetermined",) * cobia, 5)
    msy = operating_model(stock, stock.scenarios[0]).reference_points.msy
    results = evaluate(stock, stock.procedures[1::3], scenarios="Base", replicates=4, years=20)
    means = results.summary("6-20").pivot(index="procedure", columns="statistic", values="mean")
    assert means["avg_depletion"].between(0.15, 0.9).all()
    assert (means["avg_catch"] / msy).between(0.2, 2).all()
    assert (means["failed_fits"] < 1.5).all()


def test_cobia_is_the_same_stock_in_both_layouts():
    text, book = (built(f"samples/tables/{n}") for n in ("Cobia.csv", "Data_Example.xlsx"))
    assert text.scenarios[0].b0 == pytest.approx(book.scenarios[0].b0, 0.01)


def test_sablefish_falls_within_the_published_scenarios(stock):
    found = built(SABLEFISH)
    assert found.last_catch == pytest.approx(4530.1)
    published = [scenario.depletion for scenario in stock.scenarios]
    assert min(published) < found.scenarios[0].depletion < max(published)
    assert found.scenarios[0].b0 == pytest.approx(np.mean([s.b0 for s in stock.scenarios]), 0.25)


def test_cod_keeps_the_estimates_of_its_report():
    stock = built("samples/iscam/*")
    base = stock.scenarios[0]
    found = base.b0, base.steepness, stock.biology.natural_mortality
    # Its 46,926 t are counted after a tenth of the year's deaths.
    assert found == pytest.approx((46_926 * np.exp(0.0387), 0.601, 0.387), 0.002)
