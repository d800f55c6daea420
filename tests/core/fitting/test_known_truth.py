"""Fits against known truth, and the stocks that are built on them."""

import numpy as np
import pytest

from mse_core import InputError, evaluate
from mse_core.fitting.fit import condition
from mse_core.fitting.schaefer import fit_schaefer
from mse_core.formats.files import read_files
from mse_core.formats.form import IMPORT_FORM
from mse_core.importing.build import BuiltStock, StockRequest, build_stock
from mse_core.importing.settings import settle
from mse_core.numerics import least_squares as solver
from mse_core.operating.model import operating_model
from mse_core.operating.past import replay
from mse_core.procedure.kinds import KINDS
from mse_core.procedure.procedure import (
    defaults,
    find_kind,
    parse_procedure,
    slider_range,
    unavailable,
)
from tests.support import known_fishery as truth
from tests.support.own_files import read_own, read_text, said

SELECTIVITY = {"selectivity_50": truth.SELECTED_50, "selectivity_95": truth.SELECTED_95}


def build(files, **values):
    return build_stock(StockRequest(reading=read_files(files), values=truth.LIFE_HISTORY | values))


def test_known_size_status_and_selectivity_are_recovered():
    errors = []
    for seed in range(4):
        known = truth.simulate(seed)
        built = build(known.files())
        found, stock = built.diagnostics, built.stock
        assert found.converged and found.size_determined
        status = operating_model(stock, stock.scenarios[0]).depletion
        assert np.corrcoef(status, known.depletion)[0, 1] > 0.97
        fitted = next(note.values for note in built.notes if "half" in note.values)
        assert (fitted["half"], fitted["most"]) == pytest.approx((3.5, 5.5), rel=0.1)
        errors.append(np.log([found.b0 / truth.B0, found.depletion / known.depletion[-1]]))
    # Forty recruitments with an SD of 0.4 fix their mean to about 6%.
    assert np.abs(errors).max() < 0.2
    assert np.abs(np.mean(errors, axis=0)).max() < 0.08


def test_an_index_alone_brackets_the_truth():
    known = truth.simulate(1)
    found = build(known.files(ages=False), **SELECTIVITY).diagnostics
    assert found.b0_range[0] < truth.B0 < found.b0_range[1] < 2 * found.b0_range[0]
    assert found.depletion_range[0] < known.depletion[-1] < found.depletion_range[1]


def test_a_barely_fished_stock_has_no_known_size():
    known = truth.simulate(2, peak_rate=0.005)
    built = build(known.files(ages=False), **SELECTIVITY)
    assert built.stock.cautions == ("size-undetermined",)
    assert "cannot determine the size" in built.notes[0].text()
    assert built.stock.defaults["catch"] <= known.catch.max()


def test_a_fit_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(solver, "MAX_STEPS", 1)
    monkeypatch.setattr("mse_core.fitting.grid.corners", lambda *_: [])
    monkeypatch.setattr("mse_core.fitting.fit._MISS", 10)
    built = build(truth.simulate(1).files())
    assert "not-converged" in built.stock.cautions
    assert "did not converge" in said(note for note in built.notes if note.warning)


def test_schaefer_parameters_are_recovered_from_exact_data():
    catch, biomass = [*range(20, 200, 12), *[60] * 10], [1500]
    for taken in catch[:-1]:
        biomass.append(biomass[-1] + 0.35 * biomass[-1] * (1 - biomass[-1] / 1500) - taken)
    fit = fit_schaefer(catch, [[0.01 * b for b in biomass], [None, *biomass[1:]]])
    assert (fit.r, fit.k, fit.msy) == pytest.approx((0.35, 1500, 131.25), rel=1e-5)


def test_a_stock_too_small_for_its_catches_is_refused():
    with pytest.raises(
        InputError, match=r"fishery\.csv: the catches cannot have come .* of 500\. "
    ):
        build_stock(StockRequest(reading=read_own("fishery.csv"), values={"b0": 500}))


def test_catches_alone_need_a_present_status():
    reading = read_text("year,catch\n" + "\n".join(f"{y},{y - 1990}" for y in range(1991, 2011)))
    with pytest.raises(InputError, match="no column holds an index"):
        build_stock(StockRequest(reading=reading))
    stock = build_stock(StockRequest(reading=reading, values={"depletion": 0.5})).stock
    assert (stock.cautions, stock.illustrative) == (("made-up-survey",), False)


def test_every_default_is_announced_and_nothing_given_is(imported):
    announced = {note.parameter for note in imported.notes if note.parameter}
    fitted = {"b0", "depletion", "process_error", "selectivity_50", "selectivity_95"}
    given = {"natural_mortality", "steepness", "maturity_50"}
    assert announced == {field.name for field in IMPORT_FORM[:-1]} - fitted - given


