"""What real reports do that a plain yearly one does not."""

import gzip
import re

import numpy as np
import pytest

from mse_core import evaluate, history, reference_points
from mse_core.formats.files import read_files
from mse_core.stock.packed import unpack
from tests.support.needs import shared
from tests.support.replayed import built_from, replayed, said
from tests.support.ss3_report import FIRST, LAST, Model, model

pytestmark = pytest.mark.filterwarnings("ignore::mse_core.AdviceWarning")


def read(text):
    return read_files([("Report.sso", text.encode())])


def indices(text):
    return {index.name: index for index in read(text).assessments[0].indices}


def test_a_survey_of_the_old_version_is_put_together_from_its_lengths_and_ages():
    old, new = (indices(model(version=v).text)["SURVEY"] for v in ("3.24", "3.30.07"))
    assert unpack(old.selectivity) == pytest.approx(unpack(new.selectivity), rel=1e-3)


@pytest.mark.parametrize(("name", "surveys"), [("lingcod-north", "5-8"), ("simple_small", "23")])
def test_so_are_real_surveys_once_the_rows_that_it_lacks_are_taken_out(name, surveys):
    [path] = shared(f"samples/ss3/{name}-*")
    text = gzip.decompress(path.read_bytes()).decode()
    stripped, count = re.subn(rf"\n(Asel2|bodywt) [{surveys}] [^\n]*", "", text)
    listed, rebuilt = indices(text), indices(stripped)
    assert count and rebuilt.keys() == listed.keys()
    for key, index in listed.items():
        theirs = unpack(index.selectivity)
        assert unpack(rebuilt[key].selectivity) == pytest.approx(theirs, abs=0.005 * theirs.max())


def with_selected_stock(values):
    def changed(match):
        return f"{match[1]} {values[int(match[2]) - FIRST]:.6g} 1\n"

    return re.sub(r"(3 SURVEY (\d+) .* 0\.2) \S+ 1\n", changed, model(version="3.24").text)


def test_an_old_index_of_recruits_is_known_by_its_values():
    index = indices(with_selected_stock(model().series("recruits")))["SURVEY"]
    assert index.in_numbers and not unpack(index.selectivity)[..., 1:].any()


@pytest.mark.parametrize("lacking", ["LEN_SELEX", "Biology_at_age", None])
def test_an_old_index_that_cannot_be_put_together_is_left_out_by_name(lacking):
    """The last is one of depletion."""
    whole = model(version="3.24").text
    text = whole.replace(lacking, "OTHER") if lacking else with_selected_stock([0.4] * 20)
    assert "could change the results: INDEX_2: SURVEY" in said(read(text).notes)


def test_discards_that_are_printed_for_the_benchmarks_alone_still_survive():
    pattern = rf"\n((?:sel|dead)\S+ \d) {LAST + 1} "
    text, count = re.subn(pattern, rf"\n\1 {FIRST - 3} ", model().text)
    points = reference_points(built_from(text).stock).set_index("quantity").value
    assert count and points.msy == pytest.approx(model().msy, rel=2e-3)


class SettlingElsewhere(Model):
    @property
    def settling(self):
        return model(areas=4).settling[::-1]


@pytest.mark.parametrize(
    ("heading", "header", "lines"),
    [
        (
            "_BENCHMARK_from_years: 2001 2020",
            "G_pattern Gender Seas Area Value Used?",
            ["1 1", "1 2"],
        ),
        ("_Bmark", "Settle# G_pattern Seas Area Frac/sex Age", ["1 1"]),
    ],
)
def test_benchmarks_spread_recruits_over_the_areas_in_their_own_way(heading, header, lines):
    usual, other = model(areas=4), SettlingElsewhere(areas=4)
    rows = [f"{line} 1 {at + 1} {other.settling[at, 0]} 1" for at in range(4) for line in lines]
    section = "\n".join([f"RECRUITMENT_DIST{heading}", header, *rows, "", "MOVEMENT in"])
    stock = built_from(usual.text.replace("MOVEMENT in", section)).stock
    points = reference_points(stock).set_index("quantity").value
    assert abs(other.msy / usual.msy - 1) > 0.02 and other.benchmarks[2][0] < 2.9
    assert (points.msy, points.bmsy) == pytest.approx((other.msy, other.bmsy), rel=5e-3)


def test_quarters_that_are_called_years_are_a_caution_that_stays():
    def renumbered(match):
        return str(int(match[0]) - 1988)

    years = r"(?<![\d.])(199[89]|20[0-2]\d)(?=\s)"
    truth = model(step=0.25, areas=4)
    stock = built_from(re.sub(years, renumbered, truth.text)).stock
    assert (stock.cautions, stock.first_year) == (("steps-not-years",), 13)
    assert "lasts 3 months" in said(stock.notes) and "4 times the one shown" in said(stock.notes)
    assert list(history(stock).catch) == pytest.approx(truth.series("catch"), rel=1e-3)
    [run] = evaluate(stock, "catch-age", replicates=2, years=3).runs.values()
    assert np.isfinite(run.catch).all()
    assert "steps-not-years" in built_from(re.sub(years, renumbered, model().text)).stock.cautions


def test_a_history_that_is_longer_than_a_stock_keeps_loses_its_start(monkeypatch):
    monkeypatch.setattr("mse_core.importing.alike.MAX_HISTORY", 16)
    stock = built_from(model().text).stock
    assert stock.first_year == FIRST + 4 and "Earlier years are left out" in said(stock.notes)


def test_a_model_without_variation_in_recruitment_runs_and_is_warned_of():
    stock = built_from(model().text.replace("SR_sigmaR 0.4", "SR_sigmaR 0")).stock
    assert "future recruitment hardly varies" in said(stock.notes)
    for run in evaluate(stock, ["catch-age", "msy"], replicates=1, years=2).runs.values():
        assert (run.catch > 0).all()


def test_young_that_are_counted_are_no_weight_though_they_may_look_like_one():
    assert read(model(curve=7).text).assessments[0].spawning_unit
    by_age = model().text.replace("Spawn_month", "Maturity: 4 # options\nSpawn_month")
    assert read(by_age).assessments[0].spawning_unit


def test_the_benchmarks_of_a_survival_based_curve_are_said_to_differ():
    text = model(curve=7).text
    assert "only at a beta of 1, and this one has 1.3" in said(read(text).notes)
    assert "beta" not in said(read(text.replace("Beta 1.3", "Beta 1")).notes)


def test_an_unfished_stock_that_does_not_return_to_b0_is_said_not_to():
    percent = round(100 * model().benchmarks[0] / model().b0)
    assert percent == 90 and f"settles at {percent}% of that" in said(replayed().notes)
