"""Slots and actions are given what the types of their parameters name."""

import json
import os
import subprocess
import sys
from typing import NewType

import pytest

from mse_app.ui import slots
from mse_app.ui.scope import Scope
from mse_app.ui.view import View
from tests.support.processes import ROOT

# Dash builds one app in a process, and only that imports the pages.
_WIRING = """
import json
import app
from mse_app.ui.exhibits import DOWNLOADS
from mse_app.ui.scope import needs
from mse_app.ui.slots import ACTIONS, CHARTS, PANELS, PROVIDERS
from mse_app.ui.tables import TABLES

def reached(function):
    for kind in needs(function).values():
        yield getattr(kind, "__name__", str(kind)), kind in PROVIDERS
        if kind in PROVIDERS:
            yield from reached(PROVIDERS[kind])

exhibits = CHARTS | TABLES
groups = {
    "panel": PANELS,
    "chart": {name: chart.draw for name, chart in CHARTS.items()},
    "table": {name: table.draw for name, table in TABLES.items()},
    "applies": {name: one.applies for name, one in exhibits.items()},
    "about": {name: one.about for name, one in exhibits.items() if one.about},
    "action": ACTIONS,
    "download": DOWNLOADS,
}
print(json.dumps({g: {n: dict(reached(f)) for n, f in fs.items()} for g, fs in groups.items()}))
"""


@pytest.fixture(scope="module")
def wiring(tmp_path_factory):
    """By group and name, each type that a function rests on, and whether a provider makes it."""
    home = {"MSE_WORKSHOP_HOME": str(tmp_path_factory.mktemp("home"))}
    command = [sys.executable, "-c", _WIRING]
    return json.loads(subprocess.check_output(command, cwd=ROOT, env=os.environ | home))


def test_all_that_is_asked_for_can_be_given(wiring):
    always = {"Person", "View", "Database", "Jobs", "Scope", "StandingOrders"}
    own = {"chart": {"Canvas"}, "action": {"Target", "Files"}, "download": {"Target", "Files"}}
    for group, functions in wiring.items():
        assert functions
        for name, types in functions.items():
            given = {kind for kind, provided in types.items() if not provided}
            assert given <= always | own.get(group, set()), (group, name)


def test_only_actions_edit_the_workshop(wiring):
    editing = {g for g, functions in wiring.items() for t in functions.values() if "Editor" in t}
    assert editing == {"action"}


def test_a_class_is_made_once_for_a_request_and_a_provider_is_called_each_time(monkeypatch):
    monkeypatch.setattr(slots, "PROVIDERS", {})
    monkeypatch.setattr("mse_app.ui.scope.PROVIDERS", slots.PROVIDERS)
    Turn = NewType("Turn", int)

    class Counter(slots.Provided):
        view: View

        def __post_init__(self):
            self.count = self.view.number("start", 0)

    @slots.provider
    def _turn(counter: Counter) -> Turn:
        counter.count += 1
        return counter.count

    def slot(turn: Turn, canvas):
        return turn, canvas

    first, second = (Scope({View: View({"start": start})}) for start in (10, 20))
    drawn = [scope.call(slot, canvas="own") for scope in (first, first, second)]
    assert drawn == [(11, "own"), (12, "own"), (21, "own")]
