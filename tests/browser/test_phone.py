"""A participant's view: Try, Vote and Follow. And what the room sees of the vote."""

import io
import re

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.support.client import Client
from tests.support.dashboard import FEW, PHONE
from tests.support.tiers import slow

SMALL_PHONE = {"width": 390, "height": 760}


@pytest.fixture
def room(visit):
    lead = visit().open("/room", **FEW).press("Start and show the code")
    for serial in range(5, 12):
        lead.act("remove", f"p{serial}")
    return lead, "".join(lead.page.inner_text("#room-code").split())


def joined(visit, code, **options):
    phone = visit(PHONE, **options)
    phone.page.set_viewport_size(SMALL_PHONE)
    phone.open("/glossary").act("join", view={"my.code": code, "my.name": "Ann"})
    return phone


@pytest.mark.parametrize(
    ("stock", "locale"), [("", "en"), ("", "fr-CA"), slow("pop-us-2005", "fr-CA")]
)
def test_a_slider_the_card_the_chart_and_propose_are_on_one_screen(visit, room, stock, locale):
    lead, code = room
    if stock:
        lead.act("use-stock", stock)
    phone = joined(visit, code, locale=locale).open("/", **FEW)
    page = phone.page
    together = [phone.slot("draft-card"), phone.slot("tradeoff"), page.get_by_role("slider").first]
    for part in [*together, page.locator("[data-action=propose]")]:
        expect(part).to_be_in_viewport(ratio=1)
    assert phone.slot("tradeoff").bounding_box()["height"] >= 200
    assert page.evaluate("[scrollY, document.documentElement.scrollWidth]") == [0, 390]
    expect(page.locator("nav.tabs")).to_be_hidden()
    assert len(page.locator("nav.phone").inner_text().split()) == 4


def test_follow_shows_the_projector_and_try_returns(visit, room):
    lead, code = room
    phone = joined(visit, code).open("/", **FEW)
    lead.tab("Decide")
    phone.page.locator("nav.phone").get_by_role("button", name="Follow").tap()
    expect(phone.page).to_have_url(re.compile("/decide$"))
    phone.settled().page.get_by_role("link", name="Try", exact=True).tap()
    expect(phone.page.locator("nav.phone [aria-pressed]")).to_have_attribute(
        "aria-pressed", "false"
    )
    expect(phone.page).to_have_url(f"{phone.url}/")


def test_nobody_votes_blind_and_the_result_says_what_most_can_live_with(
    visit, room, server, tmp_path
):
    lead, code = room
    phone = joined(visit, code).open("/", **FEW)
    phone.page.mouse.wheel(0, 600)
    weighted = {"highlighted": ["p0", "p1", "p4"], "weight.S1": 5}
    lead.open("/poll", **FEW, **weighted).press("Open the poll")
    call = phone.page.get_by_role("link", name="A poll is open: vote now")
    expect(call).to_be_in_viewport(ratio=1)
    options = phone.after(call.tap).page.locator(".ballot button")
    expect(options.locator(".tile")).to_have_count(3 * 4)
    assert ["Fails an objective" in text for text in options.all_inner_texts()] == [0, 0, 1]
    assert options.all_text_contents() == lead.page.locator(".ballot button").all_text_contents()
    for place in (2, 1):
        phone.after(options.nth(place).tap)
    for name, ranks in (("Bo", [2]), ("Cy", [0, 1]), ("Dee", [1])):
        voter = Client(server.url).join(code, name)
        for place in ranks:
            voter.do("rank", f"v0 {place}")

    lead.press("Close the poll")
    assert lead.slot("poll-outcome").locator("p").all_text_contents() == [
        "Most preferred: Survey rule 7.7% (2 of 4) ✗ Fails an objective",
        "Most people can live with: Survey rule 4.8% (3 of 4)",
        "Ahead when all ranks are counted: Survey rule 4.8%",
    ]
    assert [trace["x"] for trace in lead.traces("poll-result")[:2]] == [[2, 1, 1], [2, 3, 1]]
    expect(lead.slot("poll-result")).to_be_in_viewport(ratio=1)
    expect(lead.slot("poll-winner").locator(".fails")).to_be_in_viewport(ratio=1)

    (tmp_path / "report.html").write_bytes(lead.tab("Export").download("Report as a web page")[1])
    paper = lead.context.browser.new_page()
    paper.goto((tmp_path / "report.html").as_uri())
    margins = dict.fromkeys(("top", "bottom", "left", "right"), "0.75in")
    first, *rest = (
        p.extract_text() for p in PdfReader(io.BytesIO(paper.pdf(margin=margins))).pages
    )
    headings = paper.locator("h2").all_inner_texts()
    paper.close()
    for words in (
        "choice: Survey rule 7.7%",
        "Yearly catch, next 5",
        "Worst scenario",
        "Most people can live with",
        "Fails an objective. Needed",
        "These are simulations",
    ):
        assert words in " ".join(first.split())
    assert rest[0].startswith("Objectives") and "Methods" in headings[-3:]
    assert not any("simulations?" in heading for heading in headings)
