"""The survey's worth, as somebody builds a plan, gives it a cost and stops a slow rule."""

from playwright.sync_api import expect

from tests.support.dashboard import FEW


def test_a_plan_is_built_and_costed_and_a_slow_rule_is_stopped(visit):
    board = visit().open("/survey", **FEW, scenarios=["S1"], **{"survey.plans": []})
    expect(board.slot("survey-work")).to_contain_text("Add a plan to compare")
    board.pick("How often", "A survey every third year")
    board.pick("How precise", "3 times the survey error")
    board.press("Add this plan")
    name = "A survey every third year, 3 times the survey error"
    expect(board.slot("finding-survey-worth")).to_contain_text(f"{name} loses")

    for plan, cost in (("Today's plan", "500000"), (name, "100000")):
        box = board.page.get_by_label(f"Yearly cost: {plan}")
        board.after(lambda box=box, cost=cost: box.fill(cost))
    expect(board.slot("survey-worth")).to_contain_text("Saves 400,000: pays if")

    board.open("/survey", replicates="1000", **{"survey.procedure": "p9"})
    board.named("button", "Start").click()
    board.named("button", "Stop").click()
    expect(board.slot("survey-work")).to_contain_text("What is done is kept")
    assert board.settled().slot("survey-worth").is_hidden() and not board.errors
