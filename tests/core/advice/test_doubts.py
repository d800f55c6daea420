"""Advice that rests on a prior, or on recruits that ignore spawners, never comes unmarked."""

import warnings

import numpy as np
import pytest

from mse_app.compute.jobs.simulation import Simulation
from mse_app.compute.jobs.today import Deciding
from mse_core import AdviceWarning, assess, decision_table, evaluate, load_stock, rebuilding
from mse_core.fitting.variant import parse_scenario
from mse_core.formats.folder.save import write_stock
from mse_core.importing.build import StockRequest, build_stock
from mse_core.operating.model import operating_model
from tests.support.needs import shared
from tests.support.own_files import read_own, read_paths, said
from tests.support.processes import command

PERCH, TOO_MUCH = "pop-us-2005", "constant-catch:catch=3000"


def heard(call):
    """What a call gives, and its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = call()
    return found, "\n".join(str(w.message) for w in caught if w.category is AdviceWarning)


@pytest.fixture(scope="module")
def cobia():
    return build_stock(StockRequest(reading=read_paths(shared("samples/tables/Cobia.csv"))))


def test_cobia_has_no_known_size_and_no_model_among_its_starting_procedures(cobia):
    assert cobia.stock.cautions == ("size-undetermined",) and not cobia.diagnostics.size_determined
    assert {text.partition(":")[0] for text in cobia.stock.procedures} == {"index"}
    assert "Left out of the starting procedures: Production model. On" in said(cobia.notes)


@pytest.mark.parametrize("kind", ["catch-age", "production"])
def test_a_model_that_is_far_off_says_so_with_both_sizes(cobia, kind):
    results, run_warnings = heard(lambda: evaluate(cobia.stock, kind, replicates=2, years=1))
    true = np.median([run.exploitable_biomass[0] for run in results.runs.values()])
    found, assess_warnings = heard(lambda: assess(cobia.stock, kind))
    assert true == pytest.approx(8028, rel=0.05) and found["biomass"] > 5 * true
    for words in (run_warnings, assess_warnings):
        assert "comes from a prior guess" in words
        assert f"at {round(found['biomass'], -1):.0f} " in words
        assert "where the scenarios have 8028" in words


def test_doubts_travel_with_a_workers_results(cobia):
    asked = {"stock": cobia.stock, "procedure": "production"}
    futures = {"scenarios": cobia.stock.scenarios[:1], "years": 1, "seed": 1, "replicates": 25}
    simulation, deciding = Simulation.parse(asked | futures), Deciding.parse(asked)
    parts = {
        key: part
        for job in (simulation, deciding)
        for key, part in zip(job.keys, job.compute(lambda: None), strict=True)
    }
    for found in (simulation.runs(parts)["Base"], deciding.today(parts)):
        assert "prior guess" in said(found.doubts) and "have 8028" in said(found.doubts)


def test_the_assess_command_warns_of_cobias_model(cobia, tmp_path):
    write_stock(cobia.stock, tmp_path / "cobia")
    done = command(tmp_path, "assess", "--stock", "cobia", "--procedure", "catch-age")
    assert "prior guess" in done.stderr and "over twofold apart" in done.stderr
    assert "Warning" not in done.stdout and "catch_limit" in done.stdout


@pytest.mark.filterwarnings("ignore::mse_core.AdviceWarning")
def test_an_imported_stock_keeps_its_limit_on_change_in_every_year(cobia):
    def largest_rise(text, years):
        found = evaluate(cobia.stock, text, scenarios="Base", replicates=5, years=years)
        run = found.runs["Base", text]
        return (run.limit[1:] / run.limit[:-1]).max()

    assert largest_rise("production", 12) == pytest.approx(1.25)
    assert largest_rise("production:max_change_years=5", 6) > 3


def test_borrowed_procedures_say_where_their_limit_ends_and_which_cannot_run():
    reading = read_own("fishery.csv")
    built = build_stock(StockRequest(reading=reading, like="sablefish-2006"))
    words = said(note for note in built.notes if note.warning)
    assert "yearly change ends after 5 years" in words
    assert "cannot run on these data: catch-age" in words
    assert not any(text.startswith("catch-age") for text in built.stock.procedures)


@pytest.mark.parametrize("kind", ["index", "production", "catch-age"])
def test_the_papers_own_assessments_raise_no_doubt(stock, kind):
    assert heard(lambda: assess(stock, kind))[1] == ""


def test_hamels_recruits_are_kept_but_marked_and_can_taper():
    def catch(scenario):
        results, words = heard(
            lambda: evaluate(PERCH, TOO_MUCH, scenarios=scenario, replicates=25, years=50)
        )
        return np.median(results.runs[scenario, TOO_MUCH].catch[34:].mean(axis=0)), words

    kept, words = catch("Base")
    assert kept == pytest.approx(1174, rel=0.1)
    assert "100% of futures" in words and "Base:recruit-taper=1" in words
    tapered, words = catch("Base:recruit-taper=1")
    assert tapered < 1 and words == ""


def test_the_taper_is_a_hockey_stick_at_the_record_low():
    stock = load_stock(PERCH)
    low = min(stock.scenarios[0].record.spawning)
    recruitment = operating_model(stock, parse_scenario(stock, "Base:recruit-taper=1")).recruitment
    spawners = low * np.array([0, 0.25, 1, 3])
    assert recruitment.tapered(np.full(4, 8.0), spawners) == pytest.approx([0, 2, 8, 8])


def test_above_the_record_low_the_taper_changes_nothing_and_nothing_is_said():
    both = ["Base", "Base:recruit-taper=1"]
    results, words = heard(lambda: evaluate(PERCH, "no-fishing", scenarios=both, replicates=5))
    plain, tapered = results.runs.values()
    np.testing.assert_array_equal(plain.spawning_biomass, tapered.spawning_biomass)
    assert words == ""


def test_decision_tables_and_rebuilding_plans_warn_too():
    _table, words = heard(lambda: decision_table(PERCH, [0, 3000], replicates=25))
    assert "a catch of 3000: Too hopeful" in words and "a catch of 0" not in words
    analysis = rebuilding(PERCH, replicates=25)
    assert "Too hopeful" in heard(lambda: analysis.outlooks([TOO_MUCH], 2030))[1]
    # The solve tries harder fishing on its way, which is no part of the answer.
    assert heard(lambda: analysis.plan(2026, 0.6))[1] == ""


@pytest.mark.slow
def test_the_run_command_warns_of_unfounded_recruits(tmp_path):
    arguments = ("--stock", PERCH, "--procedure", TOO_MUCH, "--years", "35-50", "--replicates", 5)
    assert "Too hopeful" in command(tmp_path, "run", *arguments, "--jobs", 1).stderr


def test_a_pooled_decision_table_names_its_worst_scenario(stock):
    def chance(scenarios):
        table, words = heard(
            lambda: decision_table(stock, [4000], 10, scenarios=scenarios, replicates=25)
        )
        return table.query("criterion == 'B>0.2B0'")["probability"].to_numpy(), words

    (pooled, words), (alone, _words) = chance(["S1", "S4"]), chance("S1")
    year = (pooled - alone).argmax()
    assert f"is {pooled[year]:.3g} over all scenarios, but {alone[year]:.3g} in the worst" in words
