"""Breaking points as charts, tables and titles all word them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mse_app.figures.parts.phrases import aside, percent
from mse_app.i18n import _, ngettext
from mse_app.wording import quantity, stress_text
from mse_core.advice.breaking.analysis import BreakingPoints, StressEffect
from mse_core.advice.breaking.search import BreakingPoint, Result
from mse_core.advice.breaking.strengths import harmful_sign
from mse_core.messages import N_
from mse_core.performance.objective import Objective
from mse_core.performance.statistic import AGENCIES, MONEY, RISKS, STOCK
from mse_core.stock.description import Stock
from mse_core.stock.stress import STRESSES

# What a room calls an objective: in a sentence, and on a mark
_CONSERVATION = N_("the conservation objective"), N_("conservation")
_STEADY = N_("the objective of steady catches"), N_("steady catches")
_CATCH = N_("the catch objective"), N_("catch")
_MONEY = N_("the money objective"), N_("money")
_BY_GROUP = {**dict.fromkeys((STOCK, RISKS, AGENCIES), _CONSERVATION), MONEY: _MONEY}
_BY_NAME = {"aav_pct": _STEADY, "aav_entry_pct": _STEADY, "avg_catch": _CATCH, "catch_p05": _CATCH}
SEARCHED = (Result.BREAKS, Result.HOLDS, Result.UNFINISHED)


def harm_name(name: str) -> str:
    """A stress by the harm that it does, so that its strength needs no sign."""
    return _(STRESSES[name].harm or STRESSES[name].label)


def strength_text(stock: Stock, name: str, strength: float) -> str:
    """With its unit, and with no sign: 22%, 1.5% a year, or 7 years."""
    stress = STRESSES[name]
    if stress.timing == "years":
        return ngettext("{count} year", "{count} years", round(strength))
    text = quantity(stock, abs(strength), stress.unit, exact=True)
    return _("{share} a year", share=text) if stress.timing == "yearly" else text


def amount_text(stock: Stock, name: str, strength: float) -> str:
    """A strength that stands alone, with what it is a share of."""
    text, amount = strength_text(stock, name, strength), STRESSES[name].amount
    return _(amount, strength=text) if amount else text


def change_text(change: float) -> str:
    """A share in whole percent, with its sign."""
    sign = "" if not round(100 * change) else "+" if change > 0 else "−"
    return sign + percent(change)


@dataclass(frozen=True)
class Reading:
    """What was `found` for some of the objectives. `numbers` has the room's for each, by place.

    The headline is about the stress that is `chosen`, or else about the weakest.
    """

    stock: Stock
    found: BreakingPoints
    numbers: Mapping[int, int]
    chosen: str = ""

    @property
    def missed(self) -> list[int]:
        """Those that fail with no stress."""
        return self.found.missed(self.numbers)

    @property
    def standing(self) -> list[int]:
        return [place for place in self.numbers if place not in self.missed]

    @property
    def points(self) -> list[BreakingPoint]:
        """One for each stress, the weakest first."""
        return self.found.first_to_fail(self.standing)

    @property
    def subject(self) -> BreakingPoint:
        """The point that the headline is about. Some objective must be standing."""
        points = self.points
        return next((point for point in points if point.stress == self.chosen), points[0])

    @property
    def frailest(self) -> int | None:
        """The objective that most stresses break first."""
        broken = [point.objective for point in self.points if point.result is Result.BREAKS]
        return max(broken, key=broken.count, default=None)

    def name(self, place: int, *, short: bool = False) -> str:
        """In plain words, unless those would fit another objective as well."""
        kinds = list(map(_kind, self.found.objectives))
        if (kind := kinds[place]) and kinds.count(kind) == 1:
            return _(kind[short])
        return _("objective {number}", number=self.numbers[place])

    def strength(self, point: BreakingPoint, strength: float | None) -> str:
        return strength_text(self.stock, point.stress, strength or 0)

    def mark(self, point: BreakingPoint) -> str:
        """How far it holds, in a few words."""
        limit = amount_text(self.stock, point.stress, point.limit or 0)
        match point.result:
            case Result.BREAKS if point.limit == point.start:
                text = _("no margin")
            case Result.BREAKS:
                text = _("up to {strength}", strength=limit)
            case Result.HOLDS:
                text = _("holds even at {strength}", strength=limit)
            case Result.NO_EFFECT:
                text = _("no effect")
            case Result.UNTESTED:
                text = _("needs the full assessment")
            case Result.CARRIED:
                text = _("already in the scenarios")
            case Result.FAILS_UNSTRESSED:
                text = _("fails with no stress")
            case Result.UNFINISHED:
                text = _("not finished")
        return aside(text, self.start(point), _("close call") if point.close_call else None)

    def start(self, point: BreakingPoint) -> str:
        """What a limit is to be set against, if the scenarios do not start from none."""
        if not point.start or point.limit is None:
            return ""
        return _("now {strength}", strength=self.strength(point, point.start))

    def interval(self, point: BreakingPoint) -> str:
        """Where the limit might lie in other futures, if that is anywhere else."""
        if not point.interval or not math.isfinite(low := point.interval[0]):
            return ""
        high = point.interval[1]
        if not math.isfinite(high):
            ends = {"low": self.strength(point, low), "end": self.strength(point, point.end)}
            return _("{low} to beyond {end}", **ends)
        if low == high:
            return ""
        return _("{low} to {high}", low=self.strength(point, low), high=self.strength(point, high))

    def recovery(self, point: BreakingPoint) -> str:
        if point.holds_again is None:
            return ""
        return _("met again at {strength}", strength=self.strength(point, point.holds_again))


def _kind(objective: Objective) -> tuple[str, str] | None:
    return _BY_NAME.get(objective.statistic) or _BY_GROUP.get(objective.measure.group)


def few(names: Sequence[str], most: int = 4) -> str:
    """Scenarios' names, of which a grid has too many to list."""
    if len(names) <= most:
        return ", ".join(names)
    return ngettext("{count} scenario", "{count} scenarios", len(names))


def effect_name(stock: Stock, effect: StressEffect) -> str:
    """A slider may stand on the kind side of a stress, which has no name of its own."""
    if effect.strength * harmful_sign(STRESSES[effect.stress]) < 0:
        return stress_text(stock, effect.stress, effect.strength)
    return f"{harm_name(effect.stress)} ({amount_text(stock, effect.stress, effect.strength)})"
