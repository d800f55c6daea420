"""Bounds, errors and an assessment's output are told from indices."""

import math

import numpy as np
import pytest

from mse_core import InputError
from mse_core.importing.build import StockRequest, build_stock
from mse_core.importing.series import yearly_series
from tests.support.made_up_tables import CATCH, INDEX, OTHER, YEARS, read, rows, table, times
from tests.support.own_files import index_values, said, total_catch

SD = [0.3, 0.25, 0.3, 0.2, 0.22, 0.15, 0.2, 0.1, 0.12, 0.1, 0.15, 0.1]


def bound(z, index=INDEX):
    return [value * math.exp(z * sd) for value, sd in zip(index, SD, strict=True)]


@pytest.mark.parametrize(
    ("header", "z"),
    [
        ("Low_Index,Index,High_Index", 1.96),
        ("lowindex,index,highindex", 1.96),
        ("cpue_lo,cpue,cpue_hi", 1.96),
        ("lwr,Survey,upr", 1.96),
        ("Index LCI,Index,Index UCI", 1.96),
        ("Index min,Index mean,Index max", 1.96),
        ("Index_lb,Index,Index_ub", 1.96),
        ("Indice borne inférieure,Indice,Indice borne supérieure", 1.96),
        ("Lower 95% confidence limit,Biomass,Upper 95% confidence limit", 1.96),
        ("Index 2.5%,Index,Index 97.5%", 1.96),
        ("index_q025,index,index_q975", 1.96),
        ("Index L90,Index,Index U90", 1.645),
        ("Index p05,Index,Index p95", 1.645),
        ("Index 10%,Index,Index 90%", 1.2816),
        ("Index unten,Index,Index oben", 1.96),
        ("von,Index,bis", 1.96),
    ],
)
def test_bounds_are_never_series_and_give_the_errors(header, z):
    reading = read(table(f"Catch,{header}", CATCH, bound(-z), INDEX, bound(z)))
    (index,) = (series := yearly_series(reading)).indices
    assert index.values == INDEX
    assert index.errors == pytest.approx(SD, rel=1e-3)
    assert "% interval" in said(series.notes)
    assert yearly_series(reading, weighted=False).indices[0].errors is None


def test_each_index_gets_its_own_bounds_and_a_stated_error_comes_first():
    columns = INDEX, bound(-1.96), bound(1.96), OTHER, bound(-4, OTHER), bound(4, OTHER), 0.4
    series = yearly_series(
        read(table("Catch,Survey,low,high,CPUE,low,high,CV CPUE", CATCH, *columns))
    )
    assert [index.values for index in series.indices] == [INDEX, OTHER]
    assert series.indices[0].errors == pytest.approx(SD, rel=1e-3)
    assert set(series.indices[1].errors) == {0.4}
    assert "assumed to be a 95% interval" in said(series.notes)


def test_a_lower_bound_below_zero_is_of_a_normal_interval():
    columns = times(INDEX, 1 - 1.96 * 0.6), INDEX, times(INDEX, 1 + 1.96 * 0.6)
    (index,) = yearly_series(read(table("Catch,Lower,Index,Upper", CATCH, *columns))).indices
    assert index.errors == pytest.approx([0.6] * 12, rel=1e-3)


def test_uneven_bounds_under_unknown_names_are_asked_about():
    reading = read(table("Catch,Index a,Index,Index b", CATCH, bound(-0.2), INDEX, bound(0.5)))
    with pytest.raises(InputError, match=r"may be the bounds of Index.*--index-column"):
        yearly_series(reading)
    assert index_values(reading.choose(index=["Index"])) == [INDEX]


def test_indices_with_names_of_their_own_are_never_taken_for_bounds_unasked():
    header = "Catch,Index 5,Index 50,Index 95"
    multiples = INDEX, times(INDEX, 2), times(INDEX, 3)
    assert len(index_values(read(table(header, CATCH, *multiples)))) == 3
    with pytest.raises(InputError, match="may be the bounds of Index 50"):
        yearly_series(read(table(header, CATCH, bound(-2), INDEX, bound(2))))


