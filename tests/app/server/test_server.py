"""The real server, without a browser."""

import pytest
import requests

from tests.support.client import Client
from tests.support.processes import Server, ended, pool_workers, until


def test_it_listens_on_loopback_only(server):
    listening = [c.laddr.ip for c in server.process.net_connections() if c.status == "LISTEN"]
    assert listening == ["127.0.0.1"]


def test_pages_load_the_react_that_mantine_needs(server):
    assert "/deps/react@19." in requests.get(server.url, timeout=30).text


def test_browsers_get_compressed_summaries_and_only_what_changed(server):
    sizes = {}
    for replicates in ("50", "1000"):
        client = Client(server.url, frugal=True).keep_only("p1").open("/")
        client.view |= {"replicates": replicates, "explore.view": "draft-ahead"}
        client.settle()
        client.have, client.received = {}, 0
        client.draw()
        sizes[replicates], client.received = client.received, 0
    assert sizes["1000"] < 1.2 * sizes["50"] < 25_000
    client.draw()
    assert client.received < 1000


def test_the_first_futures_are_drawn_as_provisional(server):
    client = Client(server.url).keep_only("p1").open("/")
    client.view = {"draft.kind": "catch-age", "replicates": "100", "draft.catch-age.d_high": 0.77}
    client.settle()
    client.view["replicates"] = "1000"
    with server.workers_suspended():
        assert client.draw()["follow"]
    assert "Provisional: 100 of 1,000" in str(client.shown["draft-ahead"]["layout"]["annotations"])
    client.view["replicates"] = "100"
    assert not client.draw()["follow"]
    assert "Provisional" not in str(client.shown["draft-ahead"])
    until(lambda: server.health()["queued"] == server.health()["running"] == 0)
    # The server is idle because the work was dropped, and not because it was finished.
    client.view["replicates"] = "1000"
    assert client.draw()["follow"]
    client.view["replicates"] = "100"
    assert not client.draw()["follow"]


def test_an_oversized_request_is_refused_with_the_reason(server):
    body = {"target": "x" * 10_000_001}
    answer = requests.post(f"{server.url}/api/action/keep", json=body, timeout=30)
    assert answer.status_code == 413 and "10 MB" in answer.json()["error"]


@pytest.mark.parametrize("path", ["/", "/scenarios", "/compare", "/kite", "/projections"])
def test_choices_that_no_longer_apply_are_passed_over(server, path):
    client = Client(server.url).open(path)
    names = "scenarios period up spokes highlighted seed draft.kind draft.index.lambda2 compare"
    names += " each ahead explore.view pair.first pair.second"
    for junk in ("gone", ["gone"], {"a": 1}, None):
        client.view = dict.fromkeys(names.split(), junk) | {"replicates": "1"}
        assert client.settle()["error"] == ""


def test_workers_end_with_a_killed_server(tmp_path):
    with Server(tmp_path) as server:
        workers = pool_workers(server.family())
        assert len(workers) >= 2
        for process in server.family()[:2]:
            process.kill()
        until(lambda: ended(workers))
