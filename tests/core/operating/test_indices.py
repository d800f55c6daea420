"""An index's catchability and power, from values that follow the biomass without error."""

import numpy as np
import pytest

from mse_core.operating.indices import fit_indices
from mse_core.operating.model import operating_model


@pytest.mark.parametrize(
    ("catchability", "power", "absolute"), [(0.002, 1, False), (0.3, 0.4, False), (1, 1, True)]
)
def test_they_are_recovered_across_gaps(stock, catchability, power, absolute):
    model, name = operating_model(stock, stock.scenarios[0]), stock.management.survey
    schedules, index = model.dynamics.schedules, stock.indices[name]
    biomass = schedules.vulnerable_biomass(index.gear, model.numbers)
    exact = catchability * biomass**power
    values = [value if row % 3 else None for row, value in enumerate(exact[:, 0])]
    index = index.replace(values=values, errors=None, absolute=absolute)
    stock = stock.replace(indices=stock.indices | {name: index})
    scenario = model.scenario.replace(hyperstable=[name] if power < 1 else [])

    fit = fit_indices(stock, scenario, schedules, model.past())[name]
    assert np.r_[fit.catchability, fit.power] == pytest.approx([catchability, power])
    assert fit.expected(biomass) == pytest.approx(exact)
