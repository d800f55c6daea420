"""Runs R itself, for the tests that hold our reading and writing of its files against it."""

import shutil
import subprocess
from pathlib import Path

from tests.support.needs import need

R_FILES = Path(__file__).with_name("r_files")


def rscript(script, *arguments):
    """What a script in `r_files` prints."""
    program = need(shutil.which("Rscript"), "R")
    command = [program, "--vanilla", R_FILES / script, *arguments]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout
