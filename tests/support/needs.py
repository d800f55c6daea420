"""What to do when the machine lacks something that a test needs."""

import os

import pytest


def need(present, what):
    if not present:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{what} is not available")
    return present
