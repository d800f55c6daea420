"""From a released slider to redrawn figures, in Chromium, for the standard job."""

import statistics
import tempfile

from playwright.sync_api import sync_playwright

from tests.support import chromium
from tests.support.dashboard import Dashboard
from tests.support.processes import Server

SLIDERS = {"index": "lambda2", "production": "u_ref", "catch-age": "u_ref"}
PLACES = (0.2, 0.45, 0.25, 0.5, 0.35, 0.55, 0.4)

# Timed in the page: from the mouse's release to the frame after the last figure is drawn.
STOPWATCH = """() => {
    window.timing = new Promise((done) => {
        document.addEventListener("mouseup", () => {
            const began = performance.now();
            new MutationObserver((_, observer) => {
                if (document.body.dataset.state !== "ready") return;
                observer.disconnect();
                requestAnimationFrame(() => done((performance.now() - began) / 1000));
            }).observe(document.body, { attributes: true });
        }, { once: true, capture: true });
    });
}"""


def timed_drags(dashboard: Dashboard, choice: str) -> str:
    times = []
    for place in PLACES:
        dashboard.hold(choice, place)
        dashboard.page.evaluate(STOPWATCH)
        dashboard.page.mouse.up()
        times.append(dashboard.page.evaluate("window.timing"))
        dashboard.page.wait_for_timeout(300)
    return f"median {statistics.median(times):.2f} s, longest {max(times):.2f} s"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home, Server(home) as server, sync_playwright() as play:
        board = Dashboard(chromium.launch(play), server.url)
        for kind, slider in SLIDERS.items():
            board.open("/procedures", replicates="50", **{"draft.kind": kind})
            print(f"{kind}: {timed_drags(board, f'draft.{kind}.{slider}')}")
        print(f"from the store: {timed_drags(board, 'draft.catch-age.u_ref')}")
