"""What a screen remembers between drawings: its axes, a trail, the rule before the last move.

The server keeps none of it. It goes back to the browser, among the choices under `seen.`.
"""

from collections.abc import Sequence
from typing import Any, TypeVar

from pydantic import FiniteFloat, TypeAdapter, ValidationError

from mse_app.compute.job import key_of
from mse_app.figures.parts.marks import Framing, span
from mse_app.ui.slots import Provided
from mse_app.ui.view import View

T = TypeVar("T")

_RANGE = TypeAdapter(tuple[FiniteFloat, FiniteFloat])
_MARGIN = 0.1
# An axis that must grow leaves this much more room, so that it need not grow at every step.
_ROOM_TO_GROW = 0.25


class Memory(Provided):
    """Each thing is kept with what it is `about`, and is forgotten when that changes."""

    view: View

    def __post_init__(self) -> None:
        self.kept: dict[str, Any] = {}

    @property
    def held(self) -> bool:
        """Whether a slider is being dragged."""
        return self.view.flag("seen.held")

    def recall(self, name: str, about: object, shape: TypeAdapter[T]) -> T | None:
        match self.view.choices.get(f"seen.{name}"):
            case [key, value] if key == _key(about):
                try:
                    return shape.validate_python(value)
                except ValidationError:
                    return None
        return None

    def keep(self, name: str, about: object, value: object) -> None:
        self.kept[f"seen.{name}"] = [_key(about), value]

    def framing(self, chart: str, about: object, *, settled: bool) -> Framing:
        """Axes that hold still until a value would leave them. `settled` results set them."""

        def frame(axis: str, values: Sequence[float], from_zero: bool) -> list[float]:
            name, (low, high) = f"{chart}.{axis}", span(values, from_zero=from_zero, pad=_MARGIN)
            if (last := self.recall(name, about, _RANGE)) and last[0] < last[1]:
                more = _ROOM_TO_GROW * (last[1] - last[0])
                lowest, highest = min(values), max(values)
                # Only a loss is negative. For all else, more room below zero would be wasted.
                lower = last[0] - more if lowest < 0 else max(last[0] - more, 0)
                low = last[0] if lowest >= last[0] else min(low, lower)
                high = last[1] if highest <= last[1] else max(high, last[1] + more)
            if settled or last:
                self.keep(name, about, [low, high])
            return [low, high]

        return frame


def _key(about: object) -> str:
    return key_of(str(about))[:10]
