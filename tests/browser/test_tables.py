"""The upload asks what the command line asks, and follows the answers."""

from playwright.sync_api import expect

from tests.core.formats.test_picking import ICES, ices
from tests.support.dashboard import FEW
from tests.support.made_up_tables import CATCH, INDEX, LANDED, REST, table


def choose(board, column, role):
    board.page.get_by_role("combobox", name=f"What {column} is", exact=True).click()
    board.after(board.page.get_by_role("option", name=role, exact=True).click)


def test_one_stock_of_hundreds_is_picked_and_its_index_is_chosen(board, tmp_path):
    soles = "".join(ices(n, 2012, f"sol.27.{n}", 2) for n in range(250))
    (file := tmp_path / "sag.csv").write_text(
        ICES + soles + ices(900, 2012, "cod", 3) + ices(901, 2013, "cod")
    )
    board.open("/fishery", **FEW).upload("Choose files", file)
    board.page.get_by_role("combobox", name="Stock").fill("cod")
    board.after(board.page.get_by_role("option", name="cod:2013").click).press("Read it")
    outcome = board.slot("own-outcome")
    expect(outcome).to_contain_text("TBiomass, StockSize")
    expect(outcome).to_contain_text("not a survey")
    expect(board.slot("own-columns")).to_contain_text("the total, which includes Landings")
    assert board.alert.inner_text() == ""
    choose(board, "StockSize", "Index of abundance")
    expect(outcome).to_contain_text("Catches is taken for the total catch")
    expect(outcome).to_contain_text("StockSize looks like an assessment's output")
    expect(board.slot("own-notes")).to_contain_text("errors come from Low_StockSize and High_")
    assert [trace["y"] for trace in board.settled().traces("own-data")] == [[*INDEX], CATCH[:11]]


def test_nothing_is_fitted_until_a_doubt_is_settled(board, tmp_path):
    (file := tmp_path / "data.csv").write_text("Year,Catch,Index\n")
    board.open("/fishery", **FEW).upload("Choose files", file)
    expect(board.notice).to_contain_text("data.csv: there is no yearly series")
    file.write_text(table("Catch,Discards,Index", LANDED, REST, INDEX))
    board.upload("Choose files", file)
    expect(board.slot("own-columns")).to_contain_text("Catch may or may not include Discards")
    choose(board, "Catch", "Catch")
    expect(board.slot("own-outcome")).to_contain_text("Choose below for: Discards.")
    choose(board, "Discards", "Catch")
    expect(board.slot("own-outcome")).to_contain_text("Unfished stock")
    assert [trace["y"] for trace in board.settled().traces("own-data")][:2] == [LANDED, REST]
    choose(board, "Index", "Leave out")
    expect(board.alert).to_contain_text("no column holds an index")
    assert "--" not in board.alert.inner_text()
