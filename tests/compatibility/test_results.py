"""Results stay as recorded: to rounding, or within 0.5% where a model is fitted."""

import json

import pytest

from mse_core import builtin_stocks, load_stock
from tests.compatibility.results import RECORD, figures, procedures


@pytest.mark.parametrize("name", builtin_stocks())
def test_every_kind_of_procedure_gives_its_recorded_results(name):
    recorded = json.loads(RECORD.read_text("utf-8"))
    offered = procedures(load_stock(name))
    assert set(offered) == {key.split()[1] for key in recorded if key.split()[0] == name}
    for text, fitted in offered.items():
        expected = pytest.approx(recorded[f"{name} {text}"], rel=5e-3 if fitted else 1e-8)
        assert figures(name, text) == expected, text
