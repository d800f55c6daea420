"""Against the figures printed in Cox et al. (2010)."""

import numpy as np
import pytest

import mse_core
from mse_core.conditioning.likelihood import history_fit
from mse_core.operating.model import operating_model
from tests.support import published


@pytest.fixture(scope="module")
def errors(tmp_path_factory):
    return published.errors(tmp_path_factory.mktemp("published"))


@pytest.mark.parametrize(
    ("statistic", "class_mean", "any_row"),
    [("avg_catch", 0.12, 0.55), ("avg_depletion", 0.015, 0.055), ("aav_pct", 2, 7)],
)
def test_all_96_rows(errors, statistic, class_mean, any_row):
    assert errors[statistic].count() == 96
    assert errors.groupby("class")[statistic].mean().max() <= class_mean
    assert errors[statistic].max() <= any_row


def test_catch_age_fit_to_the_real_data():
    found = mse_core.assess("sablefish-2006", "catch-age")
    assert found["biomass"] == pytest.approx(26_971, rel=0.05)
    assert found["status"] == pytest.approx(0.45, abs=0.04)


def test_five_largest_cuts_give_the_printed_statistics():
    summary = mse_core.evaluate(
        "sablefish-2006", "catch-age:u_ref=0.04", scenarios="S1", replicates=5, years=5
    ).summary()
    median = summary.set_index("statistic")["median"]
    assert median["avg_catch"] == pytest.approx(2856, abs=0.5)
    assert median["aav_pct"] == pytest.approx(16.1, abs=0.05)
    assert median["catch_p05"] == pytest.approx(2081, abs=0.5)


@pytest.mark.parametrize(
    ("name", "depletion"), [("S1", 0.18), ("S2", 0.3), ("S3", 0.2), ("S4", 0.31)]
)
def test_scenarios_match_tables_c3_and_c4(stock, name, depletion):
    scenario = stock.scenario(name)
    assert operating_model(stock, scenario).depletion[-1] == pytest.approx(depletion, abs=1e-5)
    ages = history_fit(stock, scenario, np.array(scenario.deviations)[:, None]).ages
    assert ages["trap"].variance[0] ** 0.5 == pytest.approx(0.66, abs=0.03)
    assert ages["survey"].variance[0] ** 0.5 == pytest.approx(0.45, abs=0.03)
