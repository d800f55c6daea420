"""Breaking points in a browser."""

from playwright.sync_api import expect

from tests.support.dashboard import FEW


def test_the_search_runs_to_its_end_by_itself_and_each_view_is_drawn(board):
    board.keep_only("p0").open("/breaking-points", **FEW, scenarios=["S1"], seed=11)
    expect(board.slot("breaking-work")).to_be_empty()
    expect(board.slot("finding-breaking")).to_contain_text("meets all its objectives if")
    expect(board.slot("breaking")).not_to_contain_text("not finished")
    board.pick("Objective", "1. Years above the conservation limit: at least 90%")
    expect(board.slot("finding-breaking")).to_contain_text("meets the conservation objective if")
    board.show("What matters most")
    expect(board.slot("stress-effects")).to_contain_text("Fewer young fish, for good (25%)")
    board.show("Table")
    assert ["The fleets get better at catching fish", "no effect"] in board.rows("breaking-table")
