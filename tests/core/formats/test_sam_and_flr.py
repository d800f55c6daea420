"""SAM fits and FLStocks: a made-up stock whose numbers are known, and the two real samples."""

import gzip
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mse_core import InputError
from mse_core.equations.recruitment import Curve
from mse_core.formats.files import read_files
from mse_core.formats.r.writer import Tagged, s4
from mse_core.formats.tables.stocks import PickNeededError
from mse_core.stock.packed import unpack
from tests.support import ices_files as toy
from tests.support.ices_files import flindex, flstock, quant, rds, sam_fit
from tests.support.needs import shared
from tests.support.own_files import read_paths, said
from tests.support.real_r import rscript

# Tables are kept to a hundredth of a percent.
CLOSE = {"rtol": 3e-4}


def read(value, pick=None):
    reading = read_files([rds(value)], pick=pick)
    return reading.assessments[0], said(reading.notes)


def dead_catch(fit):
    total = unpack(fit.past.mortality) + fit.past.fishing
    killed = sum(unpack(fleet.fishing) * unpack(fleet.weight) for fleet in fit.past.fleets)
    return (unpack(fit.numbers) * killed * (1 - np.exp(-total)) / total).sum(axis=(1, 2))


def check_history(fit, times=1):
    assert (fit.years, fit.first_age, fit.plus_group) == (toy.YEARS, 1, True)
    for ours, truth in [
        (fit.spawning, toy.SPAWNING),
        (fit.stated.spawning, toy.SPAWNING),
        (fit.recruits, toy.N[:-1, 0]),
        (dead_catch(fit), toy.CATCH),
        (fit.stated.catch, toy.CATCH),
    ]:
        np.testing.assert_allclose(ours, times * truth, **CLOSE)


@pytest.mark.parametrize(
    "value", [sam_fit(), sam_fit(3), {"stock": flstock(), "tuning": [flindex()]}], ids=range(3)
)
def test_the_history_and_the_survey_are_the_file_s(value):
    fit, _ = read(value)
    check_history(fit)
    assert fit.f_ages == (3, 5) and fit.curve is None and not fit.folded
    np.testing.assert_allclose(unpack(fit.past.fleets[0].landed)[:, 0], toy.KEPT[:-1], **CLOSE)
    [index] = fit.indices
    assert (index.name, index.timing) == ("Trawl", toy.TIMING)
    np.testing.assert_allclose(unpack(index.selectivity)[0, 0], [0.2, 0.5, 1, 1, 0, 0], **CLOSE)
    biomass = (toy.SURVEY * toy.WEIGHT[:, :4]).sum(axis=1)[:-1]
    np.testing.assert_allclose(list(index.values.values()), biomass, **CLOSE)
    assert index.errors[2000] == pytest.approx(np.log(toy.SURVEY_ERROR[:-1]).std(ddof=1), 1e-3)


def test_sam_gives_the_year_after_the_catches_and_its_doubt_about_size():
    fit, notes = read(sam_fit(opt={"convergence": 1}, rep={"obsCov": [0, np.full((4, 4), 0.25)]}))
    np.testing.assert_allclose(unpack(fit.following)[0, 0], toy.N[-1], **CLOSE)
    assert fit.size_sd == 0.15 and fit.indices[0].errors[2000] == pytest.approx(0.5)
    assert "converged" in notes and "SD of up to 0.05" in notes and "thousands" in notes


@pytest.mark.parametrize(
    ("code", "estimates", "median"),
    [
        (1, {"rec_pars": np.log([4, 2e-4])}, lambda s: 4 * s * np.exp(-2e-4 * s)),
        (2, {"rec_loga": np.log(5), "rec_logb": np.log(4e-4)}, lambda s: 5 * s / (1 + 4e-4 * s)),
        (61, {"rec_pars": np.log([8000, 3000])}, lambda s: 8000 * np.minimum(s / 3000, 1)),
    ],
)
def test_sam_s_own_curve_is_kept_as_a_mean(code, estimates, median):
    fit, _ = read(sam_fit(conf={"stockRecruitmentModelCode": code}, pl=estimates))
    curve, sizes = fit.curve, np.array([500.0, 4000, 9000])
    depletion = sizes / (curve.r0 * fit.unfished_per_recruit())
    ours = Curve(curve.name).recruits(depletion, curve.steepness, curve.r0)
    np.testing.assert_allclose(ours, median(sizes) * np.exp(0.3**2 / 2))


