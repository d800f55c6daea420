"""Our own cohort analysis, for files that hold an assessment's data and no fit."""

import numpy as np
import pytest
from scipy.optimize import brentq

from mse_app.findings.assessed import agreement
from mse_core import AdviceWarning, InputError, import_stock
from mse_core.equations.cohorts import back_calculate, tuned_cohorts
from mse_core.formats.files import read_files, read_paths
from mse_core.stock.packed import unpack
from tests.support import ices_files as toy
from tests.support.ices_files import lowestoft_files, lowestoft_table
from tests.support.needs import shared
from tests.support.own_files import said

FILES = lowestoft_files()
CAUGHT, M, N, F = (table[:-1] for table in (toy.CAUGHT, toy.M, toy.N, toy.F))
SIZE = (toy.MATURE * toy.WEIGHT)[-2]


def survey(ages, timing=0.5, years=slice(-1)):
    table = np.full(toy.N.shape, np.nan)
    table[years, ages] = (toy.N * np.exp(-timing * (toy.M + toy.F)) / np.arange(9, 3, -1))[
        years, ages
    ]
    return table, timing


def read(changed):
    return read_files([(name, text.encode()) for name, text in (FILES | changed).items() if text])


def catches(*cells, value=0):
    table = CAUGHT.copy()
    for cell in cells:
        table[cell] = value
    return {"cn.dat": lowestoft_table(table), "total.dat": ""}


def test_the_back_calculation_is_that_of_one_cohort_at_a_time():
    rng = np.random.default_rng(1)
    catch, mortality = rng.lognormal(4, 1.5, (12, 5)), rng.uniform(0.05, 1, (12, 5))
    catch[3, 0] = catch[11, 1] = 0
    left = rng.lognormal(4, 1, 4)
    numbers, fishing = back_calculate(catch, mortality, left)

    def start(f, c, m):
        return c * (f + m) / f / (1 - np.exp(-f - m))

    def excess(f, c, m, survivors):
        return (start(f, c, m) * np.exp(-f - m)).sum() - survivors

    for year in range(11, -1, -1):
        row = []
        for ages, survivors in zip(([0], [1], [2], [3, 4]), left, strict=True):
            c, m = catch[year, ages], mortality[year, ages]
            f = brentq(excess, 1e-9, 30, (c, m, survivors), xtol=1e-15) if c.any() else 0
            row += list(start(f, c, m) if f else survivors * np.exp(m))
            np.testing.assert_allclose(fishing[year, ages], f, rtol=1e-8)
        np.testing.assert_allclose(numbers[year], row, rtol=1e-8)
        left = row[1:]


@pytest.mark.parametrize(
    ("surveys", "shrunk"),
    [
        ([survey(slice(5))], []),
        ([survey(slice(3)), survey(slice(2, 6), 0, slice(10, None))], []),
        # The toy's selectivity is constant, so that shrinkage draws to the truth.
        ([survey(slice(2))], [3, 4]),
    ],
)
def test_exact_data_give_the_stock_back(surveys, shrunk):
    found = tuned_cohorts(CAUGHT, M, surveys, SIZE)
    np.testing.assert_allclose(found.numbers, N, rtol=1e-5)
    np.testing.assert_allclose(found.fishing, F, rtol=1e-5)
    assert found.shrunk == shrunk


def test_the_sd_of_present_size_is_that_of_repeated_surveys():
    rng, (exact, timing) = np.random.default_rng(2), survey(slice(5))
    noisy = exact * rng.lognormal(0, 0.3, (40, *exact.shape))
    fits = [tuned_cohorts(CAUGHT, M, [(table, timing)], SIZE) for table in noisy]
    errors = np.log([fit.numbers[-1] @ SIZE / (N[-1] @ SIZE) for fit in fits])
    # Three standard errors of an SD, and of a mean, of 40 values
    assert np.mean([fit.size_sd for fit in fits]) == pytest.approx(errors.std(ddof=1), rel=0.34)
    assert abs(errors.mean()) < 3 * errors.std() / 40**0.5


