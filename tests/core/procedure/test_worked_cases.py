"""The adopted rules on the worked cases that docs/methods/rules.md gives, with their sources."""

from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

import mse_core
from mse_core.assessment.estimate import Estimate
from mse_core.operating.model import operating_model
from mse_core.procedure.limits import apply_limits
from mse_core.procedure.manager import first_decision
from mse_core.procedure.procedure import parse_procedure
from tests.support.made_up_stocks import assess, run_of, with_data

PLAICE_INDEX = [1.3323659, 1.1327596, 0.8407277, 0.5996326, 1.0284297]
SWORDFISH_INDEX = [0.629218, 0.672240, 0.735579, 1.089262, 0.978313, 1.265809]


def plaice(index=PLAICE_INDEX, rate=0.1, means=(319.1974,), catch=1742):
    return with_data(index, catch=catch, means=means, first=264, greatest=585, rate=rate)


def figures(stock, text):
    found = assess(stock, text)
    return found["advice"], found["catch_limit"]


def given(stock, text, last=1.0, biomass=0, k=0, msy_rate=0, **state):
    """The advice and the limit, where the assessment is said to find these figures."""
    procedure, one = parse_procedure(stock, text), np.ones(1)
    known = SimpleNamespace(**{n: v if callable(v) else v * one for n, v in state.items()})
    estimate = Estimate(biomass * one, 0 * one, one, one > 0, [k * one], msy_rate * one, known)
    rule, values = procedure.kind.rule, procedure.values
    estimate = rule.reading(values, estimate)
    advice = rule.advise(values, estimate, last * one)
    limit, _ = apply_limits(advice, last * one, estimate.status, procedure.limits, 1, 1)
    return advice[0], limit[0]


@pytest.mark.parametrize(
    ("text", "advice"),
    [("ices-rfb:", 1133.5), ("ices-rb:", 643.4), ("ices-chr:harvest_rate=2212.27,", 1137.6)],
)
def test_ices_category_3_gives_the_published_advice_for_plaice(text, advice):
    found = figures(plaice(), text + "trigger=0.3924721")
    assert found == approx((advice, 1219.4), abs=0.05)


def test_the_safeguard_scales_the_advice_and_lifts_the_limits():
    r, latest = 0.738718, PLAICE_INDEX[-1]
    cut = 1742 * r * 0.5 * latest / 2
    assert figures(plaice(), "ices-rb:trigger=2") == approx((cut, cut), rel=1e-6)
    assert figures(plaice(), f"ices-rb:trigger={latest}")[1] == approx(0.7 * 1742)
    assert figures(plaice(), "ices-rb:trigger=2,waive_below=none")[1] == approx(0.7 * 1742)


def test_ices_defaults_come_from_the_history_and_the_growth_rate():
    def usual(stock, kind):
        return parse_procedure(stock, kind).values

    assert usual(plaice(), "ices-rb")["trigger"] == approx(1.4 * 0.5996326)
    multipliers = [usual(plaice(rate=k), "ices-rfb")["multiplier"] for k in (0.19, 0.2, 0.31)]
    assert multipliers == [0.95, 0.9, 0.9]
    with pytest.warns(mse_core.AdviceWarning, match="under 0.32"):
        mse_core.assess(plaice(rate=0.4), "ices-rfb")
    # The target is 344.25.
    stock = plaice([2, 4, None, 5], means=[350, 340, 360, 345], catch=[100, 900, 900, 400])
    assert usual(stock, "ices-chr")["harvest_rate"] == approx((100 / 2 + 400 / 5) / 2)


def test_chr_asks_for_a_harvest_rate_that_the_lengths_cannot_give():
    with pytest.raises(mse_core.InputError, match="harvest_rate must be given"):
        assess(plaice(), "ices-chr")
    text = "ices-chr:harvest_rate=100,trigger=4,window=2,multiplier=0.6"
    assert figures(with_data([9, 1, 3]), text) == approx((100 * 2 * 0.5 * 0.6,) * 2)


def test_ices_msy_ramps_to_the_origin_and_may_close(stock):
    def rate(spawning, more=""):
        text = f"ices-msy:f_target=0.3,trigger=200000{more}"
        return given(stock, text, spawning=spawning, catch_at=lambda f: f)[0]

    assert [rate(150_000), rate(250_000), rate(20_000)] == approx([0.225, 0.3, 0.03])
    assert [rate(s, ",close_below=50000") for s in (49_999, 50_000)] == approx([0, 0.075])
    spawning = assess(stock, "ices-msy")["status"]
    low = assess(stock, f"ices-msy:f_target=0.3,trigger={spawning / 0.75}")
    assert low["advice"] == approx(assess(stock, "ices-msy:f_target=0.225,trigger=1")["advice"])


