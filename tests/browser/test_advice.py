import csv

import pytest
from playwright.sync_api import expect

from mse_core import decision_table
from mse_core.formats.folder.save import stock_zip
from mse_core.importing.build import StockRequest, build_stock
from tests.support.dashboard import FEW, PHONE
from tests.support.needs import shared
from tests.support.own_files import read_paths


def on(board, stock, path, **choices):
    board.open("/glossary").act("use-stock", stock)
    return board.open(path, **choices)


def test_the_rebuilding_sliders_give_the_papers_cases(board):
    on(board, "pop-us-2005", "/rebuilding")
    expect(board.slot("rebuilding-clock")).to_contain_text("19 years (Tmin)")
    expect(board.slot("rebuilding-clock")).to_contain_text("until 2048")
    before = board.traces("rebuilding")
    board.type("plan.by", 2026).type("plan.probability", 50).type("plan.spr", 80)
    solved, own, *_others = board.rows("strategies")
    # Hamel (2005), Table 4: an SPR of 0.783 gives an even chance by 2026.
    assert float(solved[1]) == pytest.approx(78.3, abs=1.5) and 50 <= float(solved[4]) < 51
    assert float(own[1]) == 80 and float(own[3]) < float(solved[3])
    assert all(
        new["y"] != old["y"]
        for new, old in zip(board.traces("rebuilding")[:4], before, strict=False)
    )
    catches = board.traces("delay")[0]
    assert catches["y"][catches["x"].index(2026)] == pytest.approx(float(solved[3]), rel=0.03)
    board.type("plan.by", 2012)
    expect(board.slot("rebuilding-outcome")).to_contain_text("The goal cannot be met")
    assert board.alert.inner_text() == ""


def test_a_decision_table_with_a_procedure_and_its_download(visit):
    choices = {"advice.replicates": "200", "table.procedures": ["p3"]}
    board = on(visit(PHONE), "pop-3cd-2012", "/decision-table", **choices)
    expect(board.slot("banners")).to_contain_text("The chance that the stock grows is unreliable")
    board.pick("The chance that…", "the stock is in the Healthy zone").type("table.probability", 75)
    table = decision_table("pop-3cd-2012", range(0, 2001, 200), 10, replicates=200)
    last = table.query("criterion == 'B>0.8Bmsy' and year == 2023")
    largest = last.query("probability >= 0.75")["catch"].max()
    expect(board.slot("largest-catch")).to_contain_text(f"probability: {largest:,.0f}")
    _name, content = board.download("Download Decision table as CSV")
    header, *rows = csv.reader(content.decode("utf-8-sig").splitlines())
    assert header[-1] == "2023" and rows[-1][0].startswith("Survey rule")
    assert [float(row[-1]) for row in rows[:-1]] == pytest.approx(list(last["probability"]))


def test_unfounded_recruits_are_marked_on_screen_and_in_files_until_they_taper(board):
    on(board, "pop-us-2005", "/decision-table", **FEW)
    expect(board.slot("doubts")).to_contain_text("Too hopeful")
    expect(board.slot("doubts")).to_be_in_viewport()
    assert b"Too hopeful" in board.download("Download Decision table as CSV")[1]
    board.press("Let young fish fall with the stock")
    assert board.slot("doubts").inner_text() == ""
    assert b"Too hopeful" not in board.download("Download Decision table as CSV")[1]


@pytest.mark.slow
def test_a_model_that_rests_on_its_prior_is_marked_beside_its_quota(board, tmp_path):
    built = build_stock(StockRequest(reading=read_paths(shared("samples/tables/Cobia.csv"))))
    (tmp_path / "cobia.zip").write_bytes(stock_zip(built.stock))
    board.open("/fishery", **FEW).upload("Choose files", tmp_path / "cobia.zip")
    expect(board.slot("stock-title")).to_have_text(built.stock.title)
    board.settled().keep_only("p0")
    board.open("/", **FEW, scenarios=["Base"], **{"draft.kind": "production"}).unfold()
    expect(board.slot("draft-quota")).to_contain_text("Quota for 2012")
    expect(board.slot("doubts")).to_contain_text("comes from a prior guess")
    expect(board.slot("doubts")).to_contain_text("where the scenarios have 8,028")


def test_the_year_to_rebuild_by_moves_to_the_plan_s_once_that_is_known(board):
    # A seed of its own, so that the first drawing finds nothing stored.
    board.open("/rebuilding", **{"advice.replicates": "25", "seed": 71})
    expect(board.slot("rebuilding-outcome")).to_contain_text("by 2017")
    assert board.settled().box("plan.by").input_value() == "2017"
