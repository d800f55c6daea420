import mse_core
from tests.compatibility.surface import promised, surface
from tests.support.processes import ROOT


def test_nothing_that_was_promised_has_gone():
    assert promised() - surface() == set()


def test_whatever_is_public_is_on_record():
    """If it is meant to be public, run `python -m tests.compatibility.surface`."""
    assert surface() - promised() == set()


def test_the_manual_lists_every_public_name():
    manual = (ROOT / "docs/python.md").read_text("utf-8")
    assert [name for name in mse_core.__all__ if f"`{name}" not in manual] == []