def test_what_sam_has_and_we_lack_is_named():
    conf = {"stockRecruitmentModelCode": 66, "keyQpow": 0, "seasonTimes": np.array([0, 0.5, 1])}
    fit, notes = read(sam_fit(conf=conf, data={"fleetTypes": np.array([0, 5])}, novelty={"a": 1}))
    assert fit.curve is None and fit.folded and not fit.indices
    for words in ("code 66", "results: keyQpow; Trawl", "in seasons", "matter: novelty"):
        assert words in notes


def test_weights_that_sam_smoothed_are_its_estimates():
    logs = np.log(np.vstack([2 * toy.WEIGHT, toy.WEIGHT[:10]]))
    fit, _ = read(sam_fit(conf={"stockWeightModel": 1}, pl={"logSW": logs}))
    np.testing.assert_allclose(fit.spawning, 2 * toy.SPAWNING, **CLOSE)


def test_an_flstock_s_units_are_turned_into_thousands_and_kg():
    slots = {"stock.n": quant(toy.N / 1000, "10^6"), "stock.wt": quant(1000 * toy.WEIGHT, "g")}
    fit, notes = read(flstock(**slots))
    check_history(fit)
    assert "units" not in notes
    assert "not state all its units" in read(flstock(**{"stock.n": quant(toy.N, "NA")}))[1]


def test_observed_catches_are_kept_in_the_history_and_not_in_the_future():
    observed = toy.CATCH * np.linspace(0.9, 1.2, 30)
    fit, notes = read(flstock(catch=quant(observed[:, np.newaxis], "t", ages=["all"])))
    np.testing.assert_allclose(dead_catch(fit), observed, **CLOSE)
    future = unpack(fit.future.fleets[0].weight)[0, 0]
    np.testing.assert_allclose(future, toy.CATCH_WEIGHT[-3], rtol=0.002)
    assert "differ by up to 20%" in notes


def test_iterations_give_their_median_and_their_spread():
    sizes = np.exp([-0.2, 0, 0.2])
    fit, notes = read(flstock(lambda name, a: a * sizes if name.endswith(".n") else a))
    check_history(fit)
    assert fit.size_sd == pytest.approx(0.2) and "3 iterations" in notes


def test_areas_are_added_and_keep_the_catch_and_the_spawners():
    def with_reserve(name, array):
        closed = name.startswith(("catch.n", "landings.n", "discards.n")) or name == "harvest"
        return np.concatenate([array, array * (not closed)], axis=4)

    fit, notes = read(flstock(with_reserve))
    unfished = (toy.N * toy.MATURE * toy.WEIGHT * np.exp(-toy.EARLY_M * toy.M)).sum(axis=1)
    np.testing.assert_allclose(fit.spawning, toy.SPAWNING + unfished[:-1], **CLOSE)
    np.testing.assert_allclose(dead_catch(fit), toy.CATCH, **CLOSE)
    survival = np.exp(-unpack(fit.past.mortality) - fit.past.fishing)[:, 0]
    np.testing.assert_allclose(survival, (np.exp(-toy.M) * (1 + np.exp(-toy.F)) / 2)[:-1], **CLOSE)
    assert fit.folded and "2 areas or units" in notes


def test_seasons_fold_into_the_year_that_they_were_cut_from():
    half = quant(np.exp(-(toy.M + toy.F) / 2), "").value

    def in_halves(name, array):
        if name.endswith(".n"):
            first = array if name == "stock.n" else array / (1 + half)
            return np.concatenate([first, first * half], axis=3)
        times = {"m": 0.5, "harvest": 0.5, "m.spwn": 2, "harvest.spwn": 2}.get(name, 1)
        return np.concatenate([array * times] * 2, axis=3)

    fit, notes = read(flstock(in_halves))
    check_history(fit)
    assert fit.folded and "2 seasons" in notes and "differ" not in notes


