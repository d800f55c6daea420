"""A command says when its work stands still, and never says so of work that is merely long."""

import pytest

from tests.support.processes import Process, program_after, until

IMPATIENT = "import mse_app.compute.queue as queue; queue.STALL_SECONDS = 3"
RUN = ("run", "--no-cache", "--procedure", "mine", "--scenario", "S1", "--replicates", "2")
PROCEDURE = """
import subprocess, sys, time
from pathlib import Path
from mse_core import add_procedure

def spin(seconds):
    return f"import time\\nend = time.time() + {{seconds}}\\nwhile time.time() < end: pass"

@add_procedure("mine", "Mine")
def mine(data):
    while not Path("go").exists():
        {step}
    return 1000
"""


def run(home, step, scene=IMPATIENT):
    (home / "procedures").mkdir()
    (home / "procedures/mine.py").write_text(PROCEDURE.format(step=step))
    return Process([*program_after(scene), *RUN], home, MSE_WORKSHOP_JOBS="1")


@pytest.mark.parametrize(
    ("step", "scene"),
    [
        pytest.param("time.sleep(0.5)", "", id="waiting"),
        pytest.param(
            "pass", "import mse_app.compute.effort as e; e.LONGEST_STEP_SECONDS = 2", id="looping"
        ),
    ],
)
def test_a_command_says_once_that_it_stands_still_and_then_goes_on(tmp_path, step, scene):
    with run(tmp_path, step, f"{IMPATIENT}\n{scene}") as running:
        until(lambda: running.alive() and "no progress" in running.log.read_text())
        (tmp_path / "go").touch()
        assert running.process.wait(60) == 0
    assert running.log.read_text().count("no progress") == 1


def test_a_long_step_that_is_computing_is_not_called_stalled(tmp_path):
    step = "exec(spin(5)); subprocess.run([sys.executable, '-c', spin(5)]); Path('go').touch()"
    with run(tmp_path, step) as running:
        assert running.process.wait(120) == 0
    assert (tmp_path / "go").exists() and "no progress" not in running.log.read_text()
