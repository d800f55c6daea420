"""A replayed stock is the assessment's stock: against a plain simulation, and real files."""

import re

import numpy as np
import pytest

import mse_core
from mse_core import InputError, evaluate, history, reference_points
from mse_core.fitting.variant import parse_scenario
from mse_core.formats.files import read_files
from mse_core.formats.folder.load import load_stock
from mse_core.formats.folder.save import write_stock
from mse_core.importing.build import StockRequest, build_stock
from mse_core.importing.comparison import comparisons
from mse_core.operating.model import operating_model
from mse_core.procedure.kinds import KINDS
from mse_core.procedure.procedure import unavailable
from mse_core.stock.packed import unpack
from tests.core.operating.test_side_by_side import assert_each_runs_as_it_does_alone
from tests.support.needs import shared
from tests.support.replayed import built_from, replayed, said
from tests.support.ss3_report import END, LAST, model

pytestmark = pytest.mark.filterwarnings("ignore::mse_core.AdviceWarning")

LAYOUTS = [
    {},
    {"version": "3.24"},
    {"version": "3.30.07", "spawn_month": 5},
    {"curve": 2, "sexes": 1, "spawn_month": 7},
    {"curve": 5},
    {"curve": 7, "eggs": True, "female_share": 0.6},
    {"areas": 4, "mixing": 0},
    {"version": "3.24", "areas": 4, "seasons": 2},
    {"late": 0.2},
    {"late": 0.6, "mortality": 0.3},
    {"step": 0.25, "areas": 4},
    {"version": "3.24", "seasons": 4, "spawn_month": 7, "survey": False, "errors": False},
]


def points_of(stock, scenario="Base"):
    return reference_points(stock).query("scenario == @scenario").set_index("quantity").value


def without_chance(stock):
    base = stock.scenarios[0]
    base = base.replace(recruitment_sd=0, replay=base.replay.replace(size_sd=0))
    return stock.replace(scenarios=[base])


@pytest.mark.parametrize("options", LAYOUTS, ids=str)
def test_history_and_reference_points_are_those_of_the_simulated_stock(options):
    truth, stock = model(**options), replayed(**options)
    past, points = history(stock), points_of(stock)
    for column, name in (("spawning_biomass", "ssb"), ("recruits", "recruits"), ("catch", "catch")):
        assert list(past[column]) == pytest.approx(truth.series(name), rel=1e-3)
    assert points.b0 == pytest.approx(truth.b0, rel=1e-3)
    assert points.depletion == pytest.approx(truth.series("ssb")[-1] / truth.b0, rel=1e-3)
    # Where 3.24 does not print the benchmarks' F, the seasons' shares of it are the last years'.
    close = 0.03 if truth.seasons > 1 else 2e-3
    assert (points.msy, points.bmsy) == pytest.approx((truth.msy, truth.bmsy), rel=close)
    figures = comparisons(stock)["Base"].figures
    assert len(figures) == 9 and all(figure.met for figure in figures.values())
    assert bool(stock.spawning_unit) == truth.eggs


@pytest.mark.parametrize("options", LAYOUTS[2:6], ids=str)
def test_the_loop_follows_the_simulated_stock_year_by_year(options):
    """Spawning after some of the catch, recruits of that same year, and each form of curve."""
    truth, stock = model(**options), without_chance(replayed(**options))
    unfished, _, effort, *_ = truth.benchmarks
    numbers, spawning, catches = truth.records[LAST + 1]["numbers"][0].copy(), [], []
    numbers[..., 0] = 0
    for _ in range(LAST, END):
        recruits = lambda ssb: truth.expected(ssb, unfished)  # noqa: E731
        numbers, record = truth.one_year(numbers, LAST, effort, recruits)
        spawning.append(record["ssb"])
        catches.append(truth.total_catch(record, LAST))
    procedure = "catch-series:agreed=" + "/".join(map(str, catches))
    [run] = evaluate(stock, procedure, replicates=1, years=len(catches)).runs.values()
    assert run.spawning_biomass[:, 0] == pytest.approx(spawning, rel=2e-3)
    assert run.f_fmsy[:, 0] == pytest.approx(1, rel=5e-3)
    assert run.landings[-1].sum() == pytest.approx(
        truth.total_catch(record, LAST, landed=True), 2e-3
    )
    assert (run.landings + run.dead_releases).sum(axis=1) == pytest.approx(run.catch)


