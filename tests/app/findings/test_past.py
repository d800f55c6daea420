"""Titles of a stock's history, of a person's own data and of the years since."""

from types import SimpleNamespace

from mse_app.findings import past
from mse_core import load_stock
from mse_core.advice.reality_check import Comparison, Finding, RealityCheck
from mse_core.fitting.diagnostics import SeriesFit
from mse_core.formats.reading import Column, Reading
from mse_core.operating.model import operating_model
from tests.app.findings.made import said


def test_the_history_of_sablefish(stock):
    models = [operating_model(stock, scenario) for scenario in stock.scenarios]
    assert past.stock_now(models) == "In 2006 the stock was 18% to 31% of unfished"
    assert said(past.landings(stock)) == (
        "Landings peaked at 7,407 t in 1975, and were 4,530 t in 2006"
    )
    # 17.382 against 36.509
    assert past.survey(stock) == "Trap survey: 52% lower in 2006 than at its peak in 1993"


def test_a_scenario_that_is_critical_now_is_named():
    stock = load_stock("sablefish-2015")
    models = [operating_model(stock, stock.scenario(name)) for name in ("D1", "D6")]
    assert past.stock_now(models) == (
        "In 2015 the stock was 11% to 16% of unfished, and Critical in D6"
    )


def test_a_survey_without_a_real_past_has_no_finding(stock):
    management = SimpleNamespace(survey=stock.management.survey, simulated_past=True)
    made_up = SimpleNamespace(management=management, indices=stock.indices, years=stock.years)
    assert past.survey(made_up) == ""


def test_the_years_that_were_read():
    catch = Column(name="c", file="f", role="catch", values={1990: 1, 2001: 2})
    index = Column(name="i", file="f", role="index", values={1995: 1, 1999: 2})
    assert past.years_read(Reading(columns=(catch, index))) == (
        "Catches were read for 1990–2001, and indices for 1995–1999"
    )
    assert past.years_read(Reading(columns=(catch,))) == ""


def test_the_index_that_fits_least_well_is_named():
    def fit(label, kind, *expected):
        given = {"years": (1, 2, 3), "observed": (10, 10, 10), "expected": expected}
        return SeriesFit(
            name="x", label=label, kind=kind, residual_sd=0, autocorrelation=0, **given
        )

    fits = [fit("A", "index", 10, 11, 30), fit("B", "index", 8, 13, 9), fit("C", "ages", 1, 1, 1)]
    assert past.misfit(fits) == "The model typically misses B by 20%"


def finding(stock, *observed):
    name = stock.management.survey
    values = tuple(Comparison(name, 2007 + i, one, 5, 10, 20) for i, one in enumerate(observed))
    return Finding(values, 0, 0, 0, 0, 0, 0, None)


def test_later_observations(stock):
    inside, outside = finding(stock, 12, 6), finding(stock, 4, 25)

    def check(together, **scenarios):
        return RealityCheck(0.9, 100, {}, together, scenarios)

    assert past.largest_gap(stock, check(inside)) == (
        "Largest gap: Trap survey in 2008, 40% below the median"
    )
    assert past.largest_gap(stock, check(outside)).endswith("2008, 150% above the median")
    assert past.scenarios_borne_out(check(inside, S1=outside, S2=inside)) == (
        "Every observation is in range only in S2"
    )
    assert past.scenarios_borne_out(check(inside, S1=outside, S2=outside)).startswith("No scenario")
    assert past.scenarios_borne_out(check(inside, S1=inside, S2=inside)).startswith(
        "Every scenario"
    )
