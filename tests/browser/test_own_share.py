"""A participant's share of the quota gives them their own card, and never leaves their phone."""

import numpy as np
from playwright.sync_api import expect

from mse_core import evaluate
from tests.support.dashboard import FEW, PHONE

SHARE = 1.37913
ONE = FEW | {"scenarios": ["S1"]}


def figure(value):
    return f"{float(f'{value:.3g}'):,g}"


def test_my_catch_and_my_revenue_are_worked_out_on_the_phone(visit, stock):
    lead = visit().keep_only("p1", "p4").open("/room", **ONE).press("Start and show the code")
    code = "".join(lead.page.inner_text("#room-code").split())
    phone, sent = visit(PHONE), []
    phone.context.on("request", lambda request: sent.append(request))
    phone.open("/glossary").act("join", view={"my.code": code, "my.name": "Ann"})
    phone.open("/", **ONE).pick("Card shows", "My catch").pick("Your fleet", "Longline")
    [run] = evaluate(stock, stock.procedures[1], scenarios="S1", replicates=25).runs.values()
    mine = SHARE / 100 * np.median(run.landings[20:, run.fleets.index("longline")].mean(axis=0))

    box = phone.page.get_by_label("My share of this fleet's quota")
    later = phone.page.locator(".tile .amount b").nth(1)
    box.fill("140")
    expect(phone.slot("own-share")).to_contain_text("at most 100")
    expect(later).to_have_text("? t")
    box.fill(str(SHARE).replace(".", ","))
    expect(later).to_have_text(f"{figure(mine)} t")
    # A share of one fleet's quota is not a share of another's.
    phone.pick("Your fleet", "Trap")
    expect(later).to_have_text("? t")
    phone.pick("Your fleet", "Longline").press("Propose")

    lead.act("save-prices", view={"prices._all.price": 8, "prices.currency": "$"})
    lead.act("open-poll", view={"highlighted": ["p1", "p4"]})
    phone.open("/poll").pick("Card shows", "My revenue")
    expect(later).to_have_text(f"${figure(8000 * mine)}")
    phone.after(phone.page.locator(".ballot button").first.click)
    expect(lead.page.locator("data")).to_have_count(0)

    told = [f"{r.url} {r.headers} {r.post_data}" for r in sent]
    told += [str(phone.context.cookies()), lead.call("/api/file/workshop").text()]
    assert any("/api/action/rank" in text for text in told)
    assert [text for text in told if "37913" in text] == []
    assert "37913" in phone.page.evaluate("localStorage.getItem('mse-workshop-shares')")
