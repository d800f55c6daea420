"""Presets and built rules in closed loop, against plain sums on what each future observed."""

import subprocess
import sys
from itertools import product

import numpy as np
import pytest
from pytest import approx

import mse_core
from mse_core.fitting.variant import parse_scenarios
from mse_core.loop import simulate
from mse_core.performance.tuning import Tuning, sweep
from mse_core.procedure.builder import CHOICES, is_built
from mse_core.procedure.kinds import BUILT_IN
from mse_core.procedure.limits import Reason
from mse_core.procedure.parts.readings import latest
from mse_core.procedure.preset import ABOVE_ZERO
from mse_core.procedure.procedure import parse_procedure, slider_range, unavailable
from tests.compatibility.results import UNREPEATABLE
from tests.support.made_up_stocks import assess, run_of, with_data

PRESETS = [name for name, kind in BUILT_IN.items() if kind.is_preset]
BUILT = [name for parts in product(*CHOICES) if is_built(name := "+".join(parts))]


def quickly(stock, name):
    """The procedure, with the shortcut if it has one, or None if the stock cannot run it."""
    for text in (f"{name}:assessment=shortcut", name, f"{name}:harvest_rate=0.02"):
        try:
            return parse_procedure(stock, text)
        except mse_core.InputError:
            continue
    return None


def surveys_seen(stock, run, future, step):
    """The values on the table when the quota of that projection year (from 0) is set."""
    past = stock.indices[stock.management.survey].observed
    return [*past, *filter(None, run.survey[:step, future])]


@pytest.mark.parametrize("name", mse_core.builtin_stocks())
def test_each_preset_keeps_its_cycle_and_limits_on_each_stock(name):
    stock = mse_core.load_stock(name)
    for kind in PRESETS:
        procedure = quickly(stock, kind)
        assert (procedure is None) == bool(unavailable(stock, BUILT_IN[kind])), kind
        if procedure is None or not procedure.kind.feedback:
            continue
        run, values = run_of(stock, str(procedure), replicates=2, years=7), procedure.values
        assert np.isfinite(run.limit).all() and (run.limit >= 0).all(), kind
        held = np.arange(7) % values["interval"] > 0
        assert (held == (run.reason == Reason.NO_ASSESSMENT).T).all(), kind
        # Cod's data do not bound a production model.
        assert Reason.FAILED_FIT not in run.reason or (name, kind) in UNREPEATABLE, kind
        before = np.vstack([run.last_catch, run.limit[:-1]])
        assert (run.limit[held] == before[held]).all(), kind
        if values["max_cut"] is not None:
            bound = run.estimated_status >= (values["waive_below"] or -1)
            change = (run.limit / before - 1)[bound]
            assert (change <= values["max_rise"] + 1e-9).all(), kind
            assert (change >= -values["max_cut"] - 1e-9).all(), kind
        for p in procedure.kind.parameters:
            if p.form == "number" and values[p.name] is not None:
                low, high, _ = slider_range(stock, p)
                assert low <= values[p.name] <= high, (kind, p.name)


@pytest.mark.parametrize("scenario", ["S1", "S1:missed-surveys=0.4"])
def test_ices_rb_reads_a_year_late_and_never_moves_its_trigger(stock, scenario):
    run = run_of(stock, "ices-rb:multiplier=1.5", scenario, replicates=6, years=16)
    trigger = 1.4 * min(stock.indices["survey_cpue"].observed)
    assert (run.survey == 0).any() == ("missed" in scenario)
    assert {Reason.WAIVED, Reason.LARGEST_RISE} <= set(run.reason.flat)
    for future in range(6):
        quota = stock.last_catch
        for step in range(0, 16, 2):
            seen = surveys_seen(stock, run, future, max(step - 1, 0))
            b = min(seen[-1] / trigger, 1)
            advice = quota * np.mean(seen[-2:]) / np.mean(seen[-5:-2]) * b * 1.5
            quota = advice if b < 1 else np.clip(advice, 0.7 * quota, 1.2 * quota)
            assert run.limit[step : step + 2, future] == approx([quota] * 2)


def test_swordfish_keeps_its_reference_for_good(stock):
    run = run_of(stock, "iccat-swordfish", years=13)
    reference = np.mean(stock.indices["survey_cpue"].observed[-3:])
    for future, step in product(range(3), range(0, 13, 3)):
        recent = np.mean(surveys_seen(stock, run, future, step)[-3:])
        assert run.estimated_status[step, future] == approx(recent / reference)


@pytest.mark.parametrize("text", ["ices-rb", "ices-chr:harvest_rate=200", "iccat-albacore:lag=2"])
def test_the_first_quota_is_the_one_that_assess_gives(stock, text):
    assert run_of(stock, text, years=1).limit[0] == approx(assess(stock, text)["catch_limit"])


def test_rfb_multiplies_the_readings_that_the_run_keeps(stock):
    run = run_of(stock, "ices-rfb:interval=1,max_change=none,multiplier=0.9")
    factor = 0.9 * np.minimum(run.estimated_status, 1) * run.readings.prod(axis=1)
    np.testing.assert_allclose(run.limit, stock.last_catch * factor.cumprod(axis=0))
    assert run.readings[:, 1].std() > 0
    with pytest.raises(mse_core.InputError, match="mean length"):
        assess(stock, "ices-rfb")