def pacific(stock, text, limit, depletion):
    known = {"at_spr": lambda spr: (np.ones(1), None), "catch_at": lambda f: limit * f}
    return given(stock, f"us-pacific:{text}", spawning=depletion, b0=1, **known)[0]


def test_the_p_star_buffer_widens_as_published_for_petrale(stock):
    assert pacific(stock, "", 2518, 0.5) == approx(2354, abs=0.5)
    buffers = [0.935, 0.930, 0.926, 0.922]
    assert [pacific(stock, f"lag={lag}", 1, 0.5) for lag in range(4)] == approx(buffers)
    free = "assessment=perfect,upper=0.02,cutoff=0.01"
    run = run_of(stock, f"us-pacific:{free},interval=4", years=5)
    whole = run_of(stock, "constant-spr:max_change=none").limit[0]
    np.testing.assert_allclose(run.limit[:4], np.outer(buffers, whole))
    assert run.reason[:, 0].tolist() == [0, 10, 10, 10, 0]


def test_sigma_stops_at_2_and_grows_with_natural_mortality(stock):
    assert pacific(stock, "sigma=2,p_star=0.4", 1, 0.5) == approx(round(np.exp(-2 * 0.253347), 3))
    cod = mse_core.load_stock("pacific-cod")
    growth = parse_procedure(cod, "us-pacific").values["sigma_growth"]
    assert growth == approx(0.52 * cod.biology.natural_mortality)


def test_the_council_s_ramp_makes_catch_a_straight_line(stock):
    assert [pacific(stock, "p_star=0.5", 1000, d) for d in (0.25, 0.1, 0.4)] == approx(
        [800, 0, 1000]
    )
    flatfish = pacific(stock, "p_star=0.5,upper=0.25,cutoff=0.05", 2254, 0.243)
    assert flatfish == approx(2237.8, abs=0.05)
    found = assess(stock, "us-pacific:upper=0.9")
    whole = assess(stock, "spr:spr=0.5,upper=0.02,cutoff=0.01")["advice"]
    share = 0.9 / found["status"] * (found["status"] - 0.1) / 0.8
    assert found["catch_limit"] == approx(whole * 0.935 * share)


def test_tier_3_cuts_f_below_b40(stock):
    def rate(x, more=""):
        known = {"at_spr": lambda spr: (0.1, None), "catch_at": lambda f: f, "b100": lambda: 250.0}
        return given(stock, f"us-tier-3{more}", spawning=100 * x, **known)[0]

    assert [rate(0.62), rate(1.3), rate(0.05)] == approx([0.06, 0.1, 0])
    assert rate(0.49, ":close_below=0.5") == 0


def test_b40_rests_on_mean_recruitment(stock):
    model = operating_model(stock, stock.scenarios[0])
    run = run_of(stock, "us-tier-3:assessment=perfect", years=1)
    b40 = 0.4 * model.dynamics.b0 * model.recruits.mean() / model.dynamics.r0
    np.testing.assert_allclose(run.estimated_status[0], run.spawning_biomass[0] / b40)


def test_swordfish_gives_the_published_quota():
    text = f"iccat-swordfish:reference_index={np.mean(SWORDFISH_INDEX[:3])},base_catch="
    found = assess(with_data(SWORDFISH_INDEX), f"{text}{12600 * 0.756222284}")
    assert found["status"] == approx(1.6364, abs=5e-5)
    assert found["catch_limit"] == approx(14769.02, abs=0.005)
    short = assess(with_data(SWORDFISH_INDEX), f"{text}{12600 * 0.7562}")
    assert short["catch_limit"] == approx(14768.59, abs=0.005)


def test_a_swordfish_step_starts_at_its_edge():
    steps = {0.49: 0.5, 0.5: 0.75, 0.75: 1, 1.149: 1, 1.15: 1.15, 1.35: 1.35, 1.84: 1.75, 9: 1.85}
    for ratio, step in steps.items():
        found = assess(
            with_data([0.7 * ratio] * 3), "iccat-swordfish:base_catch=1,reference_index=0.7"
        )
        assert found["catch_limit"] == approx(step), ratio


