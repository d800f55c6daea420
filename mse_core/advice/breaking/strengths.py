"""The strengths at which a stress is tried, and the scenarios under each of them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

from mse_core.fitting.variant import stresses_of, under_stress
from mse_core.messages import Amount, InputError, check_name, plain_number
from mse_core.procedure.procedure import slider_range
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario
from mse_core.stock.stress import STRESSES
from mse_core.stock.stress.departure import Stress
from mse_core.stock.stress.recruitment import AUTOCORRELATION
from mse_core.stock.stress.survey import NOISY_SURVEY

# A step is the largest power of ten of which so many fit in the range.
_FEWEST_STEPS = 30
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Strengths:
    """From 0 to `last` steps, each of `step`, whose sign is that of the harmful direction."""

    stress: Stress
    step: float
    last: int

    @classmethod
    def of(cls, stock: Stock, stress: Stress, strongest: float | None = None) -> "Strengths":
        """Up to `strongest`, or else the end of its slider on the side of its default."""
        sign, (low, high, _step) = harmful_sign(stress), slider_range(stock, stress)
        if strongest is None:
            strongest = min(high, stress.bounds[1]) if sign > 0 else max(low, stress.bounds[0])
        if sign * strongest <= 0:
            raise InputError(
                "{name} does harm in the direction of {usual}, so it cannot be searched up to "
                "{value}.",
                name=stress.mention,
                usual=Amount(_default(stress), stress.unit),
                value=Amount(strongest, stress.unit),
            )
        power = math.floor(math.log10(abs(strongest) / _FEWEST_STEPS) + _ROUNDING)
        step = 1 if stress.form == "whole" else 10.0**power
        return cls(stress, sign * step, math.floor(abs(strongest) / step + _ROUNDING))

    def at(self, place: float) -> float:
        """The strength so many steps along."""
        return float(plain_number(place * self.step)) + 0.0

    def start(self, stock: Stock, scenarios: Iterable[Scenario]) -> int:
        """The last place at which none of these scenarios is changed."""
        mildest = min(carried(stock, scenario, self.stress) / self.step for scenario in scenarios)
        return max(math.floor(mildest + _ROUNDING), 0)


def graded_stresses(stock: Stock) -> dict[str, Stress]:
    """The stress tests that can act on a stock and have a strength, which a switch has not."""
    offered = (STRESSES[name] for name in stresses_of(stock))
    return {one.name: one for one in offered if not (one.is_switch or one.monitoring)}


def parse_stresses(stock: Stock, texts: Iterable[str]) -> dict[str, float | None]:
    """From `NAME` or `NAME=STRENGTH`. With none named, all that have a strength."""
    known = graded_stresses(stock)
    found: dict[str, float | None] = {}
    for text in texts:
        name, equals, value = (part.strip() for part in text.partition("="))
        check_name("stress test with a strength", name, known)
        if name in found:
            raise InputError("{name} is given twice.", name=name)
        found[name] = float(str(known[name].parse(value))) if equals else None
    return found or dict.fromkeys(known)


def usual_strengths(stock: Stock, given: Mapping[str, float | None]) -> dict[str, float]:
    """Those given, or else where the stock starts each one's slider."""
    usual = {name: stock.defaults.get(name, STRESSES[name].default) for name in given}
    return {name: float(str(usual[name])) if v is None else v for name, v in given.items()}


def carried(stock: Stock, scenario: Scenario, stress: Stress) -> float:
    """The strength that a scenario has already. Two stresses replace a figure of its own."""
    if stress.name in scenario.stresses:
        return scenario.stresses[stress.name]
    if stress.name == NOISY_SURVEY.name:
        return stock.indices[stock.management.survey].sd or 0
    if stress.name == AUTOCORRELATION.name and scenario.stock_recruit.source == "curve":
        return stock.biology_of(scenario).recruitment_autocorrelation
    return 0


# A page asks for the same ones at each drawing, and their digests take time.
@lru_cache(maxsize=2000)
def at_least(stock: Stock, scenario: Scenario, name: str, strength: float) -> Scenario:
    """Under a stress, unless it has as much of it already: a test must never be a relief.

    In a scenario on the kind side, the stress is added to its own, or the mildest would be a leap.
    """
    stress = STRESSES[name]
    sign, own = harmful_sign(stress), carried(stock, scenario, stress)
    if 0 <= sign * strength <= sign * own:
        return scenario
    if sign * own < 0 <= sign * strength:
        strength = float(plain_number(own + strength))
    return under_stress(scenario, {name: strength})


def already_in(scenarios: Iterable[Scenario], *, kind: bool) -> list[str]:
    """The stresses that some of these scenarios have on the harmful side, or on the `kind` one."""
    sides = (
        (n, x * harmful_sign(STRESSES[n])) for one in scenarios for n, x in one.stresses.items()
    )
    return sorted({name for name, harm in sides if harm and (harm < 0) == kind})


def _default(stress: Stress) -> float:
    return float(str(stress.default))


def harmful_sign(stress: Stress) -> int:
    """That of its default, which tests a procedure and does not help it."""
    return -1 if _default(stress) < 0 else 1
