"""Scenarios that share one array, and draws that are kept, must change no result."""

import numpy as np
import pytest

from mse_core import builtin_stocks, load_stock
from mse_core.fitting.variant import under_stress
from mse_core.loop import simulate
from mse_core.numerics.kept import kept
from mse_core.operating.model import operating_model
from mse_core.operating.side_by_side import side_by_side
from mse_core.procedure.procedure import parse_procedure

SETTINGS = {"replicates": range(3, 8), "years": 8, "seed": 2}


def assert_each_runs_as_it_does_alone(stock, scenarios, text):
    procedure = parse_procedure(stock, text)
    together = simulate(stock, scenarios, procedure, **SETTINGS)
    for scenario, run in zip(scenarios, together, strict=True):
        [alone] = simulate(stock, [scenario], procedure, **SETTINGS)
        for name, values in alone.arrays().items():
            np.testing.assert_allclose(getattr(run, name), values, rtol=1e-10, err_msg=name)


def groups(stock, scenarios, size=5):
    models = [operating_model(stock, scenario) for scenario in scenarios]
    return [count for _, count in side_by_side(models, size)]


@pytest.mark.parametrize("name", builtin_stocks())
def test_a_scenario_does_not_depend_on_its_company(name):
    stock = load_stock(name)
    assert_each_runs_as_it_does_alone(stock, stock.scenarios, "msy:assessment=shortcut,lag=2")


def test_only_like_scenarios_are_joined_and_never_too_many():
    stock = load_stock("sablefish-2006")
    s1, s2, s3, s4 = stock.scenarios
    assert groups(stock, stock.scenarios) == [4]
    assert groups(stock, stock.scenarios, 200) == [2, 2]
    assert groups(stock, stock.scenarios, 1000) == [1, 1, 1, 1]
    stressed = [under_stress(one, {"missed-surveys": 0.3}) for one in (s2, s3)]
    resampled = [one.replace(recruitment="recruits") for one in (s1, s4)]
    mixed = [s1, *stressed, s4, *resampled, s2.replace(recruitment_sd=0.3)]
    assert groups(stock, mixed) == [1, 2, 1, 2, 1]
    assert_each_runs_as_it_does_alone(stock, mixed, "index")


def test_kept_arrays_are_read_only_and_bounded():
    made = []

    @kept(megabytes=1)
    def ones(name, count=50_000):
        made.append(name)
        return np.ones(count)

    for name in "abaca":
        assert not ones(name).flags.writeable
    ones("b")
    assert len(ones("too large", 200_000)) == 200_000
    assert made == ["a", "b", "c", "b", "too large"]
