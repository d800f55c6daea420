"""An estimated stock's equilibria, against the operating model's and at the limits of F."""

from dataclasses import replace

import numpy as np
import pytest

from mse_core import load_stock
from mse_core.assessment.per_recruit import EstimatedStock
from mse_core.operating import equilibrium
from mse_core.operating.dynamics import Dynamics


@pytest.fixture(scope="module")
def truth():
    cod = load_stock("pacific-cod")
    return Dynamics.of(cod, cod.scenario("Base"))


@pytest.fixture
def estimated(truth):
    return EstimatedStock(
        weight=truth.schedules.weight[0],
        spawning_weight=truth.schedules.spawning_weight[0],
        selectivity=truth.fleets.landed.T,
        mortality=truth.mortality[0, 0],
        relative_mortality=np.ones(truth.schedules.weight.shape[1]),
        steepness=np.array([truth.steepness]),
        b0=np.array([truth.b0]),
        r0=truth.r0,
        highest_rate=3,
    )


def test_true_parameters_give_the_operating_models_reference_points(truth, estimated):
    pairs = [
        (estimated.at_msy(), equilibrium.at_msy(truth)),
        (estimated.at_spr(0.4), equilibrium.at_spr(truth, 0.4)),
    ]
    for (rate, biomass), state in pairs:
        assert rate == pytest.approx(state.fishing_mortality, rel=1e-5)
        assert biomass == pytest.approx(state.spawning_biomass, rel=1e-5)


def test_a_rate_out_of_reach_gives_the_highest_allowed(estimated):
    limited = replace(estimated, highest_rate=0.05)
    assert [limited.at_msy()[0], limited.at_spr(0.1)[0]] == pytest.approx([0.05, 0.05])


def test_a_stock_that_can_barely_replace_itself_still_has_an_msy(estimated):
    rate, biomass = replace(estimated, steepness=np.array([0.201])).at_msy()
    assert 0 < rate < 0.01
    assert biomass / estimated.b0 == pytest.approx(0.5, abs=0.01)