def test_two_sexes_stay_apart_with_females_first():
    def by_sex(name, array):
        return np.concatenate([array * (name != "mat"), array], axis=2)

    fit, _ = read(flstock(by_sex, sexes=("M", "F")))
    assert unpack(fit.past.spawning_output)[0, :, -1].astype(bool).tolist() == [True, False]
    np.testing.assert_allclose(fit.spawning, toy.SPAWNING, **CLOSE)
    assert not fit.folded


def test_empty_years_at_the_end_are_left_out_and_gaps_are_named():
    def damaged(name, array):
        array = np.concatenate([array, array[:, :2] * np.nan], axis=1)
        array[3, 4] *= np.nan if name == "stock.wt" else 1
        return array

    fit, notes = read(flstock(damaged, range=toy.named(plusgroup=np.nan)))
    assert fit.years == toy.YEARS and "left out: 2021, 2022" in notes
    assert "gaps in stock.wt (1)" in notes and fit.plus_group and "age 6 is one" in notes


def test_a_list_of_stocks_needs_a_pick():
    double = flstock(lambda name, a: a * 2 if name.endswith(".n") else a, name="Big")
    stocks = Tagged({"small": flstock(), "large": double}, {"class": "FLStocks"})
    with pytest.raises(PickNeededError, match="small, large") as asked:
        read(stocks)
    assert asked.value.options == ("small", "large", "all")
    for pick in ("large", "BIG"):
        check_history(read(stocks, pick)[0], times=2)
    every = read_files([rds(stocks)], pick="all").assessments
    assert [fit.file for fit in every] == ["toy.rds: small", "toy.rds: large"]
    with pytest.raises(InputError, match="has no stock 'cod'"):
        read(stocks, "cod")


def test_a_stock_without_a_fit_gets_our_cohort_analysis():
    empty = flstock(lambda name, a: a * np.nan if name in ("stock.n", "harvest") else a)
    reading = read_files([rds([empty, flindex(), s4("FLSR", "FLCore")])])
    [fit] = reading.assessments
    np.testing.assert_allclose(fit.stated.catch, toy.CATCH)
    assert fit.made_here and [index.name for index in fit.indices] == ["Trawl"]
    assert "not its fit" in said(reading.notes) and "results: 3 (FLSR)" in said(reading.notes)


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (flstock(harvest=quant(toy.F, "hr")), "harvest is in 'hr'"),
        (flstock(**{"stock.n": quant(toy.N, "1000", by="len")}), "by len"),
        (flstock(m=quant(toy.M[:5], "m")), "m has other dimensions"),
        (flstock(m=quant(toy.M * np.nan, "m")), "no values for m"),
        (flstock(mat=quant(100 * toy.MATURE, "")), "mat must be from 0 to 1"),
        (sam_fit(conf={"keyLogFsta": np.full((2, 6), 9)}), "keyLogFsta"),
        (Tagged([sam_fit(), sam_fit()], {"class": "msam"}), r"no SAM fit.*\(msam\)"),
        ({"year": np.arange(3)}, "holds no SAM fit"),
    ],
    ids=range(8),
)
def test_what_cannot_be_read_is_refused_by_name(value, words):
    with pytest.raises(InputError, match=words):
        read(value)


def test_a_file_that_only_has_the_name_is_refused_as_such():
    with pytest.raises(InputError, match="not a file that R saved"):
        read_files([("model.RData", bytes(range(256)))])


PLAIN = [gzip.decompress(rds(v)[1]) for v in (sam_fit(2), [flstock(), flindex()])]
ODD = [np.nan, np.inf, -1, 0, 0.5, 1e300, 1e-300, 7]


@settings(max_examples=150)
@given(st.sampled_from(PLAIN), st.randoms(use_true_random=False), st.sampled_from(ODD))
def test_a_damaged_fit_is_read_or_refused(plain, random, odd):
    raw, place = bytearray(plain), random.randrange(20, len(plain) - 8)
    change = random.choice([np.array(odd, ">f8").tobytes(), random.randbytes(1)])
    raw[place : place + len(change)] = change
    with suppress(InputError):
        for fit in read_files([("toy.rds", bytes(raw))]).assessments:
            assert np.isfinite(fit.spawning).all()


