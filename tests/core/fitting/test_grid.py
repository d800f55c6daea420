"""A grid's weights, pools and effects, against plain sums over its cells."""

import numpy as np
import pytest

import mse_core
from mse_core import AdviceWarning, InputError
from mse_core.advice.decision import decision_table
from mse_core.advice.rebuilding import Rebuilding
from mse_core.advice.trial import in_this_process
from mse_core.fitting.factorial import factor_option, make_design, parse_factor, refits
from mse_core.fitting.sets import scenario_sets
from tests.support.replayed import replayed

STOCK, RULE, BASE = "pop-us-2005", "constant-catch:catch=900", "Base:recruitment=curve"
FEW = {"replicates": 20, "years": 12}
FACTORS = {"steepness": {0.4: 1, 0.7: 3}, "depletion": {0.15: 2, 0.3: 1}}
# Each cell's settings, and how often it would be listed if weights were counts
COUNTS = {(0.4, 0.15): 2, (0.4, 0.3): 1, (0.7, 0.15): 6, (0.7, 0.3): 3}


def text(steepness, depletion):
    return f"{BASE},steepness={steepness},depletion={depletion}"


@pytest.fixture(scope="module")
def result():
    return mse_core.grid(STOCK, FACTORS, RULE, scenarios=BASE, **FEW)


@pytest.fixture(scope="module")
def sizes():
    """Each future's average stock size in each cell, from no grid at all."""
    runs = mse_core.evaluate(STOCK, RULE, scenarios=[text(*c) for c in COUNTS], **FEW).runs
    return {cell: runs[text(*cell), RULE].depletion.mean(axis=0) for cell in COUNTS}


def listed(sizes, keep=lambda _cell: True):
    return np.concatenate(
        [sizes[cell] for cell, n in COUNTS.items() if keep(cell) for _ in range(n)]
    )


def test_the_pool_and_its_levels_are_those_of_cells_repeated_by_weight(result, sizes):
    assert list(result.weights.values()) == pytest.approx([n / 12 for n in COUNTS.values()])
    table = result.summary("1-12").query("statistic == 'avg_depletion'").set_index("level")
    wanted = {"all": listed(sizes)}
    wanted |= {str(v): listed(sizes, lambda c, v=v: v in c) for v in (0.4, 0.7, 0.15, 0.3)}
    assert list(table.index) == list(wanted)
    for level, values in wanted.items():
        found = table.loc[level, ["mean", "median", "weight"]].tolist()
        assert found == pytest.approx([values.mean(), np.median(values), len(values) / 240])


def test_effects_are_the_gaps_between_levels_with_the_largest_first(result, sizes):
    def median(value):
        return np.median(listed(sizes, lambda cell: value in cell))

    swings = {"steepness": median(0.7) - median(0.4), "depletion": median(0.3) - median(0.15)}
    table = result.effects("1-12").query("statistic == 'avg_depletion'")
    assert list(table.factor) == sorted(swings, key=swings.get, reverse=True)
    assert min(swings.values()) > 0.01
    assert dict(zip(table.factor, table.swing, strict=True)) == pytest.approx(swings)


def test_robustness_scenarios_change_no_pooled_figure(result):
    harsh = FACTORS | {"recruitment-shift": {None: 1, -0.9: "robustness"}}
    other = mse_core.grid(STOCK, harsh, RULE, scenarios=BASE, robustness=text(0.5, 0.05), **FEW)
    table = other.summary("1-12")
    assert table.query("set == 'reference'").equals(result.summary("1-12"))
    assert other.effects("1-12").equals(result.effects("1-12"))
    apart = table.query("set == 'robustness' and statistic == 'avg_depletion'")
    assert len(apart) == 5 and not apart.weight.any()
    name = f"{text(0.4, 0.15)},recruitment-shift=-0.9"
    [alone] = mse_core.evaluate(STOCK, RULE, scenarios=name, **FEW).runs.values()
    assert apart.set_index("level").loc[name, "mean"] == pytest.approx(alone.depletion.mean())


def test_a_cell_that_cannot_be_fitted_is_reported_and_its_weight_shared(stock):
    with pytest.warns(AdviceWarning) as told:
        found = mse_core.grid(stock, "depletion=0.18/0.25/1.9@2", "index", replicates=2, years=3)
    said = " ".join(str(one.message) for one in told)
    assert "G03 (S1:depletion=1.9) could not be fitted" in said and "had 50% of the weight" in said
    assert found.weights == {"G01": 0.5, "G02": 0.5} and list(found.unfitted) == ["G03"]
    cells = found.cells().query("statistic == 'avg_catch'")
    assert list(cells.set) == ["reference", "reference", "unfitted"]
    assert list(cells["mean"].isna()) == [False, False, True]
    plain = mse_core.evaluate(stock, "index", scenarios="S1:depletion=0.25", replicates=2, years=3)
    assert found.runs["G02", "index"].catch == pytest.approx(next(iter(plain.runs.values())).catch)


