"""Both readings of the release mortalities: the switch, and the command line's note."""

import re
import warnings

import numpy as np
import pytest

from mse_core import AdviceWarning, InputError, decision_table, evaluate, rebuilding
from mse_core.advice.release_readings import both_readings, depends_on_reading, without_levers
from mse_core.fitting.variant import parse_scenario
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.future import Future
from mse_core.operating.model import operating_model
from mse_core.procedure.procedure import parse_procedure
from tests.support.processes import command

pytestmark = pytest.mark.filterwarnings("ignore:.*how many released fish die")

RATES = "D2:release-rates=1"


def medians(stock, scenario, procedure, **options):
    found = evaluate(stock, procedure, scenarios=scenario, replicates=25, **options)
    return found.summary().groupby("statistic")["median"].last()


@pytest.mark.parametrize("levers", ["", "size_limit=60,cut_trap=0.5"])
def test_the_switch_gives_the_shares_of_appendix_d7(sablefish, levers):
    for scenario, deaths in (
        ("D2", [0.16, 0.35, 1.6]),
        ("D2:release-rates=0", [0.16, 0.35, 1.6]),
        (RATES, [0.15, 0.3, 0.8]),
    ):
        found = medians(sablefish, scenario, f"index:{levers}", years=1)
        shares = [found[f"dead_releases_{f}"] / found[f"releases_{f}"] for f in sablefish.fleets]
        assert shares == pytest.approx(deaths, abs=0.005)


def test_the_future_is_that_of_a_stock_that_states_the_shares(sablefish):
    fleets = {
        name: fleet.replace(release_mortality=1 - np.exp(-fleet.release_mortality))
        for name, fleet in sablefish.fleets.items()
    }
    stated = Dynamics.of(sablefish.replace(fleets=fleets), sablefish.scenario("D2"))
    usual, switched = (
        Future(
            operating_model(sablefish, parse_scenario(sablefish, text)), RandomStreams(1, range(2))
        )
        for text in ("D2", RATES)
    )
    np.testing.assert_array_equal(switched.numbers, usual.numbers)
    limit = np.full(2, 2000.0)
    wanted = stated.fish(usual.numbers, stated.fleets.shares * limit).survival
    np.testing.assert_allclose(switched.fished(limit).survival, wanted)
    assert (usual.fished(limit).survival - wanted).min() < -0.01


def test_with_full_retention_the_reading_changes_nothing(sablefish):
    usual, switched = (
        medians(sablefish, s, "index:retention=full", years=5) for s in ("D2", RATES)
    )
    assert switched.to_dict() == pytest.approx(usual.to_dict(), nan_ok=True)


def test_the_switch_is_refused_where_it_means_nothing(sablefish, stock):
    with pytest.raises(InputError, match="releases no fish"):
        parse_scenario(stock, "S1:release-rates=1")
    with pytest.raises(InputError, match="whole number"):
        parse_scenario(sablefish, "D2:release-rates=0.5")


def test_what_is_compared(sablefish):
    changed = parse_procedure(sablefish, "index:lambda2=50,retention=full,share_trawl=0.2")
    assert without_levers(changed) == parse_procedure(sablefish, "index:lambda2=50")
    assert depends_on_reading(sablefish, changed)
    assert not depends_on_reading(sablefish, without_levers(changed))
    both = both_readings([parse_scenario(sablefish, f"{RATES},overage=0.1")])
    assert [s.stresses for (s,) in both] == [{"overage": 0.1}, {"overage": 0.1, "release-rates": 1}]


@pytest.mark.parametrize(("scenario", "said"), [("D2", "here the stock"), (RATES, "here 80%")])
def test_run_notes_the_gain_under_both_readings(sablefish, tmp_path, scenario, said):
    full, options = "index:retention=full", ["--replicates", 25, "--years", "21-40", "--jobs", 1]
    asked = ["--stock", sablefish.name, "--scenario", scenario, "--procedure", full]
    ran = command(tmp_path, "run", *asked, *options)
    assert f"Trawl: {said}" in ran.stderr
    noted = re.search(r"avg_depletion (\S+) by default, (\S+) with release-rates=1", ran.stderr)
    wanted = [
        (medians(sablefish, s, full) - medians(sablefish, s, "index")).avg_depletion
        for s in ("D2", RATES)
    ]
    assert list(map(float, noted.groups())) == pytest.approx(wanted, rel=0.005)
    assert "index\n" not in ran.stdout and ",index," not in ran.stdout


def test_scripts_are_warned_when_a_lever_meets_only_one_reading(sablefish):
    full, few = "index:retention=full", {"replicates": 2}
    with pytest.warns(AdviceWarning, match=r"Trawl kills 1\.6 .* 80% .* the first reading"):
        evaluate(sablefish, full, scenarios="D2", years=1, **few)
    with pytest.warns(AdviceWarning, match="the second reading"):
        decision_table(sablefish, [0], 1, procedures=full, scenarios=RATES, **few)
    with pytest.warns(AdviceWarning, match="the first reading"):
        rebuilding(sablefish, scenarios="D2", **few).outlooks([full], 2020)
    with warnings.catch_warnings(action="error"):
        evaluate(sablefish, full, scenarios=["D2", RATES], years=1, **few)
        evaluate(sablefish, "index", scenarios="D2", years=1, **few)


@pytest.mark.parametrize(
    "asked", ["rebuild --by 2030", "decision-table --catch 0:100:100 --horizon 1"]
)
def test_the_advice_commands_name_their_reading(sablefish, tmp_path, asked):
    options = f"--scenario {RATES} --procedure index:retention=full --replicates 2 --jobs 1"
    ran = command(tmp_path, *f"{asked} --stock {sablefish.name} {options}".split())
    assert "This is the second reading" in ran.stderr
