"""A worker that knows a task's stock reads the same job as one that does not."""

import pytest

from mse_app.compute import wire
from mse_app.compute.jobs.fitting import Conditioning
from mse_app.compute.jobs.simulation import Simulation
from mse_core import builtin_stocks, load_stock


def read(job):
    return wire._read_task(job.model_dump_json().encode())


@pytest.mark.parametrize("name", builtin_stocks())
def test_a_known_stock_is_not_read_again_and_nothing_else_is_taken_for_it(name):
    stock = load_stock(name)
    first, last = stock.scenarios[0], stock.scenarios[-1]
    quoting = first.replace(name="mine", description=last.model_dump_json()[:300], b0=first.b0 * 2)
    asked = {"procedure": "index", "years": 5, "seed": 1, "replicates": 25}
    job = Simulation(stock=stock, scenarios=(last, quoting), **asked)
    known = read(job).stock
    again = read(job.replace(seed=2))
    assert again.stock is known and again.scenarios[0] is known.scenarios[-1]
    assert again.digest == job.replace(seed=2).digest
    for other in (
        job.replace(stock=stock.replace(scenarios=[quoting, *stock.scenarios])),
        Conditioning(stock=stock, scenario=first, changes={"steepness": 0.5}),
    ):
        assert read(other).digest == other.digest
