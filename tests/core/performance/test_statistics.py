from dataclasses import replace

import numpy as np
import pytest

from mse_core import InputError, evaluate
from mse_core.performance.period import Period, parse_period
from mse_core.performance.statistics import STATISTICS
from mse_core.procedure.procedure import parse_procedure


def test_each_statistic_on_a_worked_example(stock):
    def series(*values):
        return np.array([999, *values, 999], dtype=float)[:, None]

    run = replace(
        evaluate(stock, "index", scenarios="S1", replicates=1, years=6).runs["S1", "index"],
        catch=series(100, 200, 0, 100),
        limit=series(100, 240, 0, 100),
        spawning_biomass=series(300, 200, 250, 150),
        unfished_biomass=series(300, 400, 1000, 600),
        catch_rate=series(10, 12, 14, 16),
        reason=series(0, 7, 7, 1),
        f_fmsy=series(0.5, 1.5, 0, 1),
        b0=np.array([1000.0]),
        bmsy=np.array([400.0]),
    )
    found = {name: statistic(run, Period(2, 5))[0] for name, statistic in STATISTICS.items()}
    assert found == pytest.approx(
        {
            "avg_catch": 100,
            "aav_pct": 400 / 3,
            "catch_p05": 15,
            "avg_depletion": 0.225,
            "final_depletion": 0.15,
            "dynamic_depletion": (1 + 0.5 + 0.25 + 0.25) / 4,
            "p_cons": 0.5,
            "avg_cpue": 13,
            "final_b_bmsy": 0.375,
            "below_lrp": 1,
            "ever_below_lrp": 1,
            "closed_years": 1,
            "closure_years": 1,
            "failed_fits": 2,
            "avg_limit": 110,
            "aav_entry_pct": 100 * (899 + 100 + 200 + 100) / 400,
            "p_green": 0,
            "p_overfishing": 0.25,
            "p_overfished": 1,
            "risk_1": 0.25,
            "risk_2": 1,
            "risk_3": 1,
            "largest_cut_pct": 100,
            "changes_from_zero": 1,
        }
    )
    assert STATISTICS["aav_pct"](run, Period(3, 3))[0] == 0
    with pytest.raises(InputError, match="past the 6"):
        STATISTICS["avg_catch"](run, Period(1, 7))


def test_periods_are_projection_or_calendar_years(stock):
    assert parse_period(stock, "21-40") == parse_period(stock, "2027-2046") == Period(21, 40)
    assert parse_period(stock, "2020-2020") == parse_period(stock, "14") == Period(14, 14)


@pytest.mark.parametrize("text", ["0-5", "5-1", "2000-2010", "1-2020", "soon", "", "1-501"])
def test_bad_periods(stock, text):
    with pytest.raises(InputError, match="2007"):
        parse_period(stock, text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("catch-age:d_low=1", r"d_low \(1\) must be below d_high \(1\)"),
        ("production:d_low=0.5", r"d_low \(0.5\) must be below d_high \(0.4\)"),
        ("index:i_low=20", "i_low .* must be below i_high"),
        ("index:lambda1=1.5", "lambda1 is 1.5, but must be from 0 to 1"),
        ("index:lambda2=nan", "lambda2 is 'nan'"),
        ("index:lambda2=inf", "lambda2 is inf"),
        ("index:window=2.5", "whole number"),
        ("index:u_ref=0.1", "Unknown parameter of index 'u_ref'. Allowed: lambda2"),
        ("index:rate=fast", "Allowed: variable, constant"),
        ("index:lambda2", "name=value"),
        ("index:lag=1,lag=2", "twice"),
        ("index:floor=9,ceiling=5", "floor"),
        ("constant-catch:max_change=0.1", "Allowed: catch"),
        ("magic", "Allowed: index, production"),
    ],
)
def test_bad_procedures(stock, text, message):
    with pytest.raises(InputError, match=message):
        parse_procedure(stock, text)


def test_a_procedures_text_is_one_for_all_spellings(stock):
    procedure = parse_procedure(stock, " catch-age: u_ref = 0.10 ,agreed=1e3/900,rate=Variable")
    assert parse_procedure(stock, str(procedure)) == procedure
    assert procedure.short_text(stock) == "catch-age:u_ref=0.1,agreed=1000/900"
