import csv
import io
import sys

import pytest
from hypothesis import settings

from mse_app.cli import main
from mse_app.compute.pool import prepare_process
from mse_core import load_stock
from mse_core.importing.build import StockRequest, build_stock
from mse_core.procedure.kinds import KINDS
from tests.support.own_files import read_own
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
    with Server(tmp_path_factory.mktemp("server"), MSE_WORKSHOP_AHEAD="1") as running:
        yield running
    assert "Traceback" not in running.log.read_text()


@pytest.fixture(scope="session")
def imported():
    reading = read_own("fishery.csv", "ages.csv", "life_history.csv")
    return build_stock(StockRequest(reading=reading))


@pytest.fixture(scope="session")
def sketched():
    values = {"depletion": 0.3, "recent_catch": 50, "course": "peaked", "natural_mortality": 0.3}
    return build_stock(StockRequest(values=values, title="Bay scallop", unit="kg"))


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    monkeypatch.setenv("MSE_WORKSHOP_HOME", str(tmp_path / "home"))

    def run(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["mse-workshop", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        out, err = capsys.readouterr()
        assert stopped.value.code == status, err
        return list(csv.DictReader(io.StringIO(out))), err

    return run


@pytest.fixture(scope="session")
def sablefish():
    return load_stock("sablefish-2015")


@pytest.fixture
def own_kinds():
    """Forgets the procedures that a test adds, and puts back any whose name they took."""
    before = dict(KINDS)
    yield
    KINDS.clear()
    KINDS.update(before)
