"""Makes the manual's pictures, by following its tutorial in Chromium: `make pictures`."""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from tests.support import chromium
from tests.support.client import Client
from tests.support.dashboard import PHONE, Dashboard
from tests.support.processes import Server

FOLDER = Path(__file__).parent
LEVEL = "draft.index.lambda2"
# Shares of the slider's length, there and back
SWING = (0.375, 0.425, 0.475, 0.525, 0.6, 0.7, 0.6, 0.5, 0.425, 0.35, 0.3, 0.25, 0.3)
PROPOSALS = {"Trap fleet": 200, "Longline fleet": 165, "Stewardship": 105}
BALLOTS = ((0, 1), (0, 1), (0,), (1, 2), (2, 1))


def seen(board: Dashboard, width: int = 0) -> Image.Image:
    board.settled().page.wait_for_timeout(200)
    image = Image.open(io.BytesIO(board.page.screenshot())).convert("RGB")
    if width:
        image = image.resize((width, image.height * width // image.width), Image.Resampling.LANCZOS)
    return image


def save(board: Dashboard, name: str) -> None:
    """With a palette, since the repository keeps every version."""
    seen(board).quantize(256, Image.Quantize.MAXCOVERAGE).save(
        FOLDER / f"{name}.png", optimize=True
    )


def animate(board: Dashboard) -> None:
    track = board.page.locator(f"[data-choice='{LEVEL}'] .mantine-Slider-trackContainer")
    box, frames = track.bounding_box(), []
    board.hold(LEVEL, SWING[0])
    for share in SWING:
        board.page.mouse.move(box["x"] + share * box["width"], box["y"] + 8)
        board.page.wait_for_timeout(100)
        frames.append(seen(board, 900))
    board.page.mouse.up()
    palette = frames[5].quantize(96, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(FOLDER / "slider.gif", save_all=True, append_images=rest, duration=350, loop=0)


def follow_tutorial(board: Dashboard, phone: Dashboard) -> None:
    save(board.open("/"), "explore")
    animate(board)
    save(board.open("/", **{LEVEL: 210, "explore.view": "draft-ahead"}), "through-time")
    save(board.open("/", **{LEVEL: 210, "each": True}), "each-scenario")
    save(board.open("/decide"), "decide")

    board.open("/room").press("Start and show the code")
    code = "".join(board.page.inner_text("#room-code").split())
    for name, level in PROPOSALS.items():
        Client(board.url).join(code, name).do("propose", **{LEVEL: level})
    phone.open("/glossary").act("join", view={"my.code": code, "my.name": "Guest"})
    save(phone.open("/", **{LEVEL: 180}), "phone")
    board.open("/poll", highlighted=["p1", "p3", "p9"]).press("Open the poll")
    for number, ballot in enumerate(BALLOTS):
        voter = Client(board.url).join(code, f"Voter {number}")
        for place in ballot:
            voter.do("rank", f"v0 {(1, 0, 2)[place]}")
    save(board.press("Close the poll"), "vote")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home, Server(home) as server, sync_playwright() as play:
        browser = chromium.launch(play)
        follow_tutorial(Dashboard(browser, server.url), Dashboard(browser, server.url, PHONE))
