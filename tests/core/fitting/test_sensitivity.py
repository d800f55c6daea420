"""A long history's derivatives come by the chain rule. They must equal those of whole replays."""

from dataclasses import replace

import numpy as np
import pytest

from mse_core import load_stock
from mse_core.fitting.problem import HistoryProblem
from mse_core.numerics.least_squares import slopes

EARLIER = 110


def lengthened(name, recruitment_age):
    """The stock, with an earlier century in which a little was caught and nothing observed."""
    stock = load_stock(name)

    def padded(series, **fills):
        given = {field: getattr(series, field) for field in fills}
        return series.replace(**{f: (fills[f],) * EARLIER + v for f, v in given.items() if v})

    return stock.replace(
        biology=stock.biology.replace(recruitment_age=recruitment_age),
        ages=stock.ages if recruitment_age == 1 else {},
        first_year=stock.first_year - EARLIER,
        fleets={n: padded(f, landings=20.0, releases=None) for n, f in stock.fleets.items()},
        indices={n: padded(i, values=None, errors=None) for n, i in stock.indices.items()},
        scenarios=[s.replace(deviations=(0,) * EARLIER + s.deviations) for s in stock.scenarios],
    )


@pytest.mark.parametrize(
    ("name", "scenario", "lag"),
    [("sablefish-2006", 0, 1), ("sablefish-2015", 0, 1), ("pacific-cod", 1, 3)],
)
def test_the_chain_rule_gives_the_slopes_of_whole_replays(name, scenario, lag):
    """Between them: two sexes, releases, timed surveys, Baranov, depensation and a late recruit."""
    stock = lengthened(name, lag)
    scenario = stock.scenarios[scenario].replace(fit_b0=True)
    problem = replace(HistoryProblem.of(stock, scenario), slack=0.1)
    assert len(problem.centres) > 2 * stock.biology.sexes * stock.biology.max_age
    x = np.pad(scenario.deviations, (0, len(problem.prior_sds) - len(scenario.deviations))) + 0.05
    plain = slopes(lambda points: problem(points)[0], x)
    assert np.abs(plain[:, EARLIER:]).max(axis=0).min() > 0
    np.testing.assert_allclose(problem.jacobian(x), plain, rtol=1e-7, atol=1e-9)


def test_slopes_with_one_shared_real_history_equal_differences():
    """Three fleets' F is solved once for all columns, some of which nudge M and a selectivity."""
    stock = load_stock("sablefish-2015")
    priors = {
        "natural_mortality": {"mean": 0.09, "sd": 0.01},
        "trap.peak_length": {"mean": 70, "sd": 5},
    }
    scenario = stock.scenarios[0].replace(fit_b0=True, priors=priors)
    problem = replace(HistoryProblem.of(stock, scenario), slack=0.1)
    x = np.r_[scenario.deviations, 0.1, 0, 0]
    ahead, behind = (problem(x[:, None] + h * np.eye(len(x)))[1] for h in (1e-6, -1e-6))
    gradient = problem.jacobian(x).T @ problem(x[:, None])[0][:, 0]
    np.testing.assert_allclose(gradient, (ahead - behind) / 2e-6, rtol=1e-5, atol=1e-4)
