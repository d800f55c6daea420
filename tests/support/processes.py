"""Real servers and commands, each with its own home folder and a free port on loopback."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import redis
import requests

from tests.support.needs import need

ROOT = Path(__file__).resolve().parents[2]
COMMAND = (sys.executable, "-m", "mse_app")


def program_after(script):
    """The command, in a process that first runs a script to set the scene."""
    return (sys.executable, "-c", f"{script}\nfrom mse_app.cli import main\nmain()")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def environment(home, **more):
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("MSE_WORKSHOP")}
    # A server that lives for one test would only take the cores from the others.
    return inherited | {"MSE_WORKSHOP_HOME": str(home), "MSE_WORKSHOP_AHEAD": "0"} | more


def until(condition, seconds=60):
    """Wait for something that must happen. The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return value


def command(home, *arguments, program=COMMAND, timeout=600, **env):
    return subprocess.run(
        [*program, *map(str, arguments)],
        env=environment(home, **env),
        cwd=home,
        capture_output=True,
        text=True,
        timeout=timeout,
    )


def health(url):
    with contextlib.suppress(requests.RequestException):
        return requests.get(f"{url}/healthz", timeout=5).json()


class Process:
    """A process that we start, and end together with its children."""

    def __init__(self, arguments, home, **env):
        self.arguments, self.home, self.env = list(map(str, arguments)), Path(home), env
        self.home.mkdir(parents=True, exist_ok=True)
        self.log = self.home / "process.log"

    def start(self):
        with self.log.open("a") as log:
            self.process = psutil.Popen(
                self.arguments,
                env=environment(self.home, **self.env),
                cwd=self.home,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        return self

    def alive(self):
        assert self.process.poll() is None, self.log.read_text()
        return True

    def family(self):
        try:
            return [self.process, *self.process.children(recursive=True)]
        except psutil.NoSuchProcess:
            return []

    def kill(self):
        for member in self.family():
            with contextlib.suppress(psutil.NoSuchProcess):
                member.kill()
        self.process.wait()

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()


class Server(Process):
    def __init__(self, home, program=COMMAND, **env):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        super().__init__([*program, "serve", "--no-browser", "--port", self.port], home, **env)

    def start(self):
        super().start()
        until(self.health)
        return self

    def health(self):
        return self.alive() and health(self.url)

    @contextlib.contextmanager
    def workers_suspended(self):
        """So that no result can come."""
        workers = pool_workers(self.family())
        for worker in workers:
            worker.suspend()
        try:
            yield
        finally:
            for worker in workers:
                worker.resume()


class Redis(Process):
    def __init__(self, home):
        program, port = need(shutil.which("redis-server"), "Redis"), free_port()
        self.url = f"redis://127.0.0.1:{port}/0"
        super().__init__([program, "--port", port, "--bind", "127.0.0.1", "--save", ""], home)

    def start(self):
        self.log.unlink(missing_ok=True)
        super().start()
        until(lambda: self.alive() and "Ready to accept" in self.log.read_text())
        return self

    def workers(self):
        with redis.Redis.from_url(self.url) as link:
            return link.zcard("mse-workshop:workers")


def ended(processes):
    def gone(process):
        try:
            return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(gone, processes))


def pool_workers(processes):
    found = []
    for process in processes:
        with contextlib.suppress(psutil.Error):
            if "spawn_main" in " ".join(process.cmdline()):
                found.append(process)
    return found
