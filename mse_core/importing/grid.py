"""A starting set of scenarios: low and high productivity by low and high present status."""

import math

from mse_core.messages import N_
from mse_core.numerics.rounding import significant
from mse_core.stock.scenario import Scenario

# Statuses are the 10th and 90th percentiles of the fit, but no closer or further apart than these
# log-scale SDs make them: a fit that holds the life history fixed is too sure of itself.
_Z = 1.28
_SPREAD = (0.2, 0.5)
_NEARLY_UNFISHED = 0.9

_CORNERS = (
    (
        N_("Slow to rebuild, lower now"),
        N_("Few young fish arrive if spawners are scarce, and the stock is on the low side."),
    ),
    (
        N_("Slow to rebuild, higher now"),
        N_("Few young fish arrive if spawners are scarce, but the stock is on the high side."),
    ),
    (
        N_("Quick to rebuild, lower now"),
        N_("Young fish keep arriving if spawners are scarce, but the stock is on the low side."),
    ),
    (
        N_("Quick to rebuild, higher now"),
        N_("Young fish keep arriving if spawners are scarce, and the stock is on the high side."),
    ),
)


def corners(base: Scenario, depletion_sd: float) -> list[Scenario]:
    """Four scenarios around the base one. They have yet to be fitted."""
    h, now = base.steepness, base.depletion
    step = 0.3 * (h - 0.2)
    factor = math.exp(_Z * min(max(depletion_sd, _SPREAD[0]), _SPREAD[1]))
    higher = min(now * factor, max(_NEARLY_UNFISHED, 1.05 * now), 2)
    pairs = [
        (round(steepness, 3), significant(depletion))
        for steepness in (h - step, min(h + step, (1 + h) / 2))
        for depletion in (now / factor, higher)
    ]
    return [
        base.replace(name=f"S{n}", label=label, description=text, steepness=h, depletion=depletion)
        for n, ((label, text), (h, depletion)) in enumerate(zip(_CORNERS, pairs, strict=True), 1)
    ]
