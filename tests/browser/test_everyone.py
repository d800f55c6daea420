"""Keyboard, touch, screen readers and French."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.dashboard import FEW, PHONE, PROJECTOR
from tests.support.processes import until

SMALL = FEW | {"scenarios": ["S1", "S4"]}


def serious(board):
    board.page.wait_for_timeout(150)  # for fading to end
    found = Axe().run(board.page).response["violations"]
    return {
        v["id"]: v["nodes"][0]["html"][:200]
        for v in found
        if v["impact"] in ("serious", "critical")
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    ("size", "locale"), [(PROJECTOR, "en"), (PHONE, "fr-CA")], ids=["projector", "phone"]
)
def test_every_page_draws_fits_and_passes_axe(visit, size, locale):
    board = visit(size, locale=locale).open("/room")
    for name in ("share", "open-poll", "start-game"):
        board.act(name)
    board.open("/", **SMALL, **{"aim.editing": "new", "copy.of": "S1"})
    assert len(board.marks()) == 12
    board.reveal(board.slot("period-bar"))
    faults = {("settings", rule): where for rule, where in serious(board).items()}
    board.page.keyboard.press("Escape")
    for name in board.every_page():
        for detail in board.page.locator("main > details > summary + *").all():
            board.reveal(detail)
        assert (
            board.alert.inner_text() == "" and board.page.locator(".stale:visible").count() == 0
        ), name
        for chart in board.page.locator(".canvas:visible").all():
            assert chart.locator(".trace").count() > 0, name
        if board.page.evaluate("document.documentElement.scrollWidth") > size["width"]:
            faults[name, "too wide"] = ""
        faults |= {(name, rule): where for rule, where in serious(board).items()}
    for path in ("/glossary", "/present?chart=kite", "/nowhere"):
        faults |= {(path, rule): where for rule, where in serious(board.open(path)).items()}
    assert faults == {}


def tab_to(board, name, key="Tab"):
    """Press Tab until the control with this name has the focus."""
    for _ in range(120):
        board.page.keyboard.press(key)
        if (
            board.page.locator(":focus").evaluate_all(
                "f => f[0]?.ariaLabel ?? f[0]?.text ?? f[0]?.innerText"
            )
            == name
        ):
            return
    raise AssertionError(f"{name} cannot be reached")


def test_the_keyboard_alone_is_enough(board):
    keys = board.keep_only("p1").open("/glossary", **SMALL).page.keyboard
    tab_to(board, "Explore")
    board.after(lambda: keys.press("Enter"))
    tab_to(board, "Quota per unit of survey (λ2)")
    for _ in range(2):
        keys.press("ArrowRight")
    until(lambda: max(board.settled().traces("rule")[0]["y"]) == 160)
    tab_to(board, "Keep this rule")
    board.after(lambda: keys.press("Enter"))
    tab_to(board, "Kept rules", "Shift+Tab")
    board.after(lambda: keys.press("Enter"))
    expect(board.slot("kept")).to_contain_text("Survey rule 5.1%")

    board.open("/decide")
    tab_to(board, "Up: Average catch: as high as possible")
    for place in (1, 0):
        keys.press("Enter")
        row = board.slot("objectives").locator("li").nth(place)
        expect(row.get_by_role("button", name="Up: Average catch")).to_be_focused()


def test_a_slider_follows_a_finger(visit):
    board = visit(PHONE).keep_only("p1").open("/", **SMALL)
    track = board.page.locator("[data-choice='draft.index.lambda2'] .mantine-Slider-trackContainer")
    board.after(lambda: track.tap(position={"x": track.bounding_box()["width"] * 0.8, "y": 8}))
    assert 280 < max(board.traces("rule")[0]["y"]) < 360


def test_terms_open_their_meanings(board):
    board.keep_only("p1").open("/", **SMALL, each=True)
    board.reveal(board.named("button", "future")).click()
    dialog = board.page.get_by_role("dialog")
    expect(dialog).to_contain_text("Scientists call it a replicate")
    assert serious(board) == {}
    board.page.keyboard.press("Escape")
    board.reveal(board.named("button", "Explain the terms in Trade-offs")).click()
    expect(dialog).to_contain_text("40% and 80% of BMSY")
    dialog.get_by_role("link", name="Glossary").click()
    expect(board.page.locator("main dl")).to_contain_text("Steepness")


def test_french_is_chosen_by_each_person(visit):
    one, other = (visit().keep_only("p1").open("/", **SMALL, each=True) for _ in range(2))
    one.page.get_by_role("button", name="Français").click()
    expect(one.slot("tradeoff")).to_contain_text("Critique")
    expect(one.reveal(one.slot("draft-quota"))).to_contain_text("3\N{NARROW NO-BREAK SPACE}851")
    assert one.page.get_attribute("html", "lang") == "fr"
    one.settled().type("draft.index.lambda2", "152,5")
    assert max(one.traces("rule")[0]["y"]) == 152.5
    expect(other.open("/").slot("tradeoff")).to_contain_text("Critical")
