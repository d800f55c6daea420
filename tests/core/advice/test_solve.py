"""The search for the SPR that rebuilds in time, and the table of delays that stands in for it."""

import numpy as np
import pytest

from mse_core import rebuilding
from mse_core.advice.delay import delays, ladder


def test_the_clock_starts_at_the_declaration_and_the_plan_after_the_history():
    analysis = rebuilding("pop-us-2005", replicates=25)
    assert (analysis.clock().declared, analysis.first_year) == (2000, 2007)


@pytest.mark.parametrize(("by", "probability"), [(2026, 0.5), (2042, 0.7), (2048, 0.7)])
def test_the_solved_rate_only_just_meets_the_goal(by, probability):
    analysis = rebuilding("pop-us-2005")
    found = analysis.solve(by, probability)
    met, harder = analysis.outlooks([f"constant-spr:spr={s}" for s in (found, found - 0.001)], by)
    assert harder.probability(by) < probability <= met.probability(by)


def test_delay_agrees_with_the_solve_and_buys_catch():
    analysis = rebuilding("pop-us-2005", replicates=250)
    found = {d.by: d for d in delays(analysis.outlooks(ladder(analysis.terms), 2036), 0.5)}
    plan = analysis.plan(2030, 0.5)
    assert found[2030].spr == pytest.approx(plan.spr, abs=0.004)
    assert found[2030].first_catch == pytest.approx(plan.first_catch, rel=0.02)
    assert found[2030].gain == found[2030].first_catch - found[2029].first_catch > 0
    (unfished,) = analysis.outlooks(["no-fishing"], 2036)
    assert min(found) == np.ceil(unfished.t_target)
