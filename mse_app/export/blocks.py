"""What a report is made of, whichever format it is written in."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from mse_app.tables.table import Table


@dataclass(frozen=True)
class Text:
    text: str
    role: Literal["title", "heading", "subheading", "body", "strong", "small", "code"] = "body"


@dataclass(frozen=True)
class Items:
    texts: Sequence[str]
    numbered: bool = False


@dataclass(frozen=True)
class Picture:
    """An SVG for HTML, or a PNG for Word."""

    image: bytes
    description: str


@dataclass(frozen=True)
class ChartPlace:
    """Where a chart goes, until the browser has drawn it."""

    name: str


@dataclass(frozen=True)
class PageBreak:
    pass


Block: TypeAlias = Text | Items | Picture | Table | PageBreak
PlannedBlock: TypeAlias = Block | ChartPlace
