"""A scenario's groups, and the released names that stand for their fields."""

import pytest

from mse_core import InputError
from mse_core.stock.scenario import MortalityHypothesis, Scenario

LEAST = {"name": "S", "label": "", "steepness": 0.7, "b0": 100, "depletion": 0.5}


def test_released_names_make_and_read_the_groups():
    scenario = Scenario(**LEAST, scarce_mortality=0.8, recruitment_sd=0.4, fit_b0=True)
    assert scenario.mortality.depensatory == scenario.scarce_mortality == 0.8
    assert scenario.stock_recruit.sd == scenario.recruitment_sd == 0.4
    assert scenario.conditioning.fit_b0
    assert Scenario.model_validate_json(scenario.model_dump_json()) == scenario


def test_replacing_one_field_keeps_the_rest_of_its_group():
    scenario = Scenario(**LEAST, natural_mortality=0.2).replace(b0=50, male_natural_mortality=0.3)
    assert (scenario.steepness, scenario.b0) == (0.7, 50)
    assert scenario.mortality == MortalityHypothesis(natural=0.2, male=0.3)
    assert scenario.replace(mortality=MortalityHypothesis()).natural_mortality is None


def test_a_stock_takes_scenarios_written_as_in_its_file(stock):
    assert stock.replace(scenarios=[LEAST]).scenario("S").state.depletion == 0.5


def test_a_released_name_cannot_be_assigned_to():
    with pytest.raises(ValueError, match="frozen"):
        Scenario(**LEAST).b0 = 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"natural_mortality": 4}, "natural_mortality is 4. Input should be less than or equal"),
        ({"mortality": 0.2}, "mortality is 0.2. Extra inputs are not permitted."),
        ({"priors": {"steepness": {"mean": 0.1, "sd": 0.01}}}, "The prior on steepness needs"),
        ({"steady": True, "deviations": [0]}, "A scenario that is steady"),
    ],
)
def test_a_fault_is_reported_under_the_released_name(changes, message):
    with pytest.raises(InputError, match=f"^{message}"):
        Scenario(**LEAST).replace(**changes)
