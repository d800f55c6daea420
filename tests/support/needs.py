"""What to do when the machine lacks something that a test needs."""

import os

import pytest

from validation.sources import shared_folder


def need(present, what):
    if not present:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{what} is not available")
    return present


def shared(pattern):
    """Other people's files, read in place from ../shared or from MSE_WORKSHOP_SHARED."""
    return need(sorted(shared_folder().glob(pattern)), f"shared/{pattern}")
