from dataclasses import replace

import numpy as np
import pytest

from mse_core import InputError
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.future import Future
from mse_core.operating.model import operating_model
from mse_core.stock.stress import STRESSES
from mse_core.stock.stress.departure import Departure
from tests.support.futures import rest, unfished


def futures(stock, stresses, replicates=4):
    """The same futures of S2, without and with the stress tests."""
    scenarios = (stock.scenario("S2"), stock.scenario("S2").replace(stresses=stresses))
    return [
        Future(operating_model(stock, s), RandomStreams(1, range(replicates))) for s in scenarios
    ]


def test_a_noisier_survey(stock):
    _, future = futures(stock, {"noisy-survey": 0.51}, 20_000)
    error = future.survey("survey_cpue", unfished(future)) / future.model.expected_index(
        "survey_cpue", future.numbers
    )
    assert (error.mean(), np.log(error).std()) == pytest.approx((1, 0.51), abs=0.01)


def test_creep_compounds(stock):
    usual, stressed = futures(stock, {"survey-creep": 0.02})
    for future in (usual, stressed) * 9:
        rest(future)
    np.testing.assert_allclose(
        stressed.survey("survey_cpue", unfished(stressed))
        / usual.survey("survey_cpue", unfished(usual)),
        1.02**10,
    )


def test_recruitment_fails_for_just_the_stated_years(stock):
    usual, stressed = futures(stock, {"failed-recruitment": 2})
    for future in (usual, stressed) * 2:
        rest(future)
    shares = (stressed.numbers / usual.numbers)[0, :4, 0]
    np.testing.assert_allclose(shares, [1, 0.1, 0.1, 1], rtol=1e-3)


def test_autocorrelated_recruitment_keeps_its_mean(stock):
    _, future = futures(stock, {"autocorrelation": 0.6}, 20_000)
    dynamics, multipliers = future.model.dynamics, []
    for _ in range(2):
        expected = dynamics.expected_recruits(future.spawning_biomass(future.year))
        rest(future)
        multipliers.append(future.numbers[0, 0] / expected)
    assert np.corrcoef(np.log(multipliers))[0, 1] == pytest.approx(0.6, abs=0.02)
    assert np.mean(multipliers) == pytest.approx(1, abs=0.025)


def test_higher_mortality_acts_on_the_future_alone(stock):
    usual, stressed = futures(stock, {"higher-mortality": 0.25})
    np.testing.assert_array_equal(usual.numbers, stressed.numbers)
    rest(usual), rest(stressed)
    np.testing.assert_allclose(
        (stressed.numbers / usual.numbers)[0, :, 0], [1] + [np.exp(-0.02)] * 24
    )


def test_catch_goes_over_the_quota(stock):
    _, future = futures(stock, {"overage": 0.1})
    np.testing.assert_allclose(future.fished(np.full(4, 2000.0)).landings.sum(axis=0), 2200)


def test_a_missed_survey_has_no_ages_either(stock):
    _, future = futures(stock, {"missed-surveys": 0.3}, 5000)
    missed = np.isnan(future.survey("survey_cpue", unfished(future)))
    assert missed.mean() == pytest.approx(0.3, abs=0.02)
    np.testing.assert_array_equal(
        np.isnan(future.age_sample("survey", unfished(future))[0]), missed
    )
    assert not np.isnan(future.age_sample("trap", unfished(future))).any()


def test_unknown_or_impossible_stress_tests(stock):
    with pytest.raises(InputError, match="Allowed: noisy-survey"):
        futures(stock, {"meteor": 1})
    with pytest.raises(InputError, match=r"from 0 to 0\.95"):
        futures(stock, {"autocorrelation": 1})


def test_a_stress_test_can_change_mortality_in_one_year_alone(stock, monkeypatch):
    def die_off(rise, year):
        return Departure(mortality=1 + rise * (year == 2))

    monkeypatch.setitem(STRESSES, "depensation", replace(STRESSES["depensation"], effect=die_off))
    usual, stressed = futures(stock, {"depensation": 1})
    survivors = []
    for age in (10, 11, 12):
        rest(usual)
        rest(stressed)
        survivors.append(stressed.numbers[0, age, 0] / usual.numbers[0, age, 0])
    lost = np.exp(-stock.biology.natural_mortality)
    assert survivors == pytest.approx([1, lost, lost])
