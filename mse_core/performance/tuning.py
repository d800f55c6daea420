"""Finds the value of one parameter at which a procedure just meets an objective."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from mse_core.messages import Amount, InputError, joined, plain_number
from mse_core.parameter import Parameter
from mse_core.performance.crossing import CLOSER_LOOKS, Asking, Crossings
from mse_core.performance.objective import Verdict
from mse_core.procedure.levers import SHARE
from mse_core.procedure.procedure import Procedure, slider_range, varied
from mse_core.stock.description import Stock

Evaluate: TypeAlias = Callable[[Sequence[Procedure]], Sequence[Verdict]]

_GRID = 6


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
        self._seen = Crossings()

    @property
    def limits(self) -> tuple[float, float]:
        """The lowest and highest values that the search may try."""
        return self._value(self._ends[0]), self._value(self._ends[1])

    @property
    def tried(self) -> dict[float, Verdict]:
        """The verdict at each value so far, in rising order of value."""
        verdicts = self._seen.verdicts
        return {self._value(place): verdicts[place] for place in sorted(verdicts)}

    def at(self, value: float) -> Procedure:
        """The procedure with the tuned parameter at a value."""
        return self._procedure.replace(**{self.parameter.name: value})

    def solve(self, evaluate: Evaluate) -> float | None:
        """A value that meets the objective, next to one that does not. None if there is none.

        Of several such values, it is the one nearest to the procedure's own.
        """
        steps = self._steps()
        while True:
            try:
                places = self._seen.unknown(next(steps))
            except StopIteration as end:
                return None if end.value is None else self._value(end.value)
            if places:
                verdicts = evaluate([self.at(self._value(place)) for place in places])
                self._seen.verdicts.update(zip(places, verdicts, strict=True))

    def _steps(self) -> Asking[int | None]:
        own = (self._procedure.values[self.parameter.name] or 0) / self._step
        seen, verdicts = self._seen, self._seen.verdicts

        def distance(ends: tuple[int, int]) -> float:
            return abs(sum(ends) / 2 - own)

        grid = np.linspace(*self._ends, _GRID).round().astype(int).tolist()
        if self._procedure.fits_model and self._procedure.kind.indicator.from_truth:
            # Full assessments are slow, and values beyond the nearest crossing cannot matter.
            for low, high in sorted(pairwise(grid), key=distance):
                yield [low, high]
                if verdicts[low].met != verdicts[high].met:
                    return (yield from seen.close_in(low, high))
        yield grid
        for _ in range(CLOSER_LOOKS):
            if seen.brackets():
                break
            yield seen.around(min(sorted(verdicts), key=lambda place: abs(verdicts[place].lead)))
        if not (brackets := seen.brackets()):
            return None
        return (yield from seen.close_in(*min(brackets, key=distance)))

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
