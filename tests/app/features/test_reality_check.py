"""The command, and later years in a workshop."""

import io
import json
import shutil
import zipfile

import pandas as pd
import plotly.graph_objects as go
import pytest

from mse_app.workshop.document import Workshop
from mse_app.workshop.file import read_file, write_file
from mse_core import InputError, builtin_stocks, check, load_stock
from mse_core.formats.folder.load import stock_folder
from tests.support.client import Client
from tests.support.processes import ROOT, command

COLLAPSE = "year,catch,survey\n2007,3000,2\n2008,3000,1.5\n"
PAGE = "/reality-check"


def drawn(client):
    client.view["advice.replicates"] = "100"
    report = client.open(PAGE).settle()
    assert (report["error"], report["stale"]) == ("", [])
    return client.text("check-verdict")


def later_of(client):
    return read_file("saved", client.saved())[0].later_years


def test_the_command_reads_a_folders_file_and_agrees_with_the_function(tmp_path):
    folder = shutil.copytree(stock_folder("sablefish-2006"), tmp_path / "mine")
    (folder / "later.csv").write_text(COLLAPSE)
    asked = ["--level", 0.8, "--weight", "S1=3", "--replicates", 60, "--seed", 4, "--jobs", 1]
    ran = command(tmp_path, "check", "--stock", folder, *asked)
    direct = check(folder, level=0.8, weights={"S1": 3}, replicates=60, seed=4)
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(ran.stdout)), direct, check_dtype=False)
    assert list(direct.observed[:2]) == [2, 1.5] and "No: observations fell below" in ran.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--stock", "rock-sole"], "rock-sole has no later.csv"),
        (["--later", "bad.csv"], "bad.csv, line 2, survey: 'x' is not a number"),
        (["--level", "most"], "level is 'most'"),
        (["--weight", "3"], "as in S1=2"),
    ],
)
def test_the_command_refuses_bad_input(tmp_path, arguments, message):
    (tmp_path / "bad.csv").write_text("year,catch,survey\n2007,1,x\n")
    ran = command(tmp_path, "check", *arguments)
    [error] = [line for line in ran.stderr.splitlines() if not line.startswith("Warning: ")]
    assert (ran.returncode, ran.stdout) == (2, "") and message in error


def test_later_years_are_shared_kept_and_the_facilitators_alone(server):
    leader = Client(server.url)
    example = later_of(leader)
    guest = Client(server.url).join(leader.share(), "Ana")
    files = {"new.csv": COLLAPSE.encode()}
    for name in ("upload-later", "save-later", "edit-later", "remove", "restore"):
        assert guest.act(name, "l0", files).status_code == 403
    assert "of 4" in drawn(guest)

    leader.do("upload-later", files=files)
    assert "No: observations fell below" in drawn(guest)
    uploaded = later_of(leader)
    assert leader.act("upload-later", files={"bad.csv": b"year,catch\n2007,1"}).status_code == 400
    assert later_of(leader) == uploaded and uploaded.source == "new.csv"

    other = Client(server.url).do("open-workshop", files={"w.json": leader.saved()})
    assert "2 of 2" in drawn(other)
    assert later_of(other.do("restore", "l0")) == example
    assert "Nothing has been added since 2006" in drawn(other.do("remove", "l0"))
    assert later_of(other.do("restore", "l1")) == uploaded


@pytest.mark.parametrize("language", ["en", "fr"])
def test_the_download_can_be_uploaded(server, language):
    client = Client(server.url)
    client.session.headers["Accept-Language"] = language
    before = later_of(client)
    client.do(
        "upload-later", files={"l.csv": client.call("/api/file/table", "later-years.csv").content}
    )
    assert later_of(client) == before.replace(source="l.csv")


def test_the_report_has_the_check_only_when_there_are_later_years(server):
    client = Client(server.url).keep_only("p0")
    client.view |= {"replicates": "25", "advice.replicates": "100", "opened": [PAGE]}
    client.do("save-later", **{"my_later.text": COLLAPSE, "my_later.source": "<b>Our</b> survey"})
    report = client.call("/api/file/report", "report.html").text
    assert "No: observations fell below" in report and "▼ Below the range" in report
    assert "&lt;b&gt;Our&lt;/b&gt; survey" in report and "a false alarm" in report
    pictures = client.call("/api/pictures/report", "report.html").json()["pictures"]
    assert "check" in [picture["name"] for picture in pictures]
    without = client.do("remove", "l1").call("/api/file/report", "report.html")
    assert without.ok and "stay inside" not in without.text


@pytest.mark.parametrize("name", [*sorted({*builtin_stocks()} - {"sablefish-2006"}), "uploaded"])
def test_the_page_works_for_any_stock(server, name):
    client = Client(server.url)
    if name == "uploaded":
        files = {"fishery.csv": (ROOT / "tests/support/files/fishery.csv").read_bytes()}
        client.do("upload-stock", files=files).do("use-own-stock")
    else:
        client.do("use-stock", name)
    assert "Nothing has been added" in drawn(client)
    header, empty = client.do("edit-later").view["my.later.text"].splitlines()
    row = f"{empty[:4]}, 10" + ", 1e9" * (header.count(",") - 1)
    said = drawn(client.do("save-later", **{"my_later.text": f"{header}\n{row}"}))
    assert "No: observations rose above" in said
    assert ("is not on its scale" in said) == (name not in ("uploaded", "sablefish-2015"))
    for chart in ("check", "check-each"):
        [flag, *_others] = [t for t in go.Figure(client.shown[chart]).data if t.meta == "above"]
        assert flag.marker.symbol == "triangle-up" and flag.y == (1e9,)


def test_a_file_with_another_stocks_later_years_is_refused(stock):
    whole = json.loads(write_file(Workshop.start(load_stock("rock-sole")), {}))
    whole["workshop"]["later"] = Workshop.start(stock).model_dump(mode="json")["later"]
    del whole["checksum"]
    with pytest.raises(InputError, match="damaged: The later years start in 2007"):
        read_file("w.json", json.dumps(whole).encode())
    del whole["workshop"]["later"]
    assert read_file("w.json", json.dumps(whole).encode())[0].later_years is None


def test_a_saved_stock_folder_brings_its_later_years_back(server):
    client = Client(server.url)
    folder = client.call("/api/file/stock").content
    before = json.loads(client.saved())["workshop"]["later"]
    renamed = io.BytesIO()
    # Under its own name it would be given the built-in years anyway.
    with zipfile.ZipFile(io.BytesIO(folder)) as old, zipfile.ZipFile(renamed, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'"sablefish-2006"', b'"mine"'))
    after = json.loads(client.do("upload-stock", files={"mine.zip": renamed.getvalue()}).saved())
    assert after["workshop"]["stock"]["name"] == "mine"
    assert after["workshop"]["later"][0]["years"]["catches"] == before[0]["years"]["catches"]