def test_the_assessments_doubt_about_present_size_is_in_the_futures():
    [run] = evaluate(replayed(), "no-fishing", replicates=200, years=1).runs.values()
    logs = np.log(run.spawning_biomass[0] / model().records[LAST + 1]["ssb"])
    assert (np.median(logs), logs.std()) == pytest.approx((0, 0.149), abs=0.006)
    assert "gives no uncertainty" in said(replayed(**LAYOUTS[-1]).notes)


def test_a_fleet_can_be_given_its_share_of_the_quota():
    procedure = "constant-catch:catch=900,share_line=0.7"
    [run] = evaluate(replayed(), procedure, replicates=2, years=3).runs.values()
    assert (run.landings + run.dead_releases)[-1, :, 0] == pytest.approx([270, 630])


def test_the_survey_is_the_files_or_is_said_to_be_simulated():
    real, made_up = replayed(), replayed(**LAYOUTS[-1])
    fit = operating_model(real, real.scenarios[0]).past_index("survey")[3:, 0]
    expected = [float(line.split()[6]) for line in model().text.splitlines() if " SURVEY 2" in line]
    assert np.log(fit / expected).std() < 1e-3
    assert made_up.cautions == ("simulated-past",) and "survey is simulated" in said(made_up.notes)


def test_several_files_are_several_scenarios_with_their_own_biology():
    other = model(mortality=0.15, curve=2)
    stock = built_from(model().text, other.text).stock
    assert [scenario.name for scenario in stock.scenarios] == ["Base", "run2"]
    assert points_of(stock, "run2").msy == pytest.approx(other.msy, rel=2e-3)
    own = history(stock).query("scenario == 'run2'")
    assert list(own.catch) == pytest.approx(other.series("catch"), rel=1e-3)
    variants = [parse_scenario(stock, f"Base:steepness={h}") for h in (0.5, 0.9)]
    assert_each_runs_as_it_does_alone(stock, [*stock.scenarios, *variants], "index")
    with pytest.raises(InputError, match="differ in their ages, sexes or unit"):
        built_from(model().text, model(**LAYOUTS[3]).text)


def test_files_with_other_fleets_and_first_years_are_made_alike():
    [first] = (reading := read_files([("a.sso", model().text.encode())])).assessments
    late = first.replace(
        file="b.sso",
        first_year=first.first_year + 4,
        numbers=unpack(first.numbers)[4:],
        past=first.past.pooled("Other").changed(lambda table: table[4:]),
        benchmarks=first.benchmarks.pooled("Other"),
        stated={},
    )
    stock = build_stock(StockRequest(reading=reading.replace(assessments=[first, late]))).stock
    assert (stock.first_year, list(stock.fleets)) == (late.first_year, ["all_fleets"])
    assert list(history(stock).catch) == pytest.approx(model().series("catch")[4:] * 2, rel=1e-3)
    assert points_of(stock, "b").msy == pytest.approx(model().msy, rel=2e-3)


def test_without_a_plus_group_the_oldest_fish_are_gone():
    [own] = (reading := read_files([("a.sso", model().text.encode())])).assessments
    own = own.replace(plus_group=False, virgin=None, stated={}, following=None)
    stock = build_stock(StockRequest(reading=reading.replace(assessments=[own]))).stock
    alive = 0.5 * np.exp(-np.cumsum([0, *model().m[0, :-1]]))
    assert points_of(stock).b0 == pytest.approx(5000 * alive @ model().fecundity(LAST), rel=1e-3)
    [run] = evaluate(without_chance(stock), "no-fishing", replicates=1, years=60).runs.values()
    assert run.depletion[-1, 0] == pytest.approx(1, rel=1e-3)


