"""Indicators and rules can be paired in other ways than the built-in kinds pair them."""

from dataclasses import replace

import numpy as np
import pytest

from mse_core.loop import simulate
from mse_core.procedure import indicators
from mse_core.procedure.kinds import KINDS
from mse_core.procedure.procedure import parse_procedure


def advice(stock, text):
    # A new kind takes no default from the stock.
    procedure = parse_procedure(stock, text).replace(max_change=None)
    (run,) = simulate(stock, stock.scenarios[:1], procedure, replicates=range(2), years=4, seed=1)
    return run.advice


@pytest.fixture
def pair(monkeypatch):
    def add(indicator, rule_of):
        monkeypatch.setitem(
            KINDS, "pair", replace(KINDS[rule_of], name="pair", indicator=indicator)
        )

    return add


def test_a_rule_for_the_true_stock_takes_an_assessment_instead(stock, pair):
    pair(indicators.STATISTICAL_CATCH_AT_AGE, "forty-ten")
    true = advice(stock, "forty-ten")
    np.testing.assert_allclose(advice(stock, "pair:assessment=perfect"), true)
    assert (advice(stock, "pair:assessment=shortcut,bias=0.5,error=0")[0] > 1.5 * true[0]).all()


def test_a_rule_with_control_points_takes_the_true_stock_instead(stock, pair):
    pair(indicators.TRUE_STATE, "msy")
    np.testing.assert_allclose(advice(stock, "pair"), advice(stock, "msy:assessment=perfect"))


def test_the_indicator_brings_its_parameters_and_names_the_status(pair):
    pair(indicators.SURPLUS_PRODUCTION, "catch-age")
    kind, production = KINDS["pair"], KINDS["production"]
    assert [p.name for p in kind.parameters] == [p.name for p in production.parameters]
    assert kind.shape.status_label == production.shape.status_label
