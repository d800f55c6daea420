import pytest

from mse_core import load_stock


@pytest.fixture(scope="session")
def sablefish():
    return load_stock("sablefish-2015")
