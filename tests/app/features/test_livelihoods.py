"""Prices from the form to every page, the card and the report. Real server, no browser."""

import csv
import html
import json
import re
import shlex

import numpy as np
import pytest

from mse_app.figures.parts.marks import span
from mse_app.i18n import speaking
from mse_app.tables.prices import prices_per
from mse_app.ui.doubts import _paragraphs
from mse_app.wording import quantity
from mse_app.workshop.file import read_file
from mse_core import evaluate
from mse_core.performance.doubts import RUINOUS
from mse_core.stock.economics import Economics
from mse_core.stock.note import warning
from tests.support.client import Client

FORM = {"_all.price": 4, "per": "lb", "_all.cost": 0.6, "currency": "CAD", "by": "Ann <b>"}
PER_TONNE = 4 / 0.45359237 * 1000
MONEY = re.compile(r"revenue|profit|net present|at a loss|CAD|Ann <b>", re.I)
PAGES = ["/", "/compare", "/kite", "/ranges", "/decide", "/scorecard", "/tune", "/export"]


@pytest.fixture
def client(server):
    client = Client(server.url).keep_only("p1", "p4")
    client.view = {"replicates": "25", "scenarios": ["S1"]}
    return client


def typed(client, **changes):
    client.view |= {f"prices.{name}": value for name, value in (FORM | changes).items()}
    return client


def said(client, panel):
    return " ".join(client.text(panel).split())


def saved_stock(client):
    return read_file("w.json", client.saved())[0].stock


def aim_at_profit(client):
    aim = {"aim.statistic": "profit", "aim.threshold.profit": -2.5e6}
    client.view |= aim | {"spokes": ["profit", "p_loss", "net_present_value_trap"], "up": "profit"}
    return client.do("save-objective", "new")


@pytest.mark.parametrize(
    ("currency", "value", "english", "french"),
    [
        ("", 6_243_118, "6.24 million", "6,24 millions"),
        ("CAD", 48_249, "48,200 CAD", "48 200 CAD"),
        ("$", -1_200_000, "−$1.2 million", "−1,2 million $"),
        ("€", 999_999_000, "€1 billion", "1 milliard €"),
        ("{x}", 0, "0 {x}", "0 {x}"),
    ],
)
def test_amounts_in_words(stock, currency, value, english, french):
    stock = stock.with_parts(economics=Economics(currency=currency))
    for code, expected in (("en", english), ("fr", french)):
        with speaking(code):
            assert " ".join(quantity(stock, value, "money").split()) == expected


@pytest.mark.parametrize(
    ("unit", "pounds"), [("t", 2204.6226), ("1000 lbs", 1000), ("kt", 2204622.6), ("tons", None)]
)
def test_a_price_per_pound_is_offered_only_for_a_sure_unit(stock, unit, pounds):
    assert prices_per(stock.replace(unit=unit)).get("lb") == pytest.approx(pounds)


def test_an_axis_from_zero_holds_losses():
    assert span([-10, -5], from_zero=True, pad=0.1) == pytest.approx([-11, 1])
    assert span([5, 10], from_zero=True, pad=0.1) == pytest.approx([0, 11])


def test_the_form_shows_today_s_revenue_and_gives_back_what_was_typed(client, stock):
    typed(client).open("/livelihoods").settle()
    revenue = PER_TONNE * stock.last_catch / 1e6
    expected = f"fetch {revenue:.3g} million CAD. After costs, that leaves {0.4 * revenue:.3g} mil"
    assert expected in said(client, "prices-implied")
    assert b"prices." not in client.saved()
    economics = saved_stock(client.do("save-prices")).economics
    assert economics.fleets["trawl"].price == pytest.approx(PER_TONNE)
    client.do("edit-prices")
    assert {name: client.view[f"prices.{name}"] for name in FORM} == pytest.approx(FORM)
    for field, value, complaint in [
        ("_all.price", 0, "price above 0"),
        ("_all.cost", 60, "from 0% to 300%"),
        ("discount", -0.1, "discount rate"),
    ]:
        assert complaint in typed(client, **{field: value}).act("save-prices").json()["error"]