def test_albacore_waives_its_limits_below_bmsy(stock):
    def quota(biomass, more="", last=33_600):
        return given(stock, f"iccat-albacore{more}", last, biomass, k=800_000, msy_rate=0.1)

    assert quota(280_000) == approx((12_600, 12_600))
    assert quota(280_000, ":waive_below=none") == approx((12_600, 26_880))
    assert quota(600_000) == approx((48_000, 42_000))
    assert quota(100_000) == approx((1000, 1000))
    assert quota(400_000, last=45_000) == approx((32_000, 36_000))
    assert quota(900_000, last=45_000) == approx((72_000, 50_000))


def test_albacore_reads_the_production_model_s_own_figures(stock):
    found = assess(stock, "iccat-albacore:u_ref=0.06,upper=1.6")
    fit = first_decision(stock, parse_procedure(stock, "production:u_ref=0.06")).estimate
    x = fit.biomass[0] / (fit.track[0, 0] / 2)
    assert found["status"] == approx(x) and 0.4 < x < 1.6
    rate = (0.1 + 0.7 * (x - 0.4) / 1.2) * fit.msy_rate[0]
    assert found["advice"] == approx(rate * found["biomass"])
    # The model's own step from its last year to the next: B + r B (1 - B / K) - C
    last, k = fit.track[-1, 0], fit.track[0, 0]
    grown = last + 2 * fit.msy_rate[0] * last * (1 - last / k) - stock.last_catch
    assert found["biomass"] == approx(grown)


def test_bluefin_s_limits_phase_in():
    stock = with_data([1, 1, 1])
    text = "mean+gain+catch:catch=20000,gain=0,last_quota=36000,max_rise=0.2,max_cut=0.35"
    assert figures(stock, text) == approx((20_000, 23_400))
    assert figures(stock, text + ",phase_in_cut=0.1") == approx((20_000, 32_400))


def test_tier_4_is_a_line_that_goes_on_rising():
    stock, text = with_data([5, 0.9, 1, 0.8, 0.7], catch=400), "au-tier-4:target_catch=500,"
    case = text + "target_index=1.2,limit_index=0.5"
    assert figures(stock, case) == approx((250, 250))
    assert figures(stock, case + ",discount=0.15") == approx((212.5, 212.5))
    assert figures(stock, text + "target_index=1.2") == approx((250, 250))
    high = text + "target_index=0.6,limit_index=0.35"
    assert figures(stock, high) == approx((1000, 600))
    assert figures(stock, high + ",max_catch=500,discount=0.1") == approx((450, 450))


def test_nafo_averages_its_two_parts():
    stock = with_data([10, 11, 12, 11, 13], [5, 5, 4, 4, 4], catch=16_500)
    text = "multi-index:reference_survey_cpue=10,reference_trap_cpue=5"
    found = assess(stock, text)
    assert found["status"] == approx(1.019241, abs=5e-7)
    assert found["catch_limit"] == approx(16451.03, abs=0.005)
    slope = first_decision(stock, parse_procedure(stock, text)).estimate.readings[0][0]
    assert slope == approx(-0.010011, abs=5e-7)
    alone = assess(stock, text + ",weight_trap_cpue=0")["advice"]
    rising = np.polyfit(range(5), np.log([10, 11, 12, 11, 13]), 1)[0]
    assert alone == approx(16_500 * (2 + 0.15 * (12 / 9.72 - 1) + rising + 0.0056) / 2)


def test_the_generic_index_rules():
    stock = with_data([3, 1, 1.1, 0.9, 0.8, 0.7])
    assert assess(stock, "index-slope")["status"] == approx(-0.103180, abs=5e-7)
    assert figures(stock, "index-slope") == approx((958.73, 958.73), abs=0.005)
    assert figures(stock, "index-slope:gain=1,max_change=0.2")[1] == approx(896.82, abs=0.005)
    assert figures(stock, "index-slope:last_quota=2000")[1] == approx(2 * 958.728, abs=0.005)
    text = "index-target:target_catch=1000,reference_index=1"
    quotas = [figures(with_data([mean] * 5), text)[1] for mean in (0.9, 0.6)]
    assert quotas == approx([571.43, 281.25], abs=0.005)


def test_windows_count_values_and_slopes_keep_their_years():
    values = [9, 1, None, 1.1, 0.9, None, None, 0.8, 0.7, None]
    slope = np.polyfit([1, 3, 4, 7, 8], np.log([1, 1.1, 0.9, 0.8, 0.7]), 1)[0]
    assert assess(with_data(values), "index-slope")["status"] == approx(slope)
    assert assess(with_data(values), "ratio+gain+multiplier")["status"] == approx(0.75)
    with pytest.raises(mse_core.InputError, match=r"latest 7 values of 'Trap survey'.* has 6"):
        assess(with_data(values), "index-slope:window=7")
