"""From a person's files, a sketch or another built-in stock to the plots."""

import io
import zipfile

import numpy as np
import pytest
from playwright.sync_api import expect

from mse_core import evaluate, load_stock
from mse_core.performance.errors import relative_errors
from mse_core.performance.period import Period
from tests.support.client import PAGES, Client
from tests.support.dashboard import AHEAD, FEW, PHONE, PROJECTOR
from tests.support.needs import shared
from tests.support.tiers import slow


@pytest.mark.slow
def test_from_upload_to_the_trade_off_plot(board, tmp_path):
    board.open("/fishery", **FEW).upload("Choose files", *shared("samples/tables/*SWO_SA.csv"))
    expect(board.slot("own-outcome")).to_contain_text("The fit converged")
    assert len(board.settled().traces("own-data")) == 9 and len(board.rows("own-table")) == 66
    board.page.get_by_role("combobox", name="What URU_LL is", exact=True).click()
    board.after(board.page.get_by_role("option", name="Leave out").click)
    board.after(lambda: board.page.get_by_label("Natural mortality (M)").fill("0.25"))
    board.after(lambda: board.page.get_by_label("Name").fill("Swordfish <i>"))
    assert len(board.traces("own-data")) == 8 and len(board.rows("own-diagnostics")) == 7
    board.press("Use this fishery")
    expect(board.slot("stock-title")).to_have_text("Swordfish <i>")
    first, *_others = board.settled().toggle("Each scenario").heights("p0")

    board.page.get_by_role("combobox", name="Kind").click()
    expect(board.page.get_by_role("option", name="Catch-age model")).to_have_attribute(
        "data-combobox-disabled", "true"
    )
    expect(board.slot("draft-kind")).to_contain_text("needs age samples")

    name, packed = board.open("/files").download("Save the stock")
    zipfile.ZipFile(io.BytesIO(packed)).extractall(tmp_path)
    stock = load_stock(next(tmp_path.rglob("stock.toml")).parent)
    assert stock.biology.natural_mortality == 0.25 and "<" not in name
    summary = evaluate(stock, stock.procedures[0], scenarios="Base", replicates=25).summary()
    assert first == pytest.approx(summary.query("statistic == 'avg_catch'")["median"].iloc[-1])

    (tmp_path / name).write_bytes(packed)
    board.open("/fishery").press("Use: British Columbia sablefish, 2006")
    board.open("/fishery").upload("Choose files", tmp_path / name)
    expect(board.slot("stock-title")).to_have_text("Swordfish <i>")


def test_the_template_imports_and_a_bad_file_names_its_fault(board, tmp_path):
    name, content = board.open("/fishery", **FEW).download("Template as CSV")
    file = tmp_path / name
    file.write_bytes(content.replace(b"2013,", b"2012,"))
    board.upload("Choose files", file)
    expect(board.notice).to_contain_text("template.csv")
    expect(board.notice).to_contain_text("2012")
    file.write_bytes(content.replace(b"2013,800", b"2013,-800"))
    board.upload("Choose files", file)
    expect(board.alert).to_contain_text("the catch in 2013, -800, is negative")
    file.write_bytes(content)
    board.settled().press("Cancel").upload("Choose files", file)
    expect(board.slot("own-outcome")).to_contain_text("Unfished stock")


def test_a_sketch_is_labelled_wherever_it_is_shown(board):
    board.open("/fishery", **FEW).press("Sketch a fishery")
    board.after(lambda: board.page.get_by_label("Stock size now").fill("300"))
    expect(board.alert).to_contain_text("must be from 2 to 95")
    board.after(lambda: board.page.get_by_label("Stock size now").fill("30"))
    assert board.traces("own-history")[0]["y"][-1] == pytest.approx(30, abs=0.1)
    board.press("Use this fishery")
    expect(board.slot("banners")).to_contain_text("illustrative")
    assert b"illustrative" in board.settled().download("Download Trade-offs as SVG")[1]


@pytest.mark.parametrize(
    "source",
    [
        "rock-sole",
        slow("pop-us-2005"),
        slow("pop-3cd-2012"),
        slow("samples/tables/pol_albacore.txt"),
    ],
)
def test_every_page_and_export_works_on_another_stock(server, source):
    client = Client(server.url)
    if "/" in source:
        [file] = shared(source)
        client.do("upload-stock", files={file.name: file.read_bytes()}).do("use-own-stock")
    else:
        client.do("use-stock", source)
    # Fits are tested elsewhere, and would take minutes here.
    for serial in range(5):
        client.do("remove", f"p{serial}")
    client.do("keep", draft_kind="index").do(
        "keep", draft_kind="msy", **{"draft_msy.assessment": "shortcut"}
    )
    client.do("start-game").do("play", "g0 0").do("reveal")
    client.view |= {"replicates": "1", "scenarios": ["Base"], "tune.procedure": "draft"}
    client.view |= {
        "advice.replicates": "1",
        "draft.kind": "msy",
        "draft.msy.assessment": "shortcut",
    }
    for path in PAGES:
        report = client.open(path).settle()
        assert (report["error"], report["stale"]) == ("", []), path
    assert len(client.call("/api/pictures/chart", "figures.svg").json()["pictures"]) > 15
    for kind, target in (("report", "report.docx"), ("table", "tables.xlsx")):
        assert client.call(f"/api/file/{kind}", target).content.startswith(b"PK")
    there = Client(server.url).do("open-workshop", files={"w.json": client.saved()})
    assert there.saved() == client.saved()


