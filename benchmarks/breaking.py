"""Breaking points under an index rule at 100 futures, and a slider's wait while they are sought."""

import statistics
import tempfile
import threading
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from tests.support import chromium
from tests.support.client import Client
from tests.support.dashboard import Dashboard
from tests.support.processes import Server, command

STOCKS = ("sablefish-2006", "sablefish-2015")
QUIET_STEPS = 15
_PAUSE_SECONDS = 0.2


def in_the_command(stock: str) -> None:
    """From a cold start, with the effects' table apart."""
    arguments = f"breaking-points --stock {stock} --procedure index --jobs 2 --no-cache"
    with tempfile.TemporaryDirectory() as home:
        began = time.perf_counter()
        done = command(Path(home), *arguments.split())
        assert done.returncode == 0, done.stderr
        print(f"{stock}, command: {time.perf_counter() - began:.1f} s")


def in_the_browser(browser: Browser, url: str, stock: str) -> None:
    dashboard = Dashboard(browser, url).open("/glossary")
    dashboard.act("use-stock", stock)
    began = time.perf_counter()
    dashboard.page.goto(f"{url}/breaking-points")
    dashboard.slot("finding-breaking").get_by_text("This rule").wait_for()
    answered = time.perf_counter() - began
    dashboard.settled()
    whole = time.perf_counter() - began
    print(f"{stock}, browser: the limits in {answered:.1f} s, and the effects by {whole:.1f} s")


def beside_a_slider(url: str) -> None:
    """Somebody else steps an index rule's slider, each time to a value that is not in the store."""
    slider = Client(url, frugal=True).keep_only("p1").open("/")
    slider.settle()
    values = iter(range(101, 10_000))

    def step() -> float:
        time.sleep(_PAUSE_SECONDS)
        slider.view["draft.index.lambda2"] = next(values) + 0.5
        began = time.perf_counter()
        assert slider.settle()["error"] == ""
        return time.perf_counter() - began

    quiet, busy = [step() for _ in range(QUIET_STEPS)], []
    searcher = Client(url, frugal=True).open("/breaking-points")
    searcher.view["seed"] = 2
    search = threading.Thread(target=searcher.settle)
    search.start()
    while search.is_alive():
        busy.append(step())
    assert "this rule" in searcher.text("finding-breaking").lower()
    for label, waits in (("alone", quiet), ("during a search", busy)):
        print(f"A slider {label}: {statistics.median(waits):.2f} s, at most {max(waits):.2f} s")


def main() -> None:
    for stock in STOCKS:
        in_the_command(stock)
    with tempfile.TemporaryDirectory() as home, Server(Path(home)) as server:
        beside_a_slider(server.url)
        with sync_playwright() as playwright:
            browser = chromium.launch(playwright)
            for stock in STOCKS:
                in_the_browser(browser, server.url, stock)


if __name__ == "__main__":
    main()
