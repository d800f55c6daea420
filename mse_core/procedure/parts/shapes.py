"""A rule's shape: how the amount that it sets depends on what it reads."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from mse_core.messages import N_, Amount, Worded, joined
from mse_core.numerics.arrays import Array, ratio
from mse_core.parameter import Values
from mse_core.procedure.limits import reaches
from mse_core.procedure.parts.setting import Setting, amount_of, value_of
from mse_core.procedure.rules.rule import linear_ramp


class Shape(ABC):
    """Scales a level, such as a catch or a fishing rate, by a status."""

    @abstractmethod
    def apply(self, values: Values, status: Array, level: Array | float) -> Array:
        """What becomes of the level at each status."""

    @abstractmethod
    def words(self, values: Values, unit: str, level: Amount) -> list[Worded]:
        """Sentences that follow the one on what is read. `unit` is that of the status."""

    @property
    def corners(self) -> tuple[Setting, ...]:
        """The statuses at which it bends, lowest first."""
        return ()

    def is_flat(self, values: Values) -> bool:
        """Whether the status makes no difference."""
        return False


@dataclass(frozen=True)
class Proportional(Shape):
    """The level times the status."""

    def apply(self, values: Values, status: Array, level: Array | float) -> Array:
        return level * status

    def words(self, values: Values, unit: str, level: Amount) -> list[Worded]:
        return [Worded(N_("The amount is multiplied by that share."))]


@dataclass(frozen=True)
class Ramp(Shape):
    """A straight line from `floor` at the status `foot` to the whole level at `top`.

    Attributes:
        floor: In the level's unit. It is never above the level.
        capped: If not, the line goes on rising beyond `top`.
        straight_catch: Below `top` it is also multiplied by top / status. On a rate, that makes
            the catch, and not the rate, a straight line (Cox et al. 2010, eq. 4).
        closed_below: A status under which it is 0, whatever the line gives.
        needs: A parameter, and the value without which the ramp is left out.
    """

    foot: Setting
    top: Setting
    floor: Setting = 0
    capped: bool = True
    straight_catch: bool = False
    closed_below: Setting = None
    needs: tuple[str, str] | None = None

    @property
    def corners(self) -> tuple[Setting, ...]:
        return self.closed_below, self.foot, self.top

    def is_flat(self, values: Values) -> bool:
        return self.needs is not None and values[self.needs[0]] != self.needs[1]

    def apply(self, values: Values, status: Array, level: Array | float) -> Array:
        if self.is_flat(values):
            return level * np.ones_like(status)
        foot, top = value_of(self.foot, values), value_of(self.top, values)
        if self.capped:
            share = linear_ramp(status, foot, top)
        else:
            share = np.maximum((status - foot) / (top - foot), 0)
        if self.straight_catch:
            share = np.where(status >= top, 1, share * ratio(np.array(top), status))
        shaped: Array = level * share
        if floor := value_of(self.floor, values):
            shaped += np.minimum(floor, level) * (1 - share)
        if closed := value_of(self.closed_below, values):
            shaped = np.where(reaches(status, closed), shaped, 0)
        return shaped

    def words(self, values: Values, unit: str, level: Amount) -> list[Worded]:
        floor = min(value_of(self.floor, values), float(level))
        if not self.capped:
            text = N_(
                "The amount follows a straight line from nothing at {foot} to the whole of it at "
                "{top}, and goes on rising above that."
            )
        elif self.straight_catch:
            text = N_(
                "When that is {top} or more, the whole amount applies. "
                "Below that it is cut so that the "
                "catch falls in a straight line, to nothing at {foot}."
            )
        elif floor:
            text = N_(
                "When that is {top} or more, the whole amount applies. "
                "Below that it falls in a straight "
                "line from {level} to {floor}, where it stays once the reading is down to {foot}."
            )
        else:
            text = N_(
                "When that is {top} or more, the whole amount applies. "
                "Below that it falls in a straight "
                "line, to nothing at {foot}."
            )
        foot, top = (amount_of(end, values, unit) for end in (self.foot, self.top))
        said = [Worded(text, foot=foot, top=top, level=level, floor=Amount(floor, level.unit))]
        if closed := value_of(self.closed_below, values):
            said.append(Worded(N_("Below {status} it is nothing."), status=Amount(closed, unit)))
        return said


@dataclass(frozen=True)
class Steps(Shape):
    """The level times one of the `multiples`, of which there is one more than there are `edges`.

    A status on an edge takes the step above it.
    """

    edges: Setting
    multiples: Setting

    @property
    def corners(self) -> tuple[Setting, ...]:
        return (self.edges,)

    def apply(self, values: Values, status: Array, level: Array | float) -> Array:
        edges = np.array(value_of(self.edges, values))[:, np.newaxis]
        step = reaches(status, edges).sum(axis=0)
        shaped: Array = level * np.array(value_of(self.multiples, values))[step]
        return shaped

    def words(self, values: Values, unit: str, level: Amount) -> list[Worded]:
        edges, (lowest, *others) = value_of(self.edges, values), value_of(self.multiples, values)
        steps = (
            Worded(N_("by {share} from {status}"), share=Amount(m), status=Amount(edge, unit))
            for edge, m in zip(edges, others, strict=True)
        )
        text = N_("The amount is multiplied by {share} when that is below {status}, {steps}.")
        first = {"status": Amount(edges[0], unit), "share": Amount(lowest)}
        return [Worded(text, steps=joined(steps), **first)]


@dataclass(frozen=True)
class Gain(Shape):
    """The level times 1 + gain x gap, and never less than 0.

    The gap is status - target or, if `relative`, status / target - 1. `falling` is the gain while
    the status is not above 0, if that differs.
    """

    gain: Setting
    target: Setting = 0
    relative: bool = False
    falling: Setting = None

    def apply(self, values: Values, status: Array, level: Array | float) -> Array:
        gain, target = value_of(self.gain, values), value_of(self.target, values)
        if self.falling is not None:
            gain = np.where(status > 0, gain, value_of(self.falling, values))
        gap = status / target - 1 if self.relative else status - target
        shaped: Array = level * np.maximum(1 + gain * gap, 0)
        return shaped

    def words(self, values: Values, unit: str, level: Amount) -> list[Worded]:
        text = (
            N_(
                "The amount rises by {gain} for each 1% by which that is above {target}, and falls "
                "likewise below it."
            )
            if self.relative
            else N_(
                "The amount rises by {gain} for each percentage point by which that is above "
                "{target}, and falls likewise below it."
            )
        )
        target = amount_of(self.target, values, unit)
        said = [Worded(text, gain=amount_of(self.gain, values, "points"), target=target)]
        if self.falling is not None:
            text = N_("Unless the trend is upward, each point counts for {gain} instead.")
            said.append(Worded(text, gain=amount_of(self.falling, values, "points")))
        return said


@dataclass(frozen=True)
class HalfAtKnee(Shape):
    """Half the level at `knee` and all of it at `target`: straight above the knee, square below."""

    knee: Setting
    target: Setting

    @property
    def corners(self) -> tuple[Setting, ...]:
        return self.knee, self.target

    def apply(self, values: Values, status: Array, level: Array | float) -> Array:
        knee, target = value_of(self.knee, values), value_of(self.target, values)
        halves = np.where(
            status > knee, 1 + (status - knee) / (target - knee), (status / knee) ** 2
        )
        shaped: Array = level * halves / 2
        return shaped

    def words(self, values: Values, unit: str, level: Amount) -> list[Worded]:
        text = N_(
            "Half of the amount applies at {knee} and all of it at {target}, on a straight line "
            "that goes on rising. Below {knee} it falls with the square of that share."
        )
        knee, target = (amount_of(end, values, unit) for end in self.corners)
        return [Worded(text, knee=knee, target=target)]
