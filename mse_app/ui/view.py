"""A browser's own choices: scenarios, period, axes, sliders. They come with every request."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from mse_app.figures.parts.text import printable

# Choices that are a person's own, or a form that they are still filling in
_FORMS = ("note.", "aim.", "copy.", "grid.", "own.", "prices.", "draft.editing", "draft.version")
_PRIVATE = ("my.", "seen.", *_FORMS)


def shareable(choices: Mapping[str, Any]) -> dict[str, Any]:
    """The choices that followers see, and that a workshop's file keeps."""
    return {name: value for name, value in choices.items() if not name.startswith(_PRIVATE)}


class View:
    """Choices outlive the things that they name, so one that no longer applies is passed over."""

    def __init__(self, choices: Mapping[str, Any]) -> None:
        self.choices = choices

    def one(self, name: str, options: Collection[str], default: str | None = None) -> str:
        chosen = self.choices.get(name)
        if isinstance(chosen, str) and chosen in options:
            return chosen
        return next(iter(options)) if default is None else default

    def several(self, name: str, options: Collection[str], default: Sequence[str]) -> list[str]:
        """The chosen options, in the options' own order."""
        chosen = self.choices.get(name)
        if not isinstance(chosen, list):
            chosen = list(default)
        found = [option for option in options if option in chosen]
        return found if found or not chosen else [option for option in options if option in default]

    def flag(self, name: str, default: bool = False) -> bool:
        chosen = self.choices.get(name)
        return chosen if isinstance(chosen, bool) else default

    def text(self, name: str, default: str = "") -> str:
        chosen = self.choices.get(name)
        return printable(chosen) if isinstance(chosen, str) else default

    def number(self, name: str, default: float) -> float:
        chosen = self.choices.get(name)
        if isinstance(chosen, int | float) and abs(chosen) < 1e300 and math.isfinite(chosen):
            return chosen
        return default

    def whole(self, name: str, default: int, low: int, high: int) -> int:
        return min(max(round(self.number(name, default)), low), high)
