import numpy as np
import pytest

from mse_app.figures.parts.results import Entry, Pool, Results
from mse_app.figures.parts.style import style_of
from mse_app.tables.card import outcome_card
from mse_app.tables.verdicts import verdict_table
from mse_app.wording import chance_text
from mse_core import evaluate
from mse_core.performance.funnel import run_funnel
from mse_core.performance.objective import Objective
from mse_core.performance.period import Period
from mse_core.procedure.procedure import parse_procedure

LATER = Period(21, 40)


def results_of(stock, names, levels):
    texts = [f"index:lambda2={level}" for level in levels]
    runs = evaluate(stock, texts, scenarios=names, replicates=25).runs
    entries = [Entry(t, t, parse_procedure(stock, t), style_of(i)) for i, t in enumerate(texts)]
    by_entry = {text: {name: runs[name, text] for name in names} for text in texts}
    return Results(stock, tuple(map(stock.scenario, names)), tuple(entries), by_entry, 25)


@pytest.fixture(scope="module")
def three(stock):
    return results_of(stock, ["S1", "S4"], (100, 120, 260))


def test_each_figure_has_its_change_and_its_worst_scenario(three):
    gentle, _middle, hard = three.entries
    card = outcome_card(three, hard, gentle, Pool(three.scenarios, {"S1": 1, "S4": 2}), LATER, [])

    def median(entry, series, rows, names=("S1", "S4", "S4")):
        return np.median([getattr(three.runs[entry.id][n], series)[rows].mean(0) for n in names])

    early, later, size, risk = card.tiles
    for tile, rows in ((early, slice(5)), (later, slice(20, 40))):
        now, before = (round(median(entry, "catch", rows)) for entry in (hard, gentle))
        assert (tile.value.split()[0], tile.change, tile.gain) == (
            f"{now:,}",
            f"▲ {now - before:,}",
            1,
        )
        assert tile.worst.split()[:2] == ["S1:", f"{median(hard, 'catch', rows, ['S1']):,.0f}"]
    now, before = (round(100 * median(e, "depletion", slice(20, 40))) for e in (hard, gentle))
    assert (size.value, size.change, size.gain) == (f"{now}%", f"▼ {before - now} points", -1)
    run = three.runs[hard.id]["S1"]
    share = (run.spawning_biomass < 0.4 * run.bmsy).any(axis=0).mean()
    assert (risk.value, risk.worst) == (chance_text(share / 3), f"S1: {chance_text(share, 25)}")


def test_a_stock_that_is_critical_today_is_judged_on_later_years(sablefish):
    results = results_of(sablefish, ["D4"], [25])
    card = outcome_card(results, *results.entries, None, results.each[0], LATER, [])
    risk = card.tiles[3]
    assert (risk.label, risk.value, risk.unit) == (
        "Critical in 2036–2055",
        "0 in 25",
        "(it is today)",
    )


@pytest.mark.parametrize(
    ("chance", "text"),
    [
        (0, "under 1 in 100"),
        (0.125, "1 in 8"),
        (0.25, "1 in 4"),
        (0.72, "7 in 10"),
        (1, "over 9 in 10"),
    ],
)
def test_chances_are_said_as_people_say_them(chance, text):
    assert chance_text(chance) == text


def test_a_rule_that_meets_every_threshold_is_never_crossed(three):
    years = {"first": 21, "last": 40}
    safe = Objective(statistic="p_cons", threshold=0.9, weights={"S1": 1}, **years)
    steps = [
        (o, {name: o.score_runs(runs, ["S1", "S4"]) for name, runs in three.runs.items()})
        for o in (safe, Objective(statistic="avg_catch", **years))
    ]
    rows = verdict_table(three, run_funnel(steps)).rows
    assert [(row[0].text[-3:], row[1].text) for row in rows] == [
        ("120", "★ Best"),
        ("100", "✓ Runner-up"),
        ("260", "✗ Falls short"),
    ]
    assert not any("✗" in cell.text or cell.tone == "missed" for cell in rows[1])
    assert not any(sign in cell.text for row in rows for cell in row for sign in "±≈")
