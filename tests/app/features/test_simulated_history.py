"""Pages on stocks whose past is simulated, or is not there at all."""

import numpy as np
import pytest

from mse_app.figures.future import OneFuture
from mse_core import evaluate, load_stock
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.model import operating_model
from tests.support.client import Client


@pytest.mark.parametrize("name", ["rock-sole", "sablefish-2006"])
def test_one_future_shows_the_past_survey_that_its_procedure_read(name):
    stock, rule = load_stock(name), "index:window=3"
    scenario = stock.scenarios[1]
    runs = evaluate(stock, rule, scenarios=scenario.name, replicates=4, years=2, seed=7).runs
    run = runs[scenario.name, rule].select(slice(3, 4))
    future = OneFuture(operating_model(stock, scenario), run, RandomStreams(7, range(3, 4)))
    past = future.survey[: len(stock.years)]
    assert np.nanmean(past[-3:]) == pytest.approx(run.estimated_status[0, 0])


@pytest.mark.parametrize("name", ["pop-us-2005", "pop-3cd-2012"])
def test_a_stock_without_a_history_gets_only_the_rules_that_it_can_run(server, name):
    client = Client(server.url).do("use-stock", name).do("add-rules")
    client.view["replicates"] = "1"
    assert client.open("/rules").settle()["error"] == ""
    shown = client.text("control-points")
    assert "Best-yield rule (MSY)" in shown and "Historical rule" not in shown

    # With no data to assess, the control points stay the true ones.
    client.view["corners"] = "fitted"
    assert client.open("/rules").settle()["error"] == ""
    assert client.text("control-points") == shown
