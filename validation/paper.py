"""What a paper's module gives: sections, each of which is computed at most once in a process."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib.util import find_spec
from typing import TypeAlias

from validation.checks import Check
from validation.sources import sample


@dataclass(frozen=True)
class Gap:
    """One sentence on a main difference from the paper, for the top of the page."""

    text: str


# Markdown, a table of checks of one kind, or a gap
Block: TypeAlias = str | Sequence[Check] | Gap


@dataclass(frozen=True)
class Section:
    """`slow` keeps it out of `make test`. It needs `samples` (files) and `modules` (optional).

    One that tries a `variant` of our model or of the paper's settings stays out of the tally.
    """

    title: str
    compute: Callable[[], Iterable[Block]]
    slow: bool = False
    samples: Sequence[str] = ()
    modules: Sequence[str] = ()
    variant: bool = False

    @cached_property
    def blocks(self) -> list[Block]:
        return list(self.compute())

    def checks(self) -> list[Check]:
        return [c for block in self.blocks if not isinstance(block, str | Gap) for c in block]

    def missing(self) -> list[str]:
        files = [str(path) for path in map(sample, self.samples) if not path.is_file()]
        return files + [f"the Python package {m}" for m in self.modules if not find_spec(m)]


@dataclass(frozen=True)
class Paper:
    title: str
    about: str
    sections: Sequence[Section]