@pytest.mark.slow
def test_reference_rules_their_preview_and_their_errors(board):
    board.open("/glossary").act("use-stock", "rock-sole")
    for serial in range(1, 5):
        board.act("remove", f"p{serial}")
    board.open("/kite", replicates="1", scenarios=["Base"], **AHEAD)
    assert {len(t["x"]) for t in board.traces("kite") if t.get("fill")} == {5 + 1}
    board.tab("Explore").pick("How the stock is assessed", "Shortcut preview").unfold()
    expect(board.slot("draft-quota")).to_contain_text("A preview")
    before = board.own_medians()[0]
    assert board.drag("draft.msy.cutoff", 0.35).own_medians()[0] != before
    board.page.get_by_label("Name").fill("Mine")
    board.press("Keep this rule").tab("Compare").tab("Control points")
    expect(board.slot("rules")).to_contain_text("Mine [shortcut preview]")
    # With a perfect assessment the MSY rule turns at 0.4 and 0.8 of BMSY, and tops out at FMSY.
    msy, bmsy = board.traces("rules")[0], 0.243 * 19330
    np.testing.assert_allclose(
        [*msy["x"][1:3], msy["y"][2]], [0.4 * bmsy, 0.8 * bmsy, 0.59], rtol=0.01
    )
    [run] = evaluate("rock-sole", "msy", scenarios="Base", replicates=1).runs.values()
    expected = [100 * error.values[0] for error in relative_errors(run, Period(35, 50))]
    board.show("Assessment errors")
    np.testing.assert_allclose(board.traces("assessment-errors")[0]["x"], expected, atol=0.01)


def test_previews_stand_in_for_full_assessments_but_are_never_exported(server):
    client = Client(server.url).do("use-stock", "rock-sole")
    for serial in range(5):
        client.do("remove", f"p{serial}")
    # A seed of its own, so that no other test has left these results in the store
    client.view |= {"replicates": "25", "scenarios": ["Base"], "seed": 4817}
    # All that is quick goes into the store first, so that only the full assessment is missing.
    for kind in ("msy", "index"):
        client.view |= {"draft.kind": kind, "draft.msy.assessment": "shortcut"}
        client.open("/").settle()
    with server.workers_suspended():
        client.do("restore", "p0").draw()
    first = str(client.shown["tradeoff"])
    assert "(1 to come)" in first and "[shortcut preview]" in first
    exported = client.call("/api/pictures/chart", "tradeoff.svg")
    assert exported.ok and "preview" not in exported.text
    client.settle()
    assert "preview" not in str(client.shown["tradeoff"])


@pytest.mark.slow
def test_a_slow_search_offers_the_preview_and_is_then_labelled(board):
    board.open("/glossary").act("use-stock", "rock-sole")
    board.open("/glossary", **FEW, scenarios=["Base"]).page.goto(f"{board.url}/tune")
    expect(board.slot("tune-outcome")).to_contain_text("this takes a while")
    board.press("Search with the quick preview")
    expect(board.slot("tune-preview")).to_contain_text("Confirm it with the full assessment")
    expect(board.slot("tune-outcome")).to_contain_text("meets it")


def test_a_long_series_of_catches_has_a_short_name_and_is_not_the_one_to_tune(visit):
    board = visit(PHONE)
    board.open("/glossary").act("use-stock", "pop-us-2005")
    board.open("/kite", **FEW)
    expect(board.slot("kite-rules")).to_contain_text("Planned catches 449 t … 649 t")
    assert board.page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    assert board.open("/tune").alert.inner_text() == ""
    expect(board.open("/scorecard").page.locator(".sideways").first).to_be_visible()
    board.page.set_viewport_size(PROJECTOR)
    expect(board.page.locator(".sideways").first).to_be_hidden()


def test_a_history_of_two_years_names_each_once(board):
    board.open("/glossary").act("use-stock", "pop-us-2005")
    years = (
        board.open("/scenarios").slot("stock-history").locator(".xtick text").all_text_contents()
    )
    assert years == ["2005", "2006"]
