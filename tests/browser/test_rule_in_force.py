"""A facilitator picks a preset or builds a rule, and pins it."""

from playwright.sync_api import expect

from tests.support.dashboard import FEW, PHONE


def test_a_rule_is_built_moved_read_back_and_pinned(board):
    board.keep_only("p1").open("/", **FEW).pick("Kind", "Build a rule…")
    for name in ("draft-kind", "rule", "draft-sliders", "draft-keep", "draft-card", "tradeoff"):
        expect(board.slot(name)).to_be_in_viewport(ratio=1)
    board.pick("Reads", "Survey trend").pick("Shape", "Gain")
    board.pick("Sets", "A multiple of the last quota")
    board.type("draft.slope+gain+multiplier.gain", 2).toggle("Largest cut while phasing in")
    line = board.traces("rule")[0]
    assert (line["x"][0], line["y"][0], line["y"][-1]) == (-30, 40, 160)
    words = board.unfold().slot("draft-words")
    expect(words).to_contain_text("rises by 2% for each percentage point")
    expect(words).to_contain_text("the quota may fall by at most 10%")
    board.press("Keep as the rule in force")
    expect(board.slot("draft-compare").get_by_role("combobox")).to_have_value(
        "In force: Survey trend / Gain / A multiple of the last quota 2, first cut 10%"
    )
    board.tab("Kept rules")
    expect(board.slot("in-force")).to_contain_text("rises by 2% for each percentage point")
    board.press("Unpin")
    expect(board.slot("in-force")).to_contain_text("None is pinned")


def test_the_kinds_are_grouped_and_unchecked_constants_are_marked(visit):
    phone = visit(PHONE).keep_only("p1").open("/", **FEW)
    phone.page.get_by_role("combobox", name="Kind").click()
    adopted = phone.page.locator(".mantine-Select-group", has_text="Adopted by agencies")
    expect(adopted.get_by_role("option")).to_have_count(10)
    phone.after(adopted.get_by_role("option", name="Australian tier 4").click)
    expect(phone.slot("draft-sliders")).to_contain_text("Quota at the target (unchecked)")
    assert phone.page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
