"""Finishes the pictures that a browser drew from our figures. What it sends is not trusted."""

import io
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from xml.etree import ElementTree

import defusedxml.ElementTree
from PIL import Image

from mse_app.figures.parts.sheet import Canvas, Figure
from mse_core.messages import N_, InputError

DPI = 300
FORMATS = ("png", "svg", "pdf")

_SVG = "{http://www.w3.org/2000/svg}"
_DRAWING = {"svg", "g", "defs", "clipPath", "pattern", "path", "rect", "circle", "line"}
_ALLOWED = {_SVG + tag for tag in (*_DRAWING, "text", "tspan")}
_OUTSIDE = re.compile(r"""url\s*\(\s*['"]?+(?!#)|\\|@import""", re.IGNORECASE)
_MOST_PIXELS = 60_000_000


@dataclass(frozen=True)
class Size:
    """A canvas, and its width on paper. One with `fixed_shape` shrinks its content to fit."""

    label: str
    canvas: Canvas
    inches: float
    fixed_shape: bool

    def draw(self, draw: Callable[[Canvas], Figure], title: str, caption: str) -> Figure:
        canvas = replace(self.canvas, title=title, caption=caption, printed=True)
        first = draw(canvas)
        if not self.fixed_shape or first["layout"]["height"] <= canvas.height:
            return first
        for zoom in (1.2, 1.5, 1.8):
            width, height = round(canvas.width * zoom), round(canvas.height * zoom)
            figure = draw(replace(canvas, width=width, height=height))
            if figure["layout"]["height"] <= height:
                return figure
        # Any smaller and it could not be read, so it stays taller than a slide.
        return first

    def magnification(self, figure: Figure) -> float:
        """From the figure's pixels to a PNG's."""
        return self.inches * DPI / float(figure["layout"]["width"])


SIZES = {
    "slide": Size(N_("Slide (16:9)"), Canvas(1280, 720, 16), 40 / 3, True),
    "page": Size(N_("Page (16.5 cm wide)"), Canvas(780, 520, 13, most_columns=2), 6.5, False),
}


def finish(drawn: bytes, form: str, size: Size) -> bytes:
    """A PNG is made from a PNG, and an SVG or a PDF from an SVG."""
    try:
        if form == "png":
            return _with_resolution(drawn)
        svg = _cleaned(drawn, size.inches, for_pdf=form == "pdf")
        if form == "svg":
            return svg
        # Imported late: it is large, and only this needs it.
        import vl_convert

        return vl_convert.svg_to_pdf(svg.decode())
    except (
        OSError,
        ValueError,
        KeyError,
        SyntaxError,
        ArithmeticError,
        RecursionError,
        Image.DecompressionBombError,
    ):
        raise InputError("The picture from your browser could not be read. Try again.") from None


def _with_resolution(png: bytes) -> bytes:
    file = io.BytesIO()
    with Image.open(io.BytesIO(png), formats=["PNG"]) as image:
        if image.width * image.height > _MOST_PIXELS:
            raise ValueError
        image.convert("RGB").save(file, "PNG", dpi=(DPI, DPI), compress_level=3)
    return file.getvalue()


def _cleaned(svg: bytes, inches: float, *, for_pdf: bool) -> bytes:
    """Only shapes and text are kept: nothing that runs, or that reaches outside the file."""
    root = defusedxml.ElementTree.fromstring(svg, forbid_dtd=True)
    if root.tag != f"{_SVG}svg":
        raise ValueError
    for element in list(root.iter()):
        element[:] = [child for child in element if child.tag in _ALLOWED]
        element.attrib = {
            name: value
            for name, value in element.attrib.items()
            if not (
                name.lower().startswith(("on", "data-")) or "href" in name or _OUTSIDE.search(value)
            )
        }
    width, height = float(root.attrib["width"]), float(root.attrib["height"])
    # The converter takes one unit as one point.
    scale, unit = (72, "") if for_pdf else (1, "in")
    root.set("viewBox", f"0 0 {width:g} {height:g}")
    root.set("width", f"{scale * inches:.5g}{unit}")
    root.set("height", f"{scale * inches * height / width:.5g}{unit}")
    ElementTree.register_namespace("", _SVG[1:-1])
    cleaned: bytes = ElementTree.tostring(root, encoding="utf-8")
    return cleaned
