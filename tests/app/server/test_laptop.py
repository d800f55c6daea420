"""The real server on an ordinary laptop: its terminal, its limits, and what Windows does."""

import contextlib
import os
import pty
import re
import resource
import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urljoin

import psutil
import pytest
import requests

from mse_app.compute.store import ResultStore
from tests.support.client import Client
from tests.support.processes import (
    COMMAND,
    Server,
    command,
    ended,
    environment,
    free_port,
    health,
    program_after,
    until,
)

# A registry that is wrong about everything, a select() for 512 sockets, and waitress.
AS_ON_WINDOWS = """
import mimetypes, select
def read_registry(self, strict=True):
    for extension in ".js .css .json .svg .ico .png .csv .xlsx .docx .html .zip".split():
        self.add_type("text/plain", extension)
mimetypes.MimeTypes.read_windows_registry = read_registry
mimetypes.inited, mimetypes._db = False, None
unlimited = select.select
def limited(*arguments):
    if max(map(len, arguments[:3])) > 512:
        raise ValueError("too many file descriptors in select()")
    return unlimited(*arguments)
select.select = limited
import mse_app.server.serve
mse_app.server.serve._WINDOWS = True
"""


def with_files(soft, hard):
    return program_after(f"import resource as r; r.setrlimit(r.RLIMIT_NOFILE, ({soft}, {hard}))")


@contextlib.contextmanager
def idle_connections(server, count):
    """Connections that are each answered once and then left open, as a browser leaves them."""
    with contextlib.ExitStack() as stack:
        for _ in range(count):
            link = stack.enter_context(socket.create_connection(("127.0.0.1", server.port), 25))
            link.sendall(b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n")
            answer = b""
            while not answer.rstrip().endswith(b"}"):
                answer += (part := link.recv(4096))
                assert part
            assert answer.startswith(b"HTTP/1.1 200")
            if b"Connection: close" in answer:
                link.close()
        yield


def test_closing_the_terminal_ends_every_process_and_frees_the_port(tmp_path):
    window, terminal = pty.openpty()
    port = free_port()
    program = program_after("import os; os.login_tty(os.dup(0))")
    process = psutil.Popen(
        [*program, "serve", "--no-browser", "--port", str(port)],
        stdin=terminal,
        env=environment(tmp_path, MSE_WORKSHOP_JOBS="1"),
    )
    os.close(terminal)
    family = [process]
    try:
        until(lambda: health(f"http://127.0.0.1:{port}"))
        family += process.children(recursive=True)
        assert len(family) >= 4 and process.terminal()
        os.close(window)
        until(lambda: ended(family))
        socket.create_server(("127.0.0.1", port)).close()
    finally:
        for member in family:
            with contextlib.suppress(psutil.NoSuchProcess):
                member.kill()
        process.wait()


def test_under_nohup_a_hangup_changes_nothing(tmp_path):
    with Server(tmp_path, ("nohup", *COMMAND), MSE_WORKSHOP_JOBS="1") as server:
        family = server.family()
        for process in family:
            process.send_signal(signal.SIGHUP)
        assert not Client(server.url).keep_only("p1").open("/").settle()["stale"]
        assert set(server.family()) == set(family)
        server.process.terminate()
        until(lambda: ended(family))


def test_the_limit_on_open_files_is_raised():
    script = (
        "import resource as r; from mse_app.compute.open_files import allow_open_files;"
        "r.setrlimit(r.RLIMIT_NOFILE, (256, 900));"
        "print(allow_open_files(), len([open('/dev/null') for _ in range(800)]))"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [b"900", b"800"]


def test_a_room_is_served_under_a_hard_limit_of_256_open_files(tmp_path):
    def phone(number):
        client = Client(server.url).keep_only("p1").open("/")
        client.view = {"replicates": "1", "scenarios": ["S1"], "seed": number % 3}
        report = client.settle()
        return report["error"] + report["warning"], report["stale"], client

    with Server(tmp_path, with_files(256, 256), MSE_WORKSHOP_JOBS="1") as server:
        family = server.family()
        assert family[1].rlimit(resource.RLIMIT_NOFILE) == (256, 256)
        with idle_connections(server, 300), ThreadPoolExecutor(40) as pool:
            assert [seen[:2] for seen in pool.map(phone, range(40))] == [("", [])] * 40
        assert server.family() == family
    assert server.log.read_text().count("open files") == 1
    assert "allows only 256 open files" in server.log.read_text()


def test_too_few_open_files_are_named(tmp_path):
    ran = command(tmp_path, "serve", "--port", free_port(), program=with_files(60, 60))
    assert ran.returncode == 2 and "allows 60 open files" in ran.stderr


def test_the_store_holds_no_file_for_each_thread(tmp_path):
    store, together = ResultStore(tmp_path, 10**8), threading.Barrier(50)

    def use(number):
        store.save(str(number), b"%d" % number)
        together.wait()
        return store.get(str(number))

    with ThreadPoolExecutor(50) as pool:
        assert list(pool.map(use, range(50))) == [b"%d" % number for number in range(50)]
        held = [f for f in psutil.Process().open_files() if f.path.startswith(str(tmp_path))]
    assert len(held) == len({file.path for file in held}) == 3


@pytest.fixture(scope="module")
def windows(tmp_path_factory):
    settings = {"MSE_WORKSHOP_URL": "https://hall.invalid", "MSE_WORKSHOP_JOBS": "1"}
    home = tmp_path_factory.mktemp("windows")
    with Server(home, program_after(AS_ON_WINDOWS), **settings) as server:
        assert requests.get(server.url, timeout=30).headers["Server"] == "waitress"
        yield server


def test_the_registry_does_not_decide_the_types_of_files(windows):
    page = requests.get(windows.url, timeout=30).text
    expected = {".js": "text/javascript", ".css": "text/css", ".ico": "image/"}
    links = re.findall(r'(?:src|href)="(/[^"?]*(\.js|\.css|\.ico))', page)
    assert {ending for _, ending in links} == expected.keys()
    assert {path.split("/")[1] for path, _ in links} >= {"assets", "_dash-component-suites"}
    for path, ending in links:
        answer = requests.head(urljoin(windows.url, path), timeout=30)
        assert answer.headers["Content-Type"].startswith(expected[ending]), path
    saved = Client(windows.url).call("/api/file/workshop")
    assert saved.headers["Content-Type"] == "application/json"


def test_waitress_passes_on_what_a_proxy_says(windows):
    lead, guesser, honest = (Client(windows.url) for _ in range(3))
    code = lead.share()
    guesser.session.headers["X-Forwarded-For"] = "127.0.0.2"
    honest.session.headers["X-Forwarded-For"] = "127.0.0.3"
    guesser.view = {"my.code": "AAAAAA", "my.name": "X"}
    assert [guesser.act("join").status_code for _ in range(11)] == [400] * 10 + [429]
    honest.join(code, "Honest")
    page = requests.get(windows.url, headers={"X-Forwarded-Proto": "https"}, timeout=30)
    assert "Secure" in page.headers["Set-Cookie"]


def test_waitress_answers_more_connections_than_windows_can_select_on(windows):
    with idle_connections(windows, 700):
        assert windows.health()
