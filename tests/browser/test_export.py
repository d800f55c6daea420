"""Downloads, checked by opening what arrives."""

import csv
import io
import shlex
import zipfile
from xml.etree import ElementTree

import docx
import numpy as np
import openpyxl
import plotly.graph_objects as go
import pytest
from PIL import Image
from pypdf import PdfReader

from mse_core import evaluate
from mse_core.formats.r.file import read_objects
from tests.support.dashboard import FEW
from tests.support.processes import command
from tests.support.tiers import slow

NASTY = '=HYPERLINK("x")<img src=x onerror=alert(1)> & %{y}'
CAPTION = "sablefish, 2006. Scenarios: S1, S4. Years: 2027–2046. Futures: 25. Seed: 1."
TWO = FEW | {"scenarios": ["S1", "S4"]}


@pytest.fixture
def named(board):
    board.open("/export", **TWO).act("keep", view={"draft.name": NASTY + "\x07"})
    return board


def squeezed(text):
    return "".join(text.split())


def test_a_figure_downloads_in_each_format_and_size(named):
    named.tab("Explore")
    name, png = named.download("Download Trade-offs as PNG")
    image = Image.open(io.BytesIO(png))
    assert name == "sablefish-2006-tradeoff.png" and image.size == (4000, 2250)
    assert round(image.info["dpi"][0]) == 300 and np.asarray(image).std() > 10

    # One panel shortens a long name. Several have a key, which gives it whole.
    named.toggle("Each scenario")
    svg = ElementTree.fromstring(named.download("Download Trade-offs as SVG")[1])
    words = squeezed("".join(svg.itertext()))
    assert squeezed(NASTY) in words and squeezed(CAPTION) in words

    named.tab("Export").pick("Size", "Page (16.5 cm wide)").tab("Explore")
    [page] = PdfReader(io.BytesIO(named.download("Download Trade-offs as PDF")[1])).pages
    assert page.mediabox.width == pytest.approx(6.5 * 72) and not page.images
    assert squeezed(CAPTION) in squeezed(page.extract_text())


@pytest.mark.slow
def test_all_figures_come_as_a_zip(board):
    board.open("/export", **TWO)
    offered = board.reveal(board.named("group", "Figures")).locator("label")
    archive = zipfile.ZipFile(io.BytesIO(board.download("All as SVG")[1]))
    assert len(archive.namelist()) == offered.count() > 15
    for member in archive.namelist():
        assert "Scenarios:S1" in squeezed(
            "".join(ElementTree.fromstring(archive.read(member)).itertext())
        )


def test_tables_hold_numbers_and_never_formulas(named):
    rows = list(
        csv.reader(named.download("Every statistic as CSV")[1].decode("utf-8-sig").splitlines())
    )
    [row] = [r for r in rows if r[:4] == ["S4", "'" + NASTY, "2017–2026", "Average catch (t)"]]
    [run] = evaluate("sablefish-2006", "index", scenarios="S4", replicates=25).runs.values()
    assert float(row[5]) == pytest.approx(np.median(run.catch[10:20].mean(axis=0)))

    book = openpyxl.load_workbook(io.BytesIO(named.download("All tables for Excel")[1]))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert any(cell.value == NASTY for cell in book["The funnel"]["A"])
    assert isinstance(book["The funnel"]["C2"].value, float | int)
    named.tab("Decide")
    assert b"Monte Carlo error" in named.download("Download The funnel as CSV")[1]


@pytest.mark.slow
def test_the_reports_hold_the_whole_workshop(named, browser, tmp_path):
    named.page.get_by_label("What was said or agreed").fill(f"{NASTY}\nSecond line")
    named.press("Add the note").toggle("Kobe plot")
    named.act("fit-copy", view={"copy.of": "S4", "copy.name": "Mine", "copy.steepness": 0.6})
    contents = {"report.bundle": "full", "report.charts": ["kite", "kobe"]}
    named.open("/export", **FEW, scenarios=["Mine"], **contents)
    (tmp_path / "report.html").write_bytes(named.download("Report as a web page")[1])
    context = browser.new_context(offline=True)
    page = context.new_page()
    page.goto((tmp_path / "report.html").as_uri())
    # The first page has two pictures of its own.
    assert page.eval_on_selector_all("img", "all => all.map(i => i.naturalWidth > 0)") == [True] * 4
    web, repeat = page.inner_text("main"), page.inner_text("pre")
    context.close()

    document = docx.Document(io.BytesIO(named.download("Report for Word")[1]))
    assert len(document.inline_shapes) == 4
    cells = [cell.text for table in document.tables for row in table.rows for cell in row.cells]
    for text in (web, "\n".join([*(p.text for p in document.paragraphs), *cells])):
        assert f"{NASTY}\nSecond line" in text and text.count(NASTY) >= 4
        for words in ("at least 90%", "S1: Slow", "The funnel", "Res. Doc. 2009/043", "Seed: 1"):
            assert words in text

    arguments = shlex.split(repeat.replace("\\\n", ""))[1:]
    assert "S4:steepness=0.6" in arguments and arguments.count("--procedure") == 13
    ran = command(tmp_path, *arguments)
    [catch] = [
        r
        for r in csv.reader(ran.stdout.splitlines())
        if r[:4] == ["S4:steepness=0.6", "index", "21-40", "avg_catch"]
    ]
    assert f"{float(catch[5]):,.0f} ±" in web