def test_another_curve_can_be_fitted_and_nothing_else_can_be_set():
    stock = built_from(model().text, recruitment_curve="hockey-stick").stock
    replay = stock.scenarios[0].replay
    assert (replay.curve, replay.curve_is_fitted, replay.stated.msy) == ("hockey-stick", True, None)
    with pytest.raises(InputError, match="replayed and not fitted, so natural_mortality"):
        built_from(model().text, natural_mortality=0.2)


def test_a_changed_belief_has_a_meaning_or_is_refused():
    stock = replayed(**LAYOUTS[2])
    base, lower, flatter = (
        operating_model(stock, parse_scenario(stock, text))
        for text in ("Base", "Base:depletion=0.15", "Base:steepness=0.4")
    )
    assert lower.depletion[-1] == pytest.approx(0.15, rel=1e-3) and base.depletion[-1] > 0.2
    assert lower.dead_catch == pytest.approx(base.dead_catch, rel=1e-3)
    assert lower.depletion[:10] == pytest.approx(base.depletion[:10], rel=1e-3)
    assert lower.fishing_mortality[-1] > 1.3 * base.fishing_mortality[-1]
    assert (flatter.depletion == base.depletion).all()
    assert flatter.reference_points.msy < 0.7 * base.reference_points.msy
    with pytest.raises(InputError, match="natural_mortality cannot be changed"):
        parse_scenario(stock, "Base:natural_mortality=0.1")
    with pytest.raises(InputError, match="could not have supplied its catches"):
        parse_scenario(stock, "Base:depletion=0.01")


def test_the_folder_gives_the_same_stock_and_notices_an_edit(tmp_path):
    write_stock(replayed(), tmp_path)
    assert load_stock(tmp_path) == replayed()
    text = (file := tmp_path / "stock.toml").read_text()
    file.write_text(text.replace("\nnatural_mortality = 0.", "\nnatural_mortality = 0.1", 1))
    assert "data-changed" in load_stock(tmp_path).cautions
    file.write_text(text.replace("{file}", "{file.__class__}"))
    with pytest.raises(InputError, match="braces in a note"):
        load_stock(tmp_path)


@pytest.mark.parametrize("field", ["b0", "steepness", "depletion", "r0", "curve_b0", "size_sd"])
def test_an_edit_to_a_replayed_scenario_is_noticed(field, tmp_path):
    write_stock(replayed(), tmp_path)
    text = (file := tmp_path / "stock.toml").read_text()
    edited = re.sub(rf"(\n{field} = )(\S+)", lambda m: f"{m[1]}{0.99 * float(m[2])}", text, count=1)
    file.write_text(edited)
    assert load_stock(tmp_path).cautions == ("replay-edited",)
    file.write_text(text.replace("As assessed", "Ours"))
    assert load_stock(tmp_path).cautions == ()


def test_the_commands(command, tmp_path):
    (report := tmp_path / "Report.sso").write_text(model(**LAYOUTS[5]).text)
    rows, told = command("import", report, "--out", folder := tmp_path / "stock")
    values = {row["quantity"]: float(row["value"]) for row in rows}
    assert values["ours:Base:msy"] == pytest.approx(values["theirs:Base:msy"], rel=1e-3)
    assert "MSY, as dead catch" in told and "MISSED" not in told
    rows, told = command("history", "--stock", folder)
    assert ",".join(rows[0]) == "scenario,year,spawning_biomass,recruits,catch,f"
    assert "is in units of spawning output, and catch in t" in told
    assert "is never fitted" in command("condition", "--stock", folder, status=2)[1]
    for extra in (["--posterior"], ["--like", "rock-sole"]):
        told = command("import", report, "--out", tmp_path / "other", *extra, status=2)[1]
        assert "takes no other settings" in told and not (tmp_path / "other").exists()