def test_cells_that_differ_only_in_their_futures_share_a_fit(stock):
    factors = [parse_factor("steepness=0.5/0.6@2.5"), parse_factor("overage=none/0.1@robustness")]
    design = make_design(stock, factors, ["S1", "S2"])
    assert (len(design.cells), len(refits(stock, design))) == (8, 4)
    again = [parse_factor(factor_option(factor)) for factor in design.factors]
    assert make_design(stock, again) == design


@pytest.mark.parametrize(
    ("factors", "message"),
    [
        ([], "at least one factor"),
        ("steepness", "NAME=LEVEL/LEVEL"),
        ("steepnes=0.5/0.6", "Unknown scenario setting 'steepnes'"),
        ("steepness=0.5/0.50", "level 0.5 twice"),
        ("steepness=0.5/x", "must be a number"),
        ("overage=0.1/", "has an empty level"),
        ("steepness=0.5/7", "steepness is 7"),
        ("steepness=0.5@-1/0.6", "weight is -1"),
        ("steepness=0.5@heavy/0.6", "weight 'heavy'"),
        ("steepness=0.5@robustness", "must stay in the reference set"),
        (["steepness=0.5/0.6", "steepness=0.7"], "given twice"),
        ("scenario=Base/Other", "Unknown scenario 'Other'"),
        ({"steepness": np.linspace(0.3, 0.9, 37)}, "37 scenarios, and the most is 36"),
    ],
)
def test_bad_factors_are_named(factors, message):
    with pytest.raises(InputError, match=message):
        mse_core.grid(STOCK, factors, RULE, **FEW)


@pytest.mark.parametrize(
    ("text", "apart"), [("S2", ["G03", "G04"]), ("S1:overage=0.20", ["G02"]), ("G01", ["G01"])]
)
def test_what_is_set_apart_is_not_pooled_through_the_grid(stock, text, apart):
    sets = scenario_sets(stock, ["S1", "S2"], "overage=none/0.2", [text])
    assert [one.name for one in sets.robustness] == apart
    assert sorted([*sets.weights, *apart]) == ["G01", "G02", "G03", "G04"]


def test_steepness_is_said_to_be_idle_where_recruits_are_resampled():
    stock = mse_core.load_stock(STOCK)
    [note] = scenario_sets(stock, factors="steepness=0.4/0.7").notes
    assert "moves the reference points and not the stock" in note.text()
    assert not scenario_sets(stock, [BASE], "steepness=0.4/0.7").notes


def test_a_replay_takes_a_grid_but_no_natural_mortality():
    stock = replayed()
    sets = scenario_sets(stock, factors={"depletion": [0.2, 0.3]})
    assert [one.depletion for one in sets.reference] == pytest.approx([0.2, 0.3])
    assert not any(fit.scenario for fit in sets.grid.fits)
    with pytest.raises(InputError, match="natural_mortality cannot be changed"):
        scenario_sets(stock, factors={"natural_mortality": [0.1, 0.2]})


def test_weighted_advice_is_that_of_scenarios_repeated_by_weight():
    stock, simulate = mse_core.load_stock(STOCK), in_this_process(20, 1)
    low, high = scenario_sets(stock, factors={"depletion": [0.15, 0.35]}).reference
    thrice = (low, high, high.replace(name="b"), high.replace(name="c"))
    weighted = decision_table(stock, (low, high), simulate, [0, 2000], 6, weights=[1, 3])
    plain = decision_table(stock, thrice, simulate, [0, 2000], 6)
    for name, table in plain.probability.items():
        assert weighted.probability[name] == pytest.approx(table)
    assert weighted.median_catch == pytest.approx(plain.median_catch)
    assert weighted.status.cautious == plain.status.cautious == 0.25
    plans = [
        Rebuilding(stock, (low, high), simulate, stock.rebuilding, weights=(1, 3)),
        Rebuilding(stock, thrice, simulate, stock.rebuilding),
    ]
    ours, theirs = (plan.plan(stock.last_year + 20, 0.5) for plan in plans)
    assert ours.spr == theirs.spr and ours.chance == pytest.approx(theirs.chance)
    assert ours.catch == pytest.approx(theirs.catch)
    assert plans[0].clock().t_min == pytest.approx(plans[1].clock().t_min)


def test_the_commands_agree_with_plain_sums(command, sizes):
    asked = ["--stock", STOCK, "--replicates", 20, "--years", "1-12", "--jobs", 1]
    asked += ["--scenario", BASE]
    asked += ["--factor", "steepness=0.4/0.7@3", "--factor", "depletion=0.15@2/0.3"]
    rows, _ = command("grid", *asked, "--procedure", RULE)
    pooled = next(row for row in rows if row["statistic"] == "avg_depletion")
    assert float(pooled["mean"]) == pytest.approx(listed(sizes).mean())

    asked += ["--procedure", RULE, "--parameter", "catch", "--statistic", "avg_depletion"]
    asked += ["--target", listed(sizes).mean()]
    [tuned], _ = command("tune", *asked)
    assert float(tuned["value"]) == pytest.approx(900, abs=1)
    [again], told = command("tune", *asked, "--factor", "recruitment-shift=none/-0.9@robustness")
    assert again == tuned and told.count("Robustness, not pooled") == 4
