"""Finds the value of one parameter at which a procedure just meets an objective."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from mse_core.messages import Amount, InputError, joined, plain_number
from mse_core.parameter import Parameter
from mse_core.performance.objective import Verdict
from mse_core.procedure.levers import SHARE
from mse_core.procedure.procedure import Procedure, slider_range, varied
from mse_core.stock.description import Stock

Evaluate: TypeAlias = Callable[[Sequence[Procedure]], Sequence[Verdict]]

_GRID = 6
_CLOSER_LOOKS = 3
# Interpolation has this many tries to halve the gap.
_PATIENCE = 3


def tunable(procedure: Procedure) -> list[Parameter]:
    """The numbers that have an effect."""
    parameters, values = procedure.kind.all_parameters, procedure.values
    return [p for p in parameters if p.form in ("number", "whole") and p.applies(values)]


class Tuning:
    """A search over the slider's range, in steps `fineness` times smaller than the slider's.

    It asks for the same values in the same order every time, so a search that is stopped for
    want of a result picks up from the stored ones. `tried` is what it has seen so far.
    """

    def __init__(
        self,
        stock: Stock,
        procedure: Procedure,
        name: str,
        *,
        fineness: int = 10,
        low: float | None = None,
        high: float | None = None,
    ) -> None:
        self.parameter = parameter = procedure.kind.parameter(name)
        if parameter not in tunable(procedure):
            raise InputError(
                "{name} cannot be tuned in this procedure. These can: {allowed}.",
                name=name,
                allowed=joined(p.mention for p in tunable(procedure)),
            )
        self._procedure = procedure
        start, stop, step = slider_range(stock, parameter)
        self._step = 1 if parameter.form == "whole" else step / fineness
        start, stop = start if low is None else low, stop if high is None else high
        self._ends = _allowed_steps(procedure, parameter, start, stop, self._step)
        self._verdicts: dict[int, Verdict] = {}

    @property
    def limits(self) -> tuple[float, float]:
        """The lowest and highest values that the search may try."""
        return self._value(self._ends[0]), self._value(self._ends[1])

    @property
    def tried(self) -> dict[float, Verdict]:
        """The verdict at each value so far, in rising order of value."""
        return {self._value(place): self._verdicts[place] for place in sorted(self._verdicts)}

    def at(self, value: float) -> Procedure:
        """The procedure with the tuned parameter at a value."""
        return self._procedure.replace(**{self.parameter.name: value})

    def solve(self, evaluate: Evaluate) -> float | None:
        """A value that meets the objective, next to one that does not. None if there is none.

        Of several such values, it is the one nearest to the procedure's own.
        """
        own = (self._procedure.values[self.parameter.name] or 0) / self._step

        def distance(ends: tuple[int, int]) -> float:
            return abs(sum(ends) / 2 - own)

        grid = np.linspace(*self._ends, _GRID).round().astype(int).tolist()
        if self._procedure.fits_model and self._procedure.kind.indicator.from_truth:
            # Full assessments are slow, and values beyond the nearest crossing cannot matter.
            for low, high in sorted(pairwise(grid), key=distance):
                self._try(evaluate, [low, high])
                if self._verdicts[low].met != self._verdicts[high].met:
                    return self._close_in(evaluate, low, high)
        self._try(evaluate, grid)
        for _ in range(_CLOSER_LOOKS):
            if self._crossings():
                break
            # A peak or a dip may lie between two points of the grid.
            places = sorted(self._verdicts)
            i = int(np.argmin([abs(self._verdicts[place].lead) for place in places]))
            self._try(evaluate, [(a + b) // 2 for a, b in pairwise(places[max(i - 1, 0) : i + 2])])
        if not (crossings := self._crossings()):
            return None
        return self._close_in(evaluate, *min(crossings, key=distance))

    def _close_in(self, evaluate: Evaluate, low: int, high: int) -> float:
        widths: list[int] = []
        while (width := high - low) > 1:
            # Interpolation can creep up from one side, and then halving takes a turn.
            creeps = len(widths) >= _PATIENCE and width > widths[-_PATIENCE] / 2
            share = 0.5 if creeps else self._likely_share(low, high)
            widths.append(width)
            place = min(max(low + round(share * width), low + 1), high - 1)
            self._try(evaluate, [place])
            if self._verdicts[place].met == self._verdicts[low].met:
                low = place
            else:
                high = place
        return self._value(low if self._verdicts[low].met else high)

    def _likely_share(self, low: int, high: int) -> float:
        """How far from `low` to `high` the lead is 0, on a parabola with the next nearest value."""
        leads = {(at - low) / (high - low): one.lead for at, one in self._verdicts.items()}
        first, last = leads.pop(0), leads.pop(1)
        if not (min(abs(first), abs(last)) >= 1e-12 and np.isfinite(first - last)):
            return 0.5
        straight = abs(first) / (abs(first) + abs(last))
        if not (others := [share for share, lead in leads.items() if np.isfinite(lead)]):
            return straight
        third = min(others, key=lambda share: abs(share - straight))
        bend = (leads[third] - first - (last - first) * third) / (third * (third - 1))
        roots = np.roots([bend, last - first - bend, first])
        return next((float(r.real) for r in roots if not r.imag and 0 < r.real < 1), straight)

    def _crossings(self) -> list[tuple[int, int]]:
        met = {place: self._verdicts[place].met for place in sorted(self._verdicts)}
        return [(low, high) for low, high in pairwise(met) if met[low] != met[high]]

    def _try(self, evaluate: Evaluate, places: Sequence[int]) -> None:
        if new := [place for place in dict.fromkeys(places) if place not in self._verdicts]:
            verdicts = evaluate([self.at(self._value(place)) for place in new])
            self._verdicts.update(zip(new, verdicts, strict=True))

    def _value(self, place: int) -> float:
        return float(plain_number(place * self._step))


def _allowed_steps(
    procedure: Procedure, parameter: Parameter, low: float, high: float, step: float
) -> tuple[int, int]:
    """The range as counts of steps, cut to what the procedure's other values allow."""
    values = procedure.values
    low, high = max(low, parameter.bounds[0]), min(high, parameter.bounds[1])
    for smaller, larger in (*procedure.kind.rule.ordered, ("floor", "ceiling")):
        if parameter.name == smaller and values[larger] is not None:
            high = min(high, values[larger] - step)
        elif parameter.name == larger:
            low = max(low, values[smaller] + step)
    shares = {name: share or 0 for name, share in values.items() if name.startswith(SHARE)}
    if shares.pop(parameter.name, None) is not None:
        high = min(high, 1 - sum(shares.values()))
    first, last = int(np.ceil(low / step - 1e-6)), int(np.floor(high / step + 1e-6))
    first += first == 0 and parameter.bounds[0] > 0
    if first >= last:
        raise InputError(
            "{name} has no room to move between {low} and {high}.",
            name=parameter.mention,
            low=Amount(low, parameter.unit),
            high=Amount(high, parameter.unit),
        )
    return first, last


def sweep(stock: Stock, procedure: Procedure, count: int) -> list[Procedure]:
    """Up to `count` variants for a frontier, on the sliders' own steps.

    A third vary the main parameter alone. The rest spread evenly over all the rule's own
    numbers (a Halton sequence). The limits on the quota stay as they are.
    """
    # Imported late, because it takes half a second.
    from scipy.stats import qmc

    parameters = [p for p in tunable(procedure) if p in procedure.kind.parameters]
    if not parameters:
        raise InputError("This kind of procedure has no setting to sweep. Choose another.")
    steps = count if len(parameters) == 1 else count // 3
    line = np.linspace(0, 1, steps + 1)[1:, np.newaxis]
    spread = qmc.Halton(len(parameters), scramble=False).random(10 * count)[1:]
    found: dict[str, Procedure] = {}
    for shares in (*line, *spread):
        values = {}
        for parameter, share in zip(parameters, shares, strict=False):
            low, high, step = slider_range(stock, parameter)
            values[parameter.name] = low + step * round(share * (high - low) / step)
        try:
            variant = varied(stock, procedure, values)
        except InputError:
            continue  # its control points cross, or it reads more than the stock has
        found[str(variant)] = variant
        if len(found) == count:
            break
    return list(found.values())
