"""Fingerprints of what slots show, and the part of a figure that a browser lacks."""

import hashlib
from typing import Any

import numpy as np
from dash import Patch
from pydantic_core import to_json

from mse_app.figures.parts.sheet import Figure

_DIGITS = 12


def fingerprint(content: Any) -> str:
    def without_choices(component: Any) -> Any:
        if isinstance(component, np.ndarray | np.generic):
            return component.tolist()
        # Dash's `to_plotly_json` would look for each of a hundred props.
        props = {n: v for n, v in vars(component).items() if not n.startswith(("_", "available_"))}
        # A control that only shows a new value must not be rebuilt under the user's finger.
        if isinstance(props.get("id"), dict):
            props.pop("value", None)
            props.pop("checked", None)
        return type(component).__qualname__, sorted(props.items())

    text = to_json(content, fallback=without_choices)
    return hashlib.blake2b(text, digest_size=_DIGITS // 2).hexdigest()


class FigureParts:
    """A figure's traces, annotations and other settings, each with a fingerprint.

    `layout.meta` lists them after one for the figure's outline. A patch renews each with its part,
    so the list tells what a browser truly shows, even if a patch landed on another figure.
    """

    def __init__(self, figure: Figure) -> None:
        layout = figure["layout"]
        self._parts: dict[tuple[str | int, ...], Any] = {
            **{("data", i): trace for i, trace in enumerate(figure["data"])},
            **{("layout", "annotations", i): one for i, one in enumerate(layout["annotations"])},
            **{("layout", name): layout[name] for name in layout if name != "annotations"},
        }
        self._prints = [fingerprint(list(self._parts)), *map(fingerprint, self._parts.values())]
        self.whole = figure | {"layout": layout | {"meta": self._prints}}
        self.fingerprint = "".join(self._prints)

    def since(self, shown: str) -> Figure | Patch:
        """What turns the figure with the fingerprint `shown` into this one."""
        before = [shown[i : i + _DIGITS] for i in range(0, len(shown), _DIGITS)]
        if len(before) != len(self._prints) or before[0] != self._prints[0]:
            return self.whole
        patch = Patch()
        for i, ((*path, last), part) in enumerate(self._parts.items(), 1):
            if before[i] != self._prints[i]:
                place = patch
                for step in path:
                    place = place[step]
                place[last] = part
                patch["layout"]["meta"][i] = self._prints[i]
        return patch