def test_a_picture_from_the_browser_is_not_trusted(board):
    board.open("/export")
    svg = (
        '<svg xmlns="http://www.w3.org/2000/svg" width="10" height="10" onload="x()">'
        '<script>x()</script><image href="secret.png"/>'
        '<text fill="url(other.svg#a)">kept</text></svg>'
    )

    def send(content, target):
        file = {"name": "rule", "mimeType": "image/svg+xml", "buffer": content.encode()}
        form = {"call": f'{{"target": "{target}"}}', "file": file}
        return board.page.request.post(f"{board.url}/api/file/chart", multipart=form)

    cleaned = send(svg, "rule.svg").text()
    assert "kept" in cleaned and not any(word in cleaned for word in ("x()", "secret", "other"))
    for content, target in ((svg, "rule.png"), ("<!DOCTYPE a []><svg/>", "rule.pdf")):
        assert "could not be read" in send(content, target).json()["error"]


# Every piece of text that sticks out of the figure, or that lies over another
FAULTS = """async (figure) => {
    const box = document.body.appendChild(document.createElement("div"));
    await Plotly.newPlot(box, figure.data, figure.layout, { staticPlot: true });
    const edge = box.querySelector("svg").getBoundingClientRect();
    const texts = [...box.querySelectorAll("text")].filter((text) => text.textContent)
        .map((text) => [text.textContent, text.getBoundingClientRect()]);
    const faults = texts.filter(([, r]) => r.left < edge.left - 1 || r.right > edge.right + 1
        || r.top < edge.top - 2 || r.bottom > edge.bottom + 2).map(([words]) => `cut: ${words}`);
    texts.forEach(([words, a], i) => texts.slice(i + 1).forEach(([other, b]) => {
        const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
        const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
        if (across > 3 && down > 5) faults.push(`${words} lies over ${other}`);
    }));
    const bar = box.querySelector(".legend .scrollbar");
    if (bar?.getBoundingClientRect().height) faults.push("the legend scrolls");
    Plotly.purge(box);
    box.remove();
    return faults;
}"""


def crowd(board, count):
    """Procedures with long names, and tied in pairs. Returns the choices that show them all."""
    board.keep_only()
    for i in range(count):
        name = f"{i} West Coast Trap and Longline Harvesters’ Association, their second proposal"
        board.act("keep", view={"draft.name": name, "draft.index.lambda2": 100 + 10 * (i // 2)})
    return FEW | {"highlighted": [f"p{12 + i}" for i in range(count)]}


@pytest.mark.parametrize(("count", "size"), [(1, "slide"), slow(12, "page"), slow(30, "slide")])
def test_every_figure_is_valid_and_no_text_is_cut_or_covered(board, count, size):
    view = crowd(board.open("/export"), count) | {"export.size": size}
    board.page.wait_for_function("window.Plotly")
    faults = {}
    for order in board.call("/api/pictures/chart", "figures.svg", view).json()["pictures"]:
        if count == 1:
            go.Figure(order["figure"])
        if found := board.page.evaluate(FAULTS, order["figure"]):
            faults[order["name"]] = found[:3]
    assert faults == {}


def test_the_kept_rules_download_as_a_slick_file(named):
    name, content = named.download("Results for Slick")
    slick = read_objects(name, content)[""]
    labels = slick.attribute("MPs").attribute("Label").texts()
    assert name == "sablefish-2006-results.slick" and "‹img src=x" in labels[-1]
    assert slick.attribute("Kobe").attribute("Value").numbers().shape == (25, 2, len(labels), 2, 40)
