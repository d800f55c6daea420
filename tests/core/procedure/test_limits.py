"""The limits on the quota, on every kind that takes them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from mse_core.procedure.kinds import BUILT_IN
from mse_core.procedure.limits import Reason
from mse_core.procedure.procedure import find_kind, parse_procedure
from tests.support.made_up_stocks import assess, run_of, with_data

# It advises `catch`, whatever its status of 2.
STEADY = "mean+gain+catch:gain=0,catch="


@pytest.fixture(scope="module")
def flat():
    return with_data([2] * 5)


@pytest.mark.parametrize(
    ("advice", "limits", "quota"),
    [
        (2000, "max_rise=0.2", 1200),
        (100, "max_rise=0.2", 100),
        (100, "max_cut=0.3", 700),
        (2000, "max_cut=0.3", 2000),
        (100, "max_change=0.1,max_rise=0.5", 900),
        (2000, "max_change=0.1,max_rise=0.5", 1500),
        (100, "max_change=0.1,max_cut=none", 100),
        (2000, "max_change=0.1,max_cut=none", 1100),
        (100, "max_change=0.1,waive_below=2", 900),
        (100, "max_change=0.1,waive_below=2.01", 100),
        (2000, "max_change=0.1,waive_below=3", 2000),
        (1049, "min_change=0.05", 1000),
        (950, "min_change=0.05", 950),
        (100, "min_change=0.1,max_cut=0.1", 900),
        (1049, "min_change=0.05,waive_below=3,max_change=0.01", 1000),
        (1049, "min_change=0.05,ceiling=990", 990),
        (100, "max_cut=0.3,waive_below=3,floor=400", 400),
        (100, "max_cut=0.3,last_quota=500", 350),
        (700, "max_rise=0.1,min_change=0.5,last_quota=0", 700),
    ],
)
def test_one_decision(flat, advice, limits, quota):
    found = assess(flat, f"{STEADY}{advice},{limits}")
    assert (found["advice"], found["catch_limit"]) == approx((advice, quota))


def test_max_change_overrules_a_preset_s_own_sides(flat):
    def quota(limits):
        return assess(flat, f"ices-rb:trigger=1,{limits}")["catch_limit"]

    texts = ["", "max_change=0.1", "max_change=none", "max_change=0.1,max_cut=0.2", "max_rise=none"]
    assert list(map(quota, texts)) == approx([700, 900, 500, 800, 700])


def test_a_side_that_is_switched_off_leaves_the_other_at_the_stock_s_limit(stock):
    def change(text):
        return assess(stock, text)["catch_limit"] / stock.last_catch

    assert change("index:lambda2=5000,max_cut=none") == approx(1.15)
    assert change("index:lambda2=5000,max_rise=none") > 2
    assert change("index:lambda2=0,max_rise=none") == approx(0.85)


def test_the_phase_in_counts_decisions_after_the_agreed_quotas(stock):
    limits = "agreed=1000,interval=2,max_cut=0.5,phase_in_cut=0.1,phase_in=2"
    run = run_of(stock, f"{STEADY}100,{limits}", years=7)
    assert run.limit[:, 0] == approx([1000, 900, 900, 810, 810, 405, 405])


def test_the_reasons_are_kept(stock):
    small = run_of(stock, f"{STEADY}1020,last_quota=1000,min_change=0.05", years=2)
    assert (small.reason == Reason.SMALL_CHANGE).all() and (small.limit == 1000).all()
    waived = run_of(stock, f"{STEADY}100,max_cut=0.1,waive_below=1000", years=2)
    assert waived.reason[:, 0].tolist() == [Reason.WAIVED, Reason.RULE]


def test_every_kind_with_limits_has_the_new_ones(stock):
    new = {"max_rise", "max_cut", "waive_below", "min_change", "last_quota", "phase_in_cut"}
    for name in BUILT_IN:
        names = {p.name for p in find_kind(stock, name).all_parameters}
        assert new & names == (new if "max_change" in names else set()), name


_SHARE = st.sampled_from([None, "none", "0.1", "0.3"])


@given(st.sampled_from(["index", "ices-rb", "index-slope"]), _SHARE, _SHARE, _SHARE)
def test_both_texts_give_the_procedure_back(stock, kind, change, rise, cut):
    named = {"max_change": change, "max_rise": rise, "max_cut": cut}
    one = parse_procedure(stock, f"{kind}:" + ",".join(f"{n}={v}" for n, v in named.items() if v))
    assert parse_procedure(stock, str(one)) == one == parse_procedure(stock, one.short_text(stock))


def test_a_default_that_follows_another_survives_the_short_text(stock):
    usual = parse_procedure(stock, "au-tier-4")
    moved = usual.replace(target_index=20)
    assert moved.values["limit_index"] == usual.values["limit_index"]
    assert parse_procedure(stock, moved.short_text(stock)) == moved


def test_limits_on_effort_are_shares_of_today_s(stock):
    text = "mean+gain+effort:gain=0,effort=0.2,agreed=3000,max_cut=0.25,floor=0.5,interval=2"
    run = run_of(stock, text, years=6)
    assert run.effort[:, 0] == approx([0, 0.75, 0.75, 0.5625, 0.5625, 0.5])
    np.testing.assert_allclose(run.catch[0], 3000)
