"""A grid of 36 sablefish scenarios in Chromium: its fits, its first screen and a slider's step."""

import tempfile
import time

from playwright.sync_api import sync_playwright

from benchmarks.browser import WATCH, timed_steps
from tests.support import chromium
from tests.support.dashboard import Dashboard
from tests.support.processes import Server

FORM = {"grid.step": "form", "grid.depletion.count": "4"}
SLIDER, SETTINGS = "draft.index.lambda2", {"draft.kind": "index", "draft.index.lambda1": 0.49}

if __name__ == "__main__":
    with (
        sync_playwright() as play,
        tempfile.TemporaryDirectory() as home,
        Server(home, MSE_WORKSHOP_AHEAD="0") as server,
    ):
        board = Dashboard(chromium.launch(play), server.url).open("/grid")
        board.context.set_default_timeout(300_000)
        began = time.monotonic()
        for step in ("fit-grid", "use-grid"):
            board.act(step, view=FORM)
        print(f"36 fits: {time.monotonic() - began:.1f} s", flush=True)
        began = time.monotonic()
        board.open("/", **SETTINGS).page.evaluate(WATCH)
        assert "36 scenarios × 25 futures" in board.slot("period-bar-summary").text_content()
        print(f"Explore, with all twelve rules final: {time.monotonic() - began:.1f} s", flush=True)
        print(f"index, computed on demand: {timed_steps(board, SLIDER, 'ArrowLeft')}")