def test_the_default_mortality_does_not_contradict_the_ages():
    counts = 1000 * np.exp(-0.09 * np.arange(10))
    counts[-1] /= 1 - np.exp(-0.09)
    ages = "year," + ",".join(f"age{a}" for a in range(3, 13)) + "\n2015,"
    reading = read_own("fishery.csv").replace(
        ages=read_text(ages + ",".join(map(str, counts))).ages
    )
    assert settle(reading, {}).values["natural_mortality"] == 0.06


def test_the_same_request_gives_the_same_stock_and_survives_json(imported):
    request = StockRequest(reading=read_own("fishery.csv", "ages.csv", "life_history.csv"))
    again = build_stock(StockRequest.model_validate_json(request.model_dump_json()))
    assert again == imported == BuiltStock.model_validate_json(imported.model_dump_json())


def test_a_build_can_be_cancelled():
    calls = iter(range(5))
    with pytest.raises(StopIteration):
        build_stock(StockRequest(reading=read_own("fishery.csv")), lambda: next(calls))


def test_the_grid_crosses_productivity_with_status(imported):
    base, *corners = imported.stock.scenarios
    sides = [(s.steepness > base.steepness, s.depletion > base.depletion) for s in corners]
    assert sides == [(False, False), (False, True), (True, False), (True, True)]


def test_a_sketch_is_illustrative_and_ends_where_it_was_told(sketched):
    stock = sketched.stock
    assert stock.illustrative
    assert (stock.title, stock.unit, stock.last_catch) == ("Bay scallop", "kg", 50)
    assert operating_model(stock, stock.scenarios[0]).depletion[-1] == pytest.approx(0.3, 1e-3)
    summary = evaluate(stock, scenarios="Base", replicates=5).summary("21-40")
    assert summary.query("statistic == 'avg_depletion'")["mean"].between(0.2, 0.8).all()


def test_an_empty_form_gives_a_sketch():
    built = build_stock(StockRequest())
    assert (built.stock.scenarios[0].depletion, len(built.stock.scenarios)) == (0.4, 5)
    assert "depletion was not given" in said(built.notes)


def test_a_procedure_without_its_data_is_refused_with_the_reason(sketched, imported):
    missing = {name for name, kind in KINDS.items() if unavailable(sketched.stock, kind)}
    assert missing == {"catch-age"}
    assert not any(unavailable(imported.stock, kind) for kind in KINDS.values())
    with pytest.raises(InputError, match="needs age samples"):
        parse_procedure(sketched.stock, "catch-age")


def test_defaults_lie_on_their_sliders(imported):
    for kind in (find_kind(imported.stock, name) for name in KINDS):
        for name, value in defaults(imported.stock, kind).items():
            if (kind.name, name) == ("iccat-albacore", "ceiling"):
                continue  # the adopted cap, far above this fishery
            low, high, _ = slider_range(imported.stock, kind.parameter(name))
            assert not isinstance(value, float) or low <= value <= high, name


def test_another_unit_only_rescales_the_stock():
    reading = read_own("fishery.csv")
    in_grams = [
        c.replace(values={y: 1e6 * v for y, v in c.values.items()}) if c.role == "catch" else c
        for c in reading.columns
    ]
    scaled = reading.replace(columns=in_grams)
    tonnes, grams = (build_stock(StockRequest(reading=r)).stock for r in (reading, scaled))
    assert grams.scenarios[0].b0 == pytest.approx(1e6 * tonnes.scenarios[0].b0, 1e-3)
    for name in ("catch", "index.lambda2"):
        assert grams.defaults[name] == pytest.approx(1e6 * tonnes.defaults[name])
    small, large = (
        evaluate(stock, "production", scenarios="Base", replicates=3).runs["Base", "production"]
        for stock in (tonnes, grams)
    )
    assert large.depletion == pytest.approx(small.depletion, 0.01)


@pytest.mark.parametrize("source", ["stock", "imported", "sketched"])
@pytest.mark.parametrize("field", ["steepness", "natural_mortality", "depletion"])
def test_a_changed_scenario_is_conditioned_again(request, source, field):
    stock = request.getfixturevalue(source)
    stock = getattr(stock, "stock", stock)
    old = stock.scenarios[0]
    value = 1.2 * (getattr(old, field) or stock.biology.natural_mortality)
    new = condition(stock, old.replace(**{field: value}))
    model = operating_model(stock, new)
    assert getattr(new, field) == value
    assert model.depletion[-1] == pytest.approx(new.depletion, 1e-3)
    caught = replay(stock, model.dynamics, np.array(new.deviations)[:, np.newaxis]).catch[:, 0]
    assert caught == pytest.approx(np.sum([f.landings for f in stock.fleets.values()], axis=0))
