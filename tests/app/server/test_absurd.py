"""Requests and uploads of an absurd shape get a reason from the real server, and do it no harm."""

import gzip
import io
import json
import zipfile

import pytest

from mse_core.formats.folder.load import BUILTIN
from tests.support.client import Client

ROUTES = ["/api/action/keep", "/api/pictures/report", "/api/file/workshop"]


@pytest.fixture(scope="module")
def client(server):
    return Client(server.url)


def nested(depth):
    return '["]",' * depth + "0" + "]" * depth


def refusal(answer):
    assert answer.status_code == 400, answer.text
    return answer.json()["error"]


@pytest.mark.parametrize("depth", [31, 900, 50_000])
def test_a_deeply_nested_request_is_refused(client, depth):
    call = f'{{"view": {{"x": {nested(depth)}}}}}'
    as_json = {"Content-Type": "application/json"}
    bodies = [{"data": call.encode(code), "headers": as_json} for code in ("utf-8", "utf-16")]
    forms = [{"data": {"call": call}, "files": {"file": ("a.png", b"a")}}]
    for route in [*ROUTES, "/_dash-update-component"]:
        for body in bodies + forms:
            answer = client.session.post(client.url + route, timeout=30, **body)
            assert refusal(answer) == "The request nests lists or tables more than 32 deep."


def test_a_compressed_request_does_not_get_round_the_check(client):
    headers = {"Content-Type": "application/json", "Content-Encoding": "gzip"}
    body = gzip.compress(nested(50_000).encode())
    route = f"{client.url}/_dash-update-component"
    assert "not be read" in refusal(client.session.post(route, body, headers=headers, timeout=30))


def test_brackets_in_a_text_do_not_count(client):
    assert client.call("/api/file/workshop", view={"my.name": "[{" * 100}).ok


def test_only_a_download_may_bring_over_ten_megabytes(client):
    def send(route):
        form, files = {"call": json.dumps({})}, {"file": ("a.png", bytes(11_000_000))}
        return client.session.post(client.url + route, form, files=files, timeout=60)

    assert send("/api/file/workshop").ok
    assert send("/api/action/open-workshop").status_code == 413


@pytest.mark.parametrize("depth", [900, 100_000])
def test_a_deeply_nested_workshop_file_is_refused(client, depth):
    before = client.saved()
    text = f'{{"kind": "mse-workshop", "version": 1, "choices": {{"x": {nested(depth)}}}}}'
    answer = client.act("open-workshop", files={"w.json": text})
    assert refusal(answer) == "w.json nests lists or tables more than 16 deep."
    assert client.saved() == before


@pytest.mark.parametrize(
    ("line", "said"),
    [
        pytest.param(".".join("a" * 30_000) + " = 1", "at most 10 dotted parts", id="key"),
        pytest.param("x = " + "[" * 100_000 + "]" * 100_000, "more than 16 deep", id="arrays"),
    ],
)
def test_a_zipped_stock_of_an_absurd_shape_is_refused(server, client, line, said):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in (BUILTIN / "rock-sole").iterdir():
            first = f"{line}\n" if path.name == "stock.toml" else ""
            archive.writestr(path.name, first + path.read_text("utf-8"))
    web = server.family()[1]
    before = web.memory_info().rss
    assert said in refusal(client.act("upload-stock", files={"stock.zip": packed.getvalue()}))
    assert web.memory_info().rss - before < 100_000_000
