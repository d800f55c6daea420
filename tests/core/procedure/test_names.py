"""What a program or a stock of 1.0.0 named keeps its meaning, whatever is built in later."""

import numpy as np
import pytest
from pytest import approx

from mse_core import InputError, Slider, add_procedure
from mse_core.procedure import kinds
from mse_core.procedure.limits import LIMITS
from mse_core.procedure.names import RELEASED_KINDS, RELEASED_LIMITS
from mse_core.procedure.procedure import find_kind, parse_procedure, slider_range, stored_text
from tests.support.made_up_stocks import assess, run_of, with_data

LATER_KINDS = sorted(kinds.BUILT_IN.keys() - RELEASED_KINDS)
LATER_LIMITS = sorted({limit.name for limit in LIMITS} - RELEASED_LIMITS)

pytestmark = pytest.mark.usefixtures("own_kinds")


@pytest.mark.parametrize("name", LATER_KINDS)
def test_an_own_procedure_takes_a_later_kind_s_name(stock, name):
    kept = stored_text(f"{name}:agreed=5")
    for _ in range(2):
        add_procedure(name, "Mine")(lambda data: 0.5 * data.last_quota)
    # The stock's own limit of 15% holds, as it did.
    assert assess(stock, name)["catch_limit"] == approx(0.85 * stock.last_catch)
    assert kinds.means_own(name) and stored_text(name) == name
    assert find_kind(stock, kept.partition(":")[0]).title == kinds.BUILT_IN[name].title


def test_a_stored_own_procedure_never_turns_into_the_built_in_one(stock):
    assert kinds.is_missing("index-slope")
    built_in = stored_text("index-slope")
    assert not any(map(kinds.is_missing, [built_in, "index", "mean+ramp+catch"]))
    before = assess(stock, built_in)
    add_procedure("index-slope", "Mine")(lambda data: 1)
    assert not kinds.is_missing("index-slope") and assess(stock, built_in) == before
    assert assess(stock, str(parse_procedure(stock, built_in))) == before


def test_released_names_stay_taken():
    with pytest.raises(InputError, match="cannot name"):
        add_procedure("forty-ten", "Mine")
    with pytest.raises(InputError, match="already"):
        add_procedure("mine", "Mine")(lambda data, floor=Slider("Floor", 1, 0, 2, 1): floor)


@pytest.mark.parametrize("name", LATER_LIMITS)
def test_an_own_slider_takes_a_later_limit_s_name(stock, name):
    slider = Slider("Mine", 0.01, 0, 5000, 0.01)
    rule = eval(f"lambda data, {name}=slider: {name}", {"slider": slider})
    add_procedure("mine", "Mine")(rule)
    assert [p.label for p in find_kind(stock, "mine").all_parameters if p.name == name] == ["Mine"]
    for value in (0.01, 4000):
        free = parse_procedure(stock, f"mine:{name}={value},max_change=none")
        assert run_of(stock, str(free), years=3).limit == approx(value)
        run = run_of(stock, f"mine:{name}={value}", years=2)
        assert run.limit[0] == approx(max(value, 0.85 * stock.last_catch))


def test_a_stock_s_tables_do_not_reach_later_settings(stock):
    names = (*LATER_LIMITS, "gain", "window", "interval", "index-slope.gain", "index.min_change")
    odd = stock.replace(
        defaults=stock.defaults | dict.fromkeys(names, 2), sliders=dict.fromkeys(names, (7, 9, 1))
    )
    assert str(parse_procedure(odd, "index-slope")) == str(parse_procedure(stock, "index-slope"))
    index = parse_procedure(odd, "index")
    assert str(index) == str(parse_procedure(stock, "index:window=2,interval=2"))
    for kind, name in (("index", "min_change"), ("index-slope", "gain"), ("index-slope", "window")):
        assert slider_range(odd, find_kind(odd, kind).parameter(name)) != (7, 9, 1)
    add_procedure("index-slope", "Mine")(lambda data, gain=Slider("Gain", 1, 0, 3, 1): gain)
    assert assess(odd, "index-slope")["advice"] == 2


def test_the_text_of_a_released_kind_is_as_it_was(stock):
    assert str(parse_procedure(stock, "index")) == (
        "index:lambda2=150,i_high=15,i_low=4,lambda1=0.5,rate=variable,window=3,max_change=0.15,"
        "max_change_years=5,interval=1,lag=0,floor=0,ceiling=none,agreed=none"
        + "".join(f",{p.name}=none" for p in find_kind(stock, "index").levers)
    )


def test_an_own_procedure_sees_every_index_and_the_lengths():
    stock = with_data([1, 2, 3], [7, 8, 9], means=[60, 61, 62], first=50, rate=0.2)
    seen = []
    add_procedure("mine", "Mine")(lambda data: seen.append(data) or 1000)
    assess(stock, "mine:lag=1")
    assert list(seen[0].indices) == list(stock.indices)
    assert (seen[0].indices["trap_cpue"][-1], seen[0].mean_length[-1]) == (8, 61)
    assert len(seen[0].mean_length) == len(seen[0].survey)


def test_an_own_procedure_gets_new_lengths_and_is_waived_by_the_latest_survey(stock):
    seen = []
    add_procedure("mine", "Mine")(lambda data: seen.append(data) or 1000)
    run_of(stock, "mine", years=3)
    assert np.isfinite(seen[-1].mean_length[-2:]).all() and seen[-1].mean_length[-1].std() > 0
    last = stock.indices["survey_cpue"].observed[-1]
    quotas = [assess(stock, f"mine:waive_below={last + d}")["catch_limit"] for d in (0, 0.1)]
    assert quotas == approx([0.85 * stock.last_catch, 1000])