def test_a_new_price_simulates_nothing_and_scales_the_card(client, server, stock):
    client.view["card"] = "revenue"
    typed(client).do("save-prices").open("/compare").settle()
    seat = client.seat["stock"]
    typed(client, **{"_all.price": 8}).do("save-prices")
    with server.workers_suspended():
        report = client.open("/compare").draw()
    assert (report["follow"], report["stale"], client.seat["stock"]) == (None, [], seat)
    [run] = evaluate(stock, stock.procedures[1], scenarios="S1", replicates=25).runs.values()
    revenue = 2 * PER_TONNE * np.median(run.catch[20:].mean(axis=0))
    assert f"2027–2046 {revenue / 1e6:.3g} million CAD" in said(client, "first-card")
    assert "as given by Ann <b>" in client.text("doubts")


def test_losses_are_drawn_and_no_money_is_left_once_prices_go(client, stock):
    aim_at_profit(typed(client, **{"_all.cost": 3}).do("save-prices")).view["card"] = "profit"
    for path in ("/livelihoods", *PAGES):
        assert client.open(path).settle()["error"] == "", path
        if path == "/livelihoods":
            assert "Every rule loses money" in client.text("finding-livelihoods")
        if path == "/ranges":
            figure = client.shown["ranges"]
            assert figure["layout"]["yaxis"]["range"][0] < figure["data"][0]["y"][0] < 0
    [[_heading, removed]] = client.act("clear-prices").json()["dialog"]
    assert " ".join(removed.split()) == "Profit: at least −2.5 million CAD"
    assert saved_stock(client) == stock
    assert "needs prices" in client.act("restore", "o3").json()["error"]
    for path in PAGES:
        assert client.open(path).settle()["error"] == "", path
        shown = json.dumps({k: v for k, v in client.shown.items() if k != "objectives"})
        assert not MONEY.findall(shown), path
    assert not MONEY.findall(client.call("/api/file/report", "report.html").text)


def test_ruin_is_warned_of_only_beside_figures_that_have_costs(client):
    typed(client).do("save-prices")
    client.view |= {"draft.kind": "constant-catch", "draft.constant-catch.catch": 4530}
    for card, warned in (("catch", False), ("revenue", False), ("profit", True)):
        client.view["card"] = card
        client.open("/").settle()
        assert ("as ruin" in client.text("doubts")) == warned, card


def test_each_trouble_is_told_once_and_each_rule_keeps_its_own_share_of_ruin():
    odd = warning("Its model is odd.")
    found = {"A": [warning(RUINOUS, percent=1)], "B": [odd, warning(RUINOUS, percent=65)]}
    ruin, other = _paragraphs(found, 8)
    assert ruin.startswith("A: In up to 1%") and ruin.endswith("Likewise: B (in 65% of futures).")
    assert other == "B: Its model is odd."


def test_only_the_facilitator_enters_prices(client, server):
    member = typed(Client(server.url).join(client.share(), "Bo"))
    assert not member.act("save-prices").ok
    member.open("/livelihoods").settle()
    assert member.shown["prices-form"] is None and "Nobody has" in member.text("prices-now")


def test_the_report_says_whose_prices_and_its_command_gives_its_figures(client, command):
    by_size = {"sizes": True, "grade0": 2.5, "trap.grade0": 1, "each": True}
    fleets = {"trap.price": 4, "trap.cost": 0.7, "trawl.price": 3, "discount": 0.08}
    typed(client, **by_size, **fleets).do("save-prices")
    report = html.unescape(client.call("/api/file/report", "report.html").text)
    assert "as given by Ann <b>" in report and "discounted at 8% a year to 2007" in report
    assert "mse-workshop run \\\n  --stock sablefish-2006" in report
    line = re.search(r"mse-workshop (livelihoods .*?)<", report, re.S)[1]
    rows, notes = command(*shlex.split(line.replace("\\\n", " ")), "--jobs", 1)
    assert "so there are no totals" in notes
    text = client.call("/api/file/table", "livelihoods-fleets.csv").content.decode("utf-8-sig")
    trap = next(csv.DictReader(text.splitlines()))
    found = {(r["statistic"], r["years"]): r["median"] for r in rows[::-1] if r["fleet"] == "trap"}
    for key, heading in [
        (("profit", "21-40"), "Profit, 2027–2046 (CAD)"),
        (("net_present_value", "1-40"), "Net present value at 8%, 2007–2046 (CAD)"),
    ]:
        assert float(found[key]) == pytest.approx(float(trap[heading]), rel=1e-6)
