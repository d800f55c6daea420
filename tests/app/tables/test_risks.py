"""No table hides a scenario's risk, names a winner early, or prints an impossible interval."""

import csv
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mse_app.export.spreadsheets import as_csv
from mse_app.figures.parts.results import Entry, Results
from mse_app.figures.parts.style import SERIES
from mse_app.rule_words import reason_text
from mse_app.tables.deciding import funnel_outcome, funnel_table, scorecard
from mse_app.tables.table import Table, score_cell
from mse_app.wording import quantity
from mse_core import evaluate
from mse_core.performance.funnel import run_funnel
from mse_core.performance.objective import starting_objectives
from mse_core.performance.period import Period
from mse_core.performance.score import SHARE, pooled
from mse_core.performance.statistics import STATISTICS
from mse_core.procedure.limits import Reason
from mse_core.procedure.procedure import parse_procedure

GENTLE, HARD = "index:lambda2=120", "index:lambda2=240"
LATE = Period(21, 40)


@pytest.fixture(scope="module")
def results(stock):
    runs = evaluate(stock, [HARD, GENTLE], replicates=50).runs
    entries = tuple(Entry(t, t, parse_procedure(stock, t), SERIES[0]) for t in (HARD, GENTLE))
    by_entry = {e.id: {s.name: runs[s.name, e.id] for s in stock.scenarios} for e in entries}
    return Results(stock, stock.scenarios, entries, by_entry, replicates=50)


def years_above(results, text):
    """[scenario, future], in percent"""
    return np.array([100 * (r.depletion[20:] > 0.2).mean(0) for r in results.runs[text].values()])


def funnel_of(results):
    names = [scenario.name for scenario in results.scenarios]
    return run_funnel(
        [
            (objective, {t: objective.score_runs(runs, names) for t, runs in results.runs.items()})
            for objective in starting_objectives(results.stock)
        ]
    )


def card(results, *names):
    weights = {scenario.name: 1 for scenario in results.scenarios}
    return scorecard(results, [STATISTICS[name] for name in names], LATE, weights).table


def test_a_pooled_risk_is_a_mean_with_its_worst_scenario_beside_it(results):
    shares = years_above(results, HARD)
    assert np.median(shares) == 100 and shares[0].mean() < 40
    table = card(results, "p_cons")
    cell = table.rows[0][1]
    assert "mean" in table.header[1] and cell.value == pytest.approx(shares.mean())
    assert cell.note == f"worst: S1 {shares[0].mean():.3g}%"
    assert cell.note in as_csv(table).decode()


def test_the_papers_objective_keeps_its_median_and_says_so(results):
    shares, table = years_above(results, HARD)[0], funnel_table(results, funnel_of(results))
    cell = table.rows[1][1]
    assert "median" in table.header[1] and cell.value == pytest.approx(np.median(shares))
    assert f"mean\N{NO-BREAK SPACE}{shares.mean():.3g}%" in cell.note


def test_the_released_statistic_keeps_both_its_mean_and_its_median(stock, results):
    summary = evaluate(stock, HARD, scenarios="S1", replicates=50).summary("21-40")
    row, shares = summary.set_index("statistic").loc["p_cons"], years_above(results, HARD)[0] / 100
    assert (row["mean"], row["median"]) == pytest.approx((shares.mean(), np.median(shares)))


@pytest.mark.parametrize("unfinished", [{"replicates": 100}, {"previews": 1}])
def test_nothing_is_ranked_while_results_are_provisional(results, unfinished):
    assert GENTLE in funnel_outcome(results, funnel_of(results))[0]
    assert "★" in as_csv(card(results, "p_cons")).decode()

    early = replace(results, **unfinished)
    headline, sentence = funnel_outcome(early, funnel_of(early))
    assert "index" not in headline + sentence and sentence.startswith("Provisional")
    for table in (funnel_table(early, funnel_of(early)), card(early, "p_cons", "avg_depletion")):
        assert [row[0].text for row in table.rows] == [HARD, GENTLE]
        assert not re.search("[★✓✗≈]|best|go on", as_csv(table).decode())
        assert not any(cell.tone or cell.shade for row in table.rows for cell in row)


@given(st.lists(st.sampled_from([0, 0, 0.05, 0.5, 0.95, 1, 1]), min_size=20), st.booleans())
def test_an_interval_on_a_percentage_stays_within_0_and_100(shares, mean):
    cell = score_cell(pooled(np.array([shares]), [1], mean=mean, limits=SHARE), "%")
    value, *ends = map(float, re.findall(r"-?[\d.]+", cell.text))
    if "±" in cell.text:
        ends = [value - ends[0], value + ends[0]]
    _header, row = csv.reader(as_csv(Table(["risk"], [[cell]])).decode("utf-8-sig").splitlines())
    assert all(0 <= figure <= 100 for figure in (value, *ends, *map(float, row)))
    assert float(row[1]) <= float(row[0]) + 1e-6 and float(row[0]) <= float(row[2]) + 1e-6


def test_a_quota_that_has_shrunk_to_next_to_nothing_is_a_closure_on_screen(stock):
    # With the survey always under i_low, the limit halves every year.
    text = "index:lambda1=0.5,i_low=500,i_high=600,max_change=none"
    [run] = evaluate(stock, text, scenarios="S1", replicates=1, years=20).runs.values()
    assert run.limit[:, 0] == pytest.approx(stock.last_catch * 0.5 ** np.arange(1, 21))
    closed = {s.label: s(run, Period(1, 20))[0] for s in STATISTICS.values()}
    # Past catches averaged some 4,000 t, and 4,530 t is under 1% of that after seven halvings.
    assert closed["Years closed"] == 14
    assert STATISTICS["closed_years"](run, Period(1, 20))[0] == 0
    assert "closure" in reason_text(stock, Reason.RULE, 3, 3)
    assert "closure" not in reason_text(stock, Reason.RULE, 300, 300)


def test_a_quota_stays_apart_from_a_unit_that_starts_with_a_number(stock):
    assert quantity(stock.replace(unit="1000 lbs"), 635, "stock").split() == [
        "635",
        "×",
        "1000",
        "lbs",
    ]
