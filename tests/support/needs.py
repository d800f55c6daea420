"""What to do when the machine lacks something that a test needs."""

import os
from pathlib import Path

import pytest


def need(present, what):
    if not present:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{what} is not available")
    return present


def shared(pattern):
    """Other people's files, read in place from ../shared or from MSE_WORKSHOP_SHARED."""
    root = Path(os.environ.get("MSE_WORKSHOP_SHARED") or Path(__file__).parents[3] / "shared")
    return need(sorted(root.glob(pattern)), f"shared/{pattern}")
