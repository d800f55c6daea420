"""The levers, the fleets' statistics, and every kind of procedure on the two-sex stock."""

import numpy as np
import pytest
from scipy.optimize import minimize

from mse_core import InputError, assess, check, evaluate, load_stock, rebuilding, reference_points
from mse_core.assessment.catch_at_age.fit import CatchAgeAssessment
from mse_core.assessment.observations import Observations, assumptions_of
from mse_core.assessment.surplus_production.fit import ProductionAssessment
from mse_core.formats.folder.save import write_stock
from mse_core.performance.objective import Objective
from mse_core.performance.tuning import Tuning
from mse_core.procedure.kinds import KINDS
from mse_core.procedure.levers import levers_of
from mse_core.procedure.procedure import parse_procedure
from tests.support import plain_production
from tests.support.processes import command


def first_year(stock, levers=""):
    """The statistics of one year, in which every setting meets the same stock."""
    found = evaluate(
        stock, f"constant-catch:catch=2000,{levers}", scenarios="D2", replicates=2, years=1
    )
    return found.summary().set_index("statistic")["mean"]


def test_what_each_lever_does_to_the_first_year(sablefish):
    usual = first_year(sablefish)
    assert usual.landings_trap == pytest.approx(2000 * 912.6 / (912.6 + 1194.9 + 121.5))
    assert usual.releases == pytest.approx(usual.filter(regex="^releases_").sum())
    assert usual.dead_releases_longline == pytest.approx(0.35 * usual.releases_longline)
    limits = [first_year(sablefish, f"size_limit={cm}").releases for cm in (0, 50, 55, 60)]
    assert limits[0] == 0 and limits[2] == usual.releases and (np.diff(limits) > 50).all()

    full = first_year(sablefish, "retention=full")
    assert full.releases == 0 and full.avg_catch == pytest.approx(2000)
    # Small fish now fill part of the quota, so fewer of either size are caught.
    assert 0 < full.sublegal_harvest_rate < usual.sublegal_harvest_rate
    assert full.legal_harvest_rate < usual.legal_harvest_rate

    cut = first_year(sablefish, "cut_trawl=0.5")
    assert cut.releases_trawl == pytest.approx(usual.releases_trawl / 2, rel=0.01)
    assert cut.releases_trap == pytest.approx(usual.releases_trap, rel=0.01)

    moved = first_year(sablefish, "share_trawl=0")
    assert moved.releases_trawl == 0 and moved.avg_catch == pytest.approx(2000)
    assert moved.landings_trap / moved.landings_longline == pytest.approx(912.6 / 1194.9)


def test_the_size_rates_are_catch_over_biomass(sablefish):
    (run,) = evaluate(sablefish, "index", scenarios="D2", replicates=2, years=5).runs.values()
    np.testing.assert_allclose(run.size_rates[:, 0], run.catch / run.exploitable_biomass)


@pytest.mark.parametrize(
    ("levers", "message"),
    [
        ("share_trap=0.7,share_trawl=0.4", "add up to 110%"),
        ("share_trap=0.3,share_trawl=0.3,share_longline=0.3", "add up to 90%"),
        ("cut_trawl=1.5", "cut_trawl is 1.5"),
        ("cut_seine=0.5", "Allowed: .*cut_trap"),
        ("retention=some", "size-limit, full"),
    ],
)
def test_impossible_levers(sablefish, levers, message):
    with pytest.raises(InputError, match=message):
        first_year(sablefish, levers)


def test_a_limit_that_no_fish_reaches_lands_nothing_and_stays_finite(sablefish):
    found = first_year(sablefish, "size_limit=300")
    assert found.avg_catch < 1 < found.releases and np.isfinite(found).all()


