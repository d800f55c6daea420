"""The facilitator sets the limit, and takes up an agency's objectives."""

from playwright.sync_api import expect

from mse_app.wording import chance_text
from mse_core import evaluate
from tests.support.dashboard import FEW


def unit_of(board, point, unit):
    board.named("combobox", f"Unit of “{point}”").click()
    board.after(board.page.get_by_role("option", name=unit, exact=True).click)


def test_a_limit_by_weight_moves_the_table_and_the_card(board):
    board.keep_only("p1").open("/limits", **FEW, scenarios=["S4"])
    unit_of(board, "Limit: Critical under", "t")
    expect(board.named("textbox", "Limit: Critical under")).to_have_value("22000")
    unit_of(board, "Target: Healthy over", "% of unfished")
    board.after(lambda: board.named("textbox", "Limit: Critical under").fill("45000"))
    board.after(lambda: board.named("textbox", "Target: Healthy over").fill("50"))
    board.press("Save these zones")
    assert board.rows("zone-edges")[-1][:2] == ["S4", "45,000"]
    expect(board.named("combobox", "Futures")).to_have_value("25")
    [run] = evaluate("sablefish-2006", "index", scenarios="S4", replicates=25).runs.values()
    chance = (run.spawning_biomass < 45_000).any(axis=0).mean()
    assert 0 < chance < 1
    expect(board.open("/").page.locator(".outcome-card").first).to_contain_text(chance_text(chance))


def test_an_example_is_marked_unchecked_and_risk_3_offers_more_futures(board):
    board.keep_only("p1").open("/limits", **FEW, scenarios=["S1"]).press("Use objectives: ICES")
    expect(board.slot("objectives")).to_contain_text("example from memory, unchecked")
    expect(board.slot("doubts")).to_contain_text("With 25 futures, risk 3 tends to be too high")
    board.press("Use 1,000 futures")
    expect(board.slot("doubts")).not_to_contain_text("risk 3")
    board.press("Edit: Critical in the worst year (risk 3): at most 5%")
    expect(board.slot("objective-form")).to_contain_text("over all futures")
    expect(board.slot("objective-form")).not_to_contain_text("How surely")