def test_real_indices_of_different_sizes_are_not_taken_for_bounds():
    random = np.random.default_rng(1)
    for _ in range(50):
        three = [(q * np.array(INDEX) * random.lognormal(0, 0.2, 12)).tolist() for q in (1, 3, 9)]
        reading = read(table("Catch,Index 1,Index 2,Index 3", CATCH, *three))
        assert len(index_values(reading)) == 3


@pytest.mark.parametrize(
    "header",
    [
        "Upper bay survey,High seas CPUE",
        "CPUE LL,Index 5",
        "CPUE,CPUE high seas",
        "Survey,CPUE (kg/min)",
    ],
)
def test_a_place_or_a_gear_is_not_a_bound(header):
    assert index_values(read(table(f"Catch,{header}", CATCH, INDEX, OTHER))) == [INDEX, OTHER]


@pytest.mark.parametrize("other", ["Survey variance", "Survey tows", "log survey", "Survey 95% CI"])
def test_a_column_about_an_index_is_not_another_index(other):
    reading = read(table(f"Catch,Survey,{other}", CATCH, INDEX, SD))
    assert index_values(reading) == [INDEX]
    assert f"{other} seems to describe Survey" in said(reading.notes)


@pytest.mark.parametrize("names", ["A1.S2,A2.S1", "JP_LL,JP_LL2", "NW,SE", "low,high"])
def test_exact_headings_pair_first(names):
    swapped = ",".join(names.split(",")[::-1])
    reading = read(
        catch=table("Trawl", CATCH), cpue=table(names, INDEX, OTHER), se=table(swapped, 0.4, 0.1)
    )
    assert [set(index.errors) for index in yearly_series(reading).indices] == [{0.1}, {0.4}]


def test_the_error_of_something_else_is_not_the_indexs():
    reading = read(table("Catch,Index,F,F sd,SSB,SSB sd", CATCH, INDEX, 0.2, 0.1, OTHER, 0.3))
    assert [index.errors for index in yearly_series(reading).indices] == [None]


@pytest.mark.parametrize("code", [-1, -99, -999, "-1.0"])
def test_codes_for_no_value(code):
    reading = read(table("Catch,Index,CV", CATCH, [code, *INDEX[1:]], [code, *SD[1:]]))
    (index,) = yearly_series(reading).indices
    assert (index.values, index.errors) == ((None, *INDEX[1:]), (None, *SD[1:]))


@pytest.mark.parametrize("pair", ["TSB,SSB", "TBiomass,StockSize", "TBbest,Spawning biomass"])
def test_an_assessments_output_is_offered_and_is_said_not_to_be_a_survey(pair):
    reading = read(table(f"Yield,{pair},Recruitment,Fbar", CATCH, OTHER, INDEX, OTHER, SD))
    candidates = pair.replace(",", ", ")
    with pytest.raises(InputError, match=rf"Candidates: {candidates}\. .* is not a survey"):
        build_stock(StockRequest(reading=reading))
    series = yearly_series(reading.choose(index=pair.split(",")[1:]))
    assert [index.values for index in series.indices] == [INDEX]
    assert "not a survey" in said(note for note in series.notes if note.warning)


def test_an_assessments_output_is_not_fitted_beside_a_survey():
    reading = read(table("Catch,Survey,Total biomass", CATCH, INDEX, OTHER))
    assert index_values(reading) == [INDEX]
    assert "Total biomass looks like an assessment's output" in said(reading.notes)


def test_spict_series_keep_their_own_times():
    late = [year + 2.5 for year in YEARS[:10]]
    columns = CATCH, [*late, "NA", "NA"], [*INDEX[2:], "NA", "NA"], YEARS, OTHER
    reading = read("timeC,obsC,timeI1,obsI1,timeI2,obsI2\n" + rows(*columns))
    assert total_catch(reading) == CATCH
    assert index_values(reading) == [(None, None, *INDEX[2:]), OTHER]
