"""A grid, as a facilitator lays it out, uses it and removes it."""

from playwright.sync_api import expect

from tests.support.dashboard import FEW


def test_a_grid_of_four_with_a_robustness_level_is_made_used_and_removed(board):
    # Stress tests need no fitting, which keeps this short.
    board.keep_only("p1").open("/grid", **FEW, **{"grid.step": "form", "grid.factors": ["overage"]})
    board.pick("What is in doubt", "A lasting change in young fish")
    board.page.keyboard.press("Escape")
    weight = board.page.get_by_label("Weight: A lasting change in young fish 1")
    board.after(lambda: weight.fill("3"))
    board.toggle("Apart")
    expect(board.slot("grid-form")).to_contain_text("That makes 4 scenarios.")

    board.press("Make the grid").press("Use this grid")
    summary = board.slot("grid-summary")
    expect(summary).to_contain_text("2 reference scenarios and 2 robustness scenarios")
    expect(board.slot("grid-design")).to_contain_text("weight 75%")
    expect(board.slot("finding-factor-effects")).to_contain_text("A lasting change in young fish")
    expect(board.slot("robustness")).to_contain_text("Catch goes over the quota")
    expect(summary).to_contain_text("leaves out the grid")
    board.press("Judge it over the grid")
    expect(summary).not_to_contain_text("leaves out the grid")

    board.page.on("dialog", lambda question: question.accept())
    board.press("Remove")
    expect(summary).to_contain_text("There is no grid yet")
