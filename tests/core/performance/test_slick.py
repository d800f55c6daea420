"""Slick files, read back by the `rdata` package and by R."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
import rdata

from mse_core import InputError, builtin_stocks, evaluate, import_stock
from mse_core.operating.model import operating_model
from tests.support import ices_files as toy
from tests.support.needs import shared
from tests.support.real_r import rscript

PROCEDURES = ["index", "perfect", "constant-catch:catch=4000"]
CHARTS = ("Boxplot", "Kobe", "Quilt", "Spider", "Timeseries", "Tradeoff")


def read(path):
    with warnings.catch_warnings(action="ignore"):
        return rdata.read_rds(path)


def column(chart, code):
    place = list(chart.Code).index(code)
    return np.take(chart.Value, place, axis=2 if chart.Value.ndim == 3 else 3)


@pytest.fixture(scope="module")
def result(stock):
    found = evaluate(stock, PROCEDURES, scenarios=["S1", "S4"], replicates=7, years=12)
    return replace(found, stock=stock.replace(title="Églefin <b>*5Z*"))


@pytest.fixture(scope="module")
def path(result, tmp_path_factory):
    path = tmp_path_factory.mktemp("slick") / "a.slick"
    result.write_slick(path, "1-5", "1-12")
    return path


def test_each_value_is_in_its_place(result, path):
    slick = read(path)
    assert list(slick.MPs.Code) == PROCEDURES and list(slick.OMs.Design.Scenario) == ["S1", "S4"]
    assert list(slick.Kobe.Time) == list(range(2007, 2019)) and slick.Timeseries.TimeNow == 2006
    assert list(slick.Timeseries.Time) == list(range(1965, 2019))
    table = result.summary("1-5").set_index(["scenario", "procedure", "statistic"])["mean"]
    for (name, text), run in result.runs.items():
        cell = (slice(None), ["S1", "S4"].index(name), PROCEDURES.index(text))
        model = operating_model(result.stock, result.stock.scenario(name))
        np.testing.assert_array_equal(column(slick.Kobe, "F/FMSY")[cell], run.f_fmsy.T)
        status = run.spawning_biomass / run.bmsy
        np.testing.assert_array_equal(column(slick.Kobe, "SB/SBMSY")[cell], status.T)
        series = {code: column(slick.Timeseries, code)[cell][3] for code in slick.Timeseries.Code}
        np.testing.assert_allclose(
            series["SB"], [*model.spawning_biomass, *status[:, 3] * run.bmsy[3]]
        )
        past_catch = result.stock.landings.sum(axis=(1, 2))
        np.testing.assert_allclose(series["Catch"], [*past_catch, *run.catch[:, 3]])
        past_rate = model.fishing_mortality / model.reference_points.fmsy
        np.testing.assert_allclose(series["F/FMSY"][:42], past_rate)
        catch = column(slick.Boxplot, "avg_catch 2007-2011")[cell]
        np.testing.assert_allclose(catch, run.catch[:5].mean(axis=0))
        for chart in (slick.Quilt, slick.Tradeoff):
            found = column(chart, "aav_pct 2007-2011")[cell[1:]]
            assert found == pytest.approx(table[name, text, "aav_pct"])


def test_the_green_share_is_that_of_the_kobe_array_and_the_spider_runs_from_0_to_1(path):
    slick = read(path)
    green = (slick.Kobe.Value[:, :, :, 0] > 1) & (slick.Kobe.Value[:, :, :, 1] < 1)
    assert 0 < green.mean() < 1
    for chart in (slick.Quilt, slick.Spider):
        np.testing.assert_allclose(column(chart, "PGK 2007-2018"), green.mean(axis=(0, 3)))
    assert (slick.Spider.Value.min() >= 0, slick.Spider.Value.max()) == (True, 1)
    assert slick.Title[0] == r"Églefin \<b\>\*5Z\*"
    shown = [slick.Quilt.Code[place - 1] for place in slick.Quilt.Preset["2007-2018"]]
    assert shown[0] == "PGK 2007-2018" and all(code.endswith("2018") for code in shown)


def test_the_structure_is_that_of_the_sample(path):
    def kind(value):
        if isinstance(value, np.ndarray):
            return value.dtype.kind, value.ndim
        return "list" if isinstance(value, list | dict) else type(value)

    ours, theirs = read(path), read(shared("samples/slick/Example.slick")[0])
    assert vars(ours).keys() == vars(theirs).keys()
    for part in ("MPs", "OMs", *CHARTS):
        own, other = vars(getattr(ours, part)), vars(getattr(theirs, part))
        assert own["class"] == other["class"] == [part]
        # The sample is older than these slots, and sets no limit on its Kobe plot.
        assert own.keys() - other.keys() <= {"Misc", "TimeTerminal", "RefPoints"}
        for slot in other.keys() - ({"Limit"} if part == "Kobe" else set()):
            assert kind(own[slot]) == kind(other[slot]), (part, slot)
    assert list(ours.OMs.Factors.columns) == list(theirs.OMs.Factors.columns)


@pytest.mark.slow
def test_r_opens_it(result, path):
    *shape, value, letter = map(float, rscript("slick.R", path).split())
    assert shape == [2, 1, 7, 2, 3, 2, 12] and letter == ord("É")
    assert value == pytest.approx(result.runs["S4", "index"].f_fmsy[2, 1], rel=1e-6)


@pytest.mark.parametrize("name", builtin_stocks())
def test_every_built_in_stock_fills_all_six_charts(name, tmp_path):
    with warnings.catch_warnings(action="ignore"):
        evaluate(name, "perfect", replicates=2, years=2).write_slick(tmp_path / "a")
    slick = read(tmp_path / "a")
    for chart in (getattr(slick, part) for part in CHARTS):
        count = chart.Value.shape[min(chart.Value.ndim - 1, 3)]
        assert len(set(chart.Code)) == len(chart.Label) == len(chart.Description) == count > 1
        assert np.isfinite(chart.Value).all()


def test_the_command_replaces_a_slick_file_and_no_other(command, tmp_path):
    path, options = tmp_path / "a.slick", ("--replicates", 2, "--jobs", 1, "--scenario", "S2")
    for text in ("no-fishing", "index"):
        rows, _ = command("run", "--procedure", text, *options, "--slick", path)
        assert rows and list(read(path).MPs.Code) == [text]
    path.write_text("Notes")
    assert "already exists" in command("run", *options, "--slick", path, status=2)[1]
    assert path.read_text() == "Notes"
    large = ("--replicates", 10_000, "--slick", tmp_path / "b")
    assert "too large" in command("run", *large, status=2)[1]


def test_a_period_that_was_not_simulated_writes_nothing(result, tmp_path):
    with pytest.raises(InputError, match="go past"):
        result.write_slick(tmp_path / "a", "1-40")
    assert not (tmp_path / "a").exists()


def test_an_imported_assessment_brings_its_own_history(tmp_path):
    (tmp_path / "toy.rds").write_bytes(toy.rds(toy.sam_fit())[1])
    with warnings.catch_warnings(action="ignore"):
        stock = import_stock(tmp_path / "toy.rds", recruitment_curve="beverton-holt")
        evaluate(stock, "perfect", replicates=2, years=2).write_slick(tmp_path / "a")
    chart = read(tmp_path / "a").Timeseries
    fmsy = operating_model(stock, stock.scenarios[0]).reference_points.fmsy
    truths = {"SB": toy.SPAWNING, "Catch": toy.CATCH, "F/FMSY": toy.F[:-1, -1] / fmsy}
    for code, truth in truths.items():
        np.testing.assert_allclose(column(chart, code)[1, 0, 0, :30], truth, rtol=1e-3)


def test_the_quilt_has_risk_3_as_the_summary_does(result, path):
    found = column(read(path).Quilt, "risk_3 2007-2018")
    yearly = result.runs["S1", PROCEDURES[0]].under_limit.mean(axis=1)
    assert found[0, 0] == pytest.approx(yearly.max()) != yearly.mean()
