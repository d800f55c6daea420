"""The models that stand for a replayed assessment know how its M changes with age."""

import numpy as np
import pytest

from mse_core import import_stock, load_stock
from mse_core.assessment.catch_at_age.fit import CatchAgeAssessment
from mse_core.assessment.observations import assumptions_of
from mse_core.assessment.per_recruit import EstimatedStock
from mse_core.assessment.statistical_catch_at_age.fit import ScaAssessment
from mse_core.procedure.scale import modelled_size
from tests.support.needs import shared
from tests.support.replayed import replayed
from tests.support.ss3_report import model

pytestmark = pytest.mark.filterwarnings("ignore::mse_core.AdviceWarning")


def test_only_they_do():
    known = assumptions_of(replayed())
    by_age = known.natural_mortality * known.relative_mortality
    assert by_age[:-2] == pytest.approx(model().m.mean(axis=0)[:-2], rel=2e-3)
    cod = load_stock("pacific-cod")
    falling = cod.biology.replace(relative_mortality={"values": [2, 1]})
    assert (assumptions_of(cod.replace(biology=falling)).relative_mortality == 1).all()


@pytest.mark.parametrize("kind", [CatchAgeAssessment, ScaAssessment])
def test_the_gradient_is_the_numerical_one(kind):
    known = assumptions_of(replayed())
    objective = (assessment := kind(known)).objective(known.history)
    x = assessment.start(objective)
    x += np.random.default_rng(0).uniform(0, 0.05, x.shape)
    steps = 1e-6 * np.eye(len(x))[:, :, None]
    numerical = [(objective(x + step)[0] - objective(x - step)[0]) / 2e-6 for step in steps]
    np.testing.assert_allclose(objective(x)[1], numerical, rtol=1e-4, atol=1e-3, equal_nan=False)


def test_spawning_per_recruit_and_catch_are_those_of_a_plain_cohort():
    relative, weight = np.array([3, 2, 1, 0.8]), np.array([0.1, 1, 2, 3])
    selectivity, one = np.array([0.2, 0.7, 1, 1]), np.ones(1)

    def per_recruit(rate):
        ages = np.minimum(np.arange(400), 3)
        total = (0.2 * relative + rate * selectivity)[ages]
        return np.exp(total - total.cumsum()) @ weight[ages]

    b0 = per_recruit(0) * one
    stock = EstimatedStock(
        weight, weight, selectivity[:, None], 0.2 * one, relative, one, b0, one, 3
    )
    rate = stock.at_spr(0.4)[0]
    assert per_recruit(rate[0]) / b0[0] == pytest.approx(0.4, rel=1e-3)
    total = 0.2 * relative + rate * selectivity
    caught = weight * rate * selectivity / total * -np.expm1(-total)
    assert stock.catch(np.ones((4, 1)), rate) == pytest.approx([caught.sum()])


def test_the_full_assessment_starts_near_a_stock_whose_young_die_fast():
    """With one M for all ages it is 1.6 times too high, and 2.3 times on fishable biomass."""
    cod = import_stock(*shared("samples/sam/nscod/fit.expected.Rdata"))
    known = assumptions_of(cod)
    state = ScaAssessment(known)(known.history).state
    assert state.spawning[0] == pytest.approx(modelled_size(cod, spawning=True), rel=0.3)
    assert state.exploitable[0] == pytest.approx(modelled_size(cod, spawning=False), rel=0.3)
