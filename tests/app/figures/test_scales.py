"""What places things on a chart: spokes, axes that hold still, and the part that is safe."""

import pytest

from mse_app.figures.parts.spokes import spoke_scale
from mse_app.figures.tradeoff import safe_span
from mse_app.ui.memory import Memory
from mse_app.ui.view import View
from mse_core import builtin_stocks, load_stock
from mse_core.performance.period import Period
from mse_core.performance.pooling import Measure
from mse_core.performance.statistics import statistics_of


def scale_of(stock, name):
    return spoke_scale(stock, Measure(statistics_of(stock)[name], Period(1, 20)))


@pytest.mark.parametrize(
    ("name", "value", "reach"),
    [
        ("avg_depletion", 0.08, 0.08),
        ("below_lrp", 0.25, 0.75),
        ("final_b_bmsy", 1, 0.5),
        ("aav_pct", 0, 1),
        ("closure_years", 5, 0.75),
    ],
)
def test_a_spoke_means_the_same_whatever_is_on_the_chart(stock, name, value, reach):
    assert scale_of(stock, name).reach(value) == pytest.approx(reach)


@pytest.mark.parametrize("name", builtin_stocks())
def test_further_out_is_better_on_every_spoke(name):
    stock = load_stock(name)
    for statistic in statistics_of(stock).values():
        scale = scale_of(stock, statistic.name)
        assert (scale.reach(2) > scale.reach(1)) == statistic.higher_is_better, statistic.name


@pytest.mark.parametrize(
    ("tried", "span"),
    [
        ([(2, False), (4, True), (6, True)], (3, 10)),
        ([(1, True), (2, False), (4, True), (5, True), (7, False)], (3, 6)),
        ([(4, True), (4, False)], None),
        ([(4, False)], None),
        ([], None),
    ],
)
def test_the_safe_part_holds_no_rule_that_fails(tried, span):
    assert safe_span(tried, (0, 10)) == span


def framed(choices, values, about="these", settled=True):
    memory = Memory(View(choices))
    limits = memory.framing("chart", about, settled=settled)("x", values, False)
    choices |= memory.kept
    return limits


def test_an_axis_holds_until_a_value_would_leave_it():
    choices = {}
    assert framed(choices, [0, 1000], settled=False) != (first := framed(choices, [20, 30]))
    assert framed(choices, [25, 26]) == first
    low, high = framed(choices, [25, 40])
    assert low == first[0] and high > 40
    assert framed(choices, [20, 30]) == [low, high]
    assert framed(choices, [20, 30], about="others") == first


@pytest.mark.parametrize("junk", ["x", [1], [5, 5], [None, 1], [0, float("inf")]])
def test_a_damaged_memory_is_forgotten(junk):
    choices = {}
    first = framed(choices, [20, 30])
    choices["seen.chart.x"][1] = junk
    assert framed(choices, [20, 30]) == first