@settings(max_examples=150)
@given(st.data())
def test_any_one_part_may_hold_anything(data):
    shape = data.draw(st.sampled_from([(0,), (1,), (2,), (31, 6), (6, 31), (6, 30, 1, 1, 1, 1)]))
    odd = data.draw(st.sampled_from([*(np.full(shape, float(x)) for x in ODD), "text", []]))
    fit = sam_fit().value
    places = [(p, n) for p, part in fit.items() for n in getattr(part, "value", part)]
    part, name = data.draw(st.sampled_from([*places, *(("", n) for n in flstock().attributes)]))
    value = (
        sam_fit(**{part: {name: odd}}) if part else Tagged(None, flstock().attributes | {name: odd})
    )
    with suppress(InputError):
        for fit in read_files([rds(value)]).assessments:
            assert np.isfinite(fit.spawning).all()


def test_north_sea_cod_has_sam_s_own_figures():
    [fit] = read_paths(shared("samples/sam/nscod/*")).assessments
    assert fit.years == range(1963, 2015) and [i.timing for i in fit.indices] == [0.125, 0.625]
    ours = [*fit.spawning[[0, -1]], fit.past.fishing[-1, 0, 1:4].mean(), dead_catch(fit)[-1]]
    theirs = [151_881.1, 123_421.9, 0.395918, 45_918.62, 275_718.2]
    np.testing.assert_allclose([*ours, unpack(fit.following)[0, 0, 0]], theirs, **CLOSE)


def test_north_sea_plaice_has_flr_s_own_figures():
    reading = read_paths(shared("samples/flr/ple4.RData"))
    [fit] = reading.assessments
    assert fit.years == range(1957, 2018) and not reading.notes
    ours = [*fit.spawning[[0, -1]], fit.past.fishing[-1, 0, 1:6].mean(), fit.recruits[-1]]
    theirs = [342_223.2, 913_289.6, 0.198709, 1_823_000, 124_921.9]
    np.testing.assert_allclose([*ours, dead_catch(fit)[-1]], theirs, **CLOSE)


def test_the_commands_pick_a_stock_and_a_curve_and_replay_its_history(command, tmp_path):
    double = flstock(lambda name, a: a * 2 if name.endswith(".n") else a)
    (path := tmp_path / "toy.rds").write_bytes(rds({"small": flstock(), "large": double})[1])
    assert "--pick" in command("import", path, "--out", tmp_path / "a", status=2)[1]
    curve = ("--set", "recruitment_curve=ricker")
    command("import", path, "--pick", "large", *curve, "--out", tmp_path / "a")
    rows, _ = command("history", "--stock", tmp_path / "a")
    assert {row["scenario"] for row in rows} == {"Base"}
    for name, truth in {"spawning_biomass": toy.SPAWNING, "catch": toy.CATCH}.items():
        np.testing.assert_allclose([float(row[name]) for row in rows], 2 * truth, rtol=1e-3)
    fits = [command("fit", path, "--pick", name) for name in ("small", "large")]
    small, large = ({r["quantity"]: float(r["value"]) for r in rows}["msy"] for rows, _ in fits)
    assert large == pytest.approx(2 * small, rel=0.01) and "only echoes it" in fits[0][1]


@pytest.mark.slow
def test_s4_objects_that_r_itself_saved_are_read(tmp_path):
    rscript("stocks.R", tmp_path / "stocks.RData")
    reading = read_files([("stocks.RData", (tmp_path / "stocks.RData").read_bytes())], pick="b")
    [fit] = reading.assessments
    assert (reading.title, fit.first_age, fit.years) == ("Rødspætte", 0, range(2001, 2011))
    np.testing.assert_allclose(fit.spawning, 3 * (4 * 50 + 2 * 100), **CLOSE)
    caught = 3 * (4 * 60 + 2 * 100) * (1 - np.exp(-0.5)) / 2
    np.testing.assert_allclose(dead_catch(fit), caught, **CLOSE)
