"""A replicate's assessment is the same to the last bit, whatever shares its batch."""

from dataclasses import replace

import numpy as np
import pytest

from mse_core import load_stock
from mse_core.assessment.observations import assumptions_of
from mse_core.procedure.procedure import parse_procedure
from tests.support.recording import simulate_watched

CASES = [
    ("sablefish-2006", "catch-age:lag=1"),
    ("sablefish-2015", "catch-age"),
    ("pacific-cod", "msy"),
    ("rock-sole", "spr"),
]


def some(observations, columns):
    return replace(
        observations,
        catch=observations.catch[..., columns],
        indices={name: values[..., columns] for name, values in observations.indices.items()},
        ages={name: values[..., columns] for name, values in observations.ages.items()},
    )


def figures(estimate):
    found = [estimate.converged, estimate.biomass, estimate.status, *estimate.track]
    if state := estimate.state:
        return np.array([*found, *state.at_spr(0.4), state.catch_at(state.at_msy()[0])])
    return np.array([*found, estimate.cv])


@pytest.mark.parametrize(("name", "text"), CASES)
def test_a_replicate_does_not_depend_on_its_batch(name, text):
    stock = load_stock(name)
    procedure, known = parse_procedure(stock, text), assumptions_of(stock)
    batches = [[5], [10, 3, 0], [*range(10, -1, -1)]]
    others = [procedure.kind.indicator.from_data(known, procedure.values) for _ in batches]
    failures = []

    def watch(estimator, observations):
        # Neighbours differ in which years they fish and sample, and one is impossible.
        observations = some(observations, np.arange(11))
        observations.catch[-1, :, 2], observations.catch[-3, :, 7] = 0, np.nan
        for values in (*observations.indices.values(), *observations.ages.values()):
            values[-2, ..., 5] = np.nan
        estimate = estimator(observations)
        for other, columns in zip(others, batches, strict=True):
            apart = figures(other(some(observations, columns)))
            np.testing.assert_array_equal(apart, figures(estimate)[:, columns])
        failures.append(~estimate.converged)
        return estimate

    settings = {"replicates": range(11), "years": 5, "seed": 2}
    with np.errstate(all="ignore"):
        simulate_watched(stock, stock.scenarios[:1], procedure, watch, **settings)
    assert len(failures) > 2 and np.flatnonzero(np.all(failures, axis=0)).tolist() == [7]
