import pytest

from mse_core.registry import declared
from mse_core.stock.stress.departure import Stress


def test_a_name_cannot_be_taken_twice(tmp_path, monkeypatch):
    (tmp_path / "twin.py").write_text(
        "from dataclasses import replace\n"
        "from mse_core.stock.stress.overage import OVERAGE\n"
        "TWIN = replace(OVERAGE, default=1)\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(ValueError, match="twin declares a second Stress named overage"):
        declared(Stress, "twin")
