"""Text for Plotly, which would otherwise treat what people type as markup."""

import html
import re
import textwrap
import unicodedata

LINE_HEIGHT = 1.3
# Hover templates, with three and with four significant digits
HOVER, FINE_HOVER = "%{x}: %{y:,.3~r}", "%{x}: %{y:,.4~r}"


def printable(text: str) -> str:
    """Without the control characters that XML, and so SVG, xlsx and Word, cannot hold."""
    return re.sub("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", "", text)


def plain(text: str) -> str:
    """Escape tags, entities, %{templates} and the dollars that would start a formula."""
    escaped = html.escape(printable(text), quote=False)
    return escaped.replace("%{", "%&#123;").replace("$", "&#36;")


def headed(name: str, hover: str) -> str:
    """A hover template under a name in bold."""
    return f"<b>{plain(name)}</b><br>{hover}"


def text_width(text: str, font: float) -> float:
    """A generous estimate in pixels."""
    return font * sum(map(_character_width, text))


def wrap(text: str, width: float, font: float) -> list[str]:
    """Lines that fit a width in pixels, not yet escaped."""
    characters = max(int(width * len(text) / (text_width(text, font) or 1)), 4)
    while True:
        lines = textwrap.wrap(text, characters) or [""]
        if characters <= 4 or all(text_width(line, font) <= width + 1e-6 for line in lines):
            return lines
        characters -= 1


def shortened(name: str, most: int = 32) -> str:
    """Cut between words where it can be. A label in brackets at its end always stays."""
    start, bracket, label = name.rpartition(" [") if name.endswith("]") else (name, "", "")
    if len(start) <= most:
        return name
    return textwrap.wrap(start, most - 1)[0].rstrip(",:") + f"…{bracket}{label}"


def joined(lines: list[str]) -> str:
    return "<br>".join(map(plain, lines))


def _character_width(character: str) -> float:
    if character in " ,.:;'!|()ijltfrI-/":
        return 0.31
    if character in "mwMW%@" or unicodedata.east_asian_width(character) in "WF":
        return 0.95
    return 0.72 if character.isupper() or character in "<>&=+" else 0.57
