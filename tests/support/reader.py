"""Follows an example as a reader would, in a folder of its own.

Only addresses are changed: servers take a free port on loopback, and HOST is a Redis of our own.
"""

import contextlib
import os
import re
import shutil
import sys

import pytest

from mse_core.formats.tables.template import template_csv
from tests.support.examples import words
from tests.support.needs import need, shared
from tests.support.processes import ROOT, Process, Redis, command, free_port, health, until

# Installing and sampling take minutes. The limit only keeps a failure from hanging.
PATIENCE = 3000
# The files that the docs speak of as the reader's own, and as other people's
OWN = {
    "mine.csv": template_csv,
    "rebuild.dat": (ROOT / "tests" / "support" / "hamel-2005-rebuild.dat").read_bytes,
    "draws.csv": lambda: b"natural_mortality\n0.05\n0.052\n0.054\n",
}
SAMPLES = ("Pcod.dat", "iscam.rep", "ROL-5CD-08.txt", "pop-3CD-20.txt", "sableopmod.rep")


def installs(example):
    """Such an example gets a clone, so that it never changes the environment of the tests."""
    return any(re.search(r"\bmake run\b|\bpip3?\b|-m venv\b", line) for line in example.commands)


class Reader:
    """In a clone, or else in an empty folder whose `.venv` is that of the tests."""

    def __init__(self, folder, cloned):
        self.folder, self.cloned = folder, cloned
        if not cloned:
            (folder / ".venv").symlink_to(sys.prefix)
        self.env = {
            "PATH": f"{folder / '.venv' / 'bin'}{os.pathsep}{os.environ['PATH']}",
            "PYTHONPATH": "" if cloned else str(ROOT),
            "PYTHON": sys.executable,
            # Those of the make that runs the tests
            "MAKEFLAGS": "",
            "ARGS": "",
        }

    def follow(self, example):
        if any(re.search(r"^docker |(?<!=)https?://(?!127\.0\.0\.1)", c) for c in example.commands):
            pytest.skip("It needs Docker or an outside host")
        text = "\n".join([example.python, *example.commands])
        self._provide(text)
        if example.python:
            (self.folder / "example.py").write_text(example.python)
            self._run("python example.py")
        if self.cloned and not re.search(r"\bmake run\b|-m venv\b", text):
            self._run("make .venv/installed")
        with contextlib.ExitStack() as running:
            store = running.enter_context(Redis(self.folder / "redis")) if "HOST:" in text else None
            for line in map(_on_linux, example.commands):
                self._enter(
                    re.sub(r"redis://\S*HOST:\S+", store.url, line) if store else line, store
                )

    def _provide(self, text):
        for name, content in OWN.items():
            if name in text and f"template {name}" not in text:
                (self.folder / name).write_bytes(content())
        for name in SAMPLES:
            if name in text:
                (self.folder / name).symlink_to(shared(f"samples/*/{name}")[0])

    def _enter(self, line, store):
        path, *rest = words(line)
        program, verb, port = path.rpartition("/")[2], [*rest, "serve"][0], free_port()
        local, url = f"--port {port} --no-browser", f"http://127.0.0.1:{port}"
        line = line.replace("0.0.0.0", "127.0.0.1")
        if (program, verb) == ("make", "run"):
            self._start(f"{line} ARGS+='{local}'", lambda: health(url))
        elif program == "make":
            # These are the checks themselves, which would start this test again.
            dry_run(line)
        elif (program, verb) == ("mse-workshop", "serve"):
            self._start(f"{line} {local}", lambda: health(url))
        elif (program, verb) == ("mse-workshop", "worker"):
            self._start(line, lambda: store.workers())
        elif program == "gunicorn":
            self._start(f"{line} --no-control-socket --bind 127.0.0.1:{port}", lambda: health(url))
        elif path == ".ci/run":
            assert os.access(ROOT / path, os.X_OK)
        else:
            self._run(line)

    def _run(self, line):
        ran = command(self.folder, line, program=("bash", "-c"), timeout=PATIENCE, **self.env)
        assert ran.returncode == 0 and "Traceback" not in ran.stderr, f"{line}\n{ran.stderr}"

    def _start(self, line, ready):
        with Process(["bash", "-c", line], self.folder, **self.env) as started:
            until(lambda: started.alive() and ready(), PATIENCE if self.cloned else 120)
        assert "Traceback" not in started.log.read_text()


def dry_run(line):
    need(shutil.which("make"), "make")
    ran = command(ROOT, f"{line} --dry-run", program=("bash", "-c"), MAKEFLAGS="")
    # A folder by the name of a lost target would leave nothing to do, and no error.
    assert ran.returncode == 0 and "Nothing to be done" not in ran.stdout, f"{line}\n{ran.stderr}"


def _on_linux(line):
    """The steps for Windows are also those for a machine without make."""
    return re.sub(r"^py ", '"$PYTHON" ', line).replace(".venv\\Scripts\\", ".venv/bin/")