def test_a_stock_has_only_the_levers_that_mean_something(stock):
    assert not levers_of(load_stock("pacific-cod"))
    assert {lever.name[:6] for lever in levers_of(stock)} == {"share_"}
    (run,) = evaluate(
        stock, "index:share_trawl=0.5", scenarios="S1", replicates=2, years=2
    ).runs.values()
    np.testing.assert_allclose(run.landings[:, run.fleets.index("trawl")], run.limit / 2)
    for name, message in [("releases", "no size limit"), ("landings_seine", "Unknown fleet")]:
        with pytest.raises(InputError, match=message):
            Objective(statistic=name, first=1, last=2).score_runs({"S1": run}, ["S1"])


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_runs_with_its_defaults(sablefish, kind):
    runs = evaluate(sablefish, kind, scenarios=["D1", "D6"], replicates=2, years=4)
    summary = runs.summary()
    assert np.isfinite(summary["mean"]).all()
    assert not summary.query("statistic == 'failed_fits'")["mean"].any()
    assert all(run.limit.max() < 2500 for run in runs.runs.values())


@pytest.mark.parametrize("kind", ["production", "catch-age"])
def test_the_models_find_a_stock_of_about_the_papers_size(sablefish, kind):
    """Table 6 has 14,570 to 24,740 t of legal fish."""
    assert 14_570 / 1.5 < assess(sablefish, kind)["biomass"] < 24_740 * 1.5


def test_the_production_fit_to_two_surveys_is_the_minimum_of_a_plain_objective(sablefish):
    catch = np.sum([fleet.landings for fleet in sablefish.fleets.values()], axis=0)
    names = ("stratified_survey", "standardized_survey")
    surveys = [np.array(sablefish.indices[name].values, float)[27:] for name in names]

    def plain(x):
        b, r = np.exp(x[:-1]), x[-1] / 10
        expected = b + r * b * (1 - b / b[0]) - catch
        misses = [np.log(index / b[27:])[~np.isnan(index)] for index in surveys]
        squares = sum(((z - z.mean()) ** 2).sum() for z in misses) / 0.8
        squares += (np.log(b[1:] / expected[:-1]) ** 2).sum() / 0.2
        count = sum(map(len, misses)) + 50
        return count / 2 * np.log(squares / count) + (r - 0.11) ** 2 / (2 * 0.055**2), expected[-1]

    found = minimize(lambda x: plain(x)[0], np.r_[np.linspace(11.7, 10.3, 51), 1.1], tol=1e-7)
    assessment = ProductionAssessment(assumptions_of(sablefish), 0.055, 0.8)
    observations = Observations.of(sablefish)
    assert assessment(observations).biomass[0] == pytest.approx(plain(found.x)[1], rel=2e-3)
    value, _ = plain_production.objective(
        assessment.data(observations), np.r_[found.x[:-1], found.x[-1] / 10][:, None]
    )
    assert value[0] == pytest.approx(found.fun)


def test_the_catch_age_gradient_with_two_surveys(sablefish):
    assessment = CatchAgeAssessment(assumptions_of(sablefish))
    x = assessment.start(assessment.objective(Observations.of(sablefish))) + 0.2
    nudges = 1e-5 * np.eye(len(x))
    wide = assessment.objective(Observations.of(sablefish, len(x)))
    with np.errstate(all="ignore"):
        differences = (wide(x + nudges)[0] - wide(x - nudges)[0]) / 2e-5
        np.testing.assert_allclose(wide(x + 0 * nudges)[1][:, 0], differences, 1e-5, 1e-5)


def test_the_folder_keeps_all_of_it(sablefish, tmp_path):
    write_stock(sablefish, tmp_path)
    assert load_stock(tmp_path) == sablefish


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda s: {"size_limit": 0}, "need landings and a size_limit"),
        (lambda s: {"size_limit": 500}, "catches no age"),
        (lambda s: {"catch_timing": "start"}, "catch_timing of continuous"),
        (
            lambda s: {
                "fleets": s.fleets | {"trap": s.fleets["trap"].replace(release_mortality=None)}
            },
            "trap needs a release_mortality",
        ),
        (
            lambda s: {"scenarios": [s.scenarios[0].replace(weights={"ages": {"trawl": 1}})]},
            "weights.ages of D1 'trawl'",
        ),
        (
            lambda s: {"scenarios": [s.scenarios[0].replace(priors={"b": {"mean": 1, "sd": 1}})]},
            "Allowed: steepness",
        ),
        (lambda s: {"management": s.management.replace(other_surveys=["none"])}, "other_surveys"),
    ],
)
def test_a_stock_that_contradicts_itself_is_refused(sablefish, change, message):
    with pytest.raises(InputError, match=message):
        sablefish.replace(**change(sablefish))


