import pytest
from hypothesis import settings

from mse_app.compute.pool import prepare_process
from mse_core import load_stock
from tests.support.processes import Server

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")
prepare_process()


@pytest.fixture(scope="session")
def stock():
    return load_stock("sablefish-2006")


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One real server for the tests that do it no harm."""
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running
    assert "Traceback" not in running.log.read_text()