def test_a_folder_of_exact_files_becomes_the_stock_and_says_whose_it_is(tmp_path):
    rows = [" ".join(map(str, [1, *row])) for row in survey(slice(4))[0][:-1, :4]]
    exact = "\n".join([*FILES["survey.dat"].split("\n")[:6], *rows])
    more = {"survey.dat": exact, "pf.dat": lowestoft_table([[toy.EARLY_F]], layout=3)}
    more |= {"lf.dat": lowestoft_table(toy.KEPT[:-1]), "notes.txt": "Ask Ann"}
    for name, text in (FILES | more).items():
        (tmp_path / name).write_text(text)
    [fit] = read_paths([tmp_path]).assessments
    np.testing.assert_allclose(fit.spawning, toy.SPAWNING, rtol=1e-4)
    np.testing.assert_allclose(unpack(fit.past.fleets[0].landed)[:, 0], toy.KEPT[:-1], rtol=1e-4)
    with pytest.warns(AdviceWarning):
        stock = import_stock(tmp_path)
    assert stock.cautions == ("cohort-analysis",) and "cohort" in stock.scenarios[0].description
    assert "not the accepted assessment" in agreement(stock)
    assert "the assessment" not in said(stock.notes)
    (tmp_path / "model.rds").write_bytes(toy.rds(toy.sam_fit())[1])
    [fit] = read_paths([tmp_path]).assessments
    assert (fit.program, fit.made_here) == ("SAM", False)


def test_zeros_in_the_oldest_age_lower_the_plus_group():
    reading = read(catches((4, 5)))
    [fit], [whole] = reading.assessments, read({}).assessments
    assert unpack(fit.numbers).shape[2] == 5 and "ages from 5 are added" in said(reading.notes)
    np.testing.assert_allclose(fit.spawning[8:20], whole.spawning[8:20], rtol=0.01)


def test_unsurveyed_and_uncaught_recruits_are_the_mean_of_the_last_three_years():
    catch = CAUGHT * [0, 1, 1, 1, 1, 1]
    recruits = tuned_cohorts(catch, M, [survey(slice(1, 5))], SIZE).numbers[:, 0]
    assert recruits[-1] == pytest.approx(recruits[-4:-1].prod() ** (1 / 3), rel=1e-4)


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        (catches((4, 0), value=-1), "missing catches at age (1)"),
        (catches(-1), "left out: 2020"),
        ({"sw.dat": ""}, "those of the catch are used"),
    ],
    ids=range(3),
)
def test_what_is_made_good_is_said(changed, words):
    assert words in said(read(changed).notes)


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"survey.dat": ""}, "a survey at age of 5 years or more that reaches 2020"),
        ({"survey.dat": FILES["survey.dat"].replace("1991 2020", "1981 2010")}, "reaches 2020"),
        (catches(7), "year classes cannot be followed"),
        ({"nm.dat": ""}, "no values for m"),
        ({"mo.dat": ""}, "no values for mat"),
    ],
    ids=range(5),
)
def test_a_set_that_cannot_be_tuned_is_refused_with_what_to_bring(changed, words):
    with pytest.raises(InputError, match=words):
        read(changed)


def test_north_sea_cod_beside_sam_s_fit():
    [ours] = read_paths(shared("samples/sam/nscod/*.dat")).assessments
    [sam] = read_paths(shared("samples/sam/nscod")).assessments
    assert ours.made_here and sam.program == "SAM"
    # Until SAM starts to rescale the catches in 1993, the catches decide both.
    np.testing.assert_allclose(ours.spawning[:30], sam.spawning[:30], rtol=0.1)
    ends = [(one.spawning[-1], one.past.fishing[-1, 0, 1:4].mean()) for one in (ours, sam)]
    assert np.abs(np.log(np.divide(*ends))).max() < 2 * sam.size_sd
