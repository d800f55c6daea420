"""The quick look that spares most changed beliefs two more fits."""

import pytest

from mse_core.fitting import fit
from mse_core.numerics.least_squares import no_check


@pytest.mark.parametrize(("depletion", "believable"), [(0.1, True), (0.35, True), (2, False)])
def test_it_passes_only_what_the_catches_allow(stock, depletion, believable):
    scenario = stock.scenarios[0].replace(depletion=depletion)
    assert fit._level_recruitment_will_do(stock, scenario, no_check) == believable
    assert (fit._anomaly_from_catches(stock, scenario, no_check) <= fit.MAX_ANOMALY) == believable
