"""From a slider's step to the redrawn point on the home page, in Chromium, for the standard job."""

import statistics
import tempfile
import time

from playwright.sync_api import Browser, sync_playwright

from tests.support import chromium
from tests.support.dashboard import Dashboard
from tests.support.processes import Server

# Each kind's main slider, and a setting that no kept rule has, so that the store cannot answer
SLIDERS = {
    "index": ("lambda2", {"lambda1": 0.49}),
    "production": ("u_ref", {"d_high": 0.41}),
    "catch-age": ("u_ref", {"d_high": 0.99}),
}
STEPS = 7
DRAG_SECONDS = 3
# As shares of the slider's length, beyond the steps that were timed
DRAG_FROM, DRAG_TO = 0.9, 0.5

_TRACES = 'document.querySelector("[data-slot=tradeoff] .js-plotly-plot")?.data'
FIRST_SCREEN = {
    "a chart, with previews": f"{_TRACES}?.length",
    "a first figure from the full assessment": f'{_TRACES}?.some((t) => t.meta === "subject")',
    "all final": 'document.body.dataset.state === "ready"',
}

# Notes the time of each frame that shows the point in a new place.
WATCH = """() => {
    const plot = document.querySelector("[data-slot=tradeoff] .js-plotly-plot");
    const place = () => plot.data.filter((t) => t.meta === "subject").map((t) => [t.x, t.y]).join();
    let last = place();
    window.moves = [];
    plot.on("plotly_afterplot", () => {
        if (place() !== last) requestAnimationFrame(() => moves.push(performance.now()));
        last = place();
    });
}"""

# Seconds from a key to the point's first move, and to the frame after the last figure is drawn
STOPWATCH = """() => {
    window.timing = new Promise((done) => {
        document.addEventListener("keydown", () => {
            const began = performance.now();
            const report = () => {
                const times = [moves.find((at) => at > began), performance.now()];
                done(times.map((at) => (at - began) / 1000));
            };
            new MutationObserver((_, observer) => {
                if (document.body.dataset.state !== "ready") return;
                observer.disconnect();
                requestAnimationFrame(() => requestAnimationFrame(report));
            }).observe(document.body, { attributes: true });
        }, { once: true, capture: true });
    });
}"""


def timed_steps(board: Dashboard, choice: str, key: str) -> str:
    board.page.locator(f"[data-choice='{choice}']").get_by_role("slider").focus()
    times = []
    for _step in range(STEPS):
        board.page.evaluate(STOPWATCH)
        board.page.keyboard.press(key)
        times.append(board.page.evaluate("window.timing"))
        board.page.wait_for_timeout(300)
    return "; ".join(
        f"{what}: median {statistics.median(each):.2f} s, longest {max(each):.2f} s"
        for what, each in zip(("point moves", "all final"), zip(*times, strict=True), strict=True)
    )


def steady_drag(board: Dashboard, choice: str) -> str:
    board.hold(choice, DRAG_FROM)
    board.settled()
    track = board.page.locator(f"[data-choice='{choice}'] .mantine-Slider-trackContainer")
    box, before = track.bounding_box(), board.page.evaluate("moves.length")
    began, values = time.monotonic(), set()
    while (gone := time.monotonic() - began) < DRAG_SECONDS:
        share = DRAG_FROM + (DRAG_TO - DRAG_FROM) * gone / DRAG_SECONDS
        board.page.mouse.move(box["x"] + share * box["width"], box["y"] + 8)
        values.add(board.page.evaluate("choice => mse.view[choice]", choice))
    frames = board.page.evaluate("moves.length") - before
    board.after(board.page.mouse.up)
    return f"{frames / gone:.1f} frames a second, for {(len(values) - 1) / gone:.1f} steps a second"


def measure(browser: Browser, *, ahead: bool) -> None:
    """Unless idle cores work `ahead`, each new step has to be computed while people wait."""
    setting = {"MSE_WORKSHOP_AHEAD": str(int(ahead))}
    with tempfile.TemporaryDirectory() as home, Server(home, **setting) as server:
        board = Dashboard(browser, server.url)
        for kind, (slider, settings) in SLIDERS.items():
            choice = f"draft.{kind}.{slider}"
            choices = {f"draft.{kind}.{name}": value for name, value in settings.items()}
            board.open("/", replicates="50", **{"draft.kind": kind}, **choices).page.evaluate(WATCH)
            name = f"{kind}, {'working ahead' if ahead else 'computed on demand'}"
            print(f"{name}: {timed_steps(board, choice, 'ArrowLeft')}")
            if not ahead:
                print(f"{kind}, from the store: {timed_steps(board, choice, 'ArrowRight')}")
            print(f"{name}, dragged: {steady_drag(board, choice)}", flush=True)
        board.context.close()


def first_screen(browser: Browser) -> None:
    """Pacific Cod's five rules at 100 futures, from choosing the stock on a new server."""
    with tempfile.TemporaryDirectory() as home, Server(home, MSE_WORKSHOP_AHEAD="1") as server:
        board = Dashboard(browser, server.url).open("/").open("/fishery")
        button = board.reveal(board.page.locator("[data-target=pacific-cod]"))
        began = time.monotonic()
        button.click()
        for what, drawn in FIRST_SCREEN.items():
            board.page.wait_for_function(drawn, polling=50)
            print(f"Pacific Cod, {what}: {time.monotonic() - began:.1f} s", flush=True)
        assert "100 futures" in board.slot("period-bar-summary").text_content()
        board.context.close()


if __name__ == "__main__":
    with sync_playwright() as play:
        launched = chromium.launch(play)
        measure(launched, ahead=False)
        measure(launched, ahead=True)
        first_screen(launched)
