"""The clock of a stock that was declared overfished before its history ends."""

import numpy as np

from mse_core import load_stock, rebuilding
from mse_core.operating.model import operating_model


def test_a_stock_with_releases_and_two_surveys_is_put_back_to_its_declaration():
    stock = load_stock("sablefish-2015")
    scenario = stock.scenario("D5")
    unfished = operating_model(stock, scenario).dynamics.unfished_numbers()[..., 0]

    def t_min(share):
        then = scenario.replace(declared_numbers=np.multiply(share, unfished).tolist())
        terms = stock.rebuilding.replace(declared=2010)
        declared = stock.replace(rebuilding=terms, scenarios=[then])
        return rebuilding(declared, replicates=25).clock().t_min

    # Half of the unfished numbers are over the target, 0.4, in the first year that is projected.
    assert t_min(0.5) == 1 < t_min(0.3) < t_min(0.1)