def test_another_history_can_be_like_it(sablefish, tmp_path):
    """With other names for its fleet and survey, and a later start."""
    catch = np.sum([fleet.landings for fleet in sablefish.fleets.values()], axis=0)
    survey = sablefish.indices["stratified_survey"].values
    rows = zip(sablefish.years, catch.round(), survey, strict=True)
    lines = [f"{year},{landed},{index or ''}" for year, landed, index in rows if year > 1965]
    (tmp_path / "mine.csv").write_text("\n".join(["year,catch,survey", *lines]))
    write_stock(sablefish.replace(scenarios=sablefish.scenarios[4:5]), tmp_path / "like")
    done = command(tmp_path, "import", "mine.csv", "--like", "like", "--out", "mine")
    assert done.returncode == 0, done.stderr
    mine = load_stock(tmp_path / "mine")
    assert [(f.gear, f.release_mortality) for f in mine.fleets.values()] == [("trap", 0.16)]
    assert mine.indices["survey"].timing == 0.75
    (run,) = evaluate(mine, "index", replicates=2, years=2).runs.values()
    np.testing.assert_allclose(run.dead_releases, 0.16 * run.releases)
    assert run.releases.min() > 0


def test_a_rule_that_sees_the_truth_allows_for_the_levers(sablefish):
    """Without deviations, one SPR must leave the same stock in the end, however it is fished."""
    calm = sablefish.replace(scenarios=[sablefish.scenario("D2").replace(recruitment_sd=1e-9)])
    texts = ["constant-spr:spr=0.6", "constant-spr:spr=0.6,size_limit=65,share_trawl=0.3"]
    usual, other = evaluate(calm, texts, replicates=1, years=200).runs.values()
    assert other.depletion[-1] == pytest.approx(usual.depletion[-1], rel=0.01)
    assert other.catch[-1] < 0.7 * usual.catch[-1]


def test_agreed_catches_keep_a_fixed_catchs_levers(sablefish):
    plain, agreed = (
        rebuilding(sablefish, scenarios="D2", agreed=first, replicates=2).outlooks(
            ["constant-catch:catch=2000,size_limit=65"], 2030
        )[0]
        for first in ((), (2000,))
    )
    assert agreed.depletion == plain.depletion


def test_tuning_a_share_stays_within_what_the_others_leave(sablefish):
    procedure = parse_procedure(sablefish, "index:share_trap=0.6")
    assert Tuning(sablefish, procedure, "share_trawl").limits == pytest.approx((0, 0.4))


def test_a_timed_survey_needs_its_years_catch(sablefish, tmp_path):
    (tmp_path / "later.csv").write_text("year,catch,stratified_survey\n2016,1900,15\n2017,,11.5\n")
    with pytest.raises(InputError, match="catch of 2017 is missing"):
        check(sablefish, tmp_path / "later.csv", replicates=25)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("stock.toml", "size_limit = 55", "size_limit = 58", "D1 ends at .* condition --stock"),
        ("releases.csv", "trawl", "trawls", "releases.csv 'trawls'"),
    ],
)
def test_a_folder_that_was_edited_wrongly_is_refused(sablefish, tmp_path, file, old, new, message):
    write_stock(sablefish, tmp_path)
    assert len(reference_points(tmp_path)) == 35
    (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        evaluate(tmp_path, "index", replicates=1, years=1)
