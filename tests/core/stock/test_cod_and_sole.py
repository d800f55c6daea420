"""The cod and Rock Sole stocks: reference points, sketched histories, and real ones."""

import shutil

import numpy as np
import pytest

from mse_app.cli.science import condition
from mse_core import load_stock, reference_points
from mse_core.fitting.outline import summarise
from mse_core.fitting.variant import parse_scenario
from mse_core.formats.files import read_files
from mse_core.formats.folder.load import stock_folder
from mse_core.formats.folder.save import stock_files, write_stock
from mse_core.importing.build import StockRequest, build_stock
from mse_core.messages import InputError
from mse_core.operating.model import operating_model
from tests.support.needs import shared
from tests.support.own_files import read_paths
from tests.support.tiers import slow

SAMPLES = {"pacific-cod": "samples/iscam/*", "rock-sole": "samples/awatea/ROL-*"}


def own_fishery(catch=900, heading="catch"):
    rows = [f"{year},{catch},{100 - 2 * (year - 2000)}" for year in range(2000, 2012)]
    return read_files([("mine.csv", "\n".join([f"year,{heading},survey", *rows]).encode())])


@pytest.mark.parametrize("name", SAMPLES)
def test_a_stock_that_is_fished_through_the_year_has_fmsy(name):
    assert set(reference_points(name)["quantity"]) == {"b0", "depletion", "msy", "bmsy", "fmsy"}


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sketch_is_drawn_from_its_figures_alone(name, tmp_path):
    shipped, folder = load_stock(name), tmp_path / name
    shutil.copytree(stock_folder(name), folder)
    (folder / "recruitment.csv").unlink()
    (folder / "landings.csv").write_text(
        "year,trawl\n" + "".join(f"{y},1\n" for y in shipped.years)
    )
    condition(str(folder), write=True)
    drawn = load_stock(folder)
    assert drawn.illustrative
    for series in (
        lambda stock: stock.fleets["trawl"].landings,
        lambda stock: stock.indices["simulated_survey"].values,
        lambda stock: list(stock.ages["simulated_fishery"].samples.values()),
        lambda stock: np.exp([scenario.deviations for scenario in stock.scenarios]),
    ):
        np.testing.assert_allclose(series(drawn), series(shipped), rtol=0.011)
    for scenario in shipped.scenarios:
        found = summarise(shipped, scenario, shipped.outline)
        assert dict(found) == pytest.approx(dict(scenario.summary), rel=0.005)


@pytest.mark.parametrize("name", [slow("pacific-cod"), "rock-sole"])
def test_the_real_history_has_the_figures_of_the_sketch(name, tmp_path):
    like, reading = load_stock(name), read_paths(shared(SAMPLES[name]))
    built = build_stock(StockRequest(reading=reading, like=name))
    write_stock(built.stock, tmp_path)
    real = load_stock(tmp_path)
    assert real == built.stock and built.diagnostics.converged and not real.illustrative
    assert (real.biology, real.defaults) == (like.biology, like.defaults)
    ((fleet,), (column,)) = real.fleets.values(), reading.having("catch")
    assert fleet.landings == tuple(column.values.values())
    assert abs(np.corrcoef(fleet.landings, like.fleets["trawl"].landings)[0, 1]) < 0.5
    for fitted, sketched in zip(real.scenarios, like.scenarios, strict=True):
        model = operating_model(real, fitted)
        assert model.reference_points == operating_model(like, sketched).reference_points
        assert model.depletion[-1] == pytest.approx(sketched.depletion, rel=0.01)
        found = summarise(real, fitted, like.outline)
        assert dict(found) == pytest.approx(dict(sketched.summary), rel=0.01)
        # Section 2.2.4.3: the historical rule is more cautious than the MSY rule on every count.
        assert found.mean_f < model.reference_points.fmsy
        assert found.mean_biomass > 0.8 * model.reference_points.bmsy
        assert found.lowest_biomass > 0.4 * model.reference_points.bmsy


def test_a_named_survey_is_read_in_place_of_a_simulated_one():
    reading = own_fishery().replace(survey="survey")
    real = build_stock(StockRequest(reading=reading, like="rock-sole", values={"depletion": 0.7}))
    stock = real.stock
    assert stock.indices[stock.management.survey].values[:2] == (100, 98)
    assert not stock.cautions and "prior.catchability" not in stock.defaults
    for scenario in stock.scenarios:
        assert operating_model(stock, scenario).depletion[-1] == pytest.approx(0.7, rel=1e-3)


def test_a_stock_like_itself_keeps_its_scenarios(stock):
    files = stock_files(stock)
    reading = read_files([(name, files[name]) for name in ("landings.csv", "indices.csv")])
    again = build_stock(StockRequest(reading=reading, like=stock)).stock
    assert [fleet.gear for fleet in again.fleets.values()] == [
        f.gear for f in stock.fleets.values()
    ]
    for new, old in zip(again.scenarios, stock.scenarios, strict=True):
        assert new.replace(deviations=None) == old.replace(deviations=None, published={})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"values": {"steepness": 0.5}}, "steepness comes from rock-sole"),
        ({"like": str(stock_folder("rock-sole"))}, "Unknown stock"),
        ({"reading": None}, "needs files"),
        ({"reading": own_fishery(heading="catch (kg)")}, "catches are in kg"),
        ({"reading": own_fishery(catch=900_000)}, "cannot have come from scenario Base"),
    ],
)
def test_what_cannot_be_like_the_stock_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        build_stock(StockRequest(**{"reading": own_fishery(), "like": "rock-sole"} | changes))


def test_another_mortality_keeps_the_strength_of_depensation():
    stock = load_stock("pacific-cod")
    varied = parse_scenario(stock, "DM:natural_mortality=0.3")
    assert varied.scarce_mortality == pytest.approx(0.3 * 0.43 / 0.35)
    assert operating_model(stock, varied).depletion[-1] == pytest.approx(varied.depletion, 1e-3)
