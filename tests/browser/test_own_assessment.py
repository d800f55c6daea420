"""From an assessment's file, chosen or dropped, to the plots and the report."""

import base64
import html

import numpy as np
import pytest
import requests
from playwright.sync_api import expect

from tests.support import ices_files as toy
from tests.support.dashboard import FEW
from tests.support.ices_files import flstock, rds, sam_fit
from tests.support.needs import shared

DOUBLE = flstock(lambda name, array: array * 2 if name.endswith(".n") else array)
DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of files) {
        dataTransfer.items.add(new File([Uint8Array.from(atob(text), c => c.charCodeAt(0))], name));
    }
    document.querySelector("main").dispatchEvent(
        new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def drop(board, *files):
    board.page.evaluate(DROP, [(name, base64.b64encode(raw).decode()) for name, raw in files])


def test_a_dropped_fit_is_compared_used_and_reported(board):
    name = "<i>toy.rds"
    drop(board.open("/export", **FEW), rds(sam_fit(), name))
    expect(board.slot("own-outcome")).to_contain_text("This history is the assessment's")
    ours, theirs, *_ = board.settled().traces("own-assessment")
    for trace in (ours, theirs):
        np.testing.assert_allclose(trace["y"], toy.SPAWNING, rtol=2e-3)
    assert [row[-1].strip() for row in board.rows("own-figures")] == ["✓ Within 1%"] * 3
    expect(board.slot("own-notes")).to_contain_text(f"{name}: SAM lets survival vary")

    board.pick("Stock-recruit curve", "Ricker")
    names = [trace["name"] for trace in board.traces("own-curves") if "name" in trace]
    assert names == ["One year", "Beverton-Holt: not used", "Ricker", "Hockey-stick: not used"]
    board.press("Use this fishery")
    expect(board.slot("stock-title")).to_have_text("<i>toy")
    assert len(board.settled().marks()) > 2
    assert len(board.tab("Scenarios").rows("assessment-figures")) == 3
    expect(board.slot("assessment-notes")).to_contain_text("SAM lets survival vary")

    report = board.tab("Export").download("Report as a web page")[1].decode()
    assert name not in report
    for words in ("Within 1%", "SAM lets survival vary", "Spawners and their young"):
        assert words in html.unescape(report)


def test_data_without_a_fit_are_never_called_the_assessment_s_stock(board):
    files = [(name, text.encode()) for name, text in toy.lowestoft_files().items()]
    drop(board.open("/fishery", **FEW), *files)
    expect(board.slot("own-outcome")).to_contain_text("not the accepted assessment")
    assert "Beside the assessment" not in board.settled().page.inner_text("main")
    board.press("Use this fishery")
    expect(board.slot("stock-title")).to_contain_text("Lowestoft")
    assert "Beside the assessment" not in board.tab("Scenarios").page.inner_text("main")
    report = board.tab("Export").download("Report as a web page")[1].decode()
    assert "not the accepted assessment" in report and "Beside the assessment" not in report


def test_several_stocks_in_a_file_or_files_of_one_name_become_scenarios(board):
    drop(board.open("/fishery", **FEW), rds({"small": flstock(), "large": DOUBLE}))
    board.pick("Stock", "All of them, as scenarios of one stock").press("Read it")
    assert [row[0].split(":")[1] for row in board.rows("own-figures")[::3]] == [" small", " large"]
    drop(board, rds(flstock(), "fit.rds"), rds(DOUBLE, "fit.rds"))
    expect(board.slot("own-figures")).to_contain_text("2 fit.rds")
    small, large = (board.settled().traces("own-assessment")[place]["y"] for place in (0, 6))
    np.testing.assert_allclose(large, 2 * np.array(small), rtol=2e-3)


def test_a_cut_file_is_refused_and_changes_nothing(board):
    name, raw = rds(flstock())
    drop(board.open("/fishery", **FEW), (name, raw[:-200]))
    expect(board.notice).to_contain_text("toy.rds is cut short or damaged")
    expect(board.slot("stock-title")).to_contain_text("sablefish")


def test_only_a_fishery_s_files_may_be_large(server):
    def send(action):
        files = {"file": ("big.rds", bytes(range(256)) * 50_000)}
        return requests.post(f"{server.url}/api/action/{action}", {"call": "{}"}, files=files)

    assert "not a file that R saved" in send("upload-stock").json()["error"]
    assert send("upload-later").status_code == 413


@pytest.mark.slow
@pytest.mark.parametrize("sample", ["ss3/simple_small-Report.sso.gz", "flr/ple4.RData"])
def test_every_page_draws_a_real_assessment(board, sample):
    board.open("/fishery", **FEW).upload("Choose files", *shared(f"samples/{sample}"))
    expect(board.slot("own-outcome")).to_contain_text("the assessment's")
    for page in board.settled().press("Use this fishery").every_page():
        assert "fault" not in board.alert.inner_text(), page
