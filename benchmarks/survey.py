"""The survey's worth on sablefish at 100 futures: command, page, and another person's slider."""

import re
import statistics
import tempfile
import threading
import time
from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from mse_core import survey_worth
from tests.support import chromium
from tests.support.client import Client
from tests.support.dashboard import Dashboard
from tests.support.processes import Server, command

STEPS = 20
SEEDS = 50
GIVE_UP_SECONDS = 300


def time_command(home: Path) -> None:
    began = time.perf_counter()
    done = command(home, "survey-worth", "--no-cache")
    assert done.returncode == 0, done.stderr
    print(f"command, index rule: {time.perf_counter() - began:.1f} s")


def time_page(url: str) -> None:
    with sync_playwright() as playwright:
        browser = chromium.launch(playwright)
        # A page without runs loads the scripts, as any earlier page would have.
        dashboard = Dashboard(browser, url).open("/scenarios")
        began = time.perf_counter()
        dashboard.tab("Survey's worth")
        assert dashboard.traces("survey-worth")
        print(f"page, index rule: {time.perf_counter() - began:.1f} s")
        browser.close()


def time_slider(url: str) -> None:
    """A participant moves the survey rule, while the projector runs a study or does nothing."""
    lead, person, levels = Client(url, frugal=True), Client(url, frugal=True), count(101)
    person.join(lead.share(), "Ann")
    lead.keep_only("p1", "p9").open("/survey")
    person.open("/").settle()

    def report(label: str, going: Callable[[], bool]) -> None:
        waits: list[float] = []
        while going() and len(waits) < STEPS:
            person.view["draft.index.lambda2"], began = next(levels), time.perf_counter()
            assert not person.settle()["error"]
            waits.append(time.perf_counter() - began)
            time.sleep(0.2)
        middle, most = statistics.median(waits), max(waits)
        print(f"slider, {label}: {middle:.2f} s, at most {most:.2f} s ({len(waits)} steps)")

    report("alone", lambda: True)
    for label, rule in (("index", "p1"), ("catch-age", "p9")):
        lead.view |= {"survey.procedure": rule, "seed": 2}
        lead.draw()
        if start := re.search(r"survey started \w+", str(lead.shown["survey-work"])):
            lead.do("long-work", start[0])
        began = time.perf_counter()
        study = threading.Thread(target=lead.settle, args=(time.monotonic() + GIVE_UP_SECONDS,))
        study.start()
        report(f"during a study of the {label} rule", study.is_alive)
        study.join()
        print(f"  that study: {time.perf_counter() - began:.0f} s")


def check_error() -> None:
    """The gain's spread from seed to seed, beside the error that each seed states for itself."""
    ask = partial(survey_worth, "sablefish-2006", "index", "every=3,error=2", scenarios="S1")
    plans = [ask(replicates=25, seed=seed).iloc[1] for seed in range(SEEDS)]
    gains, errors = np.array([(plan.gain, plan.mc_error) for plan in plans]).T
    stated, held = np.sqrt(np.mean(errors**2)) / 1.96, sum(abs(gains - gains.mean()) <= errors)
    print(f"SD of the gain: {gains.std(ddof=1):.0f} t over {SEEDS} seeds, {stated:.0f} t as stated")
    print(f"  {held} of their intervals hold the mean gain")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        time_command(Path(folder))
        with Server(folder) as server:
            time_page(server.url)
            time_slider(server.url)
    check_error()


if __name__ == "__main__":
    main()
