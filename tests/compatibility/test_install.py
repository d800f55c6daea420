"""Installed copies, outside the checkout. They borrow only third-party packages from this one."""

import json
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
import requests

from tests.support.client import Client
from tests.support.processes import ROOT, Process, Server, command, free_port, until
from tests.support.repository import clone, shell
from tests.support.tiers import slow


@pytest.fixture(autouse=True)
def _no_checkout_on_the_path(monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    return clone(tmp_path_factory.mktemp("source"))


def new_environment(folder):
    venv.create(folder)
    [packages] = folder.glob("lib/*/site-packages")
    # A path in a .pth file is searched, but its own .pth files, and so the checkout, are not.
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "bin" / "python", packages


@pytest.mark.parametrize("route", ["wheel", slow("git")])
def test_an_installed_copy_serves_and_evaluates(source, tmp_path, route):
    python, packages = new_environment(tmp_path / "env")
    target = f"git+file://{source}"
    if route == "wheel":
        shell(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, source)
        [target] = tmp_path.glob("*.whl")
    shell(python, "-m", "pip", "install", "--no-deps", "--ignore-installed", target, cwd=tmp_path)
    assert {p.name for p in packages.iterdir() if not p.suffix} == {"mse_app", "mse_core"}
    where = shell(python, "-c", "import mse_app; print(mse_app.__file__)", cwd=tmp_path)
    assert Path(where.strip()).is_relative_to(packages)

    program = [python.with_name("mse-workshop")]
    ran = command(tmp_path, "run", "--procedure", "catch-age", "--years", "1-5", program=program)
    assert "S1,catch-age,1-5,avg_catch,2856" in ran.stdout
    with Server(tmp_path / "home", program) as server:
        client = Client(server.url).keep_only("p1").open("/")
        assert not client.settle()["stale"] and client.shown["tradeoff"]["data"]
        assert requests.get(f"{server.url}/assets/screen.js", timeout=30).ok


def test_the_dockerfiles_own_commands_work(source, tmp_path):
    """No engine is needed: its install, start and health commands run in a new environment."""
    steps = re.findall(
        r"^(RUN|CMD|USER|HEALTHCHECK) (.*)", (source / "Dockerfile").read_text(), re.M
    )
    install, last = steps[0][1], dict(steps)
    assert last["USER"] != "root"
    context = tmp_path / "context"
    for name in re.findall(r"^!(.*)", (source / ".dockerignore").read_text(), re.M):
        context.mkdir(exist_ok=True)
        (shutil.copytree if (source / name).is_dir() else shutil.copy)(
            source / name, context / name
        )
    python, _ = new_environment(tmp_path / "env")
    shell("sh", "-c", install.replace("pip ", f"{python} -m pip "), cwd=context)
    shutil.rmtree(context)

    def here(text):
        # The image listens on all of its container's addresses; a test keeps to loopback.
        words = json.loads(text.replace("8050", port).replace("0.0.0.0", "127.0.0.1"))
        return [python.with_name(words[0]), *words[1:]]

    port = str(free_port())
    check = here(last["HEALTHCHECK"].partition("CMD ")[2])
    assert subprocess.run(check, capture_output=True).returncode != 0
    with Process(here(last["CMD"]), tmp_path / "data"):
        until(lambda: subprocess.run(check, capture_output=True).returncode == 0)


@pytest.mark.parametrize(
    "server", ["gunicorn --threads 8 --no-control-socket --bind", "waitress --listen"]
)
def test_app_py_works_under_a_plain_wsgi_server(tmp_path, server):
    address = f"127.0.0.1:{free_port()}"
    arguments = [sys.executable, "-m", *server.split(), address, "app:server"]
    with Process(arguments, tmp_path, PYTHONPATH=str(ROOT)) as running:
        until(lambda: address in running.log.read_text())
        client = Client(f"http://{address}").keep_only("p1").open("/")
        assert not client.settle()["stale"]