# From each report: virgin and last spawning output, MSY, its spawning output, and the last catch
SAMPLES = {
    "ss3/simple_small-*": (54773.8, 9552.99, 4962.01, 13787.7, 4024.62),
    "ss3/lingcod-north-*": (37974, 21257.7, 3408.94, 10253.9, 722.736),
    "ss3/herring-*": (1279310, 779999, 134161, 317951, 97366),
    "ss3/nhke-*": (1242610, 270618, 125661, 284819, 87565.7),
}
# The first and last spawning biomass, and the last catch
WITHOUT_CURVES = {
    "sam/nscod/fit.expected.Rdata": (151881.1, 123421.9, 45918.62),
    "flr/ple4.RData": (342223.2, 913289.6, 124921.9),
}


@pytest.fixture(scope="module", params=[*SAMPLES, *WITHOUT_CURVES])
def sample(request):
    return request.param, mse_core.import_stock(*shared(f"samples/{request.param}"))


def test_a_real_assessment_is_met_within_the_tolerances(sample):
    name, stock = sample
    figures, past = comparisons(stock)["Base"].figures, history(stock).query("scenario == 'Base'")
    assert all(figure.met for figure in figures.values()), figures
    assert len(stock.model_dump_json()) < 100_000
    if name in WITHOUT_CURVES:
        found = past.spawning_biomass.iloc[0], past.spawning_biomass.iloc[-1], past.catch.iloc[-1]
        assert found == pytest.approx(WITHOUT_CURVES[name], rel=0.01)
        return
    (b0, last, msy, bmsy, catch), points = SAMPLES[name], points_of(stock)
    found = points.b0, points.depletion, past.spawning_biomass.iloc[-1], past.catch.iloc[-1]
    assert found == pytest.approx((b0, last / b0, last, catch), rel=0.01)
    assert (points.msy, points.bmsy) == pytest.approx((msy, bmsy), rel=0.03)
    assert {"spawning_biomass", "recruits", "catch", "forecast"} < figures.keys()


def test_every_kind_runs_on_a_real_assessment_and_its_model_knows_the_stocks_size(sample):
    file, stock = sample
    for name, kind in KINDS.items():
        if unavailable(stock, kind):
            continue
        # Without lengths it has no default.
        text = "ices-chr:harvest_rate=0.1" if name == "ices-chr" else name
        [run] = evaluate(stock, text, scenarios="Base", replicates=4, years=12).runs.values()
        assert np.isfinite(run.catch).all(), name
        # No Schaefer stock that began unfished in 1963 could have given the cod's catches.
        unsuited = "nscod" in file and name in ("production", "iccat-albacore")
        assert any("model" in doubt.template for doubt in run.doubts) == unsuited, name
        if name == "msy":
            # On the hake it starts at 154% of the spawners, and on the others within 25%.
            assert ("simulated assessment starts at 15" in said(run.doubts)) == ("nhke" in file)
        if name in ("us-pacific", "ices-msy"):
            # It reads lingcod at 79% of unfished and cod at 21%, for the files' 58% and 4%.
            misread = name == "us-pacific" and ("lingcod" in file or "nscod" in file)
            assert ("puts the stock at" in said(run.doubts)) == misread
        if name == "production":
            # It takes the first year for unfished, which none of them was.
            assert ("% of unfished, where" in said(run.doubts)) != unsuited
        if kind.indicator.fits_model and not unsuited:
            shares = np.median(run.estimated_biomass / run.exploitable_biomass, axis=1)
            assert 0.5 < shares[-1] < 2 and (run.reason == 7).mean() < 0.1, name


def test_a_rule_cannot_look_back_before_the_full_assessment_starts():
    stock = replayed()
    stock = stock.replace(defaults=stock.defaults | {"prior.first_year": 2005})
    with pytest.raises(InputError, match="2005"):
        evaluate(stock, "historical:rate_from=2002", replicates=1, years=1)
    for text in ("historical:rate_from=2002,assessment=perfect", "historical:rate_from=2005"):
        [run] = evaluate(stock, text, replicates=1, years=1).runs.values()
        assert run.catch[0, 0] > 0 and run.reason[0, 0] != 7
