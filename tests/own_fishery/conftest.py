import csv
import io
import sys

import pytest

from mse_app.cli import main
from mse_core.importing.build import StockRequest, build_stock
from tests.own_fishery.reading import read_own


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