def test_a_closed_fishery_reads_its_last_lengths_and_reopens(stock):
    run = run_of(stock, "length+gain+catch:catch=2000,agreed=0/0/0", years=6)
    assert (run.reason[3:] == Reason.RULE).all() and (run.limit[3:] > 0).all()


def test_a_multiplier_on_no_catch_says_that_it_stays_closed():
    closed = with_data([1, 2, 3, 4, 5], catch=0)
    with pytest.warns(mse_core.AdviceWarning, match="stays closed"):
        assert mse_core.assess(closed, "index-slope")["catch_limit"] == 0
    assert assess(closed, "index-slope:last_quota=10")["catch_limit"] > 10
    assert assess(closed, "au-tier-4:target_catch=100")["catch_limit"] > 100


@pytest.mark.parametrize("text", ["multi-index", "ices-rfb", "index-slope:window=9"])
def test_a_future_is_the_same_in_any_batch(stock, text):
    scenarios = parse_scenarios(stock, ["S1:missed-surveys=0.3"])
    procedure = parse_procedure(stock, text)
    whole, alone = (
        simulate(stock, scenarios, procedure, replicates=part, years=12, seed=1)[0]
        for part in (range(5), range(4, 5))
    )
    np.testing.assert_allclose(whole.limit[:, 4:], alone.limit, rtol=1e-12)


def test_too_few_values_are_no_reading():
    values, rows = latest(np.array([[1, np.nan], [np.nan, np.nan], [3, 4]]), 2)
    np.testing.assert_equal(values, [[1, np.nan], [3, 4]])
    assert rows[:, 0].tolist() == [0, 2]
    assert np.isnan(latest(np.ones((1, 2)), 2)[0].sum(axis=0)).all()


def test_every_built_rule_runs(stock):
    assert len(BUILT) == 129
    for name in BUILT:
        procedure = quickly(stock, name)
        assert parse_procedure(stock, str(procedure)) == procedure
        [run] = simulate(
            stock, stock.scenarios[:1], procedure, replicates=range(1), years=2, seed=1
        )
        assert run.limit[0] > 0 and (run.reason == Reason.RULE).all(), name


@pytest.mark.parametrize(
    ("built", "kind"),
    [
        ("slope+gain+multiplier:gain=0.4", "index-slope"),
        (
            "mean+ramp+rate:harvest_rate=150,upper=15,cutoff=4",
            "index:lambda1=0,max_change=none",
        ),
        (
            "bmsy+ramp+f:assessment=shortcut",
            "msy:assessment=shortcut,interval=1,max_change=none",
        ),
        (
            "production+ramp+f:f_target=0.8,upper=1,lowest=0.1,interval=3",
            "iccat-albacore:max_change=none",
        ),
        ("mean+gain+effort:gain=0,effort=0.6", "constant-effort:effort=0.6"),
    ],
)
def test_parts_rebuild_the_kinds(stock, built, kind):
    np.testing.assert_allclose(run_of(stock, built).catch, run_of(stock, kind).catch)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("mean+ramp", "READS.SHAPE.SETS"),
        ("mean+curve+catch", "Unknown part of a rule 'curve'. Allowed: ramp, steps, gain"),
        ("mean+ramp+f", "needs the production model"),
        ("ratio+steps+catch:edges=1/0.5", "rising order"),
        ("ratio+steps+catch:edges=1", "need 2 shares, and have 3"),
        ("blend+gain+catch:weight_survey_cpue=0", "at least one index"),
        ("mean+gain+catch:target=0", "target is 0"),
        ("au-tier-4:target_index=2,limit_index=3", "must be below"),
        ("au-tier-4:target_index=many", "target_index is 'many'"),
    ],
)
def test_a_rule_that_makes_no_sense_is_refused(stock, text, message):
    with pytest.raises(mse_core.InputError, match=message):
        parse_procedure(stock, text)


def test_rules_that_fit_nothing_never_load_the_compiler():
    texts = [name for name in PRESETS if not BUILT_IN[name].indicator.fits_model]
    texts += ["length+steps+effort", "ices-msy:assessment=shortcut", "us-tier-3:assessment=perfect"]
    script = (
        f"import sys, mse_core; mse_core.evaluate('sablefish-2006', {texts}, replicates=1, years=2)"
        "; sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


@pytest.mark.parametrize("name", ["ices-rb", "multi-index", "index-slope", "mean+gain+catch"])
def test_sweeps_and_searches_try_only_rules_that_can_run(name):
    stock = mse_core.load_stock("pop-3cd-2012")
    procedure = parse_procedure(stock, name)
    rules = sweep(stock, procedure, 200)
    for parameter in procedure.kind.parameters:
        if parameter.bounds == ABOVE_ZERO:
            tuning = Tuning(stock, procedure, parameter.name, low=0)
            rules += [tuning.at(tuning.limits[0]), tuning.at(slider_range(stock, parameter)[0])]
    assert len(rules) > 50 and all(parse_procedure(stock, str(rule)) == rule for rule in rules)
